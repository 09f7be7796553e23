"""The words of MQT, against its own matrices; those of staq, which are refused; and the phase of U."""

import numpy as np
import pytest
from mqt.core.dd import build_unitary
from mqt.core.ir import QuantumComputation
from oracles import HEAD, matrix, same_matrix

from mcr_egraph import InputError, optimize, verify
from mcr_egraph._formats.circuits import as_text, load

CALLS = {"mcx": range(1, 7), "mcx_gray": [2, 5], "mcx_recursive": [3, 5, 7], "mcx_vchain": [3, 5, 7]}
CALLS |= {"mcphase(0.3)": [2, 4], "cccx": [4], "cccccx": [6], "cccz": [4], "ccy": [3], "cch": [3], "ct": [2]}
CALLS |= {"ccsdg": [3], "csxdg": [2], "ccswap": [4], "ccp(0.3)": [3], "ccrz(7.0)": [3], "ccu3(0.1,0.2,0.3)": [3]}
for _name in "iswap", "iswapdg", "dcx", "ecr", "rzx(0.3)", "xx_plus_yy(0.3,0.5)", "xx_minus_yy(0.3,0.5)", "rzz(0.3)":
    CALLS |= {_name: [2], f"c{_name}": [3]}
CALLS |= {"r(0.3,0.5)": [1], "cr(0.3,0.5)": [2]}
HEAD3 = 'OPENQASM 3.0;\ninclude "stdgates.inc";\nqubit[2] q;\n'


@pytest.mark.parametrize(("head", "arity"), [(head, arity) for head, arities in CALLS.items() for arity in arities])
def test_a_gate_of_mqt_has_its_matrix(head, arity):
    qubits = np.random.default_rng(arity).permutation(arity)
    text = f"{HEAD}qreg q[{arity}];\n{head} {','.join(f'q[{qubit}]' for qubit in qubits)};\n"
    assert same_matrix(matrix(as_text(load(text), "qasm")), build_unitary(QuantumComputation.from_qasm_str(text)))


def test_mcx_borrows_and_gives_way_to_a_definition():
    calls = "qreg r[5]; mcx r[0], r[1], r[2], r[3];"
    assert optimize(HEAD + calls, effort="low", jobs=1).t_count == 16
    assert optimize(f"{HEAD}gate mcx a,b,c,d {{ t a; }} {calls}", jobs=1).t_count == 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("gate g a { ancilla w[1]; cx a, w[0]; }", "staq's local `ancilla`"),
        ("gate g a { dirty ancilla w[1]; }", "staq's local `ancilla`"),
        ('oracle f a,b { "f.v" }', "staq's `oracle`"),
        ("mcx;", "gate mcx cannot act on 0"),
        ("qreg q[4]; mcx_vchain q[0],q[1],q[2],q[3];", "gate mcx_vchain cannot act on 4"),
        ("qreg q[4]; cccx q[0],q[1],q[2];", r"gate x with 3 control\(s\) acts on 4"),
        ("qreg q[2]; gate g a { } cg q[0],q[1];", "unknown gate 'cg'"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(InputError, match=f"line 3: {message}"):
        load(HEAD + text)


@pytest.mark.parametrize(
    ("text", "remarked"),
    [
        ("ctrl @ U(1, 2, 3) q[0], q[1];", True),
        ("gate f a { U(pi, 0, pi) a; } gate g a, b { negctrl @ f a, b; } g q[0], q[1]; g q[1], q[0];", True),
        ("pow(0.5) @ U(pi, 0, pi) q[0];", True),
        ("U(1, 2, 3) q[0]; inv @ pow(2) @ U(1, 2, 3) q[0]; ctrl @ U(0, 0, 1) q[0], q[1];", False),
        ("ctrl @ ry(1) q[0], q[1]; ctrl @ u3(1, 2, 3) q[0], q[1]; gate g a, b { ctrl @ U(1, 2, 3) a, b; }", False),
    ],
)
def test_the_phase_of_u_gets_a_remark_where_it_shows(text, remarked):
    assert [remark[:26] for remark in load(HEAD3 + text).remarks] == ["line 4: U is under a contr"] * remarked


def test_a_verdict_that_may_rest_on_the_phase_of_u_says_so():
    own = "OPENQASM 3.0;\ngate x a { U(pi, 0, pi) a; gphase(-pi/2); }\nqubit[2] q;\nctrl @ x q[0], q[1];"
    included = 'OPENQASM 3.0; include "stdgates.inc"; qubit[2] q; cx q[0], q[1];'
    for verdict in verify(own, included), verify(included, own):
        assert (verdict.status, "line 4: U is under a control" in verdict.reason) == ("different", True)
    assert "U is under" not in verify(own, own).reason
