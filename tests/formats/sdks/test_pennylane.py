import numpy as np
import pennylane as qml
import pytest

from mcr_egraph import optimize, verify
from mcr_egraph.pennylane import mcr_optimization


def nodes(function, **options):
    node = qml.QNode(function, qml.device("default.qubit"), **options)
    return node, mcr_optimization(node, jobs=1)


def test_the_state_keeps_its_phase_and_the_order_of_its_wires():
    def circuit():
        qml.StatePrep(np.array([0.6, 0.8j]), "z")
        qml.H("b"), qml.H("a"), qml.Toffoli(["b", "a", "idle"]), qml.Toffoli(["a", "b", "idle"])
        qml.RZ(0.3, "a"), qml.T("z"), qml.CNOT(["z", "b"]), qml.T("z")
        return qml.state()

    node, optimized = nodes(circuit)
    assert np.allclose(optimized(), node())
    assert optimize(qml.workflow.construct_tape(node)()).t_count == 0


@pytest.mark.parametrize("method", ["backprop", "parameter-shift"])
def test_derivatives_pass_through(method):
    def circuit(angles):
        a, b, c = angles
        qml.H(0), qml.RZ(a, 0), qml.CRX(b, [0, 1]), qml.RZ(2 * a, 0), qml.PhaseShift(b, 1)
        qml.RY(c, 1), qml.adjoint(qml.RY(c, 1)), qml.Rot(a, b, 0.3, 1)
        return qml.expval(qml.X(0) @ qml.Y(1))

    angles = qml.numpy.array([np.pi / 4, 0.0, 0.7], requires_grad=True)
    node, optimized = nodes(circuit, diff_method=method)
    assert np.allclose(qml.grad(optimized)(angles), qml.grad(node)(angles))
    assert np.any(qml.grad(node)(angles))


@pytest.mark.parametrize("sign", [1, -1])
def test_a_batch_keeps_its_shape(sign):
    def circuit(angles):
        qml.RX(angles, 0), qml.RX(angles, 0) if sign > 0 else qml.adjoint(qml.RX(angles, 0))
        return qml.probs(0)

    node, optimized = nodes(circuit)
    angles = np.array([0.1, 0.2, 0.3])
    assert optimized(angles).shape == (3, 2)
    assert np.allclose(optimized(angles), node(angles))


def test_measurements_and_conditions_stay():
    def circuit():
        qml.H(0), qml.H(1), qml.T(0)
        outcome = qml.measure(0)
        qml.cond(outcome, qml.RY)(0.3, 1)
        qml.cond(outcome == 0, qml.CRZ)(np.pi, [0, 1])
        qml.measure(0, reset=True), qml.T(1)
        return qml.expval(qml.X(1)), qml.probs(op=outcome)

    node, optimized = nodes(circuit)
    assert np.allclose(np.hstack(optimized()), np.hstack(node()))
    tape = qml.workflow.construct_tape(node)()
    result = optimize(tape)
    assert verify(tape, result.circuit, certificate=result.certificate)


def test_a_condition_gets_its_optimized_gate():
    outcome = qml.measure(0)
    guarded = qml.ops.Conditional(outcome, qml.prod(qml.T(1), qml.H(2), qml.T(1)))
    tape = qml.tape.QuantumScript([qml.H(0), qml.H(1), *outcome.measurements, guarded], [qml.expval(qml.Y(1))])
    result = optimize(tape)
    assert (result.t_count_before, result.t_count) == (2, 0)
    assert np.allclose(qml.execute([tape, result.circuit], qml.device("default.qubit")), 0.5)


def test_an_evolution_of_terms_that_do_not_commute_is_left():
    tape = qml.tape.QuantumScript([qml.evolve(qml.X(0) + qml.Z(0), 0.3)])
    assert optimize(tape).circuit.operations == tape.operations
    assert not verify(tape, qml.tape.QuantumScript([qml.evolve(qml.X(0) + qml.Y(0), 0.3)]))
