import dataclasses
import itertools
import random
from fractions import Fraction

import pytest
from oracles import PAIRS, ROOT, pbc_matrix, rotations_matrix, same_matrix

from mcr_egraph import PBC, InputError, check_rules, optimize, unoptimize, verify
from mcr_egraph._egraph import library
from mcr_egraph._egraph.chains import Chains
from mcr_egraph._egraph.extract import distinct_terms
from mcr_egraph._egraph.instances import Instances
from mcr_egraph._egraph.library import shipped_rules
from mcr_egraph._egraph.saturate import Budget, saturate
from mcr_egraph._egraph.soundness import check_rule
from mcr_egraph._egraph.terms import settled
from mcr_egraph._pbc.lemma import digits, qubits_of
from mcr_egraph._pbc.pauli import Pauli

RULES = {rule.name: rule for rule in shipped_rules()}

# Eight of the fifteen parities of four commuting axes equal the other seven, inverted.
EIGHT = """
(rewrite (T a (T b (T c (T d (T (product a b c) (T (product a b d) (T (product a c d) (T (product b c d) rest))))))))
         (T (negate (product a b)) (T (negate (product a c)) (T (negate (product a d)) (T (negate (product b c))
         (T (negate (product b d)) (T (negate (product c d)) (T (negate (product a b c d)) rest)))))))
  :when ((commutes a b) (commutes a c) (commutes a d) (commutes b c) (commutes b d) (commutes c d))
  :name "eight")
"""


@pytest.fixture
def egg(tmp_path):
    def write(text):
        (tmp_path / "own.egg").write_text(text)
        return tmp_path / "own.egg"

    return write


def rotors_matrix(rotors, qubits):
    units = [3.141592653589793 / 4, 0.37, 1.19, -0.83]
    angles = [sum(n * unit for n, unit in zip(digits(rotor.amount), units, strict=False)) for rotor in rotors]
    return rotations_matrix([rotor.axis.text(qubits) for rotor in rotors], angles, qubits)


@pytest.mark.parametrize("name", RULES)
def test_each_rule_holds_for_matrices_and_fires_in_egglog(name):
    rule = RULES[name]
    cases = list(Instances(rule).windows(None, 10_000))
    assert cases
    for case in cases:
        qubits = qubits_of(case)
        graph = saturate((rule,), case, Budget(1000, padding=True))
        assert same_matrix(rotors_matrix(rule.applied(case), qubits), rotors_matrix(case, qubits))
        if name == "commute":
            assert graph.nodes == 4
            continue
        if rule.witnesses:  # which are applied beside egglog, as in test_witnesses.py
            continue
        result = settled(rule.applied(case)).term
        assert any(result in distinct_terms(graph, root) for root in graph.roots)
        chains = Chains((rule,), case, graph)
        whole = result + chains.cliffords_after(result, chains.to(result, 100))
        assert same_matrix(rotors_matrix(whole, qubits), rotors_matrix(case, qubits))


@pytest.mark.parametrize("name", RULES)
def test_each_rule_passes_its_check_and_fails_it_with_any_sign_flipped(name):
    rule = RULES[name]
    assert check_rule(rule).ok
    for index, (axis, amount) in enumerate(rule.result):
        result = list(rule.result)
        result[index] = ("product", ("const", Pauli(phase=2)), axis), amount
        assert check_rule(dataclasses.replace(rule, result=tuple(result))).counterexample


