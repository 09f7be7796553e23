"""Quipper's format against matrices that are written out here, and against PyZX."""

import numpy as np
import pytest
import pyzx
from oracles import matrix, random_qasm, same_matrix
from qiskit import QuantumCircuit
from qiskit.circuit.library import UnitaryGate

from mcr_egraph import InputError, optimize
from mcr_egraph._formats.circuits import as_text, load

OMEGA, ROOT = np.exp(0.25j * np.pi), 0.5**0.5
X = np.array([[0, 1], [1, 0]])
MATRICES = {
    'QGate["not"]': X,
    'QGate["X"]': X,
    'QGate["Y"]': np.array([[0, -1j], [1j, 0]]),
    'QGate["Z"]': np.diag([1, -1]),
    'QGate["H"]': ROOT * np.array([[1, 1], [1, -1]]),
    'QGate["S"]': np.diag([1, 1j]),
    'QGate["T"]': np.diag([1, OMEGA]),
    'QGate["V"]': np.array([[1 - 1j, 1 + 1j], [1 + 1j, 1 - 1j]]) / 2,
    'QGate["E"]': np.array([[-1 + 1j, 1 + 1j], [-1 + 1j, -1 - 1j]]) / 2,
    'QGate["iX"]': 1j * X,
    'QGate["omega"]': OMEGA * np.eye(2),
    'QGate["swap"]': np.eye(4)[[0, 2, 1, 3]],
    'QGate["multinot"]': np.kron(X, X),
    'QGate["W"]': np.array([[1, 0, 0, 0], [0, ROOT, ROOT, 0], [0, ROOT, -ROOT, 0], [0, 0, 0, 1]]),
    'QRot["exp(-i%Z)",1.5e-1]': np.diag(np.exp([-0.15j, 0.15j])),
    'QRot["R(2pi/%)",16.0]': np.diag([1, np.exp(2j * np.pi / 16)]),
}


def wires(*numbers):
    return ", ".join(f"{number}:Qbit" for number in numbers)


def circuit(lines, inputs=(0, 1, 2, 3), outputs=None):
    return f"Inputs: {wires(*inputs)}\n{lines}\nOutputs: {wires(*(outputs or inputs))}\n"


def routine(name, *arguments):
    return f'\nSubroutine: "{name}"\nShape: "([Q],())"\nControllable: yes\n' + circuit(*arguments)


def read(text):
    return matrix(as_text(load(text), "qasm"))


