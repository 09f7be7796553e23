"""The tapes whose certificates are stored here. Each function builds one, and must stay as it is.

An output is a list of operations: a name with values and wires, or the place of an operation of the input.
"""

import numpy as np
import pennylane as qml


def _between_t_gates(*operations, **settings):
    gates = [gate for operation in operations for gate in (qml.T(1), operation, qml.T(1), qml.H(1))]
    return qml.tape.QuantumScript([qml.T(2), qml.T(2), *gates], [qml.expval(qml.Z(1))], **settings)


def work_wires():
    select = qml.Select([qml.X(1), qml.Y(1), qml.Z(1)], [2, 3], work_wires=[5])
    return _between_t_gates(qml.MultiControlledX([1, 2, 3, 4], work_wires=[0]), select)


def matrices():
    hadamard, diagonal = qml.QubitUnitary(qml.H.compute_matrix(), 1), qml.DiagonalQubitUnitary([1, 1, 1, -1], [1, 2])
    return _between_t_gates(
        hadamard, diagonal, qml.pow(qml.Y(1), 0.5), qml.pow(qml.S(1), 0.5), qml.pow(qml.CH([1, 2]), 3.0)
    )


def templates():
    rom, drift = qml.QROM(["0", "1"], [0], [1], [2]), qml.QDrift(qml.X(1) + qml.Z(1), 0.3, n=2, seed=1)
    mixed, evolution = qml.prod(qml.T(2), qml.Hermitian(np.diag([1, 2]), 1)), qml.evolve(qml.X(1) @ qml.Y(2), 0.3)
    return _between_t_gates(
        qml.BasisState([1, 0], [1, 2]), rom, drift, mixed, evolution, qml.FermionicSWAP(0.4, [1, 2])
    )


def marked():
    return _between_t_gates(qml.RZ(0.3, 1), qml.RX(0.4, 1), trainable_params=[0])


def conditions():
    outcome = qml.measure(0)
    guarded = qml.ops.Conditional(outcome, qml.ctrl(qml.RY(0.3, 1), 2, work_wires=[3]))
    return _between_t_gates(qml.H(3), *outcome.measurements, guarded)
