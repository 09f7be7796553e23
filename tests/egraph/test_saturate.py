import math
import random
from fractions import Fraction

import pytest
from oracles import pbc_matrix, random_paulis, rotations_matrix, same_matrix

from mcr_egraph import PBC, InputError
from mcr_egraph._api.egraph import saturate

SEVEN = ["+XIII", "+IXII", "+ZZXI", "+ZZIX", "-YYIX", "-YYXI", "-XIII"]
QUAD = ["XX", "YY", "XY", "YX"]


def equal(a, b):
    return same_matrix(pbc_matrix(a), pbc_matrix(b))


def commuting(count):
    return PBC.from_paulis(["I" * at + "Z" + "I" * (count - at - 1) for at in range(count)])


@pytest.fixture(scope="module")
def seven():
    return saturate(PBC.from_paulis(SEVEN))


def test_seven_rotations_become_five_by_mcr_alone(seven):
    best = seven.extract()
    assert (seven.saturated, best.t_count) == (True, 5)
    assert same_matrix(pbc_matrix(best), rotations_matrix(SEVEN))
    assert saturate(PBC.from_paulis(SEVEN), without="mcr").extract().t_count == 7


def test_explain_names_steps_that_each_keep_the_unitary(seven):
    steps = seven.explain(seven.extract())
    assert ["mcr" in step.rule for step in steps] == [True, True, False]
    assert str(steps[0]).startswith("standard-mcr-plus: +XIII +IXII +ZZ")
    assert steps[-1].pbc == seven.extract()
    assert all(same_matrix(pbc_matrix(step.pbc), rotations_matrix(SEVEN)) for step in steps)
    assert seven.explain(PBC.from_paulis(SEVEN)) == []


def test_terms_are_distinct_equal_and_contained(seven):
    terms = seven.terms()
    assert len(set(terms)) == len(terms) > 20
    assert [len(term) for term in terms] == sorted(map(len, terms))
    assert all(same_matrix(pbc_matrix(term), rotations_matrix(SEVEN)) and seven.contains(term) for term in terms)
    assert len(seven.terms(limit=3)) == 3


def test_commuting_rotations_have_a_class_for_each_subset():
    graph = saturate(commuting(10))
    assert (graph.saturated, graph.nodes, graph.classes, len(graph.terms())) == (True, 10 * 2**9, 2**10, 1)


def test_cliffords_on_their_way_do_not_crowd_the_graph():
    graph = saturate(PBC.from_paulis((QUAD * 2)[:6]))  # most rules fire everywhere, and leave Cliffords
    assert (graph.saturated, graph.pruned, graph.extract().t_count) == (True, False, 2)


def test_a_crowded_graph_is_pruned_unless_it_is_to_be_exhaustive():
    window = PBC.from_paulis(QUAD * 2)
    graph, whole = saturate(window), saturate(window, exhaustive=True, node_limit=5500)
    assert (graph.saturated, graph.pruned, graph.extract().t_count) == (True, True, 0)
    assert (whole.saturated, whole.pruned) == (False, False)
    assert graph.nodes < 1000 < whole.nodes
    assert graph.contains(PBC.from_paulis(QUAD[2:] + QUAD[:2] + QUAD))
    assert all(equal(step.pbc, window) for step in graph.explain(graph.extract()))
    assert all(equal(term, window) for term in graph.terms(6))
    assert saturate(window, without="mcr").extract().t_count == 8


@pytest.mark.parametrize("seed", range(12))
def test_pruning_keeps_the_shortest_term_of_small_windows(seed, monkeypatch):
    chance = random.Random(seed)
    window = PBC.from_paulis([*QUAD, *(chance.choice("+-") + chance.choice([*QUAD, "ZZ", "XI"]) for _ in range(2))])
    least = saturate(window, node_limit=700).extract().t_count
    monkeypatch.setattr("mcr_egraph._egraph.saturate.CROWD", 0)
    best = saturate(window).extract()
    assert best.t_count <= least
    assert equal(best, window)


@pytest.mark.parametrize("limit", [1, 50, 2000])
def test_the_node_limit_holds(limit):
    graph = saturate(commuting(20), node_limit=limit)
    assert not graph.saturated
    assert 20 <= graph.nodes <= max(20, limit)
    assert graph.extract() == commuting(20)


def test_contains_takes_any_order_and_clifford_form_but_no_other_unitary():
    graph = saturate(PBC.from_paulis(QUAD))
    swapped = PBC.from_paulis(["YX", "XY", "YY", "XX"])
    split = PBC.from_paulis(["-XY", "XY", "YX", "XX", "YY"], [Fraction(1, 4), Fraction(1, 2), *[Fraction(1, 4)] * 3])
    assert graph.contains(swapped)
    assert graph.contains(split)
    assert [step.rule for step in graph.explain(swapped)] == ["standard-mcr-minus", "commute"]
    assert graph.explain(split)[-1].pbc == split
    for other in PBC.from_paulis(split.paulis), PBC.from_paulis(["XX", "XY", "YY", "YX"]), PBC.from_paulis(["X"]):
        assert not graph.contains(other)
        with pytest.raises(InputError, match="the e-graph"):
            graph.explain(other)
    assert not saturate(PBC.from_paulis(QUAD), without="mcr").contains(swapped)