@pytest.mark.parametrize(
    ("name", "paulis"),
    [
        ("standard-mcr-minus", ["XX", "YY", "XY", "YX", "-XX"]),
        ("standard-mcr-plus", ["XX", "YY", "XY", "-YX", "-XX"]),
        ("endpoint-mcr-plus", ["XX", "XY", "YX", "-YY", "-XX"]),
        ("endpoint-mcr-minus", ["XX", "XY", "YX", "YY", "XX"]),
        ("endpoint-mcr-opposite", ["YY", "XX", "XY", "YX", "-XX"]),
    ],
)
def test_each_mcr_rule_alone_has_a_gain_that_goes_with_it(name, paulis):
    pbc = PBC.from_paulis(paulis)
    result = optimize(pbc, effort="low", rules=[name], padding=False)
    assert result.t_count == 3
    assert result.statistics.rules[name].saved == 2
    assert same_matrix(pbc_matrix(result.pbc), rotations_matrix(paulis))
    assert optimize(pbc, effort="low", rules=[name], without=[name]).t_count == 5


@pytest.mark.parametrize("qubits", [2, 3, 5])
def test_without_mcr_the_default_only_merges(brief, qubits):
    pbc = unoptimize(qubits, seed=1)
    assert optimize(pbc, effort="low", without="mcr").t_count == optimize(pbc, strategy="merge").t_count > 1


def test_the_basic_rules_can_go_too():
    pbc = PBC.from_paulis(["ZI", "IZ", "-ZI", "XX", "XX"])
    counts = [
        optimize(pbc, effort="low", without=names).t_count
        for names in ([], ["commute"], ["cancel"], ["merge", "cancel"])
    ]
    assert counts == [1, 3, 3, 5]


def test_a_rule_on_six_rotations_fires_among_bystanders():
    window = PBC.read(ROOT / "examples" / "six.pbc").paulis
    paulis = [text for axis, other in zip(window, itertools.cycle("XZ")) for text in (f"{axis}I", f"II{other}")]
    pbc = PBC.from_paulis(paulis)
    result = optimize(pbc, effort="low", rules=ROOT / "examples" / "six.egg")
    assert (optimize(pbc, effort="low").t_count, result.t_count, result.statistics.rules["six"].saved) == (16, 12, 4)
    assert same_matrix(pbc_matrix(result.pbc), rotations_matrix(paulis))


def test_a_rule_on_eight_commuting_rotations_fires_in_any_order(egg):
    paulis = ["".join(word) + "I" for word in itertools.product("IZ", repeat=4) if word.count("Z") % 2]
    paulis += ["IIIIX", "IIIIZ", "IIIIY"]
    random.Random(0).shuffle(paulis)
    pbc = PBC.from_paulis(paulis)
    result = optimize(pbc, effort="low", rules=[egg(EIGHT)], without="spider-nest")
    assert check_rules(egg(EIGHT))[0].ok
    assert (optimize(pbc, effort="low", without="spider-nest").t_count, result.t_count) == (11, 10)
    assert same_matrix(pbc_matrix(result.pbc), rotations_matrix(paulis))
    assert verify(pbc, result.pbc, certificate=result.certificate)


def test_mcr_holds_for_other_angles():
    angles = [0.3, 0.3, Fraction(1, 7), Fraction(1, 7)] * 2
    result = optimize(PBC.from_paulis(PAIRS, angles), effort="low")
    assert sorted(map(float, result.pbc.angles)) == [2 / 7, 2 / 7, 0.6, 0.6]
    assert same_matrix(pbc_matrix(result.pbc), rotations_matrix(PAIRS, angles))
    assert optimize(PBC.from_paulis(PAIRS, [0.3, 0.31, 0.5, 0.51] * 2), effort="low").rotation_count == 8


def test_an_unsound_rule_gets_a_counterexample_and_no_circuit(egg, command):
    path = egg('\n(rewrite (T a (T b rest)) (T b (T a rest)) :name "always")')
    status, out, _ = command("rules", "check", path)
    assert status == 1
    assert "left:  +XI(π/4), +ZX(π/4)" in out
    with pytest.raises(InputError, match=r"own.egg: line 2: rule always is unsound"):
        optimize(PBC.from_paulis(["X", "Z", "X"]), rules=path)


