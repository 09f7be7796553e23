"""The widths of OpenQASM 3's types: a value is the specification's, or the statement is kept with its types."""

import random
import re

import numpy as np
import openqasm3
import pytest

from mcr_egraph import optimize, verify
from mcr_egraph._formats.circuits import as_text, load

START = 'OPENQASM 3.0;\ninclude "stdgates.inc";\nqubit q;\nbit[4] c;\n'
# The ways in which a name gets a type and a value.
BINDINGS = {
    "constant": "const {kind} a = {value}; {use}",
    "variable": "{kind} a = {value}; {use}",
    "local": "{{ {kind} a = {value}; {use} }}",
    "loop": "for {kind} a in {{{value}}} {{ {use} }}",
    "argument": "def f({kind} a, qubit q) {{ {use} }} f({value}, q);",
}
TRUE = [
    ("uint[4]", "12", "a[-1] == 1 && a[-4] == 0 && a[2] == 1"),
    ("int[4]", "-8", "a[-1] == 1 && a[0] == 0"),
    ("uint[4]", "12", "rotl(a, 1) == 9 && rotr(a, 3) == 9 && rotl(a, -1) == 6 && popcount(a) == 2"),
    ("uint[4]", "12", "~a == 3 && ~(a & 4) == 11 && ~(a >> 1) == 9"),
    ("uint[4]", "12", "(a << 1) == 8 && ((a | 1) << 1) == 10 && ((a >> 1) << 2) == 8 && (a << 40) == 0"),
    ("uint[4]", "12", "(a[3] << 1) == 0 && a + 5 == 17 && a - 13 == -1"),
    ("uint[6]", "37", "rotl(a, 3) == 44"),
    ("angle[4]", "5 * pi / 4", "a / angle[4](pi / 8) == 10 && popcount(a) == 2"),
    ("float[32]", "0.1", "a != 0.1 && a == float[32](0.1)"),
    ("float[32]", "16777217", "int(a) == 16777216 && a + 1 == a && a + 1.0 != a"),
    ("float[16]", "2049", "a == 2048"),
]
ANGLES = [
    ("angle[4]", "3 * pi / 2", "a >> 3", "pi / 8"),
    ("angle[4]", "9 * pi / 8", "a << 2", "pi / 2"),
    ("angle[4]", "7 * pi / 8", "a / uint[4](2)", "3 * pi / 8"),
    ("angle[4]", "7 * pi / 8", "(a + angle[4](pi / 8)) / 3", "pi / 4"),
    ("angle[4]", "5 * pi / 4", "2 * a", "pi / 2"),
    ("angle[4]", "pi / 4", "-a / 2", "7 * pi / 8"),
    ("angle[4]", "pi / 4", "~a & angle[4](7 * pi / 8)", "5 * pi / 8"),
    ("angle[4]", "0.3", "a", "pi / 8"),
    ("angle[2]", "pi / 4", "a", "0"),
    ("angle[2]", "3 * pi / 4", "a", "pi"),
    ("angle[3]", "-0.1", "a", "0"),
    ("angle[32]", "pi / 3", "a * 2**30", "3 * pi / 2"),
    ("float[32]", "pi / 4", "a", repr(float(np.float32(np.pi / 4)))),
    ("float[32]", "0.1", "a * a / 3", repr(float(np.float32(0.1) * np.float32(0.1) / np.float32(3)))),
]
KEPT = [
    ("uint[4]", "12", "if (a + a == 8) x q;", "if (uint[4](12) + uint[4](12) == 8)"),
    ("uint[4]", "12", "if ((a / 2 & a) * a == 0) x q;", "(uint[4](12) / 2 & uint[4](12)) * uint[4](12)"),
    ("int[4]", "7", "if (a + a < 0) x q;", "int[4](7) + int[4](7)"),
    ("int[4]", "-8", "if (-a < 0) x q;", "-int[4](-8)"),
    ("uint[4]", "1", "if (-a > 0) x q;", "-uint[4](1)"),
    ("uint", "0", "if (a - 1 > 0) x q;", "uint(0) - 1"),
    ("uint[64]", "1", "if (a > -1) x q;", "uint[64](1) > -1"),
    ("uint", "12", "if (a[-1] || ~a == 3) x q;", "uint(12)[-1] || ~uint(12)"),
    ("uint[4]", "12", "if (a[uint[2](c[0:1])]) x q;", "uint[4](12)[uint"),
    ("uint[4]", "12", "if (c == bit[4](a)) x q;", "bit[4](uint[4](12))"),
    ("uint[4]", "12", "if (c[~a]) x q;", "c[~uint[4](12)]"),
    ("uint[4]", "3", "if (c[a] && c == a) x q;", "c[3] && c == 3"),
    ("uint[4]", "12", "U(uint[4](c) * pi, ~a * pi, 0) q;", "~uint[4](12) * pi"),
    ("uint[4]", "12", "switch (int[4](c)) { case ~a { x q; } }", "case ~uint[4](12)"),
    ("uint[4]", "12", "delay[~a * 1ns] q;", "~uint[4](12) * 1ns"),
    ("uint[4]", "12", "array[uint[4], 2] v = {a, ~a};", "~uint[4](12)}"),
    ("uint[4]", "12", "c = rotl(a, uint[4](c));", "rotl(uint[4](12),"),
    ("angle[4]", "pi / 2", "p(a / uint[4](c)) q;", "angle[4](pi/2) / uint"),
    ("angle[4]", "pi / 2", "p(a * 0.1) q;", "angle[4](pi/2) * 0.1"),
    ("angle[4]", "pi / 8", "p(angle[2](a)) q;", "angle[2](angle[4](pi/8))"),
    ("angle", "pi / 2", "p(1 / a) q;", "1 / angle(pi/2)"),
    ("float[32]", "0.5", "p(a * uint[4](c)) q;", "float[32](0.5) * uint"),
]