def test_each_cost_is_least_over_the_terms():
    paulis = ["ZZZ", "XII", "IXI", "YYZ", "XII", "IIX", "IIX"]
    graph = saturate(PBC.from_paulis(paulis))

    def weight(pbc):
        return sum(axis.weight for axis, _ in pbc.rotations)

    def ys(rotation):
        return str(rotation[0]).count("Y")

    shortest = [term for term in graph.terms() if len(term) == len(graph.extract())]
    by_weight, by_layers, by_ys = graph.extract("weight"), graph.extract("t_layers"), graph.extract(ys)
    assert len(by_weight) == len(by_layers) == len(shortest[0]) < len(paulis)
    assert weight(by_weight) <= min(map(weight, shortest)) < max(map(weight, shortest))
    assert len(by_layers.t_layers()) == min(len(term.t_layers()) for term in shortest)
    assert sum(map(ys, by_ys.rotations)) <= min(sum(map(ys, term.rotations)) for term in graph.terms())
    assert all(same_matrix(pbc_matrix(each), rotations_matrix(paulis)) for each in (by_weight, by_layers, by_ys))
    with pytest.raises(InputError, match="unknown cost"):
        graph.extract("depth")


def test_padding_adds_longer_terms():
    window = PBC.from_paulis(QUAD[:3])
    assert len(saturate(window).terms()) == 1
    graph = saturate(window, padding=True)
    longest = graph.terms()[-1]
    assert (graph.saturated, len(longest), len(graph.extract())) == (True, 5, 3)
    assert graph.explain(longest)[0].rule.startswith("padding")
    assert equal(longest, window)


@pytest.mark.parametrize("seed", range(12))
def test_random_windows_agree_with_their_matrices(seed):
    chance = random.Random(seed)
    pool = [Fraction(1, 4)] * 3 + [[], [0.3], [Fraction(1, 8), Fraction(3, 8)], [0.3, math.pi / 2 - 0.3]][seed % 4]
    paulis = random_paulis(seed, 2, 8)
    window = PBC.from_paulis([*paulis, "XZ"], [*(chance.choice(pool) for _ in paulis), Fraction(1, 2)])
    graph = saturate(window, node_limit=600, padding=seed % 3 == 0)
    for term in [graph.extract(), graph.extract("weight"), *graph.terms(4)]:
        assert equal(term, window)
        assert all(equal(step.pbc, window) for step in graph.explain(term))


def test_a_sum_of_angles_that_is_a_clifford_counts_as_one():
    def ys(rotation):
        return 1 + 3 * str(rotation[0]).count("Y")

    window = PBC.from_paulis(["Z", "Z", "X"], ["pi/8", "3*pi/8", "pi/4"])  # merging turns the X into a Y
    best = saturate(window).extract(ys)
    assert (sum(map(ys, best.rotations)), equal(best, window)) == (3, True)
    window = PBC.from_paulis(["-ZZX", "ZZI", "ZXX", "ZXI", "-ZXX"], ["3*pi/8"] * 4 + ["pi/4"])
    lengths = [len(term) for term in saturate(window, padding=True, node_limit=1500).terms(8)]
    assert lengths == sorted(lengths)


def test_a_graph_that_was_cut_short_has_steps_to_all_its_terms():
    window = PBC.from_paulis(["-XZ", "-IZ", "XZ", "-XI", "XZ", "-YI", "-YZ", "XZ", "-IZ"])
    graph = saturate(window, node_limit=300)
    assert (graph.saturated, equal(graph.extract("weight"), window)) == (False, True)


def test_an_empty_window_has_one_term():
    window = PBC.from_paulis(["X"], [Fraction(1, 2)])
    graph = saturate(window)
    assert (graph.nodes, graph.extract(), graph.terms(), graph.contains(window)) == (0, window, [window], True)


def test_what_is_too_large_or_wrong_is_refused(tmp_path):
    with pytest.raises(InputError, match="at most 30 independent axes, not 31"):
        saturate(commuting(31))
    with pytest.raises(InputError, match="node_limit"):
        saturate(commuting(2), node_limit=0)
    (tmp_path / "a.egg").write_text('(rewrite (T a (T b rest)) (T b (T a rest)) :name "always")')
    with pytest.raises(InputError, match="rule always is unsound"):
        saturate(PBC.from_paulis(["X", "Z"]), rules=tmp_path / "a.egg")


def test_derive_says_yes_with_a_chain_and_no_only_when_saturated(command, tmp_path):
    (tmp_path / "a.egg").write_text(
        '(rewrite (T a (T b (T c (T d (T (negate a) r))))) (T c (T d (T b r))) :name "five"\n'
        " :when ((commutes a b) (anticommutes a c) (anticommutes b c) (= d (negate (product a b c)))))\n"
        '(rewrite (T a (T b r)) (T b (T a r)) :name "always")'
    )
    status, out, _ = command("rules", "derive", tmp_path / "a.egg")
    assert status == 1
    words = [line.split()[0] for line in out.splitlines()]
    assert (words[:2], "mcr" in words[2], words[3]) == (["five:", "left"], True, "cancel")
    assert "five: yes" in out
    assert "always: unsound" in out
    assert "five: no\n" in command("rules", "derive", tmp_path / "a.egg", "--without", "mcr")[1]
    assert "five: not within the budget" in command("rules", "derive", tmp_path / "a.egg", "--node-limit", "1")[1]
