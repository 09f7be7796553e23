"""Every operation that Qiskit's library exports, against Qiskit's matrix with its global phase."""

import inspect

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.circuit import AnnotatedOperation, ControlModifier, Gate, InverseModifier, Operation, Parameter, library
from qiskit.quantum_info import Pauli, SparsePauliOp, Statevector, random_statevector, random_unitary

from mcr_egraph._formats.circuits import in_form_of, load

pytestmark = pytest.mark.filterwarnings("ignore")  # of deprecated classes
A = Parameter("a")
U, V = (random_unitary(2, seed=seed).data for seed in (1, 2))
CLASSES = {name: kind for name, kind in vars(library).items() if inspect.isclass(kind) and issubclass(kind, Operation)}
NOT_UNITARY = {"Barrier", "Initialize", "Measure", "PauliProductMeasurement", "Reset"}
NO_MATRIX = {"WeightedSumGate"}  # the tests of arithmetic have it
ANGLES = {"theta", "phi", "lam", "gamma", "phase"}
WITH_ANGLE = {  # the arguments of each, where they are more than angles
    "HamiltonianGate": lambda angle: (np.array([[1, 2j], [-2j, 0.5]]), angle),
    "MCMTGate": lambda angle: (library.RGate(angle, 0.2), 1, 2, 0),
    "MCPhaseGate": lambda angle: (angle, 2),
    "MCU1Gate": lambda angle: (angle, 2),
    "MSGate": lambda angle: (2, angle),
    "PauliEvolutionGate": lambda angle: (SparsePauliOp(["XY", "ZZ", "II"], [0.3, -1, 2]), angle),
    "PauliProductRotationGate": lambda angle: (Pauli("-XY"), angle),
    "RVGate": lambda angle: (angle, 0.2, -0.4),
}
FIXED = {
    "AndGate": (2, [1, -1]),
    "BitFlipOracleGate": ("a & ~b",),
    "BitwiseXorGate": (2, 2),
    "DiagonalGate": (list(np.exp(1j * np.arange(4) ** 2)),),
    "ExactReciprocalGate": (2, 0.25),
    "FullAdderGate": (1,),
    "GraphStateGate": ([[0, 1], [1, 0]],),
    "HalfAdderGate": (2,),
    "InnerProductGate": (1,),
    "IntegerComparatorGate": (2, 3),
    "Isometry": (random_unitary(4, seed=3).data[:, :2], 0, 0),
    "LinearAmplitudeFunctionGate": (2, 0.5, 0.1, (0, 1), (0, 1)),
    "LinearFunction": ([[1, 1], [0, 1]],),
    "LinearPauliRotationsGate": (2, 0.3, 0.1),
    "MCGupDiag": (U, 1, 0, 0),
    "MCXGate": (3,),
    "MCXGrayCode": (5,),
    "MCXRecursive": (3,),
    "MCXVChain": (3,),
    "ModularAdderGate": (2,),
    "MultiplierGate": (1,),
    "OrGate": (2,),
    "PauliGate": ("XYI",),
    "PermutationGate": ([2, 0, 1],),
    "PhaseOracleGate": ("a | ~b",),
    "PiecewiseChebyshevGate": (np.cos, 1, 1),
    "PiecewiseLinearPauliRotationsGate": (2, [0, 3], [0.3, -0.2], [0.1, 0.5]),
    "PiecewisePolynomialPauliRotationsGate": (1, [0, 1], [[0.1, 0.2], [0.3, 0.4]]),
    "PolynomialPauliRotationsGate": (2, [0.1, 0.2, 0.3]),
    "QFTGate": (2,),
    "QuadraticFormGate": (2, [[1, -2], [0, 1]], [1, 0], 1),
    "StatePreparation": ([0.6, 0, 0, 0.8j],),
    "UCGate": ([U, V],),
    "UCPauliRotGate": ([0.1, 0.7], "X"),
    "UCRXGate": ([0.1, 0.7],),
    "UCRYGate": ([0.1, 0.7],),
    "UCRZGate": ([0.1, 0.7],),
    "UniformSuperpositionGate": (3, 2),
    "UnitaryGate": (random_unitary(4, seed=4),),
}
NOT_SYMBOLIC = {"HamiltonianGate", "RVGate"}  # Qiskit has no definition of these before they are bound


def made(name, angle=7.3):
    if name in FIXED or name in WITH_ANGLE:
        return CLASSES[name](*(FIXED[name] if name in FIXED else WITH_ANGLE[name](angle)))
    wanted = [p.name for p in inspect.signature(CLASSES[name].__init__).parameters.values() if p.default is p.empty][1:]
    assert set(wanted) <= ANGLES, f"say above how to make a {name}"
    return CLASSES[name](*[angle, -1.1, 2.5, 0.7][: len(wanted)])


def holding(operation):
    circuit = QuantumCircuit(operation.num_qubits)
    circuit.append(operation, np.random.default_rng(1).permutation(circuit.num_qubits).tolist())
    return circuit


def assert_reads_as(circuit, wanted, value=None):
    program = load(circuit)
    assert not program.fences
    result, state = in_form_of(circuit, program), random_statevector(1 << circuit.num_qubits, seed=0)
    assert result.parameters == circuit.parameters
    found = state.copy().evolve(result.assign_parameters([value]) if circuit.parameters else result)
    assert np.allclose(found.data, Statevector(state).copy().evolve(holding(wanted)).data, rtol=0, atol=1e-9)


def forms(gate):
    """The ways to have it plain, inverted and controlled."""
    yield lambda: gate
    yield lambda: AnnotatedOperation(gate, [InverseModifier(), ControlModifier(1, 0)])
    yield gate.inverse
    if isinstance(gate, Gate):
        yield lambda: gate.control(1, annotated=False)
        yield lambda: gate.control(2 if gate.num_qubits < 3 else 1, ctrl_state=0, annotated=False)


def each_form(gate):
    for form in forms(gate):
        try:
            yield form()
        except Exception:  # Qiskit cannot make this one
            yield None


@pytest.mark.parametrize("name", sorted(CLASSES.keys() - NOT_UNITARY - NO_MATRIX))
def test_plain_inverted_and_controlled(name):
    operations = list(each_form(made(name)))
    assert None not in operations[:2]
    for operation in filter(None, operations):
        assert_reads_as(holding(operation), operation)


def takes_an_angle(name):
    return name in WITH_ANGLE or (
        name not in FIXED and ANGLES & {*inspect.signature(CLASSES[name].__init__).parameters}
    )


@pytest.mark.parametrize("name", sorted(filter(takes_an_angle, CLASSES)))
def test_bound_late(name):
    for late, early in zip(each_form(made(name, A)), each_form(made(name, 1.8)), strict=True):
        if late is not None:
            circuit = holding(late)
            load(circuit)  # which leaves definitions behind
            assert_reads_as(circuit.assign_parameters([1.8]), early)
            if name not in NOT_SYMBOLIC:
                assert_reads_as(circuit.assign_parameters({A: 2 * A}), early, 0.9)