def test_a_guard_that_nothing_satisfies_is_reported(egg, command):
    path = egg('(rewrite (T a (T b r)) r :when ((commutes a b) (anticommutes b a)) :name "never")')
    assert command("rules", "check", path)[:2] == (1, "never: EMPTY, nothing satisfies its guards\n")


def test_a_check_says_when_it_only_samples(egg):
    path = egg(
        '(rewrite (T a (T a (T b (T c (T d (T e (T f r))))))) (S a (T b (T c (T d (T e (T f r)))))) :name "long")'
    )
    (check,) = check_rules(path)
    assert (check.ok, check.exhaustive, check) == (True, False, check_rules(path)[0])
    assert "seeded sample" in str(check)


def test_a_rule_that_never_saturates_stops_with_a_message(egg):
    right = "(T a (T a (T (negate a) r)))"
    result = optimize(PBC.from_paulis(["X", "Z", "X", "Z"]), rules=egg(f'(rewrite (T a r) {right} :name "grow")'))
    assert result.t_count == 4
    assert "rule grow" in result.statistics.messages[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('(output "written" 1)', "'output' is refused"),
        ('(input f "read")', "'input' is refused"),
        ('(include "other.egg")', "'include' is refused"),
        ('(print-function R 1 :file "written")', "'print-function' is refused"),
        ("(rewrite (T a r) (T a r))", "expected .rewrite"),
        ('(rewrite (T a r) (T b r) :name "x")', "b is no axis"),
        ('(rewrite (T a r) (T a s) :name "x")', "both sides must end"),
        ('(rewrite (T a r) (R a a r) :name "x")', "expected an angle"),
        ('(rewrite (T a r) (R a (angle 1 3) r) :name "x")', ".angle p q."),
        ('(rewrite (T a r) (T (py-eval a) r) :name "x")', ".py-eval …. is not in the vocabulary"),
        ('(rewrite (T a r) (T a r) :name "merge")', "there is already a rule"),
        ('(rewrite (T i (T i r)) (S i r) :name "x")', "i is the imaginary unit"),
        ('(rewrite (T a r) (T i r) :name "x")', "i is a number and no axis"),
        ('(rewrite (T a (T b r)) r :when (commutes a b) :name "x")', r".*write :when \(\(commutes a b\)\)"),
        ('(rewrite (T a (T b r)) r :when (= a b) (= b a) :name "x")', r".*write :when \(\(= a b\) \(= b a\)\)"),
        ('(rewrite (T a (T (- a) r)) r :name "x")', r".*for an axis, write \(negate a\)"),
        ('(rewrite (T (- a) r) r :name "x")', r".*for an axis, write \(negate a\)"),
        ('(rewrite (T a r) (T (- a) r) :name "x")', r".*for an axis, write \(negate a\)"),
        ("(rewrite (T a r)", "this . is never closed"),
    ],
)
def test_a_bad_rule_file_names_its_line(egg, text, message):
    with pytest.raises(InputError, match=f"own.egg: line 3: {message}"):
        optimize(PBC.from_paulis(["X"]), rules=egg(f"; a comment\n\n{text}"))


def test_a_newer_rule_format_is_refused(egg):
    with pytest.raises(InputError, match="rule format 4"):
        check_rules(egg("; mcr-egraph rules 4\n"))


def test_rules_check_refuses_two_rules_of_one_name(egg, command):
    status, _, error = command("rules", "check", egg('(rewrite (T a r) (T a r) :name "twin")\n' * 2))
    assert status == 2
    assert "line 2: there is already a rule named twin, in line 1" in error


def test_shipped_files_are_parsed_once_and_again_after_an_edit(monkeypatch):
    assert all(old is new for old, new in zip(shipped_rules(), shipped_rules(), strict=True))
    monkeypatch.setattr(library, "read_text", lambda path: path.read_text("utf-8").replace('"cancel"', '"vanish"'))
    assert {rule.name for rule in shipped_rules()} == set(RULES) - {"cancel"} | {"vanish"}
