"""Compares two circuits whose T gates all commute, such as multipliers, by their phase polynomials.

It is exact at any width, and uses Qiskit and stim and nothing of mcr_egraph.
"""

from itertools import combinations

import numpy as np
import stim
from qiskit import QuantumCircuit

INVERSES = {"h": "H", "x": "X", "y": "Y", "z": "Z", "s": "S_DAG", "sdg": "S", "cx": "CX", "cz": "CZ", "swap": "SWAP"}


def rotations(circuit: QuantumCircuit) -> tuple[list[stim.PauliString], stim.Tableau]:
    """The signed axes of the circuit as π/4 rotations and then a Clifford, and the inverse of that Clifford."""
    gates = {name: stim.Tableau.from_named_gate(inverse) for name, inverse in INVERSES.items()}
    numbers = {qubit: number for number, qubit in enumerate(circuit.qubits)}
    undo, axes = stim.Tableau(circuit.num_qubits), []
    for instruction in circuit.data:
        name, qubits = instruction.name, [numbers[qubit] for qubit in instruction.qubits]
        if name in ("t", "tdg"):
            axes.append(undo.z_output(qubits[0]) * (1 if name == "t" else -1))
        elif name in ("ccx", "ccz"):
            a, b = undo.z_output(qubits[0]), undo.z_output(qubits[1])
            c = undo.x_output(qubits[2]) if name == "ccx" else undo.z_output(qubits[2])
            axes += a, b, c, -a * b, -a * c, -b * c, a * b * c
        else:
            undo.prepend(gates[name], qubits)
    return axes, undo


def same_phase_polynomial(before: QuantumCircuit, after: QuantumCircuit) -> bool | None:
    """Whether the two are one unitary up to global phase. None unless all their rotations commute."""
    (first, first_undo), (second, second_undo) = rotations(before), rotations(after)
    axes, qubits = first + [-axis for axis in second], before.num_qubits
    generators = _independent(sorted(axes, key=lambda axis: axis.weight))
    if not all(one.commutes(other) for one, other in combinations(generators, 2)):
        return None
    basis = stim.Tableau.from_stabilizers(generators or [stim.PauliString("Z" * qubits)], allow_underconstrained=True)
    diagonal = list(map(basis.inverse(), axes))
    bits = np.array([axis.to_numpy()[1] for axis in diagonal], np.float32).reshape(-1, qubits)
    signs = np.array([axis.sign.real for axis in diagonal], np.float32)
    # A parity is Σ x_i − 2 Σ x_i x_j + 4 Σ x_i x_j x_k modulo 8. The first's phase less the second's must be Clifford.
    for qubit in range(qubits):
        holders = bits[bits[:, qubit] == 1, qubit:]
        if (holders.T @ holders % 2).any():
            return False
    pairs, difference = ((bits.T * signs) @ bits).astype(int) // 2, stim.Circuit(f"I {qubits - 1}")
    difference.append("S", np.repeat(np.arange(qubits), pairs.diagonal() % 4).tolist())
    difference.append("CZ", np.argwhere(np.triu(pairs, 1) % 2).ravel().tolist())
    return basis.inverse().then(difference.to_tableau()).then(basis) == second_undo.inverse().then(first_undo)


def _independent(axes: list[stim.PauliString]) -> list[stim.PauliString]:
    result, pivots = [], dict[int, int]()
    for axis in axes:
        vector = int.from_bytes(b"".join(part.tobytes() for part in axis.to_numpy(bit_packed=True)))
        while vector.bit_length() in pivots:
            vector ^= pivots[vector.bit_length()]
        if vector:
            pivots[vector.bit_length()] = vector
            result.append(axis)
    return result
