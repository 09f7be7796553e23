"""Modifiers, inputs, phases and dialects: what is written has exactly the matrix of what was read."""

import random
import re

import numpy as np
import pytest
from oracles import HEAD, matrix, same_matrix
from qiskit import qasm2, qasm3
from scipy.linalg import expm, schur

from mcr_egraph._formats.circuits import as_text, load
from mcr_egraph._formats.reading import Reading
from mcr_egraph._pbc.gates import is_rotation, is_t

HEAD3 = 'OPENQASM 3.0;\ninclude "stdgates.inc";\n'
OWN = """gate own(a) u, v { gphase(a); ctrl @ ry(a) u, v; t v; h u; }
gate tilted u { h u; t u; h u; s u; }
gate three u, v, w { ccx u, v, w; t u; h v; }
gate wide a, b, c, d { ctrl(3) @ x a, b, c, d; t d; negctrl(2) @ s a, b, d; }
"""
GATES = {1: ["x", "y", "h", "t", "sx", "rz(7)", "ry(-pi/3)", "U(0.1, 0.2, 4)", "tilted", "id"], 0: ["gphase(4)"]}
GATES |= {2: ["cx", "swap", "ch", "crz(5)", "cu(1, 2, 3, 4)", "own(0.7)"], 3: ["ccx", "cswap", "three"], 4: ["wide"]}


def rewritten(text, reading=Reading()):  # noqa: B008
    return as_text(load(text, reading), "qasm")


def matrix3(text, **values):
    circuit = qasm3.loads(text)
    return matrix(circuit.assign_parameters({each: values[each.name] for each in circuit.parameters}))


def plain_matrix(text):
    """Of our output, as OpenQASM 2, which Qiskit reads far quicker."""
    text = re.sub(r"qubit(\[\d+]) q", r"qreg q\1", text.replace(HEAD3, HEAD))
    return matrix(re.sub(r"gphase(\(.*\));", r"x q[0]; u1\1 q[0]; x q[0]; u1\1 q[0];", text))


def principal_power(unitary, exponent):
    triangle, vectors = schur(unitary, output="complex")
    phases = np.angle(np.diag(triangle))
    return vectors @ np.diag(np.exp(1j * exponent * np.where(phases < 1e-9 - np.pi, np.pi, phases))) @ vectors.conj().T


@pytest.mark.parametrize(("gate", "arity"), [(gate, arity) for arity in GATES for gate in GATES[arity]])
def test_modifiers_on_any_gate(gate, arity):
    chance = random.Random(gate)

    def call(modifiers, width):
        own = OWN * gate.startswith(("own", "tilted", "three", "wide"))
        return f"{HEAD3}{own}qubit[{width}] q; {modifiers} {gate} {','.join(f'q[{q}]' for q in range(width))};"

    plain = matrix3(call("", arity)) if arity else np.array([[np.exp(4j)]])
    for _ in range(3):
        expected, modifiers, width = plain, "", arity
        for word in [*chance.choices(["ctrl", "negctrl", -1, 2, -3, 0.5, -0.25, 1.3], k=2), "ctrl"][: 2 + (not arity)]:
            if isinstance(word, str):
                on = np.diag([word != "ctrl", word == "ctrl"]).astype(float)
                expected, width = np.kron(expected, on) + np.kron(np.eye(len(expected)), np.eye(2) - on), width + 1
            elif arity < 3 or gate in ("ccx", "cswap") or isinstance(word, int):
                expected = principal_power(expected, word)
            else:
                continue
            modifiers = f"{word if isinstance(word, str) else 'inv' if word == -1 else f'pow({word})'} @ {modifiers}"
        assert np.allclose(plain_matrix(rewritten(call(modifiers, width))), expected, atol=1e-8), modifiers


def test_a_root_of_a_gate_on_three_qubits():
    text = f"{HEAD3}{OWN}qubit[3] q; three q[0], q[1], q[2];"
    root = plain_matrix(rewritten(text.replace("; three", "; pow(0.5) @ three")))
    assert np.allclose(root, principal_power(matrix3(text), 0.5), atol=1e-8)


@pytest.mark.parametrize(
    ("gate", "t_count"),
    [
        ("pow(0.25) @ x q[0]", 1),
        ("pow(0.5) @ h q[0]", 2),
        ("pow(0.5) @ swap q[0], q[1]", 3),
        ("pow(2**70 + 1) @ t q[0]", 1),
    ],
)
def test_powers_stay_in_clifford_t_where_they_can(gate, t_count):
    gates = load(f"{HEAD3}qubit[2] q; {gate};").gates
    assert is_t(gates).sum() == is_rotation(gates).sum() == t_count


def test_inputs_are_linear_forms():
    text = f"""{HEAD3}input float[64] a; input float b; qubit[2] q; {OWN}
    own(a / 3 - pi) q[0], q[1]; rx(0.1 * b + pi * a) q[1]; inv @ cu(a, b, 0.2, a + b) q[1], q[0]; rz(a * b / 2) q[0];
    ctrl @ rz(1 / (a + 1)) q[0], q[1]; U(pi, a, b) q[0]; rz(a - a + pi / 4) q[1];"""
    assert not load(text).fences
    assert np.allclose(matrix3(rewritten(text), a=7.9, b=-2.3), matrix3(text, a=7.9, b=-2.3))


