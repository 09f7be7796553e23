"""OpenQASM 3 and the fences of both versions: each construct beside the plain program that it stands for."""

# ruff: noqa: E501

import openqasm3
import pytest
from oracles import HEAD

from mcr_egraph import InputError
from mcr_egraph._formats.circuits import as_text, load
from mcr_egraph._formats.qasm.record import condition

HEAD3 = 'OPENQASM 3.0;\ninclude "stdgates.inc";\n'
START = f"{HEAD3}qubit[4] q;\nbit[4] c;\n"


def written(text):
    """The output, which has been read back and compared, without the start and the layout."""
    return "".join(as_text(load(text), "qasm").removeprefix(START).split())


EXPANDED = {
    "for int i in [0:2] { cx q[i], q[i + 1]; }": "cx q[0],q[1]; cx q[1],q[2]; cx q[2],q[3];",
    "for uint i in [3:-2:0] t q[i]; for i in [1:0] x q[9];": "t q[3]; t q[1];",
    "for float a in {pi / 4, pi,} p(a) q[0];": "t q[0]; z q[0];",
    "for int i in [1:3] { h q[0]; c[0] = measure q[0]; }": "h q[0]; c[0] = measure q[0];" * 3,
    "for int i in [0:1] for int j in [i:1] if (i == j) h q[i]; else cz q[i], q[j];": "h q[0]; cz q[0],q[1]; h q[1];",
    "for int i in [0:1] { c[i + 1] = measure q[-1 - i]; }": "c[1] = measure q[3]; c[2] = measure q[2];",
    "for int i in [0:1] if (c[i]) x q[i];": "if (c[0]) { x q[0]; } if (c[1]) { x q[1]; }",
    "for int i in [0:1] { bit b = measure q[i]; }": "bit b_1; bit b_2; b_1 = measure q[0]; b_2 = measure q[1];",
    "h q[1:2]; t q[{3, 0}]; s q[-1]; x q[2:]; y q[3:-3:0];": "h q[1];h q[2];t q[3];t q[0];s q[3];x q[2];x q[3];y q[3];y q[0];",
    "cx q[:1], q[2:3],;": "cx q[0],q[2]; cx q[1],q[3];",
    "let a = q[3] ++ q[0:1]; cx a[0], a[-1];": "let a = q[3] ++ q[0:1]; cx q[3],q[1];",
    "{ let a = q[2:3]; cx a[1], a[0]; reset a; }": "let a_1 = q[2:2] ++ q[3:3]; cx q[3],q[2]; reset a_1;",
    "const int n = 0b1_0; p(pi / 2 ** n) q[1_0 / 3];": "const int n = 0b1_0; t q[3];",
    "float a = pi / 4; p(a) q[7 % 4 ^ 1];": "float a = pi / 4; t q[2];",
    "const uint[4] n = 5; for int i in [0:3] if (n[i] == 1) x q[i];": "const uint[4] n = 5; x q[0]; x q[2];",
    "const angle a = 3 * pi; p((a + a) / 2 + a / 4) q[0];": "const angle a = 3 * pi; t q[0];",
    "def f(qubit a, float v, qubit[2] b) { p(v) a; cx a, b; } f(q[3], pi, q[0:1]);": "z q[3]; cx q[3],q[0]; cx q[3],q[1];",
    "def f(qubit[2] q) { h q[0]; } h q[0]; f(q[2:3]); h q[0];": "h q[0]; h q[2]; h q[0];",
    "def f(qubit a) -> bit { h a; return measure a; } c[1] = f(q[2]); f(q[0]);": "h q[2]; c[1] = measure q[2]; h q[0]; measure q[0];",
    "def f(bit b, qubit a) { if (b) t a; } f(c[2], q[1]);": "bit b_1; b_1 = c[2]; if (b_1) { t q[1]; }",
    "def f(int n) -> int[8] { n += 1; return n; } int k = f(2);": "int k; int n_1; n_1 = 2; n_1 += 1; int[8] result_1; result_1 = n_1; k = result_1;",
    "int n = 0; x q[n]; n += 1;": "int n; n = 0; x q[n]; n += 1;",
    "gate g(v) a { for int i in [1:2] { p(v / i) a; h a; } } g(pi) q[1];": "z q[1]; h q[1]; s q[1]; h q[1];",
    "def f(qubit a) { bit b = measure a; } for i in [0:1] f(q[0]);": "bit b_1; bit b_2; b_1 = measure q[0]; b_2 = measure q[0];",
    "gate g(v) a { p(v) a; } float x; g(x) q[0]; input float v;": "gate g(v) a { p(v) a; } input float v; float x; g(x) q[0];",
    "input angle w; p(w) q[0];": "input angle w; gphase(w/2); rz(w) q[0];",
    "def f(qubit a, qubit b) { cx a, b; } f q[1], q[0];": "cx q[1],q[0];",
    "for i in [0:1] { while (c[0]) { break; } x q[i]; if (i > 5) break; }": "while (c[0]) { break; } x q[0]; while (c[0]) { break; } x q[1];",
    "for int k in [1:10**6] { for j in [0:1] c[j] = measure q[j]; c[k % 4] = 0; }": "for int k in [1:10**6] { c[0] = measure q[0]; c[1] = measure q[1]; c[k % 4] = 0; continue; }",
    "int n; def f(qubit a) { t a; } f(q[n]);": "int n; let a_1 = q[n]; t a_1;",
    "bit b = measure q[0];": "bit b; b = measure q[0];",
    "if (int[4](c) == 1) t q[0]; else if (!c[0]) { s q[1]; }": "if (int[4](c) == 1) { t q[0]; } else { if (!c[0]) { s q[1]; } }",
    "box[10ns] { id q[1]; rz(pi) q[0]; }": "box[10ns] { gphase(-pi/2); z q[0]; id q[1]; }",
    "while (c[0]) { int q0; bit c; c = measure q[0]; } bit q0;": "bit q0; while (c[0]) { int q0_1; bit c_1; c_1 = measure q[0]; }",
}  # fmt: skip

