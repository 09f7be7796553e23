import dataclasses
from fractions import Fraction

import pytest
from oracles import ROOT, rotations_matrix, same_matrix

from mcr_egraph import PBC, InputError, check_rules, optimize
from mcr_egraph._egraph.forms import instantiate
from mcr_egraph._egraph.instances import Instances
from mcr_egraph._egraph.library import read_rules, shipped_rules
from mcr_egraph._egraph.printing import rules_text
from mcr_egraph._egraph.rewrites import rewrites_of
from mcr_egraph._egraph.syntax import parse_rules
from mcr_egraph._pbc.angles import Angle
from mcr_egraph._pbc.lemma import Coordinates
from mcr_egraph._pbc.pauli import Pauli
from mcr_egraph._pbc.rows import Rotation

MAJORITY = """
(rewrite ((R a s) (R b s) (R c s))
         ((T d) (T (negate (product d a b))) (T (negate (product d a c))) (T (product d b c))
          (R a (* 2 s))
          (T (negate (product d b c))) (T (product d a c)) (T (product d a b)) (T (negate d))
          (R (product a b c) s))
  :when ((commutes a b c) (anticommutes a d) (anticommutes b d) (anticommutes c d)) :name "adder")
"""
EIGHT = """
(identity ((T a) (T b) (T c) (T d) (T (negate a)) (T (negate b)) (T (negate c)) (T (negate d)))
  :when ((commutes a b) (anticommutes a c) (anticommutes b c) (= d (negate (product a b c)))) :name "eight")
"""
SOUND = [
    MAJORITY,
    EIGHT,
    '(rewrite ((R a (angle 1 8)) (R a (angle 1 8))) ((T a)) :name "x")',
    '(birewrite ((T a)) ((R a (angle 3 16)) (R a (angle 1 16))) :name "x")',
    '(rewrite ((R a (+ s (angle 1 8))) (R a (* s -3))) ((R a (- (angle 1 8) (* 2 s)))) :name "x")',
    '(rewrite ((T e) (T (product e a))) ((T (product a e)) (T e)) :when ((commutes a e)) :name "x")',
    '(rewrite ((R a s) (R a t) (R a s) (R a t)) ((R a (* 4 s))) :when ((= (* 2 s) (* 2 t))) :name "x")',
    '(rewrite ((T a) (T (negate a))) () :name "x")',
]


@pytest.fixture
def egg(tmp_path):
    def write(text):
        (tmp_path / "own.egg").write_text(text)
        return tmp_path / "own.egg"

    return write


@pytest.mark.parametrize("text", SOUND)
def test_true_rules_pass_their_check(egg, text):
    assert all(check.ok and check.exhaustive and not check.remark for check in check_rules(egg(text)))


@pytest.mark.parametrize(
    "text",
    [
        '(rewrite ((R a s) (R b t)) ((R a s) (R b (+ t (* 4 s)))) :when ((commutes a b) (= s (+ t t))) :name "x")',
        '(rewrite ((R a s) (R b t)) ((R b t) (R a s)) :when ((anticommutes a b) (= s (* 8 t))) :name "x")',
        '(rewrite ((R a s) (R a t)) ((R a (* 2 s))) :when ((= (* 2 s) (* 2 t))) :name "x")',  # false at t = s + π
        '(rewrite ((R a s) (R a t)) ((R a (* 9 s))) :when ((= (* 2 s) (* 3 t))) :name "x")',
        '(rewrite ((R a (angle 1 8)) (R a (angle 1 16))) ((T a)) :name "x")',
        MAJORITY.replace("(anticommutes c d)", ""),
        EIGHT.replace("(negate (product a b c))", "(product a b c)"),
    ],
)
def test_false_rules_fail_it(egg, text):
    assert "UNSOUND" in str(check_rules(egg(text))[0])


def meaning(rule):
    cases = list(Instances(rule).windows(None, 10_000))
    return rule.name, rule.identity, rule.as_written, [(case, rule.applied(case)) for case in cases]


def test_printed_rules_read_back():
    written = [rule for text in SOUND for rule in parse_rules(text, "")] + read_rules(ROOT / "examples" / "six.egg")
    for rule in [*shipped_rules(), *written, *rewrites_of(written[1]).rules]:
        (again,) = parse_rules(rules_text([rule]), "")
        assert meaning(again) == meaning(rule)


def test_the_identity_of_eight_gives_every_mcr_of_t_gates(egg, command):
    paper = [dataclasses.replace(rule, name=f"own-{rule.name}") for rule in shipped_rules() if "mcr" in rule.name]
    (identity := egg(EIGHT)).with_name("paper.egg").write_text(rules_text(paper))
    out = command("rules", "derive", identity.with_name("paper.egg"), "--rules", identity, "--without", "mcr")[1]
    assert out.count(": yes") == sum(all(amount[0] == "const" for _, amount in rule.result) for rule in paper) == 5


@pytest.mark.parametrize("witness", ["XXXI", "YXXZ", "-XXYX"])
def test_a_rule_with_a_witness_gives_a_lemma_for_any_choice_of_it(witness):
    (rule,) = parse_rules(MAJORITY, "")
    paulis, angles = ["ZIII", "-IZII", "IIZI"], [0.3, 0.3, -0.3]
    window = [Rotation(Pauli.parse(axis), Angle(0, angle)) for axis, angle in zip(paulis, angles, strict=True)]
    lemma, coordinates = instantiate(rule, window, [Pauli.parse(witness)]), Coordinates(4)
    coordinates.rotors(window)
    assert lemma.witnesses == (coordinates.local(Pauli.parse(witness)),)
    axes, results = zip(*coordinates.rotations(lemma.after), strict=True)
    found = rotations_matrix([axis.text(4) for axis in axes], [angle.radians for angle in results])
    assert same_matrix(found, rotations_matrix(paulis, angles))
    assert instantiate(rule, window, [Pauli.parse("XXZI")]) is None


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('(rewrite ((R a (* 2 s))) ((R a s) (R a s)) :name "x")', "s is no axis or angle of a rotation on the left"),
        ('(rewrite ((R a s) (R a t)) ((R a (+ s t))) :when ((= (* 2 s) (* 3 t))) :name "x")', "multiples of one"),
        ('(rewrite ((R a s)) ((R a s)) :when ((= (* 3 s) (angle 1 1))) :name "x")', "such as π/3"),
        ('(rewrite ((S a) (T b)) ((T b) (S a)) :when ((commutes a b)) :name "x")', "keeps no Clifford"),
        ('(rewrite ((T a) (T b)) () :when ((= a b) (anticommutes a b)) :name "x")', "nothing satisfies"),
        ('(rewrite ((T a)) (T a rest) :name "x")', "both sides must be lists"),
        ('(identity ((T a) (T (negate a))) :name "x" :forms "written")', "all its forms"),
    ],
)
def test_what_cannot_be_matched_is_refused_with_the_reason(egg, text, message):
    with pytest.raises(InputError, match=f"own.egg: line 1: .*{message}"):
        optimize(PBC.from_paulis(["X"], [Fraction(1, 4)]), rules=egg(text))


@pytest.mark.parametrize(
    "sides", ["((R a s) (R a t)) ((R a (- t s)) (R a (* 2 s)))", "((T a) (T a) (T a)) ((T (negate a)) (S a) (S a))"]
)
def test_derive_finds_sides_that_meet_in_a_third_sequence(egg, command, sides):
    assert "x: yes" in command("rules", "derive", egg(f'(rewrite {sides} :name "x")'))[1]
