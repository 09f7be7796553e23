"""The form for lattice surgery against a simulation that follows every outcome."""

import random
from collections import defaultdict
from fractions import Fraction

import numpy as np
import pytest
import pytket
import stim
from oracles import HEAD, ROOT, matrix, pauli_matrix, random_qasm, same_matrix
from qiskit import ClassicalRegister, QuantumCircuit, qasm3
from qiskit.circuit import Parameter, ParameterVector
from qiskit.quantum_info import Operator, random_clifford

from mcr_egraph import PBC, InputError, Surgery, optimize
from mcr_egraph._formats.circuits import as_text, load

VERSION_3 = 'OPENQASM 3.0;\ninclude "stdgates.inc";\nqubit[2] q;\nbit[2] c;\n'


def on_all(operator, qubits, width):
    return Operator(np.eye(2**width)).compose(Operator(operator), qubits).data


def measured(branches, observable, bit, correction=None):
    one = np.eye(len(observable))
    return [
        (bits if bit is None else {**bits, bit: outcome}, after)
        for bits, kraus in branches
        for outcome, fix in ((0, one), (1, one if correction is None else correction))
        if np.abs(after := fix @ (one + (-1) ** outcome * observable) @ kraus / 2).max() > 1e-9
    ]


def follow(circuit, branches, qubits, clbits, width):
    """Each branch is the bits so far, and the operator that leads there."""
    for item in circuit.data:
        operation = item.operation
        on = [qubits[circuit.find_bit(qubit).index] for qubit in item.qubits]
        into = [clbits[circuit.find_bit(bit).index] for bit in item.clbits]
        if item.name in ("measure", "reset", "pauli_product_measurement"):
            axis = on_all(operation.pauli() if len(item.name) > 7 else pauli_matrix("Z"), on, width)
            flip = on_all(pauli_matrix("X"), on, width) if item.name == "reset" else None
            branches = measured(branches, axis, into[0] if into else None, flip)
        elif item.name == "if_else":
            target, value = operation.condition
            tested = [
                clbits[circuit.find_bit(bit).index]
                for bit in (target if isinstance(target, ClassicalRegister) else [target])
            ]
            sides = [], []
            for branch in branches:
                sides[sum(branch[0].get(bit, 0) << place for place, bit in enumerate(tested)) != value].append(branch)
            blocks = [*operation.blocks, QuantumCircuit()]
            branches = [
                b for block, side in zip(blocks, sides, strict=False) for b in follow(block, side, on, into, width)
            ]
        elif item.name != "barrier":
            gate = on_all(operation, on, width)
            branches = [(bits, gate @ kraus) for bits, kraus in branches]
    return branches


def by_record(branches, bits=2):
    """The Choi matrix for each classical record."""
    result = defaultdict(float)
    for record, kraus in branches:
        result[tuple(record.get(bit, 0) for bit in range(bits))] += np.outer(kraus, kraus.conj())
    return result


def branches_of(circuit):
    width = circuit.num_qubits
    return follow(circuit, [({}, np.eye(2**width))], range(width), range(circuit.num_clbits), width)


def branches_of_text(text):
    """As docs/surgery.md defines the file."""
    lines = [words for line in text.splitlines() if (words := line.partition("#")[0].split())]
    branches = [({}, np.eye(2 ** int(lines[1][1])))]
    for index, (word, *rest) in enumerate(lines[2:-1], 2):
        if word == "clifford":
            xs, zs = ([stim.PauliString(line[side]) for line in lines[index + 1 : -1]] for side in (0, 1))
            clifford = stim.Tableau.from_conjugated_generators(xs=xs, zs=zs).to_unitary_matrix(endian="little")
            return [(bits, clifford @ kraus) for bits, kraus in branches]
        if word == "measure":
            branches = measured(branches, pauli_matrix(rest[0]), int(rest[1]))
        elif word == "reset":
            branches = measured(branches, pauli_matrix(rest[0]), None, pauli_matrix(rest[1]))
        elif word != "bits":
            tests = [tuple(map(int, test.split("="))) for test in rest[0].split(",")] if word == "if" else []
            axis, half = pauli_matrix([word, *rest][-2]), eval(rest[-1], {"pi": np.pi}) / 2
            gate = np.cos(half) * np.eye(len(axis)) - 1j * np.sin(half) * axis
            branches = [(b, gate @ k if all(b.get(i, 0) == v for i, v in tests) else k) for b, k in branches]
    return branches


