"""Derivatives and work wires. The oracle is PennyLane without the transform."""

import numpy as np
import pennylane as qml
import pytest

from mcr_egraph import InputError, optimize, optimize_many, verify
from mcr_egraph.pennylane import mcr_optimization

Tape = qml.tape.QuantumScript
DEVICE = qml.device("default.qubit", wires=3)


def phases(x):
    qml.RX(x[0], 0), qml.PhaseShift(x[1], 0), qml.H(0)
    return qml.expval(qml.Z(0))


def entangled(x):
    qml.RY(0.4, 0), qml.H(1), qml.T(1), qml.CRX(x[0], [0, 1]), qml.ControlledPhaseShift(x[1], [1, 0]), qml.RZ(x[1], 0)
    return qml.expval(qml.X(0) @ qml.Y(1))


def cancelled(x):
    gate = qml.RX(x[0], 0)
    qml.adjoint(qml.RX(gate.data[0], 0)), qml.RY(0.3, 0)
    return qml.expval(qml.Z(0))


USES = {
    "metric tensor": qml.metric_tensor,
    "adjoint metric tensor": qml.adjoint_metric_tensor,
    "hessian": qml.gradients.param_shift_hessian,
    "shifts": qml.gradients.param_shift,
    "second derivative": lambda node: qml.jacobian(qml.grad(node)),
}


@pytest.mark.parametrize("use", USES)
@pytest.mark.parametrize("circuit", [phases, entangled, cancelled])
def test_a_workflow_gives_what_it_did(circuit, use):
    node, x = qml.QNode(circuit, DEVICE, diff_method="parameter-shift", max_diff=2), qml.numpy.array([0.3, 0.5])
    oracle = qml.adjoint_metric_tensor if use == "metric tensor" else USES[use]  # the other is wrong for a CRX
    assert np.allclose(USES[use](mcr_optimization(node, effort="low", jobs=1))(x), oracle(node)(x))


@pytest.mark.parametrize("method", ["adjoint", "hadamard", "finite-diff"])
def test_other_methods_of_differentiation(method):
    node, x = qml.QNode(entangled, DEVICE, diff_method=method), qml.numpy.array([0.3, 0.5])
    assert np.allclose(qml.grad(mcr_optimization(node, effort="low", jobs=1))(x), qml.grad(node)(x), atol=1e-6)


def test_a_gradient_transform_with_jax():
    jax = pytest.importorskip("jax")
    node, x = qml.QNode(entangled, DEVICE), jax.numpy.array([0.3, 0.5])
    found, wanted = (qml.gradients.param_shift(n)(x) for n in (mcr_optimization(node, effort="low"), node))
    assert np.allclose(found, wanted, atol=1e-5)


def test_the_gates_do_not_depend_on_which_objects_the_parameters_are():
    """PennyLane runs the transform a second time, to learn how the new parameters depend on the old."""

    def gates(x, y):
        layer = [qml.IsingXX(x, [0, 1]), qml.IsingYY(x, [0, 1]), qml.T(0), qml.T(1), qml.CRX(y, [1, 2]), qml.H(2)]
        return list(map(repr, optimize(Tape(layer * 4), effort="low").circuit))

    first, *others = [qml.numpy.array(0.3) for _ in range(4)]
    assert all(gates(x, qml.numpy.array(0.5)) == gates(first, qml.numpy.array(0.5)) for x in others)


def test_an_operation_that_pennylane_fails_to_expand_is_left():
    node = qml.QNode(lambda x: (qml.SpecialUnitary(x, 0), qml.expval(qml.Z(0)))[1], DEVICE)
    x = qml.numpy.array([0.1, 0.2, 0.3])
    assert np.isclose(mcr_optimization(node)(x), node(x))


def shifted(tape):
    tapes, combine = qml.gradients.param_shift(tape)
    return np.array(combine(qml.execute(tapes, DEVICE)))


GATES = [qml.RX(0.3, 0), qml.RX(0.4, 0), qml.T(1), qml.CRZ(np.pi, [1, 0]), qml.T(1), qml.Rot(0.1, 0.2, 0.3, 0)]


