"""Runs of moves in certificates, written by hand: one that holds, and those that are forged."""

import pytest
from oracles import HEAD

from mcr_egraph import PBC, InputError, verify

OPENING = ["+XXX", "+YYX", "+YXY", "-XYY"]
MAJORITY = "+XIII:256 +IXII:256 +IIXI:256 = +ZZZX +YYZX +YZYX -ZYYX +XIII:512 +ZYYX -YZYX -YYZX -ZZZX +XXXI:256"


def certificate(*lines):
    return "\n".join(["mcr-egraph certificate 3", "circuit", *lines, "end", ""])


def adder(lemma=MAJORITY, witness="+XXX"):
    closing = ["+-"[axis[0] == "+"] + axis[1:] for axis in OPENING]
    before = PBC.from_paulis(["ZII", "IZI", "IIZ"], ["a"] * 3)
    after = PBC.from_paulis([*OPENING, "ZII", *closing, "ZZZ"], ["pi/4"] * 4 + ["2*a"] + ["pi/4"] * 4 + ["a"])
    return verify(before, after, certificate=certificate(f"lemma 0 {lemma}", "run 0 3", f"rewrite 0 0 {witness}"))


def test_a_rewrite_with_a_new_axis_holds():
    assert adder().reason == "the certificate holds"


@pytest.mark.parametrize("witness", ["", "+XXI", "+ZZI", "+XXXX", "+YXX"])
def test_a_wrong_new_axis_proves_nothing(witness):
    assert adder(witness=witness).status == "unknown"


def test_a_false_lemma_proves_nothing():
    assert "does not hold" in adder(MAJORITY.replace(":512", ":256")).reason


@pytest.mark.parametrize(
    ("before", "after", "moves"),
    [
        ("t q; h q; t q; h q; t q;", "s q; h q; t q; h q;", ["run 0 3", "order 0 0 2 1"]),
        ("t q; h q; t q; h q; t q;", "t q; t q; t q;", ["run 0 3", "order 0 0 0 2"]),
        ("t q; h q; measure q->c; h q; t q;", "s q; h q; measure q->c; h q;", ["run 0 3", "order 0 0 2 1"]),
        ("t q; measure q->c; t q;", "measure q->c;", ["run 0 3", "lemma 0 +X +X +X = ", "rewrite 0 0"]),
        ("h q; t q; h q; reset q; t q;", "h q; t q; h q; reset q; t q;", ["run 0 4", "order 0 1 0 2 3"]),
        ("h q; t q; h q; reset q; t q;", "h q; t q; h q; reset q; t q;", ["run 0 4", "order 0 1 0"]),
        ("h q; t q; h q; reset q; t q;", "h q; t q; h q; reset q; t q;", ["run 0 4", "order 2 1 0"]),
        ("h q; t q; h q; reset q; t q;", "h q; t q; h q; reset q; t q;", ["run 0 2"]),
        ("t q; t q;", "s q;", ["run 0 2", "run 1 2"]),
        ("t q; t q;", "s q;", ["run 0 3"]),
        ("t q; t q;", "s q;", ["round", "merge 0 1", "run 0 1"]),
    ],
)
def test_a_forged_run_is_rejected(before, after, moves):
    before, after = (f"{HEAD}qreg q[1]; creg c[1]; {gates}" for gates in (before, after))
    assert not verify(before, after, certificate=certificate(*moves))


@pytest.mark.parametrize("line", ["order 0 1", "run 0 1\nrewrite 7 0", "run 0", "through h:0"])
def test_a_line_out_of_place_is_bad_input(line):
    with pytest.raises(InputError, match="line"):
        verify(f"{HEAD}qreg q[1];", f"{HEAD}qreg q[1];", certificate=certificate(line))
