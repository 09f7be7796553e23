"""Rules with witnesses in `saturate` and `rules derive`, against dense matrices."""

import math
import random

import pytest
from oracles import pbc_matrix, random_paulis, same_matrix
from witness_rules import FOR_T, FOUR, MAJORITY, PADDING, RELATED, SUM_FIRST, TWO_WITNESSES, rule_file

from mcr_egraph import PBC, InputError, check_rules, draw_egraph, saturate


def layer(count, angle=0.3):
    return PBC.from_paulis(["I" * at + "Z" + "I" * (count - at - 1) for at in range(count)], [angle] * count)


def equal(a, b):
    return same_matrix(pbc_matrix(a), pbc_matrix(b))


def counts(pbc):
    return len(pbc) - pbc.t_count, pbc.t_count


def dear(rotation):
    return 1 if math.isclose(rotation[1], math.pi / 4) else 60


@pytest.mark.parametrize("padding", [False, True])
def test_the_majority_is_extracted_under_a_cost_that_favours_it(padding):
    window = layer(3)
    graph = saturate(window, padding=padding)
    favoured = [
        graph.extract(dear),
        *(graph.extract(name, rotation_cost=60) for name in ("t_count", "weight", "t_layers")),
    ]
    for best in favoured:
        assert counts(best) == (2, 8) and equal(best, window) and graph.contains(best)
        assert graph.explain(best)[0].rule == "majority"
    for plain in graph.extract(), graph.extract("weight"), graph.extract("t_layers"), graph.extract(rotation_cost=8):
        assert counts(plain) == (3, 0)
    assert graph.saturated and [len(term) for term in graph.terms()] == [3, 10]


def test_it_goes_with_its_rule_and_leaves_other_windows_alone():
    assert counts(saturate(layer(3), without="majority").extract(dear)) == (3, 0)
    dependent = PBC.from_paulis(["ZI", "IZ", "ZZ"], [0.3] * 3)  # no axis anticommutes with all three
    for window in layer(4, math.pi / 4), PBC.from_paulis(["ZII", "IZI", "IIZ"], [0.3, 0.3, 0.4]), dependent:
        assert saturate(window, padding=True).nodes == saturate(window, padding=True, without="majority").nodes


def test_nine_rotations_reach_four():
    graph = saturate(window := layer(9))
    best = graph.extract(rotation_cost=60)
    assert counts(best) == (4, 40) and equal(best, window)
    assert [step.rule for step in graph.explain(best)] == ["majority"] * 5


def test_a_symbol_is_an_angle_like_any_other():
    def bound(pbc):
        angles = [eval(each, {"a": 0.7, "pi": math.pi}) if isinstance(each, str) else each for each in pbc.angles]
        return PBC.from_paulis(pbc.paulis, angles, tableau=pbc.tableau)

    window = PBC.from_paulis(["ZII", "IXI", "IIY"], ["a", "-a", "a + pi/2"])
    best = saturate(window).extract(rotation_cost=60)
    assert counts(best) == (2, 8) and equal(bound(best), bound(window))


@pytest.mark.parametrize(
    ("paulis", "angles", "left"),
    [
        (["ZII", "ZZZ", "IZI", "IIZ"], [0.3] * 4, (2, 8)),
        (["ZII", "-ZZZ", "IZI", "IIZ"], [0.3] * 4, (1, 8)),
        (["ZII", "IZI", "IIZ"], [math.pi / 8] * 3, (1, 9)),
        (["ZII", "IZI", "IIZ"], [1.0, -1.0, 1.0 + math.pi], (2, 8)),
        (["ZIIII", "IZIII", "IIZII", "IIIZI", "IIIIZ"], [0.3, 0.6, 0.3, 0.6, 0.3], (3, 16)),
    ],
)
def test_sums_merge_and_carries_join(paulis, angles, left):
    window = PBC.from_paulis(paulis, angles)
    best = saturate(window).extract(rotation_cost=60)
    assert counts(best) == left and equal(best, window)


