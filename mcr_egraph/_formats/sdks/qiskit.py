"""Converts to and from ``qiskit.QuantumCircuit``."""

from qiskit import QuantumCircuit
from qiskit.circuit import Barrier, CircuitInstruction, ControlFlowOp, Instruction
from qiskit.circuit.library import RZGate, get_standard_gate_name_mapping

from mcr_egraph._formats.builder import Builder, each_gate
from mcr_egraph._formats.qasm.definitions import standard_gates
from mcr_egraph._formats.qasm.expressions import real
from mcr_egraph._formats.reading import Reading
from mcr_egraph._limits import MAX_NESTING
from mcr_egraph._pbc.angles import Angle
from mcr_egraph._pbc.program import Program

_NAMES = {"rcccx": "rc3x", "c3sx": "c3sqrtx", "global_phase": "gphase"}


def read(circuit: QuantumCircuit, reading: Reading) -> Program:
    builder = Builder(reading)
    _add(builder, circuit, circuit, [builder.add_qubit(f"q[{q}]") for q in range(circuit.num_qubits)], 0)
    return builder.program("qiskit", "<QuantumCircuit>")


def _add(builder: Builder, root: QuantumCircuit, circuit: QuantumCircuit, wires: list[int], depth: int) -> None:
    if depth > MAX_NESTING:
        raise ValueError(f"gates nest deeper than the limit of {MAX_NESTING} definitions")
    place = dict(zip(circuit.qubits, wires, strict=True))
    for instruction in circuit.data:
        qubits = [place[qubit] for qubit in instruction.qubits]
        name = _NAMES.get(instruction.name, instruction.name)
        if instruction.is_standard_gate() and name in standard_gates() and not instruction.is_parameterized():
            values = [real(float(parameter)) for parameter in instruction.params]
            builder.add(builder.standard(name, values, len(qubits)), qubits)
        elif (definition := _definition(instruction)) is not None:
            _add(builder, root, definition, qubits, depth + 1)
        else:
            builder.add_opaque(instruction.replace(qubits=[root.qubits[qubit] for qubit in qubits]))


def _definition(instruction: CircuitInstruction) -> QuantumCircuit | None:
    """What an instruction is made of, unless it must stay whole."""
    operation = instruction.operation
    if instruction.clbits or isinstance(operation, Barrier | ControlFlowOp) or not isinstance(operation, Instruction):
        return None
    return None if instruction.is_parameterized() else operation.definition


def write(program: Program, original: QuantumCircuit) -> QuantumCircuit:
    circuit, gates = original.copy_empty_like(), get_standard_gate_name_mapping()
    for name, detail, qubits in each_gate(program.gates):
        if isinstance(detail, int):
            fence = program.fences[detail].payload
            circuit.append(
                fence.operation.copy() if isinstance(fence.operation, Instruction) else fence.operation,
                fence.qubits,
                fence.clbits,
            )
        else:
            circuit.append(RZGate(detail.radians) if isinstance(detail, Angle) else gates[name], qubits)
    return circuit
