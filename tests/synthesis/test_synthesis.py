"""Synthesis of wide circuits, followed gate by gate in stim."""

import random

import numpy as np
import pytest
import stim

from mcr_egraph._pbc.angles import PI, T_ANGLE, T_TURNS
from mcr_egraph._pbc.gates import CX, CZ, PHASE, H, X, Y, two_qubit_count
from mcr_egraph._pbc.pauli import Pauli
from mcr_egraph._pbc.rows import Packed, Rotation, identity_frame
from mcr_egraph._pbc.tableau import from_rotations
from mcr_egraph._synthesis import cheapest
from mcr_egraph._synthesis.cheapest import Synthesizer


def followed(gates, qubits):
    """The axes of a circuit's T gates, and its Clifford."""
    simulator, axes = stim.TableauSimulator(), []
    simulator.set_num_qubits(qubits)
    for op, a, b, _ in gates.tolist():
        if op in (CX, CZ):
            (simulator.cx if op == CX else simulator.cz)(a, b)
        elif op != PHASE:
            {H: simulator.h, X: simulator.x, Y: simulator.y}[op](a)
        elif abs(b) == T_TURNS:
            axes.append(simulator.current_inverse_tableau().z_output(a) * (b // T_TURNS))
        else:
            assert b % (PI // 2) == 0
            simulator.s(*[a] * (b // (PI // 2) % 4))
    return axes, simulator.current_inverse_tableau().inverse()


def synthesized(axes, tableau, tries=1):
    """The two-qubit gates of a circuit for these rotations and this Clifford, after checking it."""
    qubits = len(tableau)
    packed = from_rotations([Rotation(Pauli.parse(str(axis)), T_ANGLE) for axis in axes], qubits, tableau)
    gates = Synthesizer(0, tries, lambda: False).synthesize(packed)
    found, clifford = followed(gates, qubits)
    assert clifford == tableau
    left = list(axes)
    for axis in found:
        assert all(axis.commutes(other) for other in left[: left.index(axis)])
        left.remove(axis)
    assert not left
    return two_qubit_count(gates)


def random_clifford(qubits, length, chance, names=("H", "S", "CX")):
    tableau = stim.Tableau(qubits)
    for name in chance.choices(names, k=length):
        gate = stim.Tableau.from_named_gate(name)
        tableau.append(gate, chance.sample(range(qubits), len(gate)))
    return tableau


def blocks(qubits, count, rank, size, chance):
    """Commuting axes in blocks of low rank, each starting with its basis."""
    axes = []
    for _ in range(count):
        basis = np.array([[chance.getrandbits(1) for _ in range(qubits)] for _ in range(rank)])
        mixed = np.array([[chance.getrandbits(1) for _ in range(rank)] for _ in range(size - rank)]) @ basis % 2
        axes += [stim.PauliString((3 * row).tolist()) * chance.choice((1, -1)) for row in (*basis, *mixed) if row.any()]
    return axes


@pytest.mark.parametrize("disguise", [0, 3000])
def test_dense_blocks_of_low_rank_take_few_gates(disguise):
    chance = random.Random(disguise)
    hiding = random_clifford(100, disguise, chance)
    axes = [hiding(axis) for axis in blocks(100, 12, 12, 40, chance)]
    assert synthesized(axes, stim.Tableau(100)) < len(axes) * (28 if disguise else 17)  # ladders take 100 to 150


def test_dense_rotations_that_do_not_commute_keep_their_order():
    chance = random.Random(1)
    axes = [stim.PauliString(chance.choices(range(4), k=70)) for _ in range(450)]
    synthesized(axes, random_clifford(70, 2000, chance))


def test_a_wide_sparse_circuit_stays_sparse():
    chance = random.Random(2)
    tableau = random_clifford(300, 200, chance)
    axes = list(map(tableau.inverse().z_output, chance.sample(range(300), 50)))
    assert synthesized(axes, tableau) < 100


@pytest.mark.parametrize(("qubits", "seed"), [(6, 0), (10, 1), (10, 2), (14, 3), (64, 4)])
def test_cx_and_phase_gates_between_single_qubit_cliffords(qubits, seed, monkeypatch):
    chance = random.Random(seed)
    first, last = (random_clifford(qubits, 5 * qubits, chance, ("H", "S")) for _ in range(2))
    middle = random_clifford(qubits, 100, chance, ("CX", "CZ", "S"))
    axes = list(map(first.inverse(), blocks(qubits, 5, 5, 12, chance)))
    by_beam = synthesized(axes, first.then(middle).then(last), 8)
    monkeypatch.setattr(cheapest, "as_diagonal", lambda packed: None)
    assert by_beam < synthesized(axes, first.then(middle).then(last), 8)


def test_no_qubits_need_no_gates():
    nothing = Packed(identity_frame(0), identity_frame(0))
    assert len(Synthesizer(0, 3, lambda: False).synthesize(nothing)) == 0
