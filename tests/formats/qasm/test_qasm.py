import re

import numpy as np
import pytest
from oracles import HEAD, as_qiskit, matrix, random_qasm, same_matrix
from qiskit import QuantumCircuit, qasm2, qasm3
from qiskit.circuit.random import random_circuit

from mcr_egraph import InputError, optimize, verify


def merged(text):
    return optimize(text, strategy="merge")


@pytest.mark.parametrize("gate", qasm2.LEGACY_CUSTOM_INSTRUCTIONS[:-1], ids=lambda gate: gate.name)
def test_each_gate_of_qelib1_is_qiskits(gate):
    angles = "(2)" if gate.name == "u0" else f"({','.join(['0.3', '-1.1', '2.5', '0.7'][: gate.num_params])})"
    text = f"{HEAD}qreg q[5];{gate.name}{angles} {','.join(f'q[{q}]' for q in [3, 0, 4, 1, 2][: gate.num_qubits])};"
    assert same_matrix(matrix(merged(text).circuit), matrix(text))


@pytest.mark.parametrize("seed", range(8))
def test_what_qiskit_writes(seed):
    circuit = random_circuit(4, 5, max_operands=3, seed=seed)
    assert same_matrix(matrix(merged(qasm2.dumps(circuit)).circuit), matrix(circuit))
    assert same_matrix(matrix(qasm3.loads(merged(qasm3.dumps(circuit)).circuit)), matrix(circuit))


def test_what_cirq_pytket_and_pyzx_write():
    import cirq
    import pytket.qasm
    import pyzx

    a, b, c = cirq.LineQubit.range(3)
    tket = pytket.Circuit(3).TK1(0.1, 0.25, 0.3, 0).CCX(0, 1, 2).ZZPhase(0.25, 1, 2).V(0).ISWAPMax(0, 1).T(2)
    for text in (
        cirq.Circuit(cirq.T(a), cirq.X(b) ** 0.25, cirq.CCZ(a, b, c), cirq.ISWAP(a, c), cirq.CZ(a, b) ** 0.5).to_qasm(),
        pytket.qasm.circuit_to_qasm_str(tket),
        pyzx.Circuit.from_qasm(random_qasm(0, 3, 30, names=("t", "sdg", "h", "ccx", "cz"))).to_qasm(),
    ):
        assert same_matrix(matrix(merged(text).circuit), matrix(text))


def test_definitions_registers_and_comments():
    text = f"""// first
    {HEAD} gate inner(a, b) u, v {{ rz(a^2 - b/2) u; cx u, v; // here too
    ry(-(a + cos(b))) v; }}
    gate outer(a) u, v, w {{ inner(a, 2*a) w, u; U(a, 0, pi) v; CX v, w; }}
    qreg right [ 2 ]; qreg left[2]; qreg one[1];
    outer(0.4) left, right, one[0]; h right; cx
      one[0] , left;outer( pi/4 )right[1],left[0],left[1];"""
    result = merged(text)
    assert same_matrix(matrix(result.circuit), matrix(text))
    assert [register.name for register in as_qiskit(result.circuit).qregs] == ["right", "left", "one"]


@pytest.mark.parametrize(
    "gate",
    [
        "rz(0.7853981633974483)",
        "rz(0.7853981634)",
        "p(-(pi/4))",
        "u1(pi*0.25)",
        "u3(0,0,pi/4)",
        "u3(0,pi/8,pi/8)",
        "u3(pi,0.5,0.5+pi/4)",
        "u2(0,2.356194490192345)",
        "rx(7*pi/4)",
        "ry(pi/2^2)",
        "rz(atan(1))",
        "rz(4001*pi/4)",
    ],
)
def test_a_t_gate_is_recognised_in_any_spelling(gate):
    text = f"{HEAD}qreg q[1];{gate} q[0];"
    result = merged(text)
    assert (result.t_count_before, result.t_count, result.rotation_count) == (1, 1, 0)
    assert same_matrix(matrix(result.circuit), matrix(text))


