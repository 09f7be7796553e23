import dataclasses
from fractions import Fraction

import pytest
from oracles import ROOT, pbc_matrix, rotations_matrix, same_matrix

from mcr_egraph import PBC, optimize
from mcr_egraph._api.egraph import saturate
from mcr_egraph._egraph.forms import MAX_FORMS, forms_of
from mcr_egraph._egraph.instances import Instances
from mcr_egraph._egraph.library import read_rules, shipped_rules
from mcr_egraph._egraph.syntax import parse_rules
from mcr_egraph._egraph.terms import up_to_clifford
from mcr_egraph._pbc.lemma import digits, qubits_of

SIX = ROOT / "examples" / "six.egg"
RULES = {rule.name: dataclasses.replace(rule, as_written=False) for rule in shipped_rules()}


def matrix(rotors, qubits):
    angles = [
        sum(n * unit for n, unit in zip(digits(rotor.amount), (0.7853981633974483, 0.37, 1.19), strict=False))
        for rotor in rotors
    ]
    return rotations_matrix([rotor.axis.text(qubits) for rotor in rotors], angles, qubits)


def split(pbc, chosen):
    """With each chosen rotation written as −P by π/4, and P by π/2."""
    parts = []
    for at, axis in enumerate(pbc.paulis):
        flipped = "-+"[axis[0] == "-"] + axis[1:]
        parts += [(flipped, Fraction(1, 4)), (axis, Fraction(1, 2))] if at in chosen else [(axis, Fraction(1, 4))]
    return PBC.from_paulis(*zip(*parts, strict=True))


@pytest.mark.parametrize(
    "rule", [*read_rules(SIX), RULES["endpoint-mcr-plus"], RULES["standard-mcr-minus"], RULES["cancel"]]
)
def test_every_form_holds_for_matrices(rule):
    forms, complete = forms_of(rule)
    assert complete
    assert len(forms) > 1
    for form in forms:
        case = next(Instances(form, generic=True).windows(None, 10_000))
        assert same_matrix(matrix(case, qubits_of(case)), matrix(form.applied(case), qubits_of(case)))


@pytest.mark.parametrize("name", [name for name in RULES if "mcr" in name])
def test_one_statement_of_each_identity_gives_all_its_shipped_forms(name):
    once = RULES["standard-mcr-minus" if "standard" in name else "endpoint-mcr-plus"]
    case = tuple(rotor._replace(amount=1) for rotor in next(Instances(RULES[name], generic=True).windows(None, 10_000)))
    results = [up_to_clifford(form.applied(case)) for form in forms_of(once).rules if form.matches(case)]
    assert up_to_clifford(RULES[name].applied(case)) in results


@pytest.mark.parametrize("strategy", ["egraph", "saturate"])
def test_six_fires_wherever_cliffords_were_split_off(strategy):
    six = PBC.read(ROOT / "examples" / "six.pbc")
    for chosen in [(), (1,), (2,), (4,), (6,), (2, 3, 5), range(8)]:
        pbc = split(six, chosen)
        result = optimize(pbc, strategy=strategy, effort="low", rules=SIX, padding=False, jobs=1)
        assert (result.t_count, result.statistics.rules["six"].uses > 0) == (4, True)
        assert same_matrix(pbc_matrix(result.pbc), pbc_matrix(six))


def test_a_rule_can_be_held_to_its_written_form(tmp_path):
    (tmp_path / "a.egg").write_text(SIX.read_text().replace(':name "six"', ':name "six" :forms "written"'))
    six = PBC.read(ROOT / "examples" / "six.pbc")
    graphs = [saturate(split(six, chosen), rules=tmp_path / "a.egg", without="mcr") for chosen in ((), (2,))]
    counts = [graph.extract().t_count for graph in graphs]
    assert counts == [4, 8]


def test_a_rule_with_too_many_forms_says_so():
    (rule,) = parse_rules(
        '(rewrite (T a (T a (T b (T c (T d (T e r)))))) (S a (T b (T c (T d (T e r))))) :name "x")', ""
    )
    forms, complete = forms_of(rule)
    assert (len(forms), forms[0], complete) == (MAX_FORMS, rule, False)