@pytest.mark.parametrize("marks", [[0, 1], [1, 2], [2], [0, 4], [0, 1, 2, 3, 4], [5]])
@pytest.mark.parametrize("options", [{}, {"zero": True}])
def test_the_parameters_that_a_tape_marks_keep_their_gradient(marks, options):
    tape = Tape([qml.H(1), *GATES, qml.RY(0.5, 0)], [qml.expval(qml.X(0) @ qml.Y(1))], trainable_params=marks)
    result = optimize(tape, effort="low", **options)
    assert result.circuit.get_parameters() == tape.get_parameters()
    assert np.allclose(shifted(result.circuit), shifted(tape))
    assert not any(gate.name == "T" for gate in result.circuit.operations)
    assert verify(tape, result.circuit, certificate=result.certificate, **options)
    assert tape.trainable_params == marks


def test_marks_on_all_that_is_left_and_on_a_measurement():
    gates = [qml.RX(0.3, 0), qml.RZ(0.2, 0), qml.RZ(-0.2, 0)]
    tape = Tape(gates, [qml.expval(0.7 * qml.Z(0))], trainable_params=[0, 3])
    for result in optimize(tape), *optimize_many([tape, tape], jobs=1):
        assert result.circuit.get_parameters() == [0.3, 0.7]
        assert verify(tape, result.circuit, certificate=result.certificate)
    assert not verify(tape, tape.bind_new_parameters([0.4], [0]))
    with pytest.raises(InputError, match="trainable_params has 9"):
        optimize(tape.copy(trainable_params=[9]))


@pytest.mark.parametrize(
    "make", [lambda: qml.numpy.array(0.3), lambda: np.array([0.3, 0.4])], ids=["trainable", "batch"]
)
def test_the_certificate_holds_for_sums_of_parameters(make):
    x, y = make(), make()
    tape = Tape([qml.T(0), qml.RZ(x, 0), qml.PhaseShift(y, 0), qml.H(0), qml.CRX(x, [0, 1])])
    result = optimize(tape, effort="low")
    assert verify(tape, result.circuit, certificate=result.certificate)
    assert not verify(tape, result.circuit.bind_new_parameters([make()], [1]), certificate=result.certificate)
    x += 1
    assert not verify(tape, result.circuit, certificate=result.certificate)


SELECT = qml.Select([gate(3) for gate in (qml.X, qml.Y, qml.Z) * 2], [1, 2, 4], work_wires=[0, 5])


@pytest.mark.parametrize(
    "gate",
    [
        qml.MultiControlledX([1, 2, 3, 4], work_wires=[0]),
        qml.adjoint(qml.ctrl(qml.Z(4), [1, 2, 3], work_wires=["w", 0], work_wire_type="zeroed")),
        qml.prod(qml.GroverOperator([1, 2, 3, 4], work_wires=[0]), qml.H(1)),
        SELECT,
    ],
    ids=lambda gate: gate.name,
)
def test_declared_work_wires_are_borrowed(gate):
    tape = Tape([gate], [qml.expval(qml.Z(4))])
    result = optimize(tape, strategy="merge")
    assert result.rotation_count == 0
    assert result.t_count == 16 or gate is SELECT
    order = [0, 1, 2, 3, 4, 5, "w"]
    assert np.allclose(*(qml.matrix(Tape(side.operations), wire_order=order) for side in (tape, result.circuit)))
    assert verify(tape, result.circuit, certificate=result.certificate)


def test_a_condition_borrows_its_work_wires():
    outcome = qml.measure(5)
    guarded = qml.ops.Conditional(outcome, qml.MultiControlledX([1, 2, 3, 4], work_wires=[0]))
    tape = Tape([*outcome.measurements, guarded])
    result = optimize(tape, strategy="merge")
    assert (result.t_count, result.rotation_count) == (16, 0)
    assert verify(tape, result.circuit, certificate=result.certificate)


def test_a_work_wire_is_no_difference():
    plain, declared = (Tape([qml.MultiControlledX([1, 2, 3, 4], work_wires=work)]) for work in ([], [0]))
    assert verify(plain, declared)
    assert verify(declared, plain)
    assert verify(declared, Tape([qml.MultiControlledX([1, 2, 4, 3])])).status == "different"


def test_a_measurement_of_all_wires_gets_no_new_one():
    tape = Tape([qml.MultiControlledX(range(4), work_wires=[4])], [qml.state()])
    result = optimize(tape, strategy="merge")
    assert result.circuit.wires == tape.wires
    assert any("work wires" in message for message in result.statistics.messages)
