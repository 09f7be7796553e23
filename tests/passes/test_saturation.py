import json
import random
from fractions import Fraction

import pytest
from oracles import HEAD, PAIRS, SHARED, needs_shared, pbc_matrix, random_paulis, rotations_matrix, same_matrix

from mcr_egraph import PBC, optimize, unoptimize, verify
from mcr_egraph._passes.saturation.windows import Windows

SEVEN = ["+XIII", "+IXII", "+ZZXI", "+ZZIX", "-YYIX", "-YYXI", "-XIII"]


def saturated(circuit, **options):
    return optimize(circuit, strategy="saturate", jobs=1, **options)


def test_a_window_gains_by_the_rules_and_not_without_them():
    pbc = PBC.from_paulis(SEVEN)
    result = saturated(pbc, iterations=0)
    statistics = result.statistics
    assert result.t_count == 5
    assert same_matrix(pbc_matrix(result.pbc), rotations_matrix(SEVEN))
    assert verify(pbc, result.pbc, certificate=result.certificate)
    assert sum(rule.saved for name, rule in statistics.rules.items() if "mcr" in name) == 2
    assert statistics.e_nodes > 50
    assert saturated(pbc, without="mcr").t_count == 7


def test_layers_and_node_limit_bound_the_windows():
    pbc = PBC.from_paulis(PAIRS)
    assert [saturated(pbc, **option).t_count for option in ({"layers": 1}, {"node_limit": 1}, {"layers": 2})] == [
        8,
        8,
        0,
    ]


def test_an_unoptimized_circuit_returns_to_one_t_whatever_the_seed():
    pbc = unoptimize(3, seed=2)
    result = saturated(pbc)
    assert result.t_count == 1
    assert same_matrix(pbc_matrix(result.pbc), pbc_matrix(pbc))
    assert result.statistics.cache_hits > 0
    assert saturated(pbc, seed=5).pbc == result.pbc


@pytest.mark.parametrize("seed", range(4))
def test_random_circuits_keep_their_matrix(seed):
    chance, paulis = random.Random(seed), random_paulis(seed, 2, 14)
    others = [[], [0.3], [Fraction(1, 8), Fraction(3, 8)], [0.1 * k for k in range(1, 9)]][seed]
    pbc = PBC.from_paulis(paulis, [chance.choice([Fraction(1, 4)] * 3 + others) for _ in paulis])
    result = saturated(pbc, iterations=8, node_limit=400)
    assert same_matrix(pbc_matrix(result.pbc), pbc_matrix(pbc))
    assert verify(pbc, result.pbc, certificate=result.certificate)


def test_a_measurement_joins_no_window():
    half = PBC.from_paulis(PAIRS[:4]).to_qasm().split("];", 1)[1]
    text = f"{HEAD}qreg q[2]; creg c[1];{half}measure q[0] -> c[0];{half}"
    result = saturated(text, iterations=4)
    assert result.t_count == 8
    assert saturated(text.replace("measure q[0] -> c[0];", "")).t_count == 0


def test_windows_are_convex_and_within_their_layers():
    pbc = PBC.from_paulis(random_paulis(1, 3, 40, "IIXZ"))
    windows, sizes = Windows(pbc._packed.rotations, hops=True, connected=True), []
    for first in range(len(pbc)):
        inside = windows.grown((first,), 10, 3, first)
        axes = [axis for axis, _ in pbc.rotations]
        behind = []
        for at, axis in enumerate(axes):
            assert at not in inside or all(axis.commutes(axes[other]) for other in behind)
            if at not in inside and any(not axis.commutes(axes[other]) for other in behind + inside if other < at):
                behind.append(at)
        assert len(PBC.from_paulis([axes[at] for at in inside]).t_layers()) <= 3
        sizes.append(len(inside))
    assert max(sizes) == 10


@needs_shared
def test_the_plateau_leads_to_gains_that_no_single_window_has():
    path = SHARED / "circuits" / "arithmetic" / "hwb6.qasm"
    result = saturated(path, iterations=2, layers=4, node_limit=1600)
    assert result.t_count < saturated(path, iterations=0, layers=4, node_limit=1600).t_count < 75
    assert verify(path, result.circuit, certificate=result.certificate)


@needs_shared
def test_an_instance_of_the_authors_longer_than_a_slice():
    paulis = json.loads((SHARED / "circuits" / "unoptimized" / "instances.json").read_text())["swap_n6_00"]
    assert saturated(PBC.from_paulis(paulis)).t_count == 1
