import pickle

import numpy as np
import pytest
from qiskit import ClassicalRegister, QuantumCircuit, transpile
from qiskit.circuit import Gate, Instruction, Parameter, ParameterVector, library
from qiskit.circuit.classical import expr, types
from qiskit.quantum_info import Operator, Pauli, SparsePauliOp
from qiskit.transpiler import CouplingMap, PassManager
from qiskit_aer import AerSimulator

from mcr_egraph import optimize, verify
from mcr_egraph.qiskit import MCROptimization

A, B = Parameter("a"), Parameter("b")


def body(*names, clbits=2):
    circuit = QuantumCircuit(2, clbits)
    for name in names:
        getattr(circuit, name)(1)
    return circuit


def built(add, argument):
    circuit = QuantumCircuit(2, 2)
    circuit.measure(0, 0)
    add(circuit, argument)
    return circuit


def evolution(labels):
    return library.PauliEvolutionGate(SparsePauliOp(labels), 0.3, label="same")


def wrapped(operation):
    circuit = QuantumCircuit(operation.num_qubits, name="same")
    circuit.append(operation, circuit.qubits)
    return circuit.to_gate()


BOTH = [0, 1]
PAIRS = {  # how to add an operation, and two arguments that make it differ
    "if body": (lambda c, x: c.if_test((c.clbits[0], 1), body(x), BOTH, BOTH), "x", "z"),
    "else body": (lambda c, x: c.if_else((c.clbits[0], 1), body("h"), body(x), BOTH, BOTH), "x", "z"),
    "if value": (lambda c, x: c.if_test((c.cregs[0], x), body("x"), BOTH, BOTH), 1, 2),
    "if bit": (lambda c, x: c.if_test((c.clbits[x], 1), body("x"), BOTH, BOTH), 0, 1),
    "if operator": (lambda c, x: c.if_test(x(c.cregs[0], 1), body("x"), BOTH, BOTH), expr.less, expr.greater),
    "while body": (lambda c, x: c.while_loop((c.clbits[0], 1), body(x), BOTH, BOTH), "x", "z"),
    "for body": (lambda c, x: c.for_loop(range(3), None, body(x), BOTH, BOTH), "x", "z"),
    "for range": (lambda c, x: c.for_loop(range(x), None, body("t"), BOTH, BOTH), 2, 3),
    "switch label": (lambda c, x: c.switch(c.cregs[0], [(x, body("x"))], BOTH, BOTH), 1, 2),
    "box body": (lambda c, x: c.box(body(x), BOTH, BOTH), "x", "z"),
    "box duration": (lambda c, x: c.box(body("x"), BOTH, BOTH, duration=x), 1, 2),
    "store": (lambda c, x: c.store(c.clbits[1], x), True, False),
    "measured bit": (lambda c, x: c.measure(1, x), 0, 1),
    "delay": (lambda c, x: c.delay(3, 0, x), "ns", "us"),
    "angle": (lambda c, x: c.append(Gate("g", 1, [x]), [0]), 0.3, 0.3 + 1e-11),
    "parameter": (lambda c, x: c.append(Gate("g", 1, [x]), [0]), A, Parameter("a")),
    "matrix": (lambda c, x: c.append(Instruction("g", 1, 0, [np.eye(x)]), [0]), 2, 3),
    "terms": (lambda c, x: c.append(evolution(["XI", x]), BOTH), "ZZ", "ZY"),
    "nested terms": (lambda c, x: c.append(wrapped(evolution(["X", x])).control(annotated=True), BOTH), "Z", "Y"),
}


@pytest.mark.parametrize("name", PAIRS)
def test_operations_that_differ_are_never_equivalent(name):
    add, one, other = PAIRS[name]
    circuit = built(add, one)
    result = pickle.loads(pickle.dumps(optimize(circuit, strategy="merge")))
    assert verify(circuit, built(add, one))
    assert verify(circuit, result.circuit, certificate=result.certificate)
    assert not verify(circuit, built(add, other))


def test_bits_are_matched_by_position():
    one, other = QuantumCircuit(1, 2), QuantumCircuit(1)
    other.add_register(ClassicalRegister(2, "other"))
    for circuit in one, other:
        circuit.measure(0, 1)
    assert verify(one, other)