def written(text):
    return as_text(load(START + text), "qasm")


def bound(binding, kind, value, use):
    return BINDINGS[binding].format(kind=kind, value=value, use=use)


@pytest.mark.parametrize("binding", BINDINGS)
def test_conditions_have_the_value_of_the_specification(binding):
    for kind, value, condition in TRUE:
        assert written(bound(binding, kind, value, f"if ({condition}) x q; else h q;")).endswith(";\nx q;\n"), condition


@pytest.mark.parametrize("binding", BINDINGS)
def test_angles_have_the_value_of_the_specification(binding):
    for kind, value, use, wanted in ANGLES:
        got = load(START + bound(binding, kind, value, f"p({use}) q;"))
        assert got.gates.tolist() == load(f"{START}p({wanted}) q;").gates.tolist(), (kind, value, use)
        assert not got.fences


@pytest.mark.parametrize(("kind", "value", "use", "wanted"), KEPT)
def test_what_is_kept_has_its_types(kind, value, use, wanted):
    for binding in "local", "loop", "argument":
        text = written(bound(binding, kind, value, use))
        assert wanted in text
    openqasm3.parse(text)


def test_results_inputs_and_overflowing_arguments_keep_their_types():
    assert "uint[2] result_1;\nresult_1 = ~uint[4](12);" in written(
        "def f(uint[4] a) -> uint[2] { return ~a; } int k = f(12);"
    )
    assert "uint[2] a_1;\na_1 = 7;" in written("def f(uint[2] a, qubit r) { if (a == 3) x r; } f(7, q);")
    assert "(n+uint[4](12))" in written("input uint[4] n; for uint[4] a in {12} rz(n + a) q;")
    assert "(-n)" in written("input uint[4] n; rz(-n) q;")
    narrowing = "input float[{}] v; def f(float[32] a, qubit r) {{ rz(a) r; }} f(v, q); rz(-v) q;"
    assert "rz" not in optimize(START + narrowing.format(32), jobs=1).circuit
    assert "float[32] a_1;" in optimize(START + narrowing.format(64), jobs=1).circuit


def test_a_certificate_of_format_2_does_not_confirm_a_lost_width():
    text, certificate = (
        START + bound("loop", "uint[4]", 12, "if (~a == 3) x q;"),
        "mcr-egraph certificate 2\ncircuit\ncircuit\nend\n",
    )
    assert verify(text, f"{START}if (~uint[4](12) == 3) x q;", certificate=certificate)
    assert not verify(text, f"{START}if (~12 == 3) x q;", certificate=certificate)


def test_random_expressions_agree_with_numpy():
    chance, folded = random.Random(1), 0

    def expression(depth):
        if not depth:
            name = chance.choice("ab")
            return name, values[name]
        (left, x), (right, y), places = expression(depth - 1), expression(chance.randrange(depth)), chance.randrange(8)
        sign = chance.choice(["+", "-", "*", "&", "|", "^", "~", "<<", ">>", "rotl"])
        if sign == "rotl":
            return f"rotl({left}, {places})", np.packbits(np.roll(np.unpackbits(x), -places))
        if sign in ("~", "<<", ">>"):
            return (f"(~{left})", ~x) if sign == "~" else (f"({left} {sign} {places})", eval(f"x {sign} {places}"))
        return f"({left} {sign} {right})", eval(f"x {sign} y", {"x": x, "y": y})

    for _ in range(300):
        values = {name: np.array([chance.randrange(256)], np.uint8) for name in "ab"}
        text, wanted = expression(3)
        loops = "".join(f"for uint[8] {name} in {{{value[0]}}} " for name, value in values.items())
        output = written(f"{loops} if ({text} == {wanted[0]}) x q; else h q;")
        folded += "if" not in output
        assert output.endswith(";\nx q;\n") or re.sub("[ab]", lambda m: f"uint[8]({values[m[0]][0]})", text) in output  # noqa: B023
    assert folded > 100