KEPT = [
    "while (c != 3) { h q[0]; c[0] = measure q[0]; if (c[1]) { break; } }",
    "for int i in [0:3] { x q[i]; if (c[i]) { continue; } }",
    "int n; n = c & 3; switch (n) { case 0, 1 { t q[0]; } default { x q[1]; } }",
    "stretch d; delay[2 * d + durationof({x q[0];})] q[1]; barrier; nop q[2];",
    "extern f(int) -> float; float a; a = f(1); rz(a) q[0]; end;",
    "array[int[8], 2, 2] a = {{1, 2}, {3, 4}}; a[0, 1] <<= 1; pow(a[1, 1]) @ t q[0];",
    "def f(qubit a) -> bit { if (true) { return measure a; } } c[0] = f(q[0]);",
    "array[int, 2] a; const uint n = sizeof(a); for int i in [0:n] { t q[0]; }",
    "output complex[float[64]] z; z = 1.5 + 2im;",
    "@mine 1 2\nt q[0];\npragma anything; at all\n@other\nbox { t q[0]; }",
    "#pragma braket verbatim\nbox { rx(0.5) q[0]; }",
    "input angle a; crz(a) q[0], q[1]; p(a / 2) q[0];",
    "input float a; pow(0.5) @ rx(a) q[0];",
]


@pytest.mark.parametrize("text", EXPANDED)
def test_what_is_expanded(text):
    assert written(START + text) == "".join(EXPANDED[text].split())


@pytest.mark.parametrize("text", KEPT)
def test_what_is_kept(text):
    assert written(START + text) == "".join(text.split())


def test_the_reference_parser_takes_the_output():
    for text in (*EXPANDED, *KEPT):
        assert openqasm3.parse(as_text(load(START + text), "qasm")).statements


def test_fences_have_their_kinds_and_qubits():
    text = """c[1] = measure q[2]; c = measure q; reset q[0:1]; barrier q[3], q[1]; barrier; if (c[0]) cx q[3], q[0];
    box { t q[1]; } while (c[0]) { } int n; n = 2; h q[n]; pow(n) @ t q[0]; end; qubit late;"""
    fences = load(START + text).fences
    assert [(fence.kind, fence.qubits) for fence in fences] == [
        *[("measure", (2,)), ("measure", (0, 1, 2, 3)), ("reset", (0, 1)), ("barrier", (3, 1))],
        *[
            ("barrier", (0, 1, 2, 3, 4)),
            ("block", (0, 3)),
            ("box", (1,)),
            ("block", ()),
            ("opaque", ()),
            ("opaque", ()),
        ],
        *[("opaque", (0, 1, 2, 3)), ("opaque", (0,)), ("opaque", (0, 1, 2, 3, 4))],
    ]
    assert (fences[0].meaning, fences[7].unbounded) == (("measure", (1,)), True)