def assert_same(first, second):
    first, second = by_record(first), by_record(second)
    assert first.keys() == second.keys()
    assert all(np.allclose(first[record], second[record], atol=1e-5) for record in first)


def random_program(seed):
    chance, circuit = random.Random(seed), QuantumCircuit(3, 2)

    def gates(count):
        text = random_qasm(chance.random(), 3, count, angles=("0.3", "pi/8"))
        for item in QuantumCircuit.from_qasm_str(text).data:
            circuit.append(item)

    for _ in range(6):
        gates(chance.randint(0, 5))
        kind = chance.choice(["measure", "measure", "reset", "if", "else", "barrier"])
        if kind == "measure":
            circuit.measure(chance.randrange(3), chance.randrange(2))
        elif kind in ("reset", "barrier"):
            getattr(circuit, kind)(chance.randrange(3))
        else:
            tests = [
                (circuit.cregs[0], chance.randrange(4)),
                (circuit.clbits[chance.randrange(2)], chance.random() < 0.5),
            ]
            with circuit.if_test(chance.choice(tests)) as otherwise:
                gates(chance.randint(1, 4))
            if kind == "else":
                with otherwise:
                    gates(2)
    return circuit


@pytest.mark.parametrize("seed", range(16))
def test_every_form_is_the_same_channel_with_the_same_record(seed):
    circuit = random_program(seed)
    expected = branches_of(circuit)
    surgery = Surgery.from_circuit(qasm3.dumps(circuit) if seed % 2 else circuit)
    text = surgery.to_text()
    assert_same(branches_of_text(text), expected)
    assert_same(branches_of(surgery.to_qiskit(final_clifford=True)), expected)
    assert_same(branches_of_text(optimize(text, strategy="merge").circuit), expected)
    assert [op for op in Surgery.from_circuit(text).operations if not op.condition] == [
        op for op in surgery.operations if not op.condition
    ]
    assert set(surgery.to_qiskit().count_ops()) <= {"pauli_product_rotation", "pauli_product_measurement", "if_else"}


@pytest.mark.parametrize("seed", range(4))
def test_without_the_clifford_the_outcomes_are_the_same(seed):
    circuit = random_program(seed)
    circuit.measure([0, 2], [0, 1])
    chances = []
    for program in circuit, Surgery.from_circuit(circuit).to_qiskit():
        effects = defaultdict(float)
        for bits, kraus in branches_of(program):
            effects[bits[0], bits[1]] += kraus.conj().T @ kraus
        chances.append(effects)
    assert chances[0].keys() == chances[1].keys()
    assert all(np.allclose(chances[0][record], chances[1][record]) for record in chances[0])


@pytest.mark.parametrize("seed", range(10))
def test_any_clifford_under_a_condition(seed):
    circuit = QuantumCircuit(3, 2)
    circuit.measure(0, 1)
    with circuit.if_test((circuit.clbits[1], True)):
        circuit.compose(random_clifford(3, seed).to_circuit(), inplace=True)
    assert_same(branches_of_text(Surgery.from_circuit(circuit).to_text()), branches_of(circuit))


def test_pytket_and_openqasm_2():
    text = (
        f"{HEAD}qreg q[2];creg a[1];creg b[2];h q[0];measure q[0]->b[1];if(b==2) s q[1];reset q[0];measure q[1]->a[0];"
    )
    circuit = pytket.Circuit(2, 3).H(0).Measure(0, 2).S(1, condition_bits=[1, 2], condition_value=2)
    circuit.Reset(0).Measure(1, 0)
    for source in text, circuit:
        lines = Surgery.from_circuit(source).to_text().splitlines()
        assert {"bits 3", "measure +XI 2", "if 1=0,2=1 +IZ pi/2", "reset +XI +ZI", "measure +IZ 0"} <= set(lines)


def test_figures():
    surgery = Surgery.from_circuit(ROOT / "tests" / "stored" / "program-2.pbc")
    assert (surgery.num_qubits, surgery.num_bits, surgery.t_count, surgery.measurement_count) == (3, 2, 4, 3)
    assert surgery.operations[0] == ("rotate", "+ZII", Fraction(1, 4), (), None, None)
    assert surgery.operations[-2].angle == "theta/2+0.3"
    assert (surgery.t_layers(), surgery.max_weight) == ([[0, 1], [3, 4, 7]], 2)


