"""Gates of a user's own, whose decompositions allocate qubits or measure."""

import random

import cirq
import numpy as np
import pytest

from mcr_egraph import optimize, verify
from mcr_egraph._formats.circuits import in_form_of, load

Q = cirq.LineQubit.range(6)


class Own(cirq.Gate):
    def __init__(self, width, ancillas, parts, borrowed=False):
        self.width, self.ancillas, self.parts, self.borrowed = width, ancillas, parts, borrowed

    def _num_qubits_(self):
        return self.width

    def _decompose_with_context_(self, qubits, context):
        manager = context.qubit_manager
        return self.parts(*qubits, *(manager.qborrow if self.borrowed else manager.qalloc)(self.ancillas))


def around(compute, middle):
    return [*compute, middle, *compute[::-1]]


PARITY = Own(2, 1, lambda a, b, w: around([cirq.CX(a, w), cirq.CX(b, w)], cirq.T(w)))
GATES = {
    "parity": PARITY,
    "and": Own(4, 1, lambda a, b, c, t, w: around([cirq.X(a), cirq.CCX(a, b, w)], cirq.CCX(c, w, t))),
    "sign": Own(3, 2, lambda a, b, c, v, w: around([cirq.CCX(a, b, v), cirq.CCX(v, c, w)], cirq.Z(w))),
    "borrowed": Own(4, 1, lambda a, b, c, t, w: [cirq.CCX(c, w, t), cirq.CCX(a, b, w)] * 2, borrowed=True),
    "control": Own(3, 1, lambda a, b, t, w: around([cirq.CX(a, w), cirq.CX(b, w)], cirq.H(t).controlled_by(w))),
    "nested": Own(3, 1, lambda a, b, c, w: around([cirq.CX(a, w), cirq.CX(c, w)], PARITY(w, b))),
}


@pytest.mark.parametrize("name", GATES)
def test_an_ancilla_that_holds_a_function_of_the_bits_is_taken_out(name):
    operation = GATES[name].on(*Q[: GATES[name].width])
    for form in operation, operation.controlled_by(Q[5]), cirq.inverse(operation):
        circuit = cirq.Circuit(form)
        program = load(circuit)
        assert not program.fences
        assert np.allclose(in_form_of(circuit, program).unitary(), circuit.unitary(), rtol=0, atol=1e-9)


def test_random_gates_are_taken_apart_rightly_or_not_at_all(monkeypatch):
    monkeypatch.setattr("mcr_egraph._formats.sdks.cirq.decompositions.WIDEST", 0)  # as for a wide gate
    source, expanded = random.Random(0), 0
    flips, others = [cirq.X, cirq.CX, cirq.CX, cirq.CCX], [cirq.T, cirq.CZ, cirq.CZ**0.5, cirq.CCZ, cirq.H, cirq.CX]
    for _ in range(60):
        gates = [*source.choices(flips, k=7), source.choice(others)]
        places = [source.sample(range(5), gate.num_qubits()) for gate in gates]

        def parts(*qubits, gates=gates, places=places):
            *compute, middle = (gate.on(*(qubits[i] for i in own)) for gate, own in zip(gates, places, strict=True))
            return around(compute, middle)

        circuit = cirq.Circuit(Own(3, 2, parts).on(*Q[:3]))
        if not (program := load(circuit)).fences:
            expanded += 1
            assert np.allclose(in_form_of(circuit, program).unitary(), circuit.unitary(), rtol=0, atol=1e-9)
    assert expanded > 15


def test_its_t_gates_are_counted_and_merged():
    circuit = cirq.Circuit([PARITY(*Q[:2])] * 3)
    result = optimize(circuit)
    assert (result.t_count_before, result.t_count, result.circuit.all_qubits()) == (3, 1, set(Q[:2]))
    assert verify(circuit, result.circuit, certificate=result.certificate)


def test_an_ancilla_that_is_needed_leaves_the_gate_whole_but_counted():
    phase_of_and = Own(2, 1, lambda a, b, w: around([cirq.CCX(a, b, w)], cirq.T(w)))
    measured = Own(1, 1, lambda a, w: [cirq.CX(a, w), cirq.T(w), cirq.H(w), cirq.measure(w, key="m")])
    for operation, t_count in (phase_of_and(*Q[:2]), 15), (measured(Q[0]), 1):
        result = optimize(cirq.Circuit(operation))
        assert (result.t_count, list(result.circuit.all_operations())) == (t_count, [operation])


def test_a_gate_that_measures_is_expanded():
    gate = Own(1, 0, lambda a: [cirq.T(a), cirq.measure(a, key="m")])
    result = optimize(cirq.Circuit(cirq.T(Q[0]), gate(Q[0])))
    assert (result.t_count_before, result.t_count) == (2, 0)
    assert cirq.measurement_key_names(result.circuit) == {"m"}