def test_t_gates_in_what_is_kept_are_counted():
    text = """gate g(a) u { t u; rz(a) u; t u; } def f(qubit a) -> int { t a; return 1; } float x; int n;
    g(x) q; n += f(q[0]); for int i in [1:5] { t q[0]; if (c[0]) break; }"""
    *_, gate, call, loop = load(START + text).fences
    assert (gate.held_t, call.held_t, loop.runs) == (8, 1, 5)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("const int n = 1; if (c == n) x q[0];", "const int n = 2; if (c == n) x q[0];"),
        ("float a; gate g(v) u { p(v) u; } g(a) q[0];", "float a; gate g(v) u { rx(v) u; } g(a) q[0];"),
        ("let a = c[0:1]; if (a[0]) x q[0];", "let a = c[1:2]; if (a[0]) x q[0];"),
        ("input int[4] n; if (n + 9 > 0) x q[0];", "input uint[4] n; if (n + 9 > 0) x q[0];"),
        ("c[0] = measure q[0];", "c[1] = measure q[0];"),
    ],
)
def test_a_meaning_holds_what_the_declarations_say(first, second):
    assert load(START + first).fences[-1].meaning != load(START + second).fences[-1].meaning


def test_conditions_of_openqasm_2_are_joined_only_around_gates():
    lines = "t q[0]", "ccx q[0],q[1],q[2]", "measure q[0] -> c[0]", "measure q -> c", "id q[1]", "reset q[0]"
    text = f"{HEAD}qreg q[3];creg c[3];" + "".join(f"if(c==1) {line};" for line in lines)
    program = load(text + "if(c==2) h q; if(c==2) x q[0]; id q[0]; if (c == 2) x q[0];")
    assert [len(fence.bodies[0].gates) for fence in program.fences] == [16, 1, 1, 0, 1, 4, 1]
    assert as_text(program, "qasm").count("if") == 16 + 4 + 4 + 1


@pytest.mark.parametrize(
    ("test", "values"),
    [
        ("c == 5", {0: True, 1: False, 2: True, 3: False}),
        ("c[1] == false && (b) && !c[2]", {1: False, 4: True, 2: False}),
        *[(test, None) for test in ("c == 16", "c", "c[0] || b", "b && !b", "c[0] + 1 == 1", "!(b && c[0])")],
    ],
)
def test_conditions_in_plain_terms(test, values):
    program = load(f"{START}bit b; if ({test}) x q[0];")
    assert (condition(program.fences[0]), program.record.bits) == (values, 5)


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("rz(1/4*pi) q[0];", r"1/4 is 0 in OpenQASM 3.*write 1\.0/4"),
        ("gate g a { rz(3/2) a; } g q[0];", "3/2 is 1"),
        ("pow(1/2) @ x q[0];", "1/2 is 0"),
        ("rz(pi/(2^3)) q[0];", r"\^ is XOR"),
        ("rz(1e300 + 0.3 - 1e300) q[0];", r".*1e\+300 and 0.3 are too far apart"),
        ("defcal x $0 { }", "'defcal' is refused: pulse-level"),
        ("h q[0:4];", r"q\[4\] is out of range"),
        ("h q[-5];", r"q\[-5\] is out of range"),
        ("h q[0.5];", "an index must be a whole number"),
        ("h q[0:0:1];", "the step of a range cannot be 0"),
        ("let a = q ++ q[0];", "a holds a qubit twice"),
        ("const int n = 1; n = 2;", "n is a constant"),
        ("int n; qubit[n] r;", "the size of r must be a constant"),
        ("if (c[0]) { qubit r; }", "'qubit' can stand only outside all blocks"),
        ("break;", "'break' stands outside a loop"),
        ("def f(qubit a, qubit b) { } f(q[0], q[0]);", r"qubit q\[0\] is repeated"),
        ("def f(qubit[2] a) { } f(q);", "a of f is 2 qubit"),
        ("def f(qubit a) -> bit { return measure a; } if (f(q[0])) x q[0];", "a condition or a range calls"),
        ("ctrl(2) @ x q[0], q[1];", r"gate x with 2 control\(s\) acts on 3"),
        ("t $0; qubit r;", "r is declared after a physical qubit"),
        ("t $99999999999;", "the circuit has more than the limit of 20,000 qubits"),
        ("for int i in [0:10**15] t q[0];", "the circuit expands to more than the limit"),
        ("for int i in [0:10**30] t q[i % 4];", "loops and subroutines expand to more"),
        ("for i in [0:99999] for j in [0:i] t q[j % 4];", "loops and subroutines expand"),
        ("for i in [0:999] for j in [0:999] for k in [0:999] p(i + j + k) q[0];", "loops and subroutines expand"),
        (
            "def f0(qubit a) { t a; }"
            + "".join(f"def f{i + 1}(qubit a) {{ f{i}(a); f{i}(a); }}" for i in range(60))
            + "f60(q[0]);",
            "loops and subroutines expand",
        ),
        ("if (c[0]) " * 200 + "x q[0];", "conditions, loops and subroutines nest deeper"),
    ],
    ids=lambda text: text[:30],
)
def test_what_is_refused_is_named(statement, message):
    with pytest.raises(InputError, match=f"<text>: line 5: {message}"):
        load(START + statement)