def test_a_unitary_is_written_as_version_1(tmp_path):
    text = random_qasm(1, 3, 40)
    pbc, surgery = PBC.from_circuit(text), Surgery.from_circuit(text)
    assert (surgery.to_text(), surgery.t_layers()) == (pbc.to_text(), pbc.t_layers())
    assert same_matrix(matrix(surgery.to_qiskit(final_clifford=True)), matrix(text))
    optimize(text + "creg c[3];measure q->c;", strategy="merge").write(tmp_path / "a.pbc")
    assert (tmp_path / "a.pbc").read_text().startswith("mcr-egraph pbc 2\nqubits 3\nbits 3\n")
    with pytest.raises(InputError, match="as a Surgery"):
        PBC.read(tmp_path / "a.pbc")


def test_symbols():
    field, angles, circuit = Parameter("h"), ParameterVector("θ", 1), QuantumCircuit(2)
    circuit.rx(field / 2 - angles[0] + 0.1, 0)
    circuit.ryy(-field, 0, 1)
    surgery, expected = Surgery.from_circuit(circuit), matrix(circuit.assign_parameters([0.4, 0.9]))
    assert same_matrix(matrix(surgery.to_qiskit().assign_parameters({field: 0.4, angles[0]: 0.9})), expected)
    assert "\nsymbols h θ_0\n" in surgery.to_text()
    back = Surgery.from_circuit(surgery.to_text()).to_qiskit(final_clifford=True)
    assert same_matrix(matrix(back.assign_parameters([0.4, 0.9])), expected)
    with pytest.raises(InputError, match="version 1 cannot hold the symbolic angle"):
        PBC.from_circuit(circuit).to_text()
    with pytest.raises(InputError, match=r"\.qc file cannot hold an angle that depends on"):
        as_text(load(circuit), "qc")


@pytest.mark.parametrize(
    ("statements", "message"),
    [
        ("while (c[0]) { t q[0]; c[0] = measure q[0]; }", "`while`"),
        ("box { t q[0]; }", "`box`"),
        ("delay[1ns] q[0];", "`delay`"),
        ("if (c[0] || c[1]) t q[0];", "compares bits with a constant"),
        ("if (c[0]) reset q[0];", "`reset` under a condition"),
        ("input float a; rz(sin(a)) q[0];", "not linear"),
        ("input bit s; if (s) x q[0];", "an `input` bit"),
        ("input bit[2] s; let t = s[1]; s[0] = measure q[0]; if (c[0] && !t) x q[0];", "an `input` bit"),
        ("input bool s; if (s) x q[0];", "compares bits with a constant"),
        ("bit s = 1; if (s) x q[0];", "`assignment`"),
        ("const bit s = 1; if (s) x q[0];", "compares bits with a constant"),
    ],
)
def test_what_has_no_exact_form_is_refused_by_name(statements, message):
    with pytest.raises(InputError, match=message):
        Surgery.from_circuit(VERSION_3 + statements).to_text()


def test_an_input_bit_serves_once_it_is_measured():
    surgery = Surgery.from_circuit(VERSION_3 + "input bit s; s = measure q[0]; if (s) x q[0];")
    assert surgery.operations[1].condition == ((surgery.operations[0].bit, True),)


@pytest.mark.parametrize("given", [True, False])
def test_a_variable_of_qiskit_is_refused(given):
    from qiskit.circuit.classical import types

    circuit = QuantumCircuit(1, 1)
    with circuit.if_test(circuit.add_input("s", types.Bool()) if given else circuit.add_var("s", True)):
        circuit.x(0)
    with pytest.raises(InputError, match="`if_else`" if given else "`store`"):
        Surgery.from_circuit(circuit)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("measure +II 0", "the identity"),
        ("measure +XI 1", "one of the 1 bits"),
        ("reset +XI +IZ", "must anticommute"),
        ("if 0=2 +XI pi", "expected a condition"),
        ("if 0=1,0=0 +XI pi", "one bit twice"),
        ("+XI 1)+(2", "expected an angle"),
        ("+XI theta", "theta"),
        ("+X pi", "does not have 2 letters"),
    ],
)
def test_a_bad_file_names_its_line_and_cause(line, message):
    with pytest.raises(InputError, match=f"line 5: .*{message}"):
        load(f"mcr-egraph pbc 2\nqubits 2\nbits 1\n\n{line}\nend\n")


def test_a_newer_version_is_refused():
    with pytest.raises(InputError, match="line 1: PBC format 3 is unknown"):
        load("mcr-egraph pbc 3\nqubits 1\nend\n")
