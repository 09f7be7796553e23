"""The SDK circuits whose certificates are stored here. Each function builds one, and must stay as it is."""

from fractions import Fraction

import cirq
import numpy as np
import pytket
import pyzx
import sympy
from pytket.circuit import DiagonalBox, Unitary1qBox, Unitary2qBox
from qiskit import QuantumCircuit
from qiskit.circuit import library
from qiskit.quantum_info import Pauli

H, T = np.array([[1, 1], [1, -1]]) / np.sqrt(2), np.diag([1, np.exp(0.25j * np.pi)])
WORD, CLIFFORD = H @ T @ H @ T @ H @ T, np.eye(4)[[0, 1, 3, 2]] @ np.kron(H, T @ T)


def _between_toffolis(operations):
    circuit = QuantumCircuit(6)
    for operation in operations:
        circuit.ccx(0, 1, 2)
        circuit.ccx(0, 1, 3)
        circuit.append(operation, range(operation.num_qubits))
    return circuit


def qiskit_arithmetic():
    gates = [library.MultiplierGate(1), library.MultiplierGate(1).inverse(), library.HalfAdderGate(2)]
    gates += [library.IntegerComparatorGate(3, 3), library.QuadraticFormGate(2, [[1, 1], [0, 1]])]
    return _between_toffolis(gates)


def qiskit_matrices():
    gates = [library.UnitaryGate(WORD), library.DiagonalGate([1, 1j, -1, 1j]), library.RVGate(0, 0, np.pi / 2)]
    gates += [library.PauliProductRotationGate(Pauli("XYZ"), np.pi / 4), library.MCMTGate(library.RZGate(0.5), 1, 2)]
    return _between_toffolis([*gates, library.C3XGate().power(0.5, annotated=True)])


def pytket_matrices():
    circuit = pytket.Circuit(4).CCX(0, 1, 2).add_gate(Unitary1qBox(WORD), [0]).add_gate(Unitary2qBox(CLIFFORD), [0, 1])
    return circuit.add_gate(DiagonalBox(np.array([1, 1j, -1, 1j])), [1, 2]).CCX(0, 1, 2).CCX(0, 1, 3)


def cirq_matrices():
    a, b, c, d = cirq.LineQubit.range(4)
    gates = [cirq.MatrixGate(WORD)(a), cirq.MatrixGate(CLIFFORD)(a, b), cirq.DiagonalGate([0, np.pi, np.pi, 0])(b, c)]
    gates += [cirq.DiagonalGate([0, sympy.Symbol("a")])(d), cirq.CCY(a, b, c)]
    return cirq.Circuit(cirq.CCX(a, b, c), gates, cirq.CCX(a, b, c), cirq.CCX(a, b, d))


def pyzx_fsim():
    circuit = pyzx.Circuit(4)
    circuit.add_gate("TOF", 0, 1, 2)
    circuit.add_gate("FSim", 0, 1, Fraction(1, 2), Fraction(1, 2))
    circuit.add_gate("TOF", 0, 1, 2)
    circuit.add_gate("TOF", 0, 1, 3)
    return circuit
