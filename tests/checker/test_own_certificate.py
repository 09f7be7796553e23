"""A run's certificate verifies its output, for every option, input and output format."""

import random
from itertools import product

import pytest
from oracles import random_program, random_qasm, same_instrument

from mcr_egraph import PBC, InputError, Surgery, optimize, verify
from mcr_egraph._formats.circuits import as_text, load

HEAD = 'OPENQASM 3.0; include "stdgates.inc"; '
ANGLES = ("0.3", "-0.3", "pi/8", "pi/3", "0.3926991", "0.7853982", "0.485398163406", "0.79", "1e-9")
OPTIONS = {
    "strategy": ("egraph", "merge", "greedy", "saturate"),
    "zero": (None, True, 1),
    "drop_barriers": (False, True),
    "angle_tolerance": (None, 1e-7, 0.01),
    "spare_qubits": (0, 1),
}
SUFFIXES = ("qasm", "qc", "quipper", "pbc")
PAIRS = "h q[0]; h q[1]; cx q[0],q[1]; t q[1]; cx q[0],q[1]; h q[0]; h q[1];"  # XX, and with S gates the others
MCR = "".join(f"{a}{PAIRS}{a.replace('sdg', 's')}" for a in ("", "sdg q[0];sdg q[1];", "sdg q[1];", "sdg q[0];"))


def qasm2(seed):
    angles, fences = ANGLES * (seed % 2), (0, 5, 5)[seed % 3]
    kinds = ("barrier",) if seed % 5 == 0 else ("measure", "reset", "if", "if", "barrier")
    return random_program(seed, 3, 25, fences, angles, kinds) + 2 * MCR + "measure q[0] -> c[1];" * (seed % 4 == 1)


def qasm3(seed):
    chance = random.Random(seed)

    def gates(count):
        lines = random_qasm(chance.random(), 3, count, ("t", "h", "cx", "s", "cz", "x"), (*ANGLES, "a", "-a", "tdg_"))
        return "".join(lines.split("\n")[3:])

    parts = [
        lambda: gates(8),
        lambda: MCR * 2,
        lambda: "c = measure q[0:1];",
        lambda: "reset q[1:2];",
        lambda: "barrier q;",
        lambda: f"if (c == 1) {{ {gates(4)} }} else {{ {gates(2)} }}",
        lambda: f"if (c[0]) {{ {MCR * 2} {gates(1)} }}",
        lambda: "if (c[1]) { cz q[0], q[2]; t q[0]; ry(0.3) q[1]; }",
        lambda: "ctrl(3) @ x q[0], q[1], q[2], q[3];",
        lambda: f"while (c[0]) {{ {gates(5)} c[0] = measure q[0]; }}" if seed % 4 == 0 else "",
    ]
    body = "".join(chance.choice(parts)() for _ in range(8))
    return f"{HEAD}input float a; input float tdg_; qubit[4] q; output bit[2] c; bit unused; {body}"


def netlist(seed, head, gate, end):
    chance = random.Random(seed)
    lines = [gate(chance.sample("abcd", chance.randint(1, 4))) for _ in range(5)]
    return "\n".join([head, *lines, end, ""])


def through(suffix, seed, folder):
    optimize(random_qasm(seed, 3, 30, angles=ANGLES * (suffix != "qc")) + 2 * MCR, strategy="merge").write(
        folder / f"in.{suffix}"
    )
    return folder / f"in.{suffix}"


def qiskit(seed):
    sdk = pytest.importorskip("qiskit")
    circuit, theta = sdk.QuantumCircuit.from_qasm_str(qasm2(seed)), sdk.circuit.ParameterVector("theta", 1)[0]
    for angle in (theta, sdk.circuit.Parameter("t"))[: seed % 3]:
        circuit.p(angle, seed % 2)
    return circuit


def pytket(seed):
    sdk, sympy = pytest.importorskip("pytket.qasm"), pytest.importorskip("sympy")
    circuit = sdk.circuit_from_qasm_str(qasm2(seed))
    return circuit.Rz(sympy.Symbol("a") + 0.1, 0) if seed % 4 == 3 else circuit


def steps(seed):
    chance = random.Random(seed)
    names = ("T", "T", "H", "S", "CNOT", "CNOT", "turn", "measure" if seed % 2 else "T")
    for _ in range(30):
        yield chance.choice(names), chance.sample(range(3), 2), chance.choice((0.3, 0.3926991, 0.79, -0.3))


def cirq(seed):
    sdk = pytest.importorskip("cirq")
    qubits = sdk.LineQubit.range(3)
    circuit = sdk.Circuit(sdk.I.on_each(qubits))
    for index, (name, (a, b), angle) in enumerate(steps(seed)):
        if name == "measure":
            circuit += [
                sdk.measure(qubits[a], key=f"m{index}"),
                sdk.rz(angle)(qubits[b]).with_classical_controls(f"m{index}"),
            ]
        else:
            gate = sdk.rz(angle) if name == "turn" else getattr(sdk, name)
            circuit += gate(*[qubits[a], qubits[b]][: sdk.num_qubits(gate)])
    return circuit


