"""Writes a ``QuantumCircuit``, with all that the original had around its gates."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from qiskit import QuantumCircuit
from qiskit.circuit import CircuitInstruction, Instruction
from qiskit.circuit.library import PhaseGate, RZGate, get_standard_gate_name_mapping

from mcr_egraph._formats.builder import each_gate, written_phase
from mcr_egraph._formats.sdks.linear import to_radians
from mcr_egraph._pbc.angles import Angle, total
from mcr_egraph._pbc.program import Program
from mcr_egraph._pbc.symbols import linear
from mcr_egraph._pbc.values import HALF, ZERO

NOTES = "mcr_egraph"  # the key of a program's notes in the metadata
_GATES = get_standard_gate_name_mapping()


def write(program: Program, original: QuantumCircuit) -> QuantumCircuit:
    circuit = _filled(program, original, range(original.num_qubits), range(original.num_clbits), program.symbols)
    left = set(circuit.parameters)  # the user will still assign to those that have cancelled
    circuit.global_phase = sum((0 * p for p in original.parameters if p not in left), circuit.global_phase)
    if program.notes:
        circuit.metadata = {**circuit.metadata, NOTES: [*circuit.metadata.get(NOTES, ()), *program.notes]}
    return circuit


def _filled(
    program: Program, like: QuantumCircuit, qubits: Sequence[int], clbits: Sequence[int], symbols: Mapping[str, Any]
) -> QuantumCircuit:
    """A circuit with the wires of `like`, which have these numbers in the program."""
    circuit = like.copy_empty_like()
    owed, as_p = dict(linear(program.phase.rest).terms), list[Angle]()
    qubit_at, bit_at = dict(zip(qubits, like.qubits, strict=True)), dict(zip(clbits, like.clbits, strict=True))
    for name, detail, operands in each_gate(program.gates):
        if not isinstance(detail, int):
            gate = _GATES[name]
            if isinstance(detail, Angle):
                kind = RZGate if not detail.symbolic or _pays(owed, detail) else PhaseGate
                gate = kind(to_radians(detail, symbols))
                as_p += [detail] * (kind is PhaseGate)
            circuit._append(CircuitInstruction(gate, [qubit_at[qubit] for qubit in operands]))
            continue
        fence = program.fences[detail]
        operation, operands, bits = fence.payload.operation
        if fence.bodies:
            pairs = zip(fence.bodies, operation.blocks, strict=True)
            operation = operation.replace_blocks([_filled(*pair, operands, bits, symbols) for pair in pairs])
        elif isinstance(operation, Instruction):
            operation = operation.copy()
        circuit.append(operation, [qubit_at[qubit] for qubit in operands], [bit_at[bit] for bit in bits])
    circuit.global_phase = to_radians(total([(written_phase(program), 1), *((a, -HALF) for a in as_p)]), symbols)
    return circuit


def _pays(owed: dict[str, Fraction], angle: Angle) -> bool:
    """Whether an Rz, rather than a P, takes symbols out of the global phase. If so, it is booked in `owed`.

    Qiskit takes seconds to assign values to a phase with a thousand parameters.
    """
    after = {name: owed.get(name, 0) + factor / 2 for name, factor in linear(angle.rest).terms}
    pays = sum(abs(factor) - abs(owed.get(name, ZERO)) for name, factor in after.items()) < 0
    owed.update(after if pays else {})
    return pays
