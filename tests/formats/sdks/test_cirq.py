import cirq
import numpy as np
import pytest
import sympy

from mcr_egraph import InputError, optimize, verify
from mcr_egraph._formats.circuits import in_form_of, load

Q = cirq.LineQubit.range(6)
A, B = sympy.symbols("a b")


def assert_same_matrix(one, other):
    matrices = (cirq.resolve_parameters(each, {A: 2.7, B: -0.35}).unitary() for each in (one, other))
    assert np.allclose(*matrices, rtol=0, atol=1e-9)


def assert_expanded_exactly(operation):
    for circuit in cirq.Circuit(operation), cirq.Circuit(operation.controlled_by(Q[5], control_values=[0])):
        program = load(circuit)
        assert not program.fences
        assert_same_matrix(in_form_of(circuit, program), circuit)


def test_a_repeated_subcircuit():
    inner = cirq.FrozenCircuit(cirq.T(Q[0]), cirq.CX(Q[0], Q[1]) ** A, cirq.H(Q[0]))
    assert_expanded_exactly(cirq.CircuitOperation(inner, repetitions=-3, qubit_map={Q[0]: Q[3]}, param_resolver={A: B}))


def test_the_circuit_keeps_its_class_its_idle_qubits_and_its_phase():
    a, b, c = cirq.NamedQubit("a"), cirq.GridQubit(0, 1), cirq.LineQubit(7)
    circuit = cirq.FrozenCircuit(cirq.TOFFOLI(a, b, c), cirq.TOFFOLI(b, a, c), cirq.rz(0.3)(a))
    result = optimize(circuit)
    assert (type(result.circuit), result.circuit.all_qubits()) == (cirq.FrozenCircuit, {a, b, c})
    assert (result.t_count_before, result.t_count) == (14, 0)
    assert_same_matrix(result.circuit, circuit)


def test_measurements_conditions_and_noise_stay():
    twice = cirq.CircuitOperation(cirq.FrozenCircuit(cirq.T(Q[1]), cirq.T(Q[1])))
    kept = [cirq.measure(Q[0], key="m"), cirq.depolarize(0.1)(Q[2]), cirq.X(Q[3]).with_classical_controls("m")]
    circuit = cirq.Circuit(cirq.T(Q[0]), kept, twice.with_classical_controls("m"), cirq.T(Q[0]), cirq.reset(Q[3]))
    result = optimize(circuit)
    assert (result.t_count_before, result.t_count) == (4, 0)
    assert {*kept, cirq.S(Q[1]).with_classical_controls("m")} <= set(result.circuit.all_operations())
    assert verify(circuit, result.circuit, certificate=result.certificate)


def test_operations_that_differ_are_never_equivalent():
    def ending(*operations):
        return cirq.Circuit(cirq.I.on_each(Q[:2]), cirq.measure(Q[0], key="m"), cirq.measure(Q[1], key="n"), operations)

    for one, other in [
        (cirq.X(Q[1]).with_classical_controls("m"), cirq.Z(Q[1]).with_classical_controls("m")),
        (cirq.X(Q[1]).with_classical_controls("m"), cirq.X(Q[1]).with_classical_controls("n")),
        (cirq.measure(Q[0], key="k"), cirq.measure(Q[0], key="k", invert_mask=(True,))),
        (cirq.depolarize(0.1)(Q[0]), cirq.depolarize(0.2)(Q[0])),
    ]:
        assert verify(ending(one), ending(one))
        assert not verify(ending(one), ending(other))


def test_a_qutrit_is_refused():
    with pytest.raises(InputError, match="3 levels"):
        optimize(cirq.Circuit(cirq.XPowGate(dimension=3)(cirq.LineQid(0, 3))))