@pytest.mark.parametrize("seed", range(8))
def test_every_term_and_step_equals_the_window(seed):
    chance = random.Random(seed)
    paulis = [chance.choice("+-") + axis for axis in ("ZIII", "IXII", "IIYZ")]
    angles = [chance.choice([0.3, 1.0, math.pi / 8])] * 3
    for axis in random_paulis(seed, 4, 3):
        at = chance.choice([0, len(paulis)])
        paulis.insert(at, axis)
        angles.insert(at, chance.choice([angles[-2], math.pi / 4]))
    graph = saturate(window := PBC.from_paulis(paulis, angles))
    terms = graph.terms()[::-4][:6]
    assert len(terms[0]) > len(window) and all(equal(term, window) and graph.contains(term) for term in terms)
    assert all(equal(step.pbc, window) for step in graph.explain(graph.extract(dear)))


@pytest.mark.parametrize("limit", [12, 60, 300])
def test_the_node_limit_holds(limit):
    graph = saturate(layer(5), node_limit=limit)
    assert graph.nodes <= limit and equal(graph.extract(dear), layer(5))


@pytest.mark.parametrize("count", [3, 6])
def test_the_picture_shows_it(count):
    svg = draw_egraph(layer(count)).svg
    assert "majority" in svg and "Red: cheapest" in svg


@pytest.mark.parametrize(("cost", "price"), [("t_count", 0), ("weight", "60"), (dear, 60)])
def test_a_price_that_cannot_be_used_is_refused(cost, price):
    with pytest.raises(InputError, match=r"rotation.cost"):
        saturate(layer(1)).extract(cost, rotation_cost=price)


@pytest.mark.parametrize(
    ("text", "paulis", "angles", "left"),
    [
        (MAJORITY, ["ZII", "IZI", "IIZ"], [0.3] * 3, (2, 8)),
        (SUM_FIRST, ["XXI", "-ZZI", "IIY"], [0.3] * 3, (2, 8)),
        (FOUR, ["ZII", "IZI", "-ZZZ", "IIZ"], [0.3] * 4, (1, 8)),
        (TWO_WITNESSES, ["ZI", "IX", "ZI"], None, (0, 1)),
        (TWO_WITNESSES.replace("(anticommutes d e)", "(commutes d e)"), ["Z", "Z"], None, (0, 0)),
    ],
    ids=["copy", "sum first", "four", "two witnesses", "no room"],
)
def test_a_users_rule_fires(tmp_path, text, paulis, angles, left):
    window = PBC.from_paulis(paulis, angles)
    graph = saturate(window, rules=rule_file(tmp_path, text), without=["majority", "merge", "cancel"])
    best = graph.extract(rotation_cost=60)
    assert counts(best) == left and equal(best, window) and graph.explain(best)[0].rule == "mine"


@pytest.mark.parametrize(
    ("text", "angles"), [(PADDING, None), (FOR_T, None), (RELATED, [0.3, 0.9, -0.3])], ids=["padding", "T", "related"]
)
def test_one_that_only_adds_rotations_is_padding(tmp_path, text, angles):
    window, path = PBC.from_paulis(["ZII", "IZI", "IIZ"], angles), rule_file(tmp_path, text)
    assert check_rules(path)[0].ok and len(saturate(window, rules=path).terms()) == 1
    terms = saturate(window, rules=path, padding=True).terms()
    assert len(terms[-1]) > 3 and all(equal(term, window) for term in terms)


def test_an_unsound_one_is_named(tmp_path):
    with pytest.raises(InputError, match=r"mine.egg.*rule mine is unsound"):
        saturate(layer(3), rules=rule_file(tmp_path, MAJORITY.replace("(* 2 s)", "s")))


@pytest.mark.parametrize("text", [MAJORITY, FOUR], ids=["copy", "four"])
def test_derive_uses_the_rule(command, tmp_path, text):
    path = rule_file(tmp_path, text)
    status, out, _ = command("rules", "derive", path)
    assert status == 0 and "mine: yes" in out and "majority" in out
    assert "mine: no" in command("rules", "derive", path, "--without", "majority", "--without", "padding")[1]


def test_derive_uses_a_users_rule(command, tmp_path):
    (goal := tmp_path / "goal.egg").write_text("; mcr-egraph rules 3\n" + FOUR.replace("mine", "goal"))
    out = command("rules", "derive", goal, "--rules", rule_file(tmp_path, MAJORITY), "--without", "majority")[1]
    assert "goal: yes" in out and "mine" in out
