"""Compares two circuits with tools that share no code with mcr_egraph, and that all see relative phases."""

import random
from pathlib import Path

import numpy as np
from products_check import INVERSES, same_phase_polynomial
from qiskit import QuantumCircuit, transpile

GATES = [*INVERSES, "t", "tdg", "ccx", "rz"]  # the definitions of others are expanded
DENSE_QUBITS = 21  # beyond, the other methods are quicker
DENSE_WORK = 1e11  # amplitudes times gates: about a minute
SPARSE_STATES = 16  # basis states in the superposition that a wider circuit is tried on
SPARSE_TERMS = 1 << 22
QCEC_SECONDS = 15


def confirmed(source: Path, text: str) -> str:
    """The method that finds the two equal, or `undecided`. Ends the run if one finds them different."""
    before, after = (
        transpile(circuit, basis_gates=GATES, optimization_level=0)
        for circuit in (QuantumCircuit.from_qasm_file(source), QuantumCircuit.from_qasm_str(text))
    )
    for name, method in METHODS.items():
        answer = method(before, after)
        if answer is not None:
            if not answer:
                raise SystemExit(f"{source}: the circuits differ, by {name}")
            return name
    return "undecided"


def by_phase_polynomial(before: QuantumCircuit, after: QuantumCircuit) -> bool | None:
    known = set(GATES) - {"rz"}
    return same_phase_polynomial(before, after) if {*before.count_ops(), *after.count_ops()} <= known else None


def by_state_vector(before: QuantumCircuit, after: QuantumCircuit) -> bool | None:
    """Only a multiple of the identity keeps a product state with random angles."""
    from qiskit_aer import AerSimulator

    if before.num_qubits > DENSE_QUBITS or (len(before) + len(after) << before.num_qubits) > DENSE_WORK:
        return None
    start, chance = before.copy_empty_like(), random.Random(1)
    for qubit in start.qubits:
        start.u(chance.uniform(1, 2), chance.uniform(0, 6), 0, qubit)
    loop = start.compose(before).compose(after.inverse()).compose(start.inverse())
    loop.save_amplitudes_squared([0])
    return AerSimulator(method="statevector").run(loop, shots=1).result().data()["amplitudes_squared"][0] > 1 - 1e-9


def by_qcec(before: QuantumCircuit, after: QuantumCircuit) -> bool | None:
    from mqt import qcec

    options = {"run_zx_checker": False, "run_simulation_checker": False, "parallel": False, "timeout": QCEC_SECONDS}
    answer = qcec.verify(before, after, **options).equivalence.name
    return None if answer == "no_information" else answer != "not_equivalent"


def by_sparse_state(before: QuantumCircuit, after: QuantumCircuit) -> bool | None:
    """On a superposition of some random basis states. A difference on a few other inputs would go unseen."""
    if before.num_qubits > 62:
        return None
    chance = np.random.default_rng(1)
    states = np.unique(chance.integers(0, 1 << before.num_qubits, SPARSE_STATES))
    amplitudes = np.exp(2j * np.pi * chance.random(len(states))) / np.sqrt(len(states))
    start = dict(zip(states.tolist(), amplitudes, strict=True))
    loop = before.compose(after.inverse())
    for instruction in loop.data:
        qubits = [loop.find_bit(qubit).index for qubit in instruction.qubits]
        states, amplitudes = _applied(instruction.operation.to_matrix(), qubits, states, amplitudes)
        if len(states) > SPARSE_TERMS:
            return None
    overlap = sum(np.conj(start.get(state, 0)) * own for state, own in zip(states.tolist(), amplitudes, strict=True))
    return abs(overlap) > 1 - 1e-9


def _applied(matrix: np.ndarray, qubits: list[int], states: np.ndarray, amplitudes: np.ndarray) -> tuple:
    """The basis states with an amplitude, and those amplitudes, after a gate."""
    columns = sum((states >> qubit & 1) << index for index, qubit in enumerate(qubits))
    spread = np.array([sum((row >> i & 1) << qubit for i, qubit in enumerate(qubits)) for row in range(len(matrix))])
    others = states ^ spread[columns]
    if np.count_nonzero(matrix) == len(matrix):
        rows = abs(matrix).argmax(axis=0)[columns]
        return others | spread[rows], amplitudes * matrix[rows, columns]
    others, groups = np.unique(others, return_inverse=True)
    table = np.zeros((len(matrix), len(others)), complex)
    table[columns, groups] = amplitudes
    amplitudes, states = (matrix @ table).ravel(), (spread[:, None] | others).ravel()
    return states[abs(amplitudes) > 1e-10], amplitudes[abs(amplitudes) > 1e-10]


METHODS = {
    "phase polynomial": by_phase_polynomial,
    "state vector": by_state_vector,
    "QCEC": by_qcec,
    "sparse state vector": by_sparse_state,
}
