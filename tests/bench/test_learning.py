import math
import random
import re

import pytest
from oracles import ROOT, pbc_matrix, rotations_matrix, same_matrix

from mcr_egraph import PBC, InputError, check_rules, learn_rules, optimize, parse_rules
from mcr_egraph._bench.jumps import Jump
from mcr_egraph._bench.nests import Nest
from mcr_egraph._pbc.lemma import digits, qubits_of
from mcr_egraph._pbc.pauli import Pauli

SIX = ROOT / "examples" / "six.egg"
CIRCUIT = PBC.read(SIX.with_suffix(".pbc"))
QUICK = {"seeds": 1, "jobs": 1}
pytestmark = pytest.mark.usefixtures("brief")


def parities(masks, qubits):
    return [f"{mask:0{qubits}b}".replace("0", "I").replace("1", "Z") for mask in masks]


def is_one(word):
    """With an arbitrary value for each unknown."""
    units, qubits = [math.pi / 4, 0.3, 0.71, 1.13, 0.17], qubits_of(word)
    angles = [sum(digit * unit for digit, unit in zip(digits(amount), units, strict=False)) for _, amount in word]
    product = rotations_matrix([axis.text(qubits) for axis, _ in word], angles)
    return same_matrix(product, rotations_matrix([], qubits=qubits))


def test_what_todd_does_to_one_circuit_helps_another():
    taught = PBC.from_paulis(parities(random.Random(1).sample(range(1, 32), 20), 5))
    learned = learn_rules(taught, without="spider-nest", **QUICK)
    assert learned.gains["learned-1"] > 0 and "commuting rotations" in str(learned)
    assert all(check.ok for check in check_rules(learned))
    options = {"effort": "low", "without": "spider-nest"}
    other = PBC.from_paulis([*parities(random.Random(2).sample(range(1, 16), 12), 4), "XXII", "IIYZ"])
    result = optimize(other, rules=parse_rules(str(learned)), **options)
    assert result.t_count < optimize(other, **options).t_count
    assert same_matrix(pbc_matrix(other), pbc_matrix(result.circuit))


def test_what_the_rules_derive_is_not_learned():
    learned = learn_rules(PBC.from_paulis(parities(range(1, 16), 4)), without="walk", **QUICK)
    assert not learned and "follow from the rules in use" in str(learned)


def test_transport_teaches_a_jump_of_any_angle():
    block = ["ZIIIII", "ZZIIII", "ZIZIII", "ZZZIII", "XIIIXI", "XIIIIX", "ZIIZII", "ZZIZII", "ZIZZII", "ZZZZII"]
    paulis, without = ["XIIIII", *block, "XIIIII"], ["mcr", "padding", "spider-nest", "todd"]
    learned = learn_rules(PBC.from_paulis(paulis), without=without, **QUICK)
    assert learned.gains == {"learned-1": 2, "learned-2": 0}
    assert re.findall(r"passes (\d+) others. Steps that (\w+)", str(learned)) == [("10", "used"), ("8", "shrank")]
    other = PBC.from_paulis(paulis, [0.3, *[math.pi / 4] * len(block), 0.4])
    result = optimize(other, effort="low", rules=learned, without=without)
    assert result.rotation_count == 1 and same_matrix(pbc_matrix(other), pbc_matrix(result.circuit))


def test_a_function_teaches_too():
    shorter = optimize(CIRCUIT, effort="low", rules=SIX).circuit

    def knows_six(window):
        return shorter if window == CIRCUIT else None

    learned = learn_rules(CIRCUIT, passes=[knows_six], effort="low", **QUICK)
    assert learned.gains == {"learned-1": 4} and "of knows_six" in str(learned)
    fussy = learn_rules(CIRCUIT, passes=[knows_six], effort="low", least_gain=5, **QUICK)
    assert not fussy and "Left out. Gain 4" in str(fussy)


def test_a_long_commuting_identity_shrinks_to_a_nest():
    def span(*masks):
        return [0] if not masks else [mask ^ extra for mask in span(*masks[1:]) for extra in (0, masks[0])]

    nest = Nest.of([*span(1, 2, 4, 8), *span(1, 2, 16, 32), *span(1, 6, 24, 33)])
    assert len(nest) > 16
    while smaller := next(nest.smaller(), None):
        nest = smaller
        assert is_one(nest.general())
    assert len(nest) in (15, 16)


def test_a_jump_loses_its_bystanders_and_its_accidents():
    jump = Jump.of([Pauli.parse(axis) for axis in ("ZII", "IIX", "XXI", "IIZ", "XXI")])
    assert jump and is_one(jump.loop)
    least = next(jump.smaller())
    word = least.general()
    assert len(least.axes) == 3 and is_one(word) and word[0].amount != 1
    accident = Jump.of([Pauli.parse(axis) for axis in "ZXXZZ"])
    assert qubits_of(accident.general()) > qubits_of(accident.loop) and is_one(accident.general())


def test_the_command(command, tmp_path):
    PBC.from_paulis(parities(range(1, 16), 4)).write(tmp_path / "nest.pbc")
    words = tmp_path / "nest.pbc", "--without", "spider-nest", "--seeds", 1, "--jobs", 1
    status, out, _ = command("rules", "learn", *words)
    assert status == 0 and parse_rules(out).names == ["learned-1"]
    assert command("rules", "learn", *words, "-o", tmp_path / "nest.pbc")[0] == 2


@pytest.mark.parametrize("options", [{"effort": "low"}, {"strategy": "greedy"}, {"limit": 0}, {"least_gain": "1"}])
def test_bad_options(options):
    with pytest.raises(InputError):
        learn_rules(PBC.from_paulis(["Z"]), **options)