@pytest.mark.parametrize("angle", ["1e-10", "-3e-17", "1e-300", "0.78539816", "pi/4+1e-13", "pi/2^45", "1e-20*pi"])
def test_a_tiny_rotation_is_never_dropped(angle):
    text = f"{HEAD}qreg q[1];rz({angle}) q[0];"
    (before,), (after,) = as_qiskit(text).data, as_qiskit(optimize(text).circuit).data
    assert (after.name, after.params[0]) == ("rz", pytest.approx(before.params[0], rel=1e-15, abs=0))


def test_fences_stay_in_order_with_what_they_need():
    fences = ["barrier a;", "magic(0.5) a[1];", "measure a -> c;", "if(c==2) magic(0.5) a[0];", "reset a[1];"]
    body = "".join(f"t a[0];t a[0];t a[1];{fence}\n" for fence in fences)
    text = f"{HEAD}opaque magic(x) u;qreg a[2];creg c[2];{body}"
    result = optimize(text)
    assert [line for line in result.circuit.split("\n") if line in fences] == fences
    assert (result.t_count_before, result.t_count, result.pbc, result.lower_bound) == (15, 3, None, None)
    assert as_qiskit(result.circuit).count_ops()["t"] == 3


def test_a_barrier_inside_a_definition_still_holds():
    result = merged(f"{HEAD}opaque o(x) u;gate g(x) u,v{{t u;barrier u,v;tdg u;o(x/2) v;}}qreg q[2];g(pi) q[1],q[0];")
    names = [(gate.name, gate.params) for gate in as_qiskit(result.circuit).data]
    assert names == [("t", []), ("barrier", []), ("tdg", []), ("o", [pytest.approx(np.pi / 2)])]


def test_openqasm_3_with_classical_parts():
    from qiskit.circuit import Parameter

    circuit = QuantumCircuit(2, 2)
    circuit.t([0, 0])
    circuit.rz(Parameter("θ") * 2, 0)
    circuit.measure(0, 1)
    with circuit.if_test((circuit.clbits[1], True)) as otherwise:
        circuit.x(1)
    with otherwise:
        circuit.h(1)
    circuit.delay(8, 0)
    circuit.t([1, 1, 1])
    result = merged(qasm3.dumps(circuit))
    back = qasm3.loads(re.sub(r"delay.*", "", result.circuit))
    assert [gate.name for gate in back.data] == ["s", "rz", "measure", "if_else", "s", "t"]
    assert "delay[8dt] q[0];" in result.circuit


def test_all_classical_parts_that_qiskit_exports():
    from qiskit.circuit import ParameterVector, QuantumRegister
    from qiskit.circuit.classical import expr, types

    circuit, (a, b) = QuantumCircuit(3, 2), ParameterVector("v", 2)
    circuit.add_register(QuantumRegister(bits=circuit.qubits[::2], name="ends"))
    number, flag = circuit.add_input("n", types.Uint(8)), circuit.add_var("flag", True)
    circuit.rx(a.sin() ** 2 + a * b, 1)
    circuit.store(flag, expr.logic_and(flag, circuit.clbits[0]))
    circuit.delay(expr.mul(circuit.add_stretch("gap"), 2), 1)
    with circuit.switch(expr.bit_and(circuit.cregs[0], 3)) as case, case(0, 1):
        circuit.t([0, 0])
    with circuit.while_loop(expr.less(expr.shift_left(number, 1), expr.bit_not(number))):
        circuit.t([1, 1, 1])
        with circuit.if_test(expr.index(number, 2)):
            circuit.break_loop()
    with circuit.for_loop(range(0, 4, 2)):
        circuit.t(2)
    with circuit.box(duration=10, unit="dt"):
        circuit.t([0, 0])
    text = qasm3.dumps(circuit, allow_aliasing=True)
    result = merged(text)
    assert (result.t_count_before, result.t_count) == (9, 1)
    assert verify(text, result.circuit)


