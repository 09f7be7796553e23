from fractions import Fraction

import pytest
import pytket
import pyzx
from oracles import PAIRS, as_qiskit, matrix, random_qasm, same_circuit, same_matrix, t_gates
from pytket.circuit import CircBox
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister
from qiskit.circuit.library import XGate, get_standard_gate_name_mapping
from qiskit.circuit.random import random_circuit
from qiskit.synthesis import adder_ripple_v95
from qiskit.transpiler import PassManager

from mcr_egraph import PBC, optimize
from mcr_egraph.qiskit import MCROptimization


def test_each_standard_gate_of_qiskit():
    for name, gate in get_standard_gate_name_mapping().items():
        if name not in ("measure", "reset", "delay"):
            circuit = QuantumCircuit(4)
            bound = gate.base_class(*[0.3, -1.1, 2.5, 0.7][: len(gate.params)])
            circuit.append(bound, [2, 0, 3, 1][: gate.num_qubits])
            result = optimize(circuit, strategy="merge").circuit
            assert set(result.count_ops()) <= {"h", "x", "y", "z", "s", "sdg", "t", "tdg", "rz", "cx", "cz"}
            assert same_matrix(matrix(result), matrix(circuit)), name


def test_a_qiskit_circuit_comes_back_and_is_left_alone(brief):
    circuit = random_circuit(4, 4, max_operands=3, seed=2)
    circuit.append(XGate().control(2, ctrl_state=1, annotated=False), [0, 1, 2])
    circuit.append(adder_ripple_v95(1, "half").to_gate(), [3, 1, 0])
    copy = circuit.copy()
    assert same_circuit(optimize(circuit).circuit, copy)
    assert circuit == copy


def test_qiskit_registers_and_fences_survive():
    b, a, c = QuantumRegister(2, "b"), QuantumRegister(1, "a"), ClassicalRegister(1, "c")
    circuit = QuantumCircuit(b, a, c, name="mine", global_phase=0.5)
    circuit.t([b[0], b[0]])
    circuit.delay(5, a)
    circuit.measure(b[1], c)
    with circuit.if_test((c, 1)):
        circuit.x(a)
    circuit.barrier()
    circuit.reset(b[0])
    result = optimize(circuit).circuit
    assert (result.name, result.qregs, result.cregs, result.global_phase) == ("mine", [b, a], [c], 0.5)
    assert (result.data[0].name, result.data[1:]) == ("s", circuit.data[2:])


def test_the_pass_works_in_a_pass_manager():
    circuit = as_qiskit(PBC.from_paulis([f"I{pair}" for pair in [*PAIRS, "ZI"]]).to_qasm())
    manager = PassManager([MCROptimization(seed=1)])
    assert same_circuit(manager.run(circuit), circuit)
    circuit.add_register(ClassicalRegister(3))
    circuit.measure(range(3), range(3))
    result = manager.run(circuit)
    assert (t_gates(result), result.count_ops()["measure"]) == (1, 3)


def test_a_pytket_circuit_comes_back():
    box = CircBox(pytket.Circuit(2).T(0).CX(0, 1).Rz(0.3, 1))
    circuit = pytket.Circuit(3, name="mine").CCX(0, 1, 2).TK1(0.1, 0.25, 0.3, 0).add_circbox(box, [2, 0])
    circuit.ZZPhase(0.25, 1, 2).YYPhase(0.1, 0, 1).ISWAPMax(0, 1).V(1).CRy(0.5, 2, 1).SWAP(0, 2).PhasedX(0.2, 0.3, 1)
    circuit.replace_SWAPs()
    copy = circuit.copy()
    result = optimize(circuit).circuit
    assert (result.name, result.qubits, circuit) == ("mine", circuit.qubits, copy)
    assert same_matrix(result.get_unitary(), circuit.get_unitary())


def test_pytket_fences_survive():
    circuit = pytket.Circuit(1, 1).T(0).T(0).Measure(0, 0).X(0, condition_bits=[0], condition_value=1)
    circuit.add_barrier([0]).Reset(0)
    commands = optimize(circuit).circuit.get_commands()
    assert (commands[0].op.type.name, commands[1:]) == ("S", circuit.get_commands()[2:])


@pytest.mark.parametrize("seed", range(4))
def test_a_pyzx_circuit_comes_back(brief, seed):
    circuit = pyzx.Circuit.from_qasm(random_qasm(seed, 4, 50))
    circuit.add_gate("YPhase", 0, Fraction(1, 4))
    circuit.add_gate("XPhase", 1, Fraction(1, 3))
    circuit.add_gate("CCZ", 0, 1, 2)
    gates = list(circuit.gates)
    result = optimize(circuit)
    assert same_matrix(result.circuit.to_matrix(strategy="naive"), circuit.to_matrix(strategy="naive"))
    assert (result.circuit.tcount(), circuit.gates) == (result.t_count + result.rotation_count, gates)


def test_other_objects_are_refused():
    with pytest.raises(TypeError, match="not list"):
        optimize(PAIRS)
