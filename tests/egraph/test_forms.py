import math
import random
from fractions import Fraction

import pytest
from oracles import ROOT, pbc_matrix, rotations_matrix, same_matrix

from mcr_egraph import PBC, optimize, saturate, verify

SIX = ROOT / "examples" / "six.egg"


def split(pbc, chosen):
    """With each chosen rotation written as −P by π/4, and P by π/2."""
    parts = []
    for at, axis in enumerate(pbc.paulis):
        flipped = "-+"[axis[0] == "-"] + axis[1:]
        parts += [(flipped, Fraction(1, 4)), (axis, Fraction(1, 2))] if at in chosen else [(axis, Fraction(1, 4))]
    return PBC.from_paulis(*zip(*parts, strict=True))


def disguised(paulis, angles, chance):
    """The same unitary, with a random Clifford split off each rotation, and random signs."""
    parts = []
    for axis, angle in zip(paulis, angles, strict=True):
        quarters, flipped = chance.randrange(4), axis[1:] if axis[0] == "-" else "-" + axis.lstrip("+")
        rest = angle - Fraction(quarters, 2) if isinstance(angle, Fraction) else angle - quarters * math.pi / 2
        parts += [chance.choice([(axis, rest), (flipped, -rest)]), (axis, Fraction(quarters, 2))]
    return PBC.from_paulis(*zip(*parts, strict=True))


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


RELATED = {
    "twice": (
        """(rewrite ((R a (* 2 s)) (R b s) (R c t) (R d t) (R (negate a) s)) ((R a s) (R c t) (R d t) (R b s))
           :when ((commutes a b) (anticommutes a c) (anticommutes b c) (= d (negate (product a b c)))) :name "x")""",
        ["ZI", "IZ", "XX", "YY", "-ZI"],
        [0.3, 0.15, 0.7, 0.7, 0.15],
        4,
    ),
    "eighths": (
        """(rewrite ((R a (angle 1 8)) (R b (angle 1 8)) (T c) (T d) (R a (angle 3 8)))
                    ((T c) (T d) (R b (angle 1 8)) (S a))
           :when ((commutes a b) (anticommutes a c) (anticommutes b c) (= d (negate (product a b c)))) :name "x")""",
        ["ZI", "IZ", "XX", "YY", "ZI"],
        [Fraction(1, 8), Fraction(1, 8), Fraction(1, 4), Fraction(1, 4), Fraction(3, 8)],
        3,
    ),
    "identity": (
        """(identity ((R a s) (R b s) (R c t) (R d t) (R a (- s)) (R b (- s)) (R c (- t)) (R d (- t)))
           :when ((commutes a b) (anticommutes a c) (anticommutes b c) (= d (negate (product a b c)))) :name "x")""",
        ["ZI", "IZ", "XX", "YY", "-ZI"],
        [0.15, 0.15, 0.7, 0.7, 0.15],
        3,
    ),
}


@pytest.mark.parametrize("name", RELATED)
def test_the_e_graph_applies_a_rule_with_any_angles_in_any_form(name, tmp_path):
    text, paulis, angles, left = RELATED[name]
    (tmp_path / "a.egg").write_text(text)
    for seed in range(2):
        window = disguised(paulis, angles, random.Random(seed))
        best = saturate(window, rules=tmp_path / "a.egg", without="mcr").extract()
        assert len(best) == left
        assert same_matrix(pbc_matrix(best), rotations_matrix(paulis, angles))


@pytest.mark.parametrize("options", [{"effort": "low"}, {"strategy": "saturate"}])
@pytest.mark.parametrize("name", RELATED)
def test_so_does_the_search_among_bystanders_with_a_certificate(name, options, tmp_path, brief):
    text, paulis, angles, left = RELATED[name]
    (tmp_path / "a.egg").write_text(text)
    paulis = [text for axis, other in zip(paulis, "XZXZX", strict=True) for text in (f"{axis}I", f"II{other}")]
    angles = [each for at, angle in enumerate(angles) for each in (angle, 0.11 + 0.21 * at**2)]
    for seed in range(2):
        pbc = disguised(paulis, angles, random.Random(seed))
        result = optimize(
            pbc, rules=tmp_path / "a.egg", without=["mcr", "two-qubit-blocks", "equal-angles"], jobs=1, **options
        )
        assert (len(result.pbc), result.statistics.rules["x"].uses > 0) == (left + 5, True)
        assert same_matrix(pbc_matrix(result.pbc), rotations_matrix(paulis, angles))
        assert verify(pbc, result.pbc, certificate=result.certificate)


@pytest.mark.parametrize("options", [{"effort": "low"}, {"strategy": "saturate"}])
def test_a_long_rule_fires_in_any_of_its_thousands_of_forms(options, tmp_path, brief):
    names, axes = "abcdef", ["XII", "ZII", "XZI", "IXI", "IZZ", "IIX"]
    there, back = (
        " ".join(f"(T {text.format(name)})" for name in way)
        for text, way in (("{}", names), ("(negate {})", names[::-1]))
    )
    paulis = [PBC.from_paulis([axis]).rotations[0][0] for axis in axes]
    words = {True: "commutes", False: "anticommutes"}
    guards = [f"({words[paulis[i].commutes(paulis[j])]} {names[i]} {names[j]})" for i in range(6) for j in range(i)]
    (tmp_path / "a.egg").write_text(f'(rewrite ({there} {back}) () :when ({" ".join(guards)}) :name "x")')
    for seed in range(3):
        pbc = disguised([*axes, *(f"-{axis}" for axis in axes[::-1])], [Fraction(1, 4)] * 12, random.Random(seed))
        result = optimize(pbc, rules=[tmp_path / "a.egg", "commute"], without=["merge", "cancel"], jobs=1, **options)
        assert (len(pbc), result.t_count) == (12, 0)
        assert same_matrix(pbc_matrix(result.pbc), pbc_matrix(pbc))