def program():
    circuit = QuantumCircuit(3, 3, metadata={"mine": 1})
    circuit.h([0, 1, 2])
    circuit.measure(0, 0)
    with circuit.if_test((0, 1)) as otherwise:
        circuit.t([1, 1])
    with otherwise:
        circuit.tdg([1, 1])
    with circuit.for_loop(range(3)) as index:
        circuit.rz(index * 0.4, 2)
        circuit.t([2, 2])
        with circuit.if_test(expr.lift(circuit.clbits[0])):
            circuit.break_loop()
        circuit.rz(index * 0.3, 2)
    with circuit.switch(circuit.clbits[0]) as case, case(case.DEFAULT):
        circuit.t([1, 1])
    circuit.h([1, 2])
    circuit.measure([1, 2], [1, 2])
    return circuit


def counts(circuit):
    return AerSimulator(max_parallel_threads=1).run(circuit, shots=300, seed_simulator=1).result().get_counts()


def test_bodies_are_counted_and_optimized():
    circuit = program()
    result = optimize(circuit)
    assert (result.t_count_before, result.t_count, result.circuit.metadata) == (12, 0, {"mine": 1})
    assert counts(result.circuit) == counts(circuit)
    assert verify(circuit, result.circuit, certificate=result.certificate)
    assert verify(circuit, program())
    assert counts(PassManager([MCROptimization()]).run(circuit)) == counts(circuit)


def test_variables_stay():
    circuit = QuantumCircuit(1)
    flag = circuit.add_var("flag", expr.logic_not(circuit.add_input("given", types.Bool())))
    with circuit.if_test(flag):
        circuit.t([0, 0])
        circuit.store(flag, False)
    result = PassManager([MCROptimization()]).run(circuit)
    assert list(result.iter_vars()) == list(circuit.iter_vars())
    assert result.data[1].operation.blocks[0].count_ops() == {"s": 1, "store": 1}


def test_no_gate_moves_across_a_jump():
    circuit = QuantumCircuit(2, 1)
    with circuit.while_loop((0, 0)):
        circuit.t(1)
        circuit.measure(0, 0)
        with circuit.if_test((0, 1)):
            circuit.continue_loop()
        circuit.tdg(1)
    assert optimize(circuit).t_count == 2


def test_t_gates_in_an_opaque_operation_count():
    inner = QuantumCircuit(1)
    inner.t([0, 0, 0])
    inner.append(evolution(["X", "Z"]), [0])
    circuit = QuantumCircuit(2)
    circuit.append(inner.to_gate().control(annotated=True), BOTH)
    result = optimize(circuit)
    assert (result.t_count, result.optimal) == (3, False)


def test_a_pauli_product_measurement_is_read():
    circuit = QuantumCircuit(2, 1)
    circuit.h(0)
    circuit.append(library.PauliProductMeasurement(Pauli("-ZX")), BOTH, [0])
    assert counts(optimize(circuit).circuit) == {"1": 300}


def test_parameters_merge_and_can_still_be_assigned():
    vector, circuit = ParameterVector("v", 2), QuantumCircuit(2, global_phase=B)
    for angle in A + 0.3, vector[0] * vector[1], B / 3, -A, 2 * vector[0] * vector[1]:
        circuit.rzz(angle, 0, 1)
    result = optimize(circuit)
    assert (result.rotation_count_before, result.rotation_count) == (5, 1)
    assert verify(circuit, result.circuit, certificate=result.certificate)
    for found in result.circuit, PassManager([MCROptimization()]).run(circuit):
        assert Operator(found.assign_parameters([1, 2, 3, 4])) == Operator(circuit.assign_parameters([1, 2, 3, 4]))


def test_parameters_stay_out_of_the_global_phase():
    circuit = QuantumCircuit(2)
    circuit.p(A, 0)
    circuit.rz(B, 1)
    assert optimize(circuit).circuit == circuit


def test_the_layout_stays_and_unused_device_qubits_are_not_borrowed():
    circuit = transpile(body("t", "t", clbits=0), coupling_map=CouplingMap.from_line(5), initial_layout=[3, 1])
    circuit.mcx([0, 1, 2], 3)
    result = optimize(circuit, strategy="merge").circuit
    assert result.layout == circuit.layout
    assert all(result.qubits[4] not in instruction.qubits for instruction in result.data)
