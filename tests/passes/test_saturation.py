import json
import random
from fractions import Fraction

import pytest
from oracles import HEAD, PAIRS, SHARED, needs_shared, pbc_matrix, random_paulis, rotations_matrix, same_matrix

from mcr_egraph import PBC, kicked_xy, optimize, unoptimize, verify
from mcr_egraph._passes.interface import Context
from mcr_egraph._passes.saturation.sweeps import Sweeps
from mcr_egraph._passes.trail import Trail
from mcr_egraph._search.options import choose_settings

SEVEN = ["+XIII", "+IXII", "+ZZXI", "+ZZIX", "-YYIX", "-YYXI", "-XIII"]
NEST = """; mcr-egraph rules 3
(rewrite ((T a) (T b) (T c) (T d) (T (product a b)) (T (product a c)) (T (product b c)) (T (product a b c)))
         ((T (negate (product a d))) (T (negate (product b d))) (T (negate (product c d))) (T (negate (product a b d)))
          (T (negate (product a c d))) (T (negate (product b c d))) (T (negate (product a b c d))))
  :when ((commutes a b c d)) :name "eight")"""
HALVES = """; mcr-egraph rules 3
(rewrite ((R b s) (R a (* 2 s)) (R c t) (R d t) (R (negate a) s)) ((R a s) (R c t) (R d t) (R b s))
  :when ((commutes a b) (anticommutes a c) (anticommutes b c) (= d (negate (product a b c)))) :name "halves")"""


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
    result = saturated(text, padding=False)
    assert result.t_count == 8
    assert saturated(text.replace("measure q[0] -> c[0];", "")).t_count == 0


def test_windows_grow_past_a_left_side_and_stay_within_their_layers():
    pbc = unoptimize(3, seed=1)
    for layers in 2, 3:
        context = Context(choose_settings(strategy="saturate", layers=layers), "", lambda: False)
        Sweeps(context).sweep(Trail(pbc._packed.rotations), 8, 300_000_000)
        shapes = [shape for shape, _ in context.ledger.shapes if len(shape) > 4]
        assert 5 < max(map(len, shapes)) <= 8
        assert max(map(depth, shapes)) == layers


def depth(shape):
    depths = []
    for at, rotor in enumerate(shape):
        depths.append(1 + max((depths[j] for j in range(at) if rotor.axis.anticommutes(shape[j].axis)), default=0))
    return max(depths)


def test_single_windows_undo_an_unoptimized_circuit():
    assert saturated(unoptimize(3, seed=0), iterations=0).t_count == 1


def test_the_shipped_nests_gain_only_while_they_are_in_use():
    pbc = PBC.from_paulis(["".join("IZ"[mask >> q & 1] for q in range(4)) for mask in range(1, 12)])
    result = saturated(pbc)
    assert (result.t_count, result.statistics.rules["spider-nest"].saved) == (4, 7)
    assert same_matrix(pbc_matrix(result.pbc), pbc_matrix(pbc))
    assert saturated(pbc, without="spider-nest").t_count == 11


def test_a_wide_window_gains_what_no_core_does():
    trails = {size: Trail(PBC.from_paulis(SEVEN)._packed.rotations) for size in (4, 8)}
    for size, trail in trails.items():
        Sweeps(Context(choose_settings(strategy="saturate"), "", lambda: False)).sweep(trail, size, 10**9)
    assert [len(trail) for trail in trails.values()] == [7, 5]


@pytest.mark.parametrize("graph", [14, (3, 4), [(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (1, 4), (4, 5)]])
def test_carrying_removes_every_kick_of_the_xy_model(graph):
    pbc, ideal = kicked_xy(graph, steps=4), kicked_xy(graph, steps=4, field=0).t_count
    result = saturated(pbc, iterations=0, node_limit=200)
    assert result.t_count <= ideal
    assert verify(pbc, result.pbc, certificate=result.certificate)
    assert saturated(pbc, iterations=0, node_limit=200, without="mcr").t_count == pbc.t_count


@pytest.mark.parametrize("negated", [0, 5, 6])
def test_a_long_rule_gains_through_the_e_graph_of_its_match(tmp_path, negated):
    subsets = [1, 2, 4, 8, 3, 5, 6, 7]
    paulis = ["+-"[at == negated] + "".join("IZ"[mask >> q & 1] for q in range(4)) for at, mask in enumerate(subsets)]
    pbc = PBC.from_paulis(["XXXX", *reversed(paulis), "XIII"])
    (tmp_path / "a.egg").write_text(NEST)
    result = saturated(pbc, rules=["commute", tmp_path / "a.egg"])
    assert (result.t_count, result.statistics.rules["eight"].saved) == (9, 1)
    assert result.statistics.e_nodes > 0
    assert same_matrix(pbc_matrix(result.pbc), pbc_matrix(pbc))
    assert verify(pbc, result.pbc, certificate=result.certificate)
    assert saturated(pbc, rules="commute").t_count == 10


def test_a_rule_with_related_angles_fires(tmp_path):
    (tmp_path / "a.egg").write_text(HALVES)
    pbc = PBC.from_paulis(["IZZ", "ZIZ", "XXI", "YYI", "-ZIZ"], [0.25, 0.5, 0.7, 0.7, 0.25])
    result = saturated(pbc, rules=["commute", tmp_path / "a.egg"])
    assert (len(result.pbc), result.statistics.rules["halves"].saved) == (4, 1)
    assert same_matrix(pbc_matrix(result.pbc), pbc_matrix(pbc))


def test_extraction_follows_the_goal():
    pbc = PBC.from_paulis(["ZIZ", "IZZ", "XXI", "YYI", "ZII", "IZI"])
    shortest, flat = saturated(pbc), saturated(pbc, minimize="t-layers")
    assert flat.t_layers < shortest.t_layers
    assert same_matrix(pbc_matrix(flat.pbc), pbc_matrix(pbc))
    assert verify(pbc, flat.pbc, certificate=flat.certificate)
    assert saturated(pbc, minimize="t-layers", without="mcr").t_layers == shortest.t_layers


@needs_shared
def test_the_plateau_leads_to_gains_that_no_single_window_has():
    path = SHARED / "circuits" / "arithmetic" / "barenco_tof_4.qasm"
    result = saturated(path)
    assert result.t_count < saturated(path, iterations=0).t_count
    assert verify(path, result.circuit, certificate=result.certificate)


@needs_shared
def test_an_instance_of_the_authors_longer_than_a_slice():
    paulis = json.loads((SHARED / "circuits" / "unoptimized" / "instances.json").read_text())["swap_n6_00"]
    assert saturated(PBC.from_paulis(paulis)).t_count == 1
