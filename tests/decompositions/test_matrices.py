"""Exact gates for a matrix, against Qiskit's matrices with their global phase."""

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.quantum_info import Operator, random_clifford, random_unitary

from mcr_egraph._decompositions.steps import Modified
from mcr_egraph._formats.reading import USUAL, Reading
from mcr_egraph._formats.sdks.exactness import exact
from mcr_egraph._formats.sdks.lowering import lowered
from mcr_egraph._formats.sdks.qiskit import write
from mcr_egraph._pbc.gates import is_rotation, is_t
from mcr_egraph._pbc.program import numbered

H, S, T = np.array([[1, 1], [1, -1]]) / np.sqrt(2), np.diag([1, 1j]), np.diag([1, 1j**0.5])


def program_for(matrix, reading=USUAL, power=1):
    width = len(matrix).bit_length() - 1
    steps = exact(matrix, range(width)[::-1], reading)
    return steps if steps is None else lowered([Modified(steps, power=power)], numbered(width), reading, "qiskit", "")


def assert_exact(matrix, t_count):
    program = program_for(matrix)
    assert is_rotation(program.gates).sum() == is_t(program.gates).sum() == t_count
    assert np.allclose(Operator(write(program, QuantumCircuit(len(program.qubits)))).data, matrix, rtol=0, atol=1e-12)


@pytest.mark.parametrize("width", [1, 2, 3, 5])
def test_a_clifford_with_any_phase(width):
    for seed in range(12):
        assert_exact(random_clifford(width, seed=seed).to_matrix() * np.exp(0.3j * seed), 0)


@pytest.mark.parametrize("length", [1, 2, 3, 4, 9, 20, 41, 60, 70])
def test_a_word_has_the_t_gates_of_its_normal_form(length):
    random = np.random.default_rng(length)
    for seed in range(6):
        matrix = random_clifford(1, seed=seed).to_matrix() * np.exp(0.3j * seed)
        for _ in range(length):  # the form of Matsumoto and Amano, which has the fewest T gates
            matrix = (S @ H if random.integers(2) else H) @ T @ matrix
        assert_exact(matrix, length)


def test_a_clifford_on_one_qubit_under_controls():
    for name, count, t_count in ("x", 2, 7), ("y", 2, 7), ("z", 2, 7), ("s", 1, 3), ("h", 1, 2):
        for state in range(1 << count):
            circuit = QuantumCircuit(count + 1, global_phase=0.3 * state)
            gate = get_standard_gate_name_mapping()[name].control(count, ctrl_state=state, annotated=False)
            circuit.append(gate, np.roll(range(count + 1), state).tolist())
            assert_exact(Operator(circuit).data, t_count)


def test_other_matrices_are_not_taken():
    near = [np.diag([1, np.exp(1e-10j)]), np.diag([1, 1, 1, -np.exp(1e-9j)]), np.diag([1, 1, 1, np.exp(0.3j)])]
    broken = [np.zeros((2, 2)), np.ones((2, 2)) / np.sqrt(2), np.ones((4, 4)) / 2, np.full((2, 2), np.nan)]
    random = [random_unitary(size, seed=seed).data for size in (2, 4) for seed in range(20)]
    for matrix in [*near, *broken, *random, np.eye(8)[[0, 1, 2, 4, 3, 5, 6, 7]], np.diag([1] * 6 + [1j, -(1j**0.5)])]:
        assert program_for(matrix) is None


@pytest.mark.parametrize("matrix", [H @ T @ H, np.kron(H, S)], ids=["word", "clifford"])
@pytest.mark.parametrize(("off", "reading"), [(4e-12, USUAL), (1e-6, Reading(1e-5))])
def test_what_is_rounded_is_slack(matrix, off, reading):
    moved = matrix * np.exp(0.5j * off * np.resize([1, -1], len(matrix)))
    assert program_for(matrix, reading).slack == 0
    assert program_for(moved, reading).slack == pytest.approx(off, rel=0.01, abs=0)
    assert program_for(moved, reading, power=-3).slack == pytest.approx(3 * off, rel=0.01, abs=0)
