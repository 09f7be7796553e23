import pickle
import random

import numpy as np
import pytest
import sympy
from pytket import Circuit, OpType, Qubit
from pytket.circuit import CircBox
from pytket.predicates import NoMidMeasurePredicate

from mcr_egraph import optimize, verify
from mcr_egraph._formats.circuits import load


def toffolis():
    return Circuit(5).T(4).CCX(0, 1, 2).CCX(2, 3, 1).CCX(0, 1, 2).CCX(0, 1, 3).CCX(2, 1, 3)


def test_final_measurements_cost_nothing_and_stay_final():
    plain, measured = (optimize(circuit, strategy="merge") for circuit in (toffolis(), toffolis().measure_all()))
    assert measured.t_count == plain.t_count
    assert measured.pbc is not None
    assert NoMidMeasurePredicate().verify(measured.circuit)


def test_a_permutation_comes_before_the_measurements():
    explicit = Circuit(3).X(0).T(0).SWAP(0, 1).SWAP(1, 2).T(2).measure_all()
    implicit = explicit.copy()
    implicit.replace_SWAPs()
    result = optimize(implicit).circuit
    assert NoMidMeasurePredicate().verify(result)
    assert verify(explicit, result)
    assert result.qubit_to_bit_map == explicit.qubit_to_bit_map


def test_a_conditional_box_is_optimized():
    circuit = Circuit(3, 2).Measure(0, 0)
    circuit.add_circbox(CircBox(Circuit(2).T(0).CX(0, 1).T(0).add_phase(0.3)), [2, 1], condition=circuit.bits[0])
    result = optimize(circuit)
    assert (result.t_count_before, result.t_count) == (2, 0)
    command = result.circuit.get_commands()[-1]
    found = Circuit(3).add_gate(command.op.op, command.qubits).get_unitary()
    assert np.allclose(found, Circuit(3).S(2).CX(2, 1).add_phase(0.3).get_unitary())
    assert verify(circuit, result.circuit, certificate=result.certificate)


def random_program(seed):
    chance, circuit = random.Random(seed), Circuit(4, 3)
    for _ in range(30):
        (a, b), bit = chance.sample(range(4), 2), chance.randrange(3)
        condition = {"condition_bits": [bit], "condition_value": 1}
        kind, arguments, options = chance.choice(
            [
                *[("T", [a], {}), ("CX", [a, b], {}), ("CZ", [a, b], {}), ("H", [a], {})] * 3,
                *[("Measure", [a, bit], {}), ("Reset", [a], {}), ("add_barrier", [[a, b]], {})],
                *[("T", [a], condition), ("CZ", [a, b], condition), ("Reset", [a], condition)],
                ("add_conditional_barrier", [[a], [], [bit], 1], {}),
                ("add_c_not", [bit, (bit + 1) % 3], {}),
            ]
        )
        getattr(circuit, kind)(*arguments, **options)
    return circuit


@pytest.mark.parametrize("seed", range(8))
def test_a_result_pickles_and_verifies_in_whatever_order_pytket_lists_it(brief, seed):
    circuit = random_program(seed)
    result = pickle.loads(pickle.dumps(optimize(circuit, jobs=1)))
    assert result.circuit.n_gates_of_type(OpType.Conditional) == circuit.n_gates_of_type(OpType.Conditional)
    assert verify(circuit, result.circuit, certificate=result.certificate)


@pytest.mark.parametrize(
    "change", [{"name": "Z"}, {"condition_bits": [1]}, {"condition_value": 0}, {"name": "Reset"}], ids=str
)
def test_conditions_that_differ_are_never_equivalent(change):
    def built(name="X", **options):
        return getattr(Circuit(2, 2).Measure(0, 0), name)(1, **{"condition_bits": [0], "condition_value": 1} | options)

    assert verify(built(), built())
    assert not verify(built(), built(**change))


def test_a_measurement_does_not_pass_a_condition_on_its_bit():
    condition = {"condition_bits": [0], "condition_value": 1}
    assert not verify(Circuit(2, 1).Measure(0, 0).X(1, **condition), Circuit(2, 1).X(1, **condition).Measure(0, 0))


@pytest.mark.parametrize("amount", [0.1 / np.pi, 0.0123456, 1 / 3, 1.2345678901234567, 1e-9])
def test_opposite_angles_cancel(amount):
    assert optimize(Circuit(1).Rz(amount, 0).Rz(-amount, 0), strategy="merge").circuit.n_gates == 0


def test_symbols_merge():
    a, b = sympy.symbols("a b")
    circuit = Circuit(2).Rz(a + 0.1, 0).CX(0, 1).Rz(a * b, 0).Rz(1 / 3 - a, 0).U1(0.7 * a * b, 0).add_phase(b)
    result = optimize(circuit)
    assert result.rotation_count == 1
    assert verify(circuit, result.circuit, certificate=result.certificate)
    for each in circuit, result.circuit:
        each.symbol_substitution({a: 1.7, b: -2.2})
    assert np.allclose(result.circuit.get_unitary(), circuit.get_unitary())


def test_registers_and_created_qubits_are_known():
    circuit = Circuit(1)
    circuit.add_q_register("a", 2)
    circuit.qubit_create(Qubit("a", 1))
    circuit.qubit_discard(Qubit("a", 0))
    program, result = load(circuit), optimize(circuit).circuit
    assert (program.registers, program.zeros) == ({"a": [0, 1], "q": [2]}, [1])
    assert (result.created_qubits, result.discarded_qubits) == (circuit.created_qubits, circuit.discarded_qubits)