def test_qiskit_loads_bodies_with_their_phases():
    text = """OPENQASM 3; include "stdgates.inc"; input float a; qubit[2] q; bit[2] c; c[0] = measure q[0];
    if (c[0]) { rz(pi) q[1]; p(a * a) q[1]; } else { t q[1]; tdg q[1]; }"""
    *_, block = qasm3.loads(merged(text).circuit).data
    bound = [body.assign_parameters([2] * body.num_parameters) for body in block.operation.blocks]
    assert np.allclose(matrix(bound[0]), -1j * np.diag([1, -np.exp(4j)]))
    assert not any(body.data for body in bound[1:])


def test_openqasm_3_modifiers():
    text = """OPENQASM 3; include "stdgates.inc"; /* a block
    comment */ qubit[2] q; qubit r; gate g(a) u, v { gphase(a); ctrl @ ry(a) u, v; t v; }
    inv @ g(π/3) q[0], r; pow(3) @ t r; negctrl @ ctrl @ x q[0], q[1], r; ctrl @ U(0.1, 2*2, τ/8) r, q[1];"""
    assert same_matrix(matrix(qasm3.loads(merged(text).circuit)), matrix(qasm3.loads(text)))


def test_physical_qubits():
    text = "OPENQASM 3.0;\nt $7; t $7; sdg $7; cx $2, $7; t $2;"
    result = merged(text)
    assert result.circuit.endswith("cx $2,$7;\nt $2;\n")
    assert verify(text, result.circuit)


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("tt q[0];", "unknown gate 'tt'"),
        ("t q[3];", r"q\[3\] is out of range: q has size 3"),
        ("cx q[1],q[1];", r"qubit q\[1\] is repeated"),
        ("cx q,q[1];", r"qubit q\[1\] is repeated"),
        ("cx q[0];", "gate cx acts on 2"),
        ("rz q[0];", "gate rz takes 1"),
        ("t r[0];", "there is no quantum register 'r'"),
        ("t q[0]\nh q[0];", "expected ';'"),
        ("rz(1/0) q[0];", "an angle cannot be computed"),
        ("rz(sqrt(-1)) q[0];", ".*(domain|nonnegative)"),
        ("rz(1e999) q[0];", "the number 1e999 is out of range"),
        ("rz(10^10^10) q[0];", "an angle cannot be computed"),
        ("rz(theta) q[0];", "'theta' is no parameter"),
        ("qreg q[1];", "q is already declared"),
        ("creg c[2];measure q -> c;", "the registers differ in size"),
        ("if(d==1) x q[0];", "there is no classical register 'd'"),
        ("gate g a { g a; }", "unknown gate 'g'"),
        ("gate g a { t b; }", "b is no qubit of gate g"),
        ('include "mine.inc";', "cannot include"),
        ("/* open", "this comment is never closed"),
        ("qreg r[1000000000000];", "the circuit has more than the limit of 20,000 qubits"),
        (f"rz({'(' * 500}1{')' * 500}) q[0];", "the expression nests deeper"),
        ("gate g0 a{t a;}" + "".join(f"gate g{i + 1} a{{g{i} a;}}" for i in range(200)), "gate g.* nests deeper"),
        (
            "gate g0 a{t a;}" + "".join(f"gate g{i + 1} a{{g{i} a;g{i} a;}}" for i in range(60)) + "g60 q[0];",
            "the circuit expands to more than the limit",
        ),
    ],
)
def test_bad_input_names_its_line_and_cause(statement, message):
    with pytest.raises(InputError, match=f"<text>: line 5: {message}"):
        optimize(f"{HEAD}qreg q[3];\nt q[0]; cx q[0],q[1];\n{statement}\n")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_files_as_editors_save_them(tmp_path, encoding, newline):
    text = "// für später\n" + random_qasm(1, 3, 20).replace("h q", "h\N{NO-BREAK SPACE}q")
    (tmp_path / "a.qasm").write_bytes(text.replace("\n", newline).encode(encoding))
    assert merged(tmp_path / "a.qasm").circuit == merged(random_qasm(1, 3, 20)).circuit
