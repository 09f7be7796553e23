"""Reading and writing alone, against pytket's matrices with their global phase."""

import numpy as np
import pytest
import sympy
from pytket import Circuit, OpType
from pytket import circuit as boxes
from pytket.circuit import CircBox, Op, QControlBox
from pytket.passes import DecomposeBoxes
from pytket.pauli import Pauli
from scipy.stats import unitary_group

from mcr_egraph._formats.circuits import in_form_of, load

X, Y, Z, ID = Pauli.X, Pauli.Y, Pauli.Z, Pauli.I
A, B = sympy.symbols("a b")
GATES = {  # by the numbers of angles and of qubits
    (0, 1): "H X Y Z S Sdg T Tdg V Vdg SX SXdg noop",
    (0, 2): "CX CY CZ CH CV CVdg CSX CSXdg CS CSdg ECR SWAP ZZMax Sycamore ISWAPMax",
    (0, 3): "CCX CSWAP BRIDGE CnY",
    (0, 4): "CnX CnZ",
    (1, 1): "Rx Ry Rz U1 GPI GPI2",
    (1, 2): "CRx CRy CRz CU1 ISWAP XXPhase YYPhase ZZPhase ESWAP",
    (1, 3): "PhaseGadget XXPhase3 CnRx CnRy CnRz",
    (2, 1): "U2 PhasedX",
    (2, 2): "PhasedISWAP FSim NPhasedX",
    (3, 1): "U3 TK1",
    (3, 2): "CU3 TK2 AAMS",
}


def holding(op, spare=1):
    width = op.n_qubits + spare
    return Circuit(width).add_gate(op, np.random.default_rng(1).permutation(width)[spare:].tolist())


def assert_expanded_exactly(circuit):
    program = load(circuit)
    assert not program.fences
    circuits = [in_form_of(circuit, program), circuit.copy()]
    for each in circuits:
        DecomposeBoxes().apply(each)  # pytket loses a box's permutation in its matrix, and control states in symbols
        each.symbol_substitution({A: 2.7, B: -0.35})
    assert np.allclose(*(each.get_unitary() for each in circuits), rtol=0, atol=1e-9)


@pytest.mark.parametrize(("name", "shape"), [(name, shape) for shape in GATES for name in GATES[shape].split()])
def test_a_gate_plain_symbolic_and_controlled(name, shape):
    for angles in [2.3, 1 / 3, -0.1][: shape[0]], [A, 2 * B + 0.25, A - B / 3][: shape[0]]:
        circuit = Circuit(shape[1]).add_gate(getattr(OpType, name), angles, list(range(shape[1]))[::-1])
        assert_expanded_exactly(circuit)
    circuit.symbol_substitution({A: 2.7, B: -0.35})
    circuit = holding(QControlBox(CircBox(circuit), 2, [False, True]), 0)
    assert np.allclose(in_form_of(circuit, load(circuit)).get_unitary(), circuit.get_unitary(), rtol=0, atol=1e-9)


def permuted():
    circuit = Circuit(3).T(0).SWAP(0, 1).CX(1, 2).SWAP(1, 2).H(2).add_phase(0.3)
    circuit.replace_SWAPs()
    return circuit


BOXES = {
    "permuted": lambda: CircBox(permuted()),
    "pauli": lambda: boxes.PauliExpBox([X, ID, Y], A * B + 3 * sympy.sin(A)),
    "pair": lambda: boxes.PauliExpPairBox([X, Y], 0.2, [Z, Y], 0.25),
    "commuting": lambda: boxes.PauliExpCommutingSetBox([([X, Y], 0.2), ([Z, Z], A), ([ID, ID], 0.3)]),
    "terms": lambda: boxes.TermSequenceBox([([X, Y], 0.2), ([Z, Z], 0.1)]),
    "unitary": lambda: boxes.Unitary2qBox(unitary_group.rvs(4, random_state=1)),
    "exponential": lambda: boxes.ExpBox(np.diag([1.0, 2, -1, 0.5]), 0.3),
    "diagonal": lambda: boxes.DiagonalBox(np.exp(1j * np.arange(4) ** 2)),
    "conjugation": lambda: boxes.ConjugationBox(Op.create(OpType.H), Op.create(OpType.T)),
    "multiplexor": lambda: boxes.MultiplexorBox({(False,): Op.create(OpType.H), (True,): Op.create(OpType.T)}),
}


@pytest.mark.parametrize("name", BOXES)
def test_a_box(name):
    assert_expanded_exactly(holding(BOXES[name]()))


def test_an_implicit_permutation():
    assert_expanded_exactly(permuted())


def test_terms_that_do_not_commute_are_left():
    box = boxes.TermSequenceBox([([X, Y], 0.2), ([Z, Y], 0.1)])
    for circuit in holding(box), holding(QControlBox(CircBox(holding(box).T(0)), 1)):
        program = load(circuit)
        assert "no exact expansion" in program.remarks[0]
        assert in_form_of(circuit, program) == circuit