@pytest.mark.parametrize("head", MATRICES)
def test_each_gate_with_its_inverse_and_under_controls(head):
    gate = MATRICES[head]
    targets = [1, 0][: len(gate) // 2]  # the first is the most significant
    operands = ",".join(map(str, targets))
    for star, controls, held in ("", "", {}), ("*", "+2", {2: 1}), ("", "-3, +2", {2: 1, 3: 0}):
        plain = QuantumCircuit(4)
        plain.append(UnitaryGate(gate.conj().T if star else gate), targets[::-1])
        on = np.diag([all(state >> q & 1 == value for q, value in held.items()) for state in range(16)])
        line = f"{head}{star}({operands})" + f" with controls=[{controls}]" * bool(controls) + " with nocontrol"
        assert same_matrix(read(circuit(line)), matrix(plain) @ on + np.eye(16) - on)


def test_a_global_phase_under_a_control():
    text = circuit("GPhase() with t=0.25 with controls=[+0] with anchors=[1]", (0, 1))
    assert same_matrix(read(text), np.diag([1, OMEGA, 1, OMEGA]))


def test_subroutines_are_repeated_inverted_and_controlled():
    inner = 'QGate["H"](7) with nocontrol\nQGate["S"](7)\nQGate["not"](5) with controls=[+7]'
    calls = (
        'Subroutine(x2)["f", shape "([Q,Q],())"] (2,0) -> (2,0)\nComment["(a) with b"](0:"x")\n'
        'Subroutine*["f", shape "([Q,Q],())"] (1,2) -> (2,1) with controls=[-3]'
    )
    expected = QuantumCircuit(4)
    for _ in range(2):
        expected.h(0), expected.s(0), expected.cx(0, 2)
    expected.x(3), expected.ccx(3, 2, 1), expected.csdg(3, 2), expected.h(2), expected.x(3), expected.swap(1, 2)
    assert same_matrix(read(circuit(calls) + routine("f", inner, (5, 7))), matrix(expected))


def test_ancillas_start_and_end_in_zero():
    toffoli = 'QGate["not"](1) with controls=[+0,+2]'
    inner = f'QInit1(2)\nQInit0(1)\n{toffoli}\nQGate["T"](1)\n{toffoli}\nQTerm1(2)\nQGate["H"](1)'
    call = 'Subroutine["f", shape "()"] (4) -> (4,2)'
    text = circuit(call, (4,), (2, 4)) + routine("f", inner, (0,), (0, 1))
    program, expected = load(text), QuantumCircuit(3)
    assert (program.qubits, program.zeros) == (["2", "4", "5"], [0, 2])
    expected.t(1), expected.h(0)
    assert same_matrix(read(text)[:, [0, 2]], matrix(expected)[:, [0, 2]])
    written = optimize(text, strategy="merge").circuit
    assert written.startswith("Inputs: 4:Qbit\nQInit0(2)\nQInit0(5)\n")
    assert written.endswith("QTerm0(5)\nOutputs: 2:Qbit, 4:Qbit\n")
    assert same_matrix(read(written), read(text))


@pytest.mark.parametrize("seed", range(3))
def test_pyzx_reads_what_is_written_and_we_read_what_it_writes(tmp_path, seed):
    text = random_qasm(seed, 4, 40, angles=("0.3", "1e-5", "pi/3"))
    optimize(text, strategy="merge").write(tmp_path / "a.quipper")
    theirs = pyzx.Circuit.load(str(tmp_path / "a.quipper"))
    assert same_matrix(matrix(theirs.to_qasm()), matrix(text))
    assert same_matrix(read(theirs.to_quipper()), matrix(text))


CALL = 'Subroutine{}["f", shape "()"] (0) -> (0)'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (circuit("QMeas(0)"), "line 2: QMeas is not supported"),
        (circuit('QGate["oracle"](0)'), "line 2: unknown gate 'oracle'"),
        (circuit('QGate["H"](0,1)'), "line 2: gate H acts on 1"),
        (circuit('QGate["H"](9)'), "line 2: wire 9 is neither"),
        (circuit('QGate["H"](0) with controls=[+0]'), "line 2: a wire is repeated"),
        (circuit('QRot["exp(-i%Z)",nan](0)'), "line 2: expected a finite number"),
        (circuit("QInit0(1)"), "line 2: wire 1 is initialised while"),
        (circuit("QInit0(4)"), "line 3: wire 4 is in use or an output"),
        ("Inputs: 0:Cbit\nOutputs: 0:Cbit\n", "line 1: classical wires"),
        ('Inputs: 0:Qbit\nQGate["H"](0)\n', "line 2: the file ends without"),
        (circuit(CALL.format("")), "line 2: subroutine 'f' is not defined"),
        (circuit(CALL.format("")) + routine("f", CALL.format(""), (0,)), "line 9: subroutine 'f' calls itself"),
        (circuit(CALL.format("(x30000000)")) + routine("f", 'QGate["T"](0)', (0,)), "line 2: .*limit"),
    ],
)
def test_bad_input_names_its_line_and_cause(text, message):
    with pytest.raises(InputError, match=message):
        load(text)


def test_a_subroutine_has_a_definition_for_each_shape():
    def wires(count):
        return ", ".join(f"{wire}:Qbit" for wire in range(count))

    def defined(shape, count, body):
        return f'Subroutine: "f"\nShape: "{shape}"\nInputs: {wires(count)}\n{body}\nOutputs: {wires(count)}\n'

    main = f'Inputs: {wires(2)}\nSubroutine["f", shape "[Q,Q]"] (0,1) -> (0,1)\nOutputs: {wires(2)}\n'
    one = defined("[Q]", 1, 'QGate["T"](0)')
    two = defined("[Q,Q]", 2, 'QGate["H"](0)\nSubroutine["f", shape "[Q]"] (1) -> (1)')
    wanted = np.kron(MATRICES['QGate["T"]'], MATRICES['QGate["H"]'])
    for text in main + one + two, main + two + one:
        assert same_matrix(matrix(as_text(load(text), "qasm")), wanted)
    with pytest.raises(InputError, match=r"""line 2: subroutine 'f' is not defined with the shape "\[Q,Q,Q\]"""):
        load(main.replace("[Q,Q]", "[Q,Q,Q]") + one + two)
    with pytest.raises(InputError, match="defined twice with one shape"):
        load(main + two + one + one)
