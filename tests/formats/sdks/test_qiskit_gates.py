"""Reading and writing alone, against Qiskit's matrices with their global phase."""

import math

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.circuit import (
    AnnotatedOperation,
    ControlledGate,
    ControlModifier,
    Gate,
    InverseModifier,
    Parameter,
    PowerModifier,
    library,
)
from qiskit.quantum_info import Operator, Pauli, SparseObservable, SparsePauliOp, random_clifford, random_unitary
from qiskit.synthesis import MatrixExponential, QDrift

from mcr_egraph import verify
from mcr_egraph._formats.circuits import in_form_of, load
from mcr_egraph._pbc.gates import is_rotation, is_t

pytestmark = pytest.mark.filterwarnings("ignore::scipy.sparse.SparseEfficiencyWarning")
WRITTEN = {"h", "x", "y", "z", "s", "sdg", "t", "tdg", "rz", "cx", "cz"}
A, B = Parameter("a"), Parameter("b")
TROTTER = library.PauliEvolutionGate(SparsePauliOp(["XI", "ZZ"]), 0.7)


def holding(operation, spare=0):
    circuit = QuantumCircuit(operation.num_qubits + spare)
    circuit.append(operation, np.random.default_rng(1).permutation(circuit.num_qubits)[spare:].tolist())
    return circuit


def composite(*operations, phase=0.4):
    circuit = QuantumCircuit(2, global_phase=phase)
    for operation in operations:
        circuit.append(operation, range(operation.num_qubits))
    return circuit.to_gate()


def assert_expanded_exactly(circuit, values=()):
    result = in_form_of(circuit, load(circuit))
    assert set(result.count_ops()) <= WRITTEN | ({"p"} if circuit.parameters else set())
    found, wanted = (Operator(each.assign_parameters(values)).data for each in (result, circuit))
    assert np.allclose(found, wanted, rtol=0, atol=1e-9)


@pytest.mark.parametrize(
    "name", sorted(library.get_standard_gate_name_mapping().keys() - {"measure", "reset", "delay"})
)
def test_a_standard_gate_plain_symbolic_and_controlled(name):
    gate = library.get_standard_gate_name_mapping()[name]
    values = [7.3, -1.1, 2.5, 0.7][: len(gate.params)]
    bound = gate.base_class(*values)
    assert_expanded_exactly(holding(bound, 1))
    assert_expanded_exactly(holding(gate), values)
    assert_expanded_exactly(holding(bound.control(2, ctrl_state=1, annotated=False)))
    assert_expanded_exactly(holding(gate.control(1, annotated=True), 1), values)


OPERATIONS = {
    "clifford": lambda: random_clifford(3, seed=4),
    "controlled clifford": lambda: AnnotatedOperation(random_clifford(2, seed=5), ControlModifier(1)),
    "permutation": lambda: library.PermutationGate([2, 0, 3, 1]),
    "modifiers": lambda: AnnotatedOperation(
        composite(library.TGate(), library.CHGate()),
        [ControlModifier(2, 1), PowerModifier(3), InverseModifier(), ControlModifier(1, 0), PowerModifier(-2)],
    ),
    "root": lambda: AnnotatedOperation(library.SwapGate(), [InverseModifier(), PowerModifier(0.5), ControlModifier(1)]),
    "inverse of mcx": lambda: library.MCXGate(3, ctrl_state=2).inverse(annotated=True),
    "mcphase": lambda: library.MCPhaseGate(0.3, 3, ctrl_state=6),
    "controlled composite": lambda: composite(library.RZGate(0.2), library.CXGate()).control(2, annotated=False),
    "inverse of a controlled cu": lambda: library.CUGate(0.1, 0.2, 0.3, 0.4).control(1, annotated=False).inverse(),
    "mcmt": lambda: library.MCMTGate(library.HGate(), 2, 2),
    "unitary": lambda: library.UnitaryGate(random_unitary(4, seed=1)),
    "controlled unitary": lambda: library.UnitaryGate(random_unitary(2, seed=1)).control(2, annotated=False),
    "fourier": lambda: library.QFTGate(3),
    "linear": lambda: library.LinearFunction([[1, 1], [0, 1]]),
    "evolution": lambda: library.PauliEvolutionGate(SparsePauliOp(["XY", "ZZ", "II"], [0.3, -1, 2]), 0.7),
    "sampled evolution": lambda: library.PauliEvolutionGate(SparsePauliOp(["XX", "ZZ"]), 0.7, synthesis=QDrift()),
    "controlled evolution": lambda: library.PauliEvolutionGate(SparsePauliOp(["XX", "YY"]), 0.7).control(2, None, 1),
    "projectors": lambda: library.PauliEvolutionGate(SparseObservable.from_list([("+rY", 1), ("-l0", 0.4)]), 0.7),
    "wider root": lambda: library.C3XGate().power(0.5, annotated=True),
    "exact evolution": lambda: library.PauliEvolutionGate(SparsePauliOp(["X", "Z"]), 0.7, None, MatrixExponential()),
    "pauli rotation": lambda: library.PauliProductRotationGate(Pauli("-XIY"), math.pi / 4),
}


