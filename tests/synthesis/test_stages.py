"""Layers, stages, and circuits that keep to them."""

import random
from itertools import combinations

import numpy as np
import pytest
import stim
from oracles import random_paulis

from mcr_egraph._pbc.angles import T_ANGLE
from mcr_egraph._pbc.convert import t_layers, to_packed
from mcr_egraph._pbc.gates import two_qubit_count
from mcr_egraph._pbc.levels import count_of
from mcr_egraph._pbc.pauli import Pauli
from mcr_egraph._pbc.rows import Rotation, pack
from mcr_egraph._pbc.tableau import from_rotations
from mcr_egraph._replay.checks import check_synthesis
from mcr_egraph._synthesis import cheapest
from mcr_egraph._synthesis.cheapest import Synthesizer
from mcr_egraph._synthesis.ladder import ladders
from mcr_egraph._synthesis.retime import depth_of, retimed
from mcr_egraph._synthesis.stages import stages_of
from tests.synthesis.test_synthesis import followed, random_clifford


def rotations(texts):
    return [Rotation(Pauli.parse(text), T_ANGLE) for text in texts]


def rank(texts):
    basis = []
    for vector in (int("".join(f"{'IXYZ'.index(c):02b}" for c in text.lstrip("+-")), 2) for text in texts):
        for other in basis:
            vector = min(vector, vector ^ other)
        basis += [vector] * bool(vector)
    return len(basis)


def clashes(texts):
    axes = [stim.PauliString(text) for text in texts]
    return [(i, j) for i, j in combinations(range(len(axes)), 2) if not axes[i].commutes(axes[j])]


def stages(texts, tries):
    return stages_of(pack(rotations(texts), len(texts[0].lstrip("+-"))), np.ones(len(texts), np.int64), tries)


@pytest.mark.parametrize(("qubits", "letters"), [(3, "IXYZ"), (6, "IIIZZZZZX"), (70, "I" * 30 + "ZZZX")])
def test_layers_are_longest_chains_and_stages_are_independent(qubits, letters):
    texts = random_paulis(qubits, qubits, 120, letters)
    expected, slots = [0] * len(texts), stages(texts, 4)
    for i, j in clashes(texts):
        expected[j] = max(expected[j], expected[i] + 1)
        assert slots[i] < slots[j]
    assert t_layers(pack(rotations(texts), qubits)).tolist() == expected
    for slot in set(slots.tolist()):
        members = [text for text, own in zip(texts, slots, strict=True) if own == slot]
        assert rank(members) == len(members)


@pytest.mark.parametrize("seed", range(4))
def test_one_layer_is_partitioned_exactly(seed):
    chance, texts = random.Random(seed), []
    while len(texts) < 60:  # six bases, shuffled
        basis = random_paulis(chance.random(), 10, 10, "IIIZ")
        texts += basis if rank(basis) == 10 else []
    chance.shuffle(texts)
    assert count_of(stages(texts, 2)) == 6


@pytest.mark.parametrize(
    ("qubits", "count", "letters"), [(4, 30, "IXYZ"), (8, 90, "IIIZZZZZZZZX"), (80, 500, "IZ"), (40, 100, "IIX")]
)
def test_a_circuit_is_as_shallow_as_its_stages(qubits, count, letters, monkeypatch):
    monkeypatch.setattr(cheapest, "CHUNK", 16)
    texts, tableau = random_paulis(1, qubits, count, letters), random_clifford(qubits, 30, random.Random(1))
    packed = from_rotations(rotations(texts), qubits, tableau)
    plain = ladders(packed)
    gates = Synthesizer(0, 1, lambda: False).improve(plain, qubits, 0, 0)
    axes, clifford = followed(gates, qubits)
    assert clifford == tableau and sorted(map(str, axes)) == sorted(str(stim.PauliString(text)) for text in texts)
    check_synthesis(packed, gates)
    assert depth_of(gates, qubits) <= count_of(stages(texts, 1))
    assert two_qubit_count(gates) < two_qubit_count(plain)


def test_retiming_only_swaps_gates_that_commute():
    packed = from_rotations(rotations(random_paulis(2, 6, 60, "IIIIIIZZZX")), 6, stim.Tableau(6))
    gates = ladders(packed)
    found = retimed(gates, 6)
    check_synthesis(to_packed(gates, 6), found)
    assert len(found) == len(gates) and depth_of(found, 6) < depth_of(gates, 6)


def test_a_ceiling_above_the_least_depth_is_kept_with_fewer_gates():
    texts = random_paulis(3, 10, 80, "IIZ")
    plain = ladders(from_rotations(rotations(texts), 10, stim.Tableau(10)))
    tight, loose = (Synthesizer(0, 1, lambda: False).improve(plain, 10, 8, ceiling) for ceiling in (0, 14))
    assert depth_of(tight, 10) == 8 < depth_of(loose, 10) <= 14
    assert two_qubit_count(loose) < two_qubit_count(tight)
