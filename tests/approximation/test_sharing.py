"""The choice between fusion and the majority rule."""

import random
from itertools import combinations

import numpy as np
import pytest
from oracles import matrix
from qiskit import QuantumCircuit

from mcr_egraph import optimize, verify
from mcr_egraph._approximation.sharing import _best_sets
from mcr_egraph._run import ways

QUICK = {"epsilon": 1e-6, "effort": "low", "jobs": 1}


def two_places(large):
    """Small sets that fuse with each other, beside large ones that do too."""
    circuit = QuantumCircuit(3 + large)
    for step in range(3):
        circuit.rz(0.11 + step, range(3)), circuit.rx(0.23 + step, range(3)), circuit.cz([0, 1], [1, 2])
    for qubit in range(3, 3 + large):
        circuit.rz(0.37, qubit), circuit.rx(0.41, qubit)
    return circuit


def test_each_place_gets_the_method_that_is_better_there(monkeypatch):
    monkeypatch.setattr(ways, "CONTESTED", 1)  # no second try, with the rule everywhere
    circuit = two_places(54)
    both, *alone = (optimize(circuit, without=names, **QUICK) for names in ((), "fusion", "majority"))
    assert both.t_count < min(result.t_count for result in alone) - 100
    assert both.statistics.rules["fusion"].saved >= 9 and both.statistics.rules["majority"].saved > 60
    assert verify(circuit, both.circuit, certificate=both.certificate, within=both.error_bound)


@pytest.mark.parametrize("options", [{}, {"rotation_cost": 40}, {"strategy": "saturate"}, {"minimize": "t-depth"}])
def test_the_error_is_that_allowed_for_the_rotations_of_a_run_without_it(options):
    circuit = two_places(0)
    circuit.rzz(0.7, 0, 1), circuit.rzz(0.7, 1, 2), circuit.rz(0.7, range(3))
    result, plain = optimize(circuit, **QUICK, **options), optimize(circuit, effort="low", jobs=1, **options)
    assert np.linalg.norm(matrix(result.circuit) - matrix(circuit), 2) <= result.error_bound
    assert 0.9e-6 * plain.rotation_count < result.error_bound <= 1e-6 * plain.rotation_count


@pytest.mark.parametrize(("minimize", "figure"), [("t-depth", "t_depth"), ("t-layers", "t_layers")])
def test_fusion_is_used_only_where_it_costs_no_depth(minimize, figure):
    ring, wires = QuantumCircuit(6), QuantumCircuit(2)
    ring.rzz(0.3, range(6), [1, 2, 3, 4, 5, 0]), ring.rx(0.4, range(6))
    wires.rz(0.3, [0, 1]), wires.rx(0.4, [0, 1])
    for circuit, fuses in (ring, False), (wires, True):
        shallow, short = optimize(circuit, minimize=minimize, **QUICK), optimize(circuit, **QUICK)
        assert ("fusion" in shallow.statistics.rules) == fuses
        assert getattr(shallow, figure) <= getattr(short, figure) * (1 if fuses else 0.7)


@pytest.mark.parametrize("seed", range(30))
def test_sets_in_a_row_are_chosen_nearly_as_well_as_can_be(seed):
    chance = random.Random(seed)
    gains = [chance.uniform(0, 4) for _ in range(6)]
    blocks = [[k, k + 1] for k in range(5) for _ in range(chance.randrange(5))] + [[0, -1], [2, 2, 3]]

    def worth(chosen):
        return sum(gains[k] for k in chosen) + sum(max(0, sum(k not in chosen for k in own) - 1) for own in blocks)

    best = max(worth(chosen) for count in range(7) for chosen in combinations(range(6), count))
    assert max(worth(()), worth(range(6)), 0.9 * best) <= worth(_best_sets(gains, blocks)) + 1e-9