def pennylane(seed):
    qml = pytest.importorskip("pennylane")
    with qml.queuing.AnnotatedQueue() as queue:
        for name, (a, b), angle in steps(seed):
            if name == "measure":
                qml.cond(qml.measure(a), qml.RZ)(angle, b)
            else:
                qml.RZ(angle, a) if name == "turn" else getattr(qml, name)([a, b] if name == "CNOT" else a)
        qml.expval(qml.Z(0))
    return qml.tape.QuantumScript.from_queue(queue)


def pyzx(seed):
    circuit = pytest.importorskip("pyzx").Circuit(3)
    for name, (a, b), angle in steps(seed):
        if name in ("turn", "measure"):
            circuit.add_gate("ZPhase", a, angle / 3.141592653589793)
        else:
            circuit.add_gate({"H": "HAD"}.get(name, name), *([a, b] if name == "CNOT" else [a]))
    return circuit


def pbc(seed):
    chance = random.Random(seed)
    paulis = ["XXI", "YYI", "XYI", "YXI"] * 2 + [chance.choice(("ZIZ", "IXY", "-ZIZ")) for _ in range(6)]
    return PBC.from_paulis(
        paulis, ["pi/4"] * 8 + [chance.choice((*ANGLES, "a", "t")[: 9 + 2 * (seed % 2)]) for _ in range(6)]
    )


def tfc(seed):
    return netlist(seed, ".v a,b,c,d\n.i a,b,c\n.o a\nBEGIN", lambda on: f"t{len(on)} {','.join(on)}", "END")


def real(seed):
    head = ".version 1.0\n.numvars 4\n.variables a b c d\n.constants ---1\n.begin"
    return netlist(seed, head, lambda on: f"t{len(on)} {' '.join(on)}", ".end")


def surgery(seed):
    return Surgery.from_circuit(qasm2(seed)).to_text()


SOURCES = {
    make.__name__: make for make in (qasm2, qasm3, pbc, surgery, tfc, real, qiskit, pytket, cirq, pennylane, pyzx)
}


def outputs(result, folder):
    """In each format that can hold it."""
    yield "own", result.circuit
    for suffix in SUFFIXES:
        try:
            result.write(folder / f"out.{suffix}")
        except InputError:
            continue
        yield suffix, folder / f"out.{suffix}"


def check(source, seed, folder):
    circuit = SOURCES[source](seed) if source in SOURCES else through(source, seed, folder)
    chosen = random.Random(f"{source}{seed}").choice(list(product(*OPTIONS.values())))
    options = dict(zip(OPTIONS, chosen, strict=True))
    budget = {"node_limit": 200} if options["strategy"] == "saturate" else {}
    result = optimize(circuit, jobs=1, **options, **budget)
    del options["strategy"]
    for suffix, output in outputs(result, folder):
        verdict = verify(circuit, output, certificate=result.certificate, **options)
        assert verdict, (suffix, chosen, verdict.reason)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("source", [*SOURCES, "qc", "quipper"])
def test_the_certificate_of_a_run_verifies_its_output(brief, tmp_path, source, seed):
    check(source, seed, tmp_path)


@pytest.mark.parametrize("body", ["rz(0.3926991) q[0]; rz(0.3926991) q[0];", "cp(0.7853982) q[0], q[1];" * 2])
def test_a_sum_within_the_tolerance_need_not_be_rounded(body):
    text = f"{HEAD}qubit[2] q; {body} rz(0.7853982) q[1];"
    assert verify(text, optimize(text, angle_tolerance=1e-7, jobs=1).circuit, angle_tolerance=1e-7)
    assert verify(text, f"{text} rz(0.001) q[0];", angle_tolerance=1e-7).status == "different"


def test_a_global_phase_may_depend_on_a_symbol():
    text = HEAD + "input float a; qubit[2] q; h q[0]; x q[1]; p(a) q[{}]; cx q[0], q[1];"
    output = optimize(text.format(1), zero="q[1]", jobs=1).circuit
    assert [verify(text.format(qubit), output, zero="q[1]").status for qubit in (1, 0)] == ["equivalent", "different"]


@pytest.mark.parametrize("seed", range(5))
def test_a_pbc_file_that_is_changed_is_equivalent_only_if_it_does_the_same(brief, seed):
    text, chance = random_program(seed, 2, 15, 5, ("0.3",)), random.Random(seed)
    result = optimize(text, jobs=1)
    lines, refused = result.surgery.to_text().split("\n"), 0
    swaps = (("+", "-"), ("-", "+"), ("X", "Y"), ("Z", "X"), ("=0", "=1"), ("=1", "=0"), (" 0", " 1"), ("pi/4", "pi/8"))
    for at in chance.sample(range(3, lines.index("clifford") if "clifford" in lines else len(lines) - 2), 3):
        old, new = chance.choice([swap for swap in swaps if swap[0] in lines[at]] or swaps)
        for edit in ([lines[at].replace(old, new, 1), lines[at + 1]], [lines[at + 1], lines[at]], [lines[at + 1]]):
            changed = "\n".join([*lines[:at], *edit, *lines[at + 2 :]])
            try:
                verdict = verify(text, changed, certificate=result.certificate)
            except InputError:
                continue
            refused += not verdict
            assert not verdict or same_instrument(text, as_gates(changed))
    assert refused


def as_gates(text):
    """With each `if` on single bits, which the oracle follows."""
    qasm = as_text(load(text), "qasm").replace(" && ", ") if (")
    return pytest.importorskip("qiskit.qasm3").loads(qasm)