def test_inputs_of_other_types_keep_their_arithmetic():
    text = (
        f"{HEAD3}input int n; input angle w; input float a; qubit q; p(n / 2) q; p(n / 2.0) q; p(w + w) q; p(sin(a)) q;"
    )
    assert rewritten(text).splitlines()[-4:] == [
        "rz((1.0*(n/2))) q;",
        "rz((1.0*n)/2) q;",
        "rz(2*w) q;",
        "rz(sin(a)) q;",
    ]


@pytest.mark.parametrize(
    ("gate", "angle"),
    [("rz(1e17 + 0.3 - 1e17)", 0.3), ("rz(1e17 + sin(0.3) - 1e17)", np.sin(0.3)), ("rz(1e17 * pi + 1)", 1)]
    + [(f"{head}{huge})", np.angle(np.exp(1j * huge))) for huge in (1e17, 1e23, -3e300) for head in ("rz(", "u3(0,0,")],
)
def test_huge_angles_are_reduced_exactly(gate, angle):
    assert same_matrix(matrix(rewritten(f"{HEAD}qreg q[1];{gate} q[0];")), np.diag([1, np.exp(1j * angle)]), 1e-12)


def test_angles_with_few_digits_get_a_remark_or_a_tolerance():
    text = f"{HEAD}qreg q[1];creg c[1];rz(0.7853982) q[0];rz(0.7853982) q[0];rz(1e-9) q[0];if(c==1) rx(1.5707963) q[0];"
    assert load(text).remarks[0].startswith("3 angles are nearly Clifford+T, within 1e-7")
    tolerant = load(text, Reading(1e-7))
    assert (is_t(tolerant.gates).sum(), is_rotation(tolerant.gates).sum(), tolerant.remarks) == (2, 2, [])


def test_physical_qubits_keep_their_numbers():
    program = load(f"{HEAD3}t $1; cx $1, $0; id $3;")
    assert (program.gates[:, 1].tolist(), list(program.qubits)) == ([1, 1], ["$0", "$1", "$2", "$3"])
    assert qasm3.loads(as_text(program, "qasm")).num_qubits == 4


def test_names_that_the_include_would_take():
    gates = "U(0,0,pi/4) x[0]; U(pi,0,0) x[1]; U(0.3,pi/2,-pi/4) h[0];"
    text = f"OPENQASM 2.0; qreg x[2]; qreg h[1]; {gates} CX x[1], h[0];"
    assert same_matrix(matrix(qasm2.loads(rewritten(text))), matrix(qasm2.loads(text)))
    text = f"OPENQASM 3; input float t; qubit[2] x; qubit[1] h; {gates} ctrl @ U(t,0,1) x[1], h[0];"
    assert np.allclose(matrix3(rewritten(text), t=0.4), matrix3(text, t=0.4))
    assert rewritten(rewritten(text)) == rewritten(text)
    assert [register.name for register in qasm3.loads(rewritten(text)).qregs] == ["x", "h"]


def test_pytket_loads_the_output_for_its_own_library():
    from pytket import Circuit
    from pytket.qasm import circuit_from_qasm_str, circuit_to_qasm_str

    circuit = Circuit(2).PhasedX(0.3, 0.25, 0).ZZMax(0, 1).ZZPhase(0.25, 0, 1).Rz(0.1, 1).TK2(0.1, 0.2, 0.3, 0, 1).Y(0)
    output = rewritten(circuit_to_qasm_str(circuit, header="hqslib1"))
    assert 'include "hqslib1.inc";' in output
    assert same_matrix(circuit_from_qasm_str(output).get_unitary(), circuit.get_unitary())


X, Y, Z = np.array([[0, 1], [1, 0]]), np.array([[0, -1j], [1j, 0]]), np.diag([1, -1])


@pytest.mark.parametrize(
    ("gate", "expected"),
    [
        ("xy(0.3)", expm(0.075j * (np.kron(X, X) + np.kron(Y, Y)))),
        ("zz(0.3)", expm(-0.15j * np.kron(Z, Z))),
        ("iswap", expm(0.25j * np.pi * (np.kron(X, X) + np.kron(Y, Y)))),
        ("ecr", (np.kron(X, np.eye(2)) - np.kron(Y, X)) / np.sqrt(2)),
        ("cphaseshift01(0.3)", np.diag([1, np.exp(0.3j), 1, 1])),
    ],
)
def test_brakets_gates_are_read_and_written(gate, expected):
    output = rewritten(f"OPENQASM 3.0;\nqubit[2] q;\n{gate} q[1], q[0];")
    assert not {"include", "cx", "sdg", "tdg"} & set(output.split())
    known = f"{HEAD3}gate cnot a, b {{ cx a, b; }} gate si a {{ sdg a; }} gate ti a {{ tdg a; }}"
    assert np.allclose(matrix3(output.replace("OPENQASM 3.0;", known)), expected)
