"""Every gate that Cirq exports, against Cirq's matrix with its global phase."""

import inspect

import cirq
import numpy as np
import pytest
import sympy

from mcr_egraph import optimize
from mcr_egraph._formats.circuits import in_form_of, load

Q = cirq.LineQubit.range(5)
A, B = sympy.symbols("a b")
CLASSES = {kind for kind in vars(cirq).values() if inspect.isclass(kind) and issubclass(kind, cirq.Gate)}
NEWEST = 1, 8  # the last Cirq whose gates are all listed here
NOT_UNITARY = ("Channel", "MeasurementGate", "WaitGate")
POWERS = "XPow YPow ZPow HPow CZPow CXPow CYPow CCZPow CCXPow CCYPow SwapPow XXPow YYPow ZZPow ISwapPow"
XZ = cirq.DensePauliString("XZ")
WITH_ANGLE = {
    "Rx": cirq.rx,
    "Ry": cirq.ry,
    "Rz": cirq.rz,
    "ms": cirq.ms,
    "phase": lambda t: cirq.GlobalPhaseGate(sympy.exp(sympy.I * (t + 0.3)) if t is A else np.exp(1j * (t + 0.3))),
    "fsim": lambda t: cirq.FSimGate(t, 2 * t),
    "phased fsim": lambda t: cirq.PhasedFSimGate(t, 0.1, 2 * t, t / 3, -t),
    "phased iswap": lambda t: cirq.PhasedISwapPowGate(phase_exponent=t / 2, exponent=t),
    "phased xz": lambda t: cirq.PhasedXZGate(x_exponent=t, z_exponent=0.3, axis_phase_exponent=2 * t),
    "phased x": lambda t: cirq.PhasedXPowGate(phase_exponent=0.3, exponent=t * t, global_shift=0.25),
    "diagonal": lambda t: cirq.DiagonalGate([0.1, t, 0.7, 2 * t]),
    "diagonal of two": lambda t: cirq.TwoQubitDiagonalGate([t, 0.1, 0.7, 2 * t]),
    "diagonal of three": lambda t: cirq.ThreeQubitDiagonalGate([t, 0.1, 0.7, 2 * t, 0, 1, 3, -t]),
    "phasor": lambda t: cirq.PauliStringPhasorGate(XZ, exponent_neg=t, exponent_pos=t / 4),
    "interaction": lambda t: cirq.PauliInteractionGate(cirq.X, True, cirq.Y, False, exponent=t),
    "gradient": lambda t: cirq.PhaseGradientGate(num_qubits=2, exponent=t),
    "parallel": lambda t: cirq.ParallelGate(cirq.Y**t, 2),
    "controlled": lambda t: cirq.ControlledGate(cirq.rx(t), control_values=[0]),
}
for name in POWERS.split():
    WITH_ANGLE[name] = lambda t, name=name: getattr(cirq, f"{name}Gate")(exponent=t)
    WITH_ANGLE[f"shifted {name}"] = lambda t, name=name: getattr(cirq, f"{name}Gate")(exponent=t, global_shift=0.25)
if hasattr(cirq, "PauliRotationGate"):  # from Cirq 1.8
    WITH_ANGLE["rotation"] = lambda t: cirq.PauliRotationGate(cirq.DensePauliString("YIZ", coefficient=-1), t)
    WITH_ANGLE["rotation about 1"] = lambda t: cirq.PauliRotationGate("II", t)
FIXED = [
    cirq.X,
    cirq.CSWAP,
    cirq.IdentityGate(2),
    cirq.QubitPermutationGate([1, 2, 0]),
    cirq.QuantumFourierTransformGate(3),
    cirq.MatrixGate(cirq.testing.random_unitary(2, random_state=1)),
    cirq.MatrixGate(cirq.testing.random_unitary(4, random_state=1)),
    cirq.DensePauliString("XYZ", coefficient=1j),
    cirq.MutableDensePauliString("XZ", coefficient=-1),
    cirq.SingleQubitCliffordGate.X_sqrt,
    cirq.CliffordGate.from_op_list([cirq.H(Q[0]), cirq.CX(Q[0], Q[1]), cirq.S(Q[1])], Q[:2]),
    cirq.BooleanHamiltonianGate(["x", "y"], ["x & y", "x ^ y"], 0.3),
    cirq.UniformSuperpositionGate(3, 2),
    cirq.X.controlled(3, control_values=[0, 1, (0, 1)]),
    cirq.H.controlled(2, control_values=cirq.SumOfProducts([[0, 1], [1, 0]])),
]


def test_every_class_is_tested():
    tested = {type(gate) for gate in [*FIXED, *(make(0.3) for make in WITH_ANGLE.values())]}
    wanted = {kind for kind in CLASSES if not inspect.isabstract(kind) and not kind.__name__.endswith(NOT_UNITARY)}
    missing = sorted(kind.__name__ for kind in wanted - tested - {cirq.Pauli})  # that is only the base of X, Y and Z
    if missing and tuple(map(int, cirq.__version__.split(".")[:2])) > NEWEST:
        pytest.skip(f"Cirq {cirq.__version__} has gates that are not tested yet: {missing}")
    assert not missing


def forms(gate):
    operation = gate.on(*[Q[2], Q[0], Q[1], Q[3]][: gate.num_qubits()])
    inverse = cirq.inverse(operation, None)
    return [operation, cirq.ControlledOperation([Q[4]], operation, [0]), *([] if inverse is None else [inverse])]


def assert_reads_as(operation, wanted):
    circuit = cirq.Circuit(operation)
    program = load(circuit)
    assert not program.fences
    found = cirq.resolve_parameters(in_form_of(circuit, program), {A: 2.7}).unitary()
    assert np.allclose(found, cirq.Circuit(wanted).unitary(), rtol=0, atol=1e-9)


@pytest.mark.parametrize("gate", FIXED, ids=lambda gate: type(gate).__name__)
def test_plain_controlled_and_inverted(gate):
    for operation in forms(gate):
        assert_reads_as(operation, operation)


@pytest.mark.parametrize("name", WITH_ANGLE)
def test_with_numbers_and_bound_late(name):
    for number in 1, 2, -1 / 3:
        for operation in forms(WITH_ANGLE[name](number))[: 3 if number < 0 else 1]:
            assert_reads_as(operation, operation)
    for operation in forms(WITH_ANGLE[name](A)):
        bound = cirq.resolve_parameters(operation, {A: 2.7})
        assert_reads_as(bound, bound)
        assert_reads_as(operation, bound)


def test_a_matrix_that_is_clifford_t():
    word = cirq.Circuit([cirq.H(Q[0]), cirq.T(Q[0])] * 4).unitary()
    clifford = cirq.Circuit(cirq.H(Q[0]), cirq.CX(Q[0], Q[3]), cirq.ISWAP(Q[1], Q[2]), cirq.S(Q[3])).unitary()
    for matrix, t_count in (word, 4), (clifford, 0):
        circuit = cirq.Circuit(cirq.MatrixGate(matrix).on(*Q[: len(matrix).bit_length() - 1]))
        result = optimize(circuit, strategy="merge")
        assert (result.t_count, result.rotation_count) == (t_count, 0)
        assert np.allclose(result.circuit.unitary(), matrix, rtol=0, atol=1e-12)
