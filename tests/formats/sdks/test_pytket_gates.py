"""Reading and writing alone, against pytket's matrices with their global phase."""

import numpy as np
import pytest
import sympy
from pytket import Circuit, OpType
from pytket import circuit as boxes
from pytket.circuit import CircBox, Op, QControlBox
from pytket.passes import DecomposeBoxes
from pytket.pauli import Pauli
from pytket.tableau import UnitaryTableau, UnitaryTableauBox
from scipy.stats import unitary_group

from mcr_egraph import optimize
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
    (2, 2): "PhasedISWAP FSim NPhasedX TwinPhasedX PhasedXX",
    (3, 1): "U3 TK1",
    (3, 2): "CU3 TK2 AAMS",
    (1, 0): "Phase",
}
NO_GATES = """Barrier Label Branch Goto Stop Measure Reset Conditional ClassicalTransform WASM SetBits CopyBits Collapse
RangePredicate ExplicitPredicate ExplicitModifier MultiBit ClExpr Input Output Create Discard ClInput ClOutput WASMInput
WASMOutput RNGInput RNGOutput RNGSeed RNGBound RNGIndex RNGNum JobShotNum DummyBox ProjectorAssertionBox
StabiliserAssertionBox CliffBox"""  # the last cannot be made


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


def assert_controlled_exactly(circuit):
    """With its symbols bound before and after it is read, against a matrix that is put together here."""
    values, inner, size = {A: 2.7, B: -0.35}, circuit.copy(), 1 << circuit.n_qubits
    inner.symbol_substitution(values)
    wanted = np.eye(4 * size, dtype=complex)
    wanted[size : 2 * size, size : 2 * size] = inner.get_unitary()
    width = circuit.n_qubits + 2
    whole = Circuit(width).add_gate(QControlBox(CircBox(circuit), 2, [False, True]), list(range(width)))
    late = in_form_of(whole, load(whole))
    late.symbol_substitution(values)
    whole = Circuit(width).add_gate(QControlBox(CircBox(inner), 2, [False, True]), list(range(width)))
    for result in late, in_form_of(whole, load(whole)):
        assert np.allclose(result.get_unitary(), wanted, rtol=0, atol=1e-9)


@pytest.mark.parametrize(
    ("name", "shape"), [(name, shape) for shape in GATES for name in GATES[shape].split() if hasattr(OpType, name)]
)
def test_a_gate_plain_symbolic_and_controlled(name, shape):
    for angles in [2.3, 1 / 3, -0.1][: shape[0]], [A, 2 * B + 0.25, A - B / 3][: shape[0]]:
        circuit = Circuit(shape[1]).add_gate(getattr(OpType, name), angles, list(range(shape[1]))[::-1])
        assert_expanded_exactly(circuit)
    assert_expanded_exactly(circuit.dagger())
    assert_controlled_exactly(circuit)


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
    "one qubit": lambda: boxes.Unitary1qBox(unitary_group.rvs(2, random_state=1)),
    "three qubits": lambda: boxes.Unitary3qBox(unitary_group.rvs(8, random_state=1)),
    "controls": lambda: QControlBox(Op.create(OpType.Ry, 0.3), 1),
    "custom": lambda: boxes.CustomGate(boxes.CustomGateDef.define("g", Circuit(1).Rx(A, 0).add_phase(A), [A]), [2 * B]),
    "phases": lambda: boxes.PhasePolyBox(Circuit(2).CX(0, 1).Rz(A, 1).Rz(0.3, 0)),
    "toffoli": lambda: boxes.ToffoliBox({(False, True): (True, True), (True, True): (False, True)}),
    "state": lambda: boxes.StatePreparationBox(np.array([0.6, 0, 0, 0.8j])),
    "rotations": lambda: boxes.MultiplexedRotationBox([0.1, 0.7], OpType.Rx),
    "choice": lambda: boxes.MultiplexedU2Box({(False,): Op.create(OpType.H), (True,): Op.create(OpType.Rx, 0.3)}),
    "choices": lambda: boxes.MultiplexedTensoredU2Box({(True,): [Op.create(OpType.H), Op.create(OpType.Ry, 0.3)]}),
    "tableau": lambda: UnitaryTableauBox(UnitaryTableau(Circuit(2).H(0).CX(0, 1).S(1))),
}


def test_every_type_of_operation_is_tested():
    tested = {*" ".join([*GATES.values(), NO_GATES]).split(), *(make().type.name for make in BOXES.values())}
    assert set(OpType.__members__) <= tested


@pytest.mark.parametrize("name", BOXES)
def test_a_box(name):
    circuit = holding(BOXES[name](), 0)
    assert_expanded_exactly(circuit)
    if name != "phases":  # which pytket cannot invert
        assert_expanded_exactly(circuit.dagger())
    if name != "permuted":
        assert_controlled_exactly(circuit)


def test_a_matrix_that_is_clifford_t():
    word, clifford = Circuit(1).H(0).T(0).H(0).T(0).H(0).T(0), Circuit(3).H(0).CX(0, 2).S(2).V(1).CZ(1, 0)
    for box, t_count in (boxes.Unitary1qBox(word.get_unitary()), 3), (boxes.Unitary3qBox(clifford.get_unitary()), 0):
        result = optimize(holding(box), strategy="merge")
        assert (result.t_count, result.rotation_count) == (t_count, 0)
        assert np.allclose(result.circuit.get_unitary(), holding(box).get_unitary(), rtol=0, atol=1e-12)


def test_the_t_gates_of_an_assertion_count():
    state = Circuit(1).H(0).T(0).get_statevector()
    circuit = Circuit(1)
    circuit.add_assertion(boxes.ProjectorAssertionBox(np.outer(state, state.conj())), [0])
    result = optimize(circuit, strategy="merge")
    assert (result.t_count, result.circuit.get_commands()[0].op.type) == (2, OpType.ProjectorAssertionBox)


def test_an_implicit_permutation():
    assert_expanded_exactly(permuted())


def test_terms_that_do_not_commute_are_left():
    box = boxes.TermSequenceBox([([X, Y], 0.2), ([Z, Y], 0.1)])
    for circuit in holding(box), holding(QControlBox(CircBox(holding(box).T(0)), 1)):
        program = load(circuit)
        assert "no exact expansion" in program.remarks[0]
        assert in_form_of(circuit, program) == circuit
