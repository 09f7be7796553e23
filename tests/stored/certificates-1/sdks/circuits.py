"""The SDK circuits whose certificates are stored here. Each function builds one, and must stay as it is."""

from fractions import Fraction
from uuid import UUID

import pytket
import pyzx
import sympy
from pytket.circuit import CircBox, Op, OpType, PauliExpBox, QControlBox
from pytket.pauli import Pauli
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter
from qiskit.circuit.library import PauliEvolutionGate, PermutationGate, SGate, TGate
from qiskit.quantum_info import Clifford, SparsePauliOp


def _toffolis(circuit):
    circuit.ccx(0, 1, 2)
    circuit.t(1)
    circuit.ccx(0, 1, 3)


def qiskit_operations():
    circuit, bell = QuantumCircuit(5), QuantumCircuit(2)
    bell.h(0)
    bell.cx(0, 1)
    for operation, qubits in [
        (Clifford(bell), [0, 1]),
        (PermutationGate([2, 0, 1]), [1, 2, 3]),
        (SGate().control(1, annotated=True), [0, 4]),
        (TGate().inverse(annotated=True), [2]),
        (PauliEvolutionGate(SparsePauliOp(["XX", "ZZ"]), 0.3), [3, 4]),
    ]:
        _toffolis(circuit)
        circuit.append(operation, qubits)
    _toffolis(circuit)
    return circuit


def qiskit_controls():
    circuit = QuantumCircuit(6)
    _toffolis(circuit)
    circuit.mcx([0, 1, 2], 3)
    circuit.mcx([0, 1, 2], 4, ctrl_state=5)
    circuit.mcp(0.3, [0, 1], 5)
    circuit.cx(0, 1, ctrl_state=0)
    circuit.cu(0.1, 0.2, 0.3, 0.4, 1, 2)
    circuit.r(0.1, 0.2, 3)
    circuit.ecr(2, 3)
    return circuit


def qiskit_program():
    circuit, angle = QuantumCircuit(4, 2), Parameter("a", uuid=UUID(int=1))
    _toffolis(circuit)
    circuit.rz(angle, 0)
    circuit.crx(2 * angle, 0, 1)
    _toffolis(circuit)
    circuit.measure(3, 0)
    with circuit.if_test((0, 1)):
        circuit.t([0, 0])
    _toffolis(circuit)
    with circuit.for_loop(range(3)):
        circuit.t(1)
    with circuit.box():
        circuit.t(2)
    circuit.reset(3)
    _toffolis(circuit)
    circuit.measure_all()
    return circuit


def pytket_measured():
    circuit = pytket.Circuit(5).T(4).CCX(0, 1, 2).CCX(2, 3, 1).CCX(0, 1, 2).CCX(0, 1, 3).CCX(2, 1, 3)
    return circuit.add_barrier([0, 1, 2, 3, 4]).measure_all()


def pytket_permuted():
    circuit = pytket.Circuit(3).CCX(0, 1, 2).SWAP(0, 2).CCX(2, 1, 0).T(1).SWAP(0, 1).T(0)
    circuit.replace_SWAPs()
    return circuit.measure_all()


def pytket_boxes():
    every = [0, 1, 2, 3, 4]
    circuit = pytket.Circuit(5, 1).add_circbox(CircBox(pytket.Circuit(3).CCX(0, 1, 2).T(0)), [2, 0, 1])
    circuit.add_gate(OpType.CnX, [0, 1, 2, 3]).V(0).ISWAPMax(0, 1).TK1(0.25, 0.5, 0.25, 2)
    circuit.add_gate(PauliExpBox([Pauli.X, Pauli.Y], 0.25), [0, 1])
    circuit.add_gate(QControlBox(Op.create(OpType.S), 1), [3, 4]).add_barrier(every)
    circuit.Rz(sympy.Symbol("a"), 0).add_barrier(every).CCX(0, 1, 2).add_barrier(every)
    circuit.Measure(4, 0).T(0, condition_bits=[0], condition_value=1).add_barrier(every)
    return circuit.CCX(0, 1, 2).CCX(0, 1, 3)


def pyzx_measured():
    circuit = pyzx.Circuit(4, bit_amount=1)
    circuit.add_gate("TOF", 0, 1, 2)
    circuit.add_gate("YPhase", 3, Fraction(1, 4))
    circuit.add_gate("CCZ", 0, 1, 3)
    circuit.add_gate("Measurement", 3, result_symbol="c[0]")
    circuit.add_gate("TOF", 0, 1, 2)
    circuit.add_gate("TOF", 1, 0, 2)
    return circuit
