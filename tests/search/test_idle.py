from concurrent.futures import ThreadPoolExecutor

import pytest
from oracles import PAIRS, ROOT, pbc_matrix, same_matrix

from mcr_egraph import PBC, optimize, verify

SIX = ROOT / "examples" / "six.egg"
LOW, MERGE, GREEDY, SATURATE = {"effort": "low"}, *({"strategy": name} for name in ("merge", "greedy", "saturate"))


def idle(**options):
    messages = optimize(PBC.from_paulis(["X", "Z"]), jobs=1, **options).statistics.messages
    return [message.split(" has no effect: ")[0] for message in messages if " has no effect: " in message]


@pytest.mark.parametrize(
    ("options", "what"),
    [
        *((way | {"without": "todd"}, "leaving out todd") for way in (LOW, MERGE, GREEDY, SATURATE)),
        (LOW | {"without": "walk"}, "leaving out walk"),
        (SATURATE | {"without": "two-qubit-blocks"}, "leaving out two-qubit-blocks"),
        (GREEDY | {"without": "equal-angles"}, "leaving out equal-angles"),
        (MERGE | {"without": "mcr"}, "leaving out mcr"),
        (GREEDY | {"without": "spider-nest"}, "leaving out spider-nest"),
        ({"without": "majority"}, "leaving out majority"),
        ({"without": "fusion"}, "leaving out fusion"),
        ({"without": ["walk", "mcr"]}, "leaving out mcr"),
        *((way | {"rules": SIX}, "rule six") for way in (MERGE, GREEDY, {"without": "walk"})),
        (GREEDY | {"rules": ["spider-nest"]}, "rule spider-nest"),
        (MERGE | {"padding": False}, "switching padding off"),
        (MERGE | {"seed": 3}, "the seed"),
        (MERGE | {"executor": ThreadPoolExecutor(1)}, "the executor"),
        (GREEDY | LOW, "low effort"),
        ({"checkpoint": print}, "checkpoint"),
    ],
)
def test_an_option_without_effect_says_so(options, what):
    assert idle(**options) == [what]


@pytest.mark.parametrize(
    "options",
    [
        *(way | {"without": "mcr"} for way in ({}, LOW, GREEDY, SATURATE)),
        {"without": ["todd", "two-qubit-blocks"], "seed": 3},
        {"without": "majority", "rotation_cost": 60},
        GREEDY | {"rules": ["standard"]},
        MERGE | {"without": "cancel"},
        MERGE,
    ],
)
def test_one_that_has_an_effect_does_not(options):
    assert idle(**options) == []


def test_a_rule_that_did_not_fire_says_so(tmp_path):
    pbc = PBC.from_paulis(["X", "Z", "X"])
    assert optimize(pbc, rules=SIX, jobs=1).statistics.messages == ("rule six matched nowhere",)
    (tmp_path / "a.egg").write_text('(rewrite (S a (T b r)) (T b (S a r)) :when ((commutes a b)) :name "old")')
    (message,) = optimize(pbc, rules=tmp_path / "a.egg", jobs=1).statistics.messages
    assert message.startswith("rule old cannot be matched")


def test_greedy_loses_the_rules_that_are_left_out():
    counts = [optimize(PBC.from_paulis(PAIRS), without=name, **GREEDY).t_count for name in ("padding", "mcr")]
    assert counts == [0, 8]


@pytest.mark.parametrize("options", [{}, MERGE, GREEDY, SATURATE])
def test_merging_goes_on_by_the_rules_that_are_left(options):
    pbc = PBC.from_paulis(["ZII", "IZI", "-ZII", "IIX", "IIX"])
    for name, left in ("cancel", ["+IZI", "+ZII", "-ZII"]), ("merge", ["+IIX", "+IIX", "+IZI"]):
        result = optimize(pbc, without=[name, *["todd", "two-qubit-blocks"] * (not options)], jobs=1, **options)
        assert sorted(result.pbc.paulis) == left
        assert same_matrix(pbc_matrix(result.pbc), pbc_matrix(pbc))
        assert verify(pbc, result.pbc, certificate=result.certificate)
