import pyzx
from oracles import same_matrix
from pyzx.circuit import gates

from mcr_egraph import optimize, verify
from mcr_egraph._formats.circuits import load


def holding(qubits, *contents):
    circuit = pyzx.Circuit(qubits)
    circuit.gates = list(contents)
    return circuit


def test_initialised_and_postselected_qubits_stay():
    circuit = holding(2, gates.HAD(0), gates.T(0), gates.CNOT(0, 1), gates.T(1), gates.HAD(1), gates.Measurement(1))
    circuit.initialize_qubits([True, False])
    circuit.postselect_qubits([1])
    result = optimize(circuit).circuit
    assert (result._initialize_qubits, result._postselect_qubits) == ([True, False], [1])
    assert load(circuit).zeros == [0]
    assert verify(circuit, result)
    result.postselect_qubits([0])
    assert not verify(circuit, result)


def test_an_ancilla_lives_between_its_start_and_its_end():
    inside = gates.InitAncilla(1, "+"), gates.T(1), gates.CNOT(0, 1), gates.T(0), gates.T(0), gates.PostSelect(1, "0")
    circuit = holding(1, gates.HAD(0), *inside, gates.T(0))
    result = optimize(circuit)
    assert result.t_count == 2
    found, wanted = (each.to_matrix() for each in (result.circuit, circuit))
    assert same_matrix(found, wanted)


def test_a_conditional_gate_counts_and_is_compared():
    def built(inner):
        return holding(2, gates.Measurement(0, result_symbol="c[0]"), gates.ConditionalGate("c", 1, inner, 1))

    result = optimize(built(gates.T(1)))
    assert (result.t_count, result.circuit.gates) == (1, built(gates.T(1)).gates)
    assert not verify(built(gates.Z(1)), built(gates.NOT(1)))
