"""Gates as real rotations and back, against Qiskit."""

import math
import random

import numpy as np
import pytest
from oracles import matrix, random_qasm, same_matrix
from qiskit import QuantumCircuit
from qiskit.circuit.library import CXGate
from qiskit.synthesis import TwoQubitBasisDecomposer

from mcr_egraph._formats.circuits import load
from mcr_egraph._numerical import planes
from mcr_egraph._numerical.gauges import best_pole
from mcr_egraph._pbc.angles import Angle
from mcr_egraph._pbc.gates import CX, PHASE


def in_qiskit(gates, qubits):
    circuit = QuantumCircuit(qubits)
    for op, a, b, rest in gates:
        arguments = (Angle.from_words(b, rest).radians, a) if op == PHASE else (a, b) if op >= CX else (a,)
        getattr(circuit, ("h", "x", "y", "p", "cx", "cz")[op])(*arguments)
    return circuit


def shortest(turn, qubit=0):
    turn = np.ascontiguousarray(turn)
    turns, clifford = planes.euler(turn, *best_pole(turn, 1e-14, 0.01), 1e-14)
    return planes.turn_gates(turns, clifford, qubit), len(turns)


@pytest.mark.parametrize("seed", range(40))
def test_the_kak_form_is_the_same_unitary_with_the_fewest_cx(seed):
    text = random_qasm(seed, 2, 2 + seed, angles=(0.3, 0.3, 1e-3, -2.2))
    before, radians, after = planes.kak(planes.product(map(tuple, load(text).gates.tolist()), 2))
    bond = planes.bond_gates(*(planes.nearest_angle(theta, 1e-14) for theta in radians))
    first, last = ([gate for qubit in (0, 1) for gate in shortest(side[qubit], qubit)[0]] for side in (before, after))
    assert same_matrix(matrix(in_qiskit([*first, *bond, *last], 2)), matrix(text), 1e-12)
    if np.all((np.abs(radians) < 1e-14) | (np.abs(radians) > 0.01)):  # Qiskit takes a small bond for none
        assert sum(op >= CX for op, *_ in bond) == TwoQubitBasisDecomposer(CXGate()).num_basis_gates(matrix(text))


@pytest.mark.parametrize("count", range(6))
def test_a_leg_gets_its_fewest_rotations(count):
    chance = random.Random(count)
    for _ in range(10):
        circuit, axis = QuantumCircuit(1), 0
        for _ in range(count):
            axis = (axis + chance.randint(1, 2)) % 3
            getattr(circuit, "r" + "xyz"[axis])(chance.uniform(-math.pi, math.pi), 0)
        circuit.sx(0)
        gates, turns = shortest(planes.product(map(tuple, load(circuit).gates.tolist()), 1))
        assert turns == min(count, 3) and same_matrix(matrix(in_qiskit(gates, 1)), matrix(circuit), 1e-12)
