import pickle

import pytest
from oracles import ROOT

from mcr_egraph import PBC, InputError, check_rules, derive_rules, optimize, optimize_many, parse_rules, saturate

SIX, FIVE = (ROOT / "examples" / f"{name}.egg" for name in ("six", "five"))
CIRCUIT = PBC.read(SIX.with_suffix(".pbc"))
PAIRS = PBC.from_paulis(["XX", "YY", "XY", "YX"] * 2)
pytestmark = pytest.mark.usefixtures("brief")


def test_parsed_rules_go_wherever_a_file_does():
    six = parse_rules(SIX.read_text())
    for rules in six, [six], [six, "standard"], list(six), six[0], six["six"], pickle.loads(pickle.dumps(six)):
        assert optimize(CIRCUIT, effort="low", rules=rules).statistics.rules["six"].saved == 4
    assert [each.t_count for each in optimize_many([CIRCUIT] * 2, effort="low", rules=six, jobs=1)] == [4, 4]
    assert saturate(CIRCUIT, rules=six).extract().t_count == 4
    assert [(check.name, check.ok) for check in check_rules(six)] == [("six", True)]


def test_no_rules_added_is_not_no_rules_kept():
    none = parse_rules(SIX.read_text())[:0]
    assert [optimize(PAIRS, effort="low", rules=rules).t_count for rules in (none, [none], [])] == [0, 0, 8]
    assert optimize_many([PAIRS], effort="low", rules=none, jobs=1)[0].t_count == 0


def test_rules_print_as_a_file(tmp_path):
    both = parse_rules(SIX.read_text()) + parse_rules(FIVE.read_text())
    assert (both.names, repr(both[1:])) == (["six", "five"], "<Rules: five>")
    both.write(tmp_path / "both.egg")
    assert parse_rules((tmp_path / "both.egg").read_text()) == both != both[:1]
    assert parse_rules(str(both[1])) == both["five"]
    assert "&quot;five&quot;" in both._repr_html_()
    with pytest.raises(KeyError):
        both["seven"]


def test_derivations():
    (five,) = derive_rules(FIVE)
    assert (five.rule, five.answer) == ("five", "yes") and any("mcr" in line for line in five.lines)
    assert derive_rules(parse_rules(FIVE.read_text()), without=["mcr", "padding"])[0].answer == "no"
    slip = parse_rules(SIX.read_text().replace("(product a c b)", "(negate (product a c b))"))
    assert derive_rules([slip])[0].answer == "unsound"


def test_an_identity_is_derived_by_its_halves():
    eight = parse_rules("""(identity ((T a) (T b) (T c) (T (negate (product a b c)))
        (T (negate a)) (T (negate b)) (T (negate c)) (T (product a b c)))
        :when ((commutes a b) (anticommutes a c) (anticommutes b c)) :name "eight")""")
    (derivation,) = derive_rules(eight)
    assert derivation.answer == "yes" and derivation.lines[0].count("π/4") == 4
    assert derive_rules(eight, without=["mcr", "padding"])[0].answer == "no"


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: parse_rules("\n(rewrite ((T a)) ((T b)"), "<text>: line 2: "),
        (lambda: parse_rules(SIX), "takes text"),
        (lambda: parse_rules(""), "declares no rule"),
        (lambda: optimize(PAIRS, rules=SIX.read_text()), r"give parse_rules\(text\)"),
        (lambda: optimize(PAIRS, rules=[7]), "not from 7"),
        (lambda: optimize(PAIRS, rules=[SIX, parse_rules(SIX.read_text())]), "already a rule named six"),
        (lambda: derive_rules(FIVE, node_limit=0), "node_limit"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