@pytest.mark.parametrize("name", OPERATIONS)
def test_another_unitary_operation(name):
    assert_expanded_exactly(holding(OPERATIONS[name](), 1))


@pytest.mark.parametrize(
    "angle",
    [2 * A - B / 3 + 0.1, A * B, 3 * A.sin() + B, (math.pi - A) * (math.pi - B) * 2, abs(A) ** 0.5 / B, A.sign() + B],
    ids=str,
)
def test_an_expression(angle):
    circuit = QuantumCircuit(2, global_phase=angle)
    circuit.crx(angle, 0, 1)
    circuit.append(composite(library.RYGate(angle), phase=A), [1, 0])
    assert_expanded_exactly(circuit, [-0.4, 5.9])


def test_a_controlled_gate_whose_parameter_was_assigned():
    circuit = holding(composite(library.RYGate(A), library.RZZGate(B)).control(1, annotated=False))
    assert_expanded_exactly(circuit.assign_parameters([0.3, 0.5]))
    assert_expanded_exactly(circuit.assign_parameters({A: 2 * B}), [0.3])


class OnlyMatrix(Gate):
    def __init__(self, matrix, definition=None):
        super().__init__("own", len(matrix).bit_length() - 1, [])
        self.matrix, self.definition = matrix, definition

    def __array__(self, dtype=None, copy=None):
        return self.matrix


def test_a_rotation_about_the_identity_is_a_phase():
    for angle, values in (0.7, []), (A, [0.7]):
        inner = composite(library.PauliProductRotationGate(Pauli("I"), angle), phase=0)
        circuit = QuantumCircuit(3)
        circuit.append(inner.control(1, annotated=True), [2, 0, 1])
        found = Operator(in_form_of(circuit, load(circuit)).assign_parameters(values)).data
        assert np.allclose(found, np.diag([1] * 4 + [np.exp(-0.35j)] * 4), rtol=0, atol=1e-12)


def test_circuits_that_were_bound_to_other_values_differ():
    circuit = holding(library.RZXGate(A).control(1, annotated=False))
    assert verify(circuit.assign_parameters([0.3]), circuit.assign_parameters([2.5])).status == "different"


def test_a_definition_that_disagrees_with_its_gate_is_not_used():
    assert_expanded_exactly(holding(OnlyMatrix(random_unitary(4, seed=2).data, composite(library.CXGate()).definition)))
    parts = composite(library.CHGate(), phase=0).definition
    assert_expanded_exactly(holding(ControlledGate("own", 2, [], definition=parts, base_gate=library.XGate())))


def test_what_a_definition_is_off_by_is_slack():
    off = OnlyMatrix(library.RZZGate(0.3 + 1e-10).to_matrix(), composite(library.RZZGate(0.3), phase=0).definition)
    assert 1e-10 <= load(holding(off)).slack <= 4e-10


def test_a_matrix_that_is_clifford_t():
    word = Operator(composite(*[library.HGate(), library.TGate()] * 4)).data[:2, :2]
    for gate, t_count in [
        (library.UnitaryGate(word), 4),
        (OnlyMatrix(word), 4),
        (library.UnitaryGate(random_clifford(3, seed=1).to_matrix() * np.exp(0.3j)), 0),
        (OnlyMatrix(random_clifford(6, seed=1).to_matrix()), 0),
        (library.DiagonalGate([1j ** (n.bit_count() + 2 * (n % 4 == 3)) for n in range(8)]), 0),
        (library.UCGate([np.eye(2), library.YGate().to_matrix()]), 0),
    ]:
        assert_expanded_exactly(holding(gate))
        gates = load(holding(gate)).gates
        assert is_rotation(gates).sum() == is_t(gates).sum() == t_count


def test_many_controls_borrow_idle_qubits():
    circuit = holding(library.MCXGate(4, ctrl_state=5), 2)
    assert_expanded_exactly(circuit)
    gates = load(circuit).gates
    assert is_rotation(gates).sum() == is_t(gates).sum() <= 24


@pytest.mark.parametrize(
    "operation",
    [
        TROTTER,
        TROTTER.control(1),
        AnnotatedOperation(TROTTER, InverseModifier()),
        composite(library.TGate(), TROTTER),
        composite(library.TGate(), TROTTER).control(1, annotated=True),
        library.UnitaryGate(Operator(composite(library.CXGate(), library.RXXGate(2e-6), library.RYYGate(1e-5)))),
    ],
    ids=["plain", "controlled", "annotated", "nested", "nested and controlled", "nearly a CX"],
)
def test_what_has_no_exact_expansion_is_left(operation):
    circuit = holding(operation)
    program = load(circuit)
    assert len(program.fences) == 1
    assert "no exact expansion" in program.remarks[0]
    assert np.allclose(Operator(in_form_of(circuit, program)).data, Operator(circuit).data, rtol=0, atol=1e-9)
