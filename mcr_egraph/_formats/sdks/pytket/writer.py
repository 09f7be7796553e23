"""Writes a ``pytket.Circuit``, with the qubits and bits of the original."""

from collections.abc import Mapping, Sequence
from typing import Any

from pytket import Circuit, OpType
from pytket.circuit import CircBox

from mcr_egraph._formats.builder import each_gate, written_phase
from mcr_egraph._formats.sdks.linear import to_half_turns
from mcr_egraph._formats.sdks.lowering import changed_body
from mcr_egraph._formats.sdks.pytket.kept import put, unwrapped, wrapped
from mcr_egraph._pbc.angles import Angle
from mcr_egraph._pbc.program import Fence, Program

_WRITTEN = ("H", "X", "Y", "Z", "S", "Sdg", "T", "Tdg", "CX", "CZ", "Rz")
_TYPES = {name.lower(): getattr(OpType, name) for name in _WRITTEN}


def write(program: Program, original: Circuit) -> Circuit:
    circuit = Circuit() if original.name is None else Circuit(name=original.name)
    for qubit in original.qubits:
        circuit.add_qubit(qubit)
    for bit in original.bits:
        circuit.add_bit(bit)
    for qubit in original.created_qubits:
        circuit.qubit_create(qubit)
    _fill(circuit, program, original.qubits, program.symbols)
    for qubit in original.discarded_qubits:
        circuit.qubit_discard(qubit)
    return circuit


def _fill(circuit: Circuit, program: Program, units: Any, symbols: Mapping[str, Any]) -> None:
    circuit.add_phase(to_half_turns(written_phase(program), symbols))
    for name, detail, qubits in each_gate(program.gates):
        if isinstance(detail, int):
            put(circuit, *_operation(program.fences[detail], units, symbols))
        else:
            angles = [to_half_turns(detail, symbols)] if isinstance(detail, Angle) else []
            circuit.add_gate(_TYPES[name], angles, [units[qubit] for qubit in qubits])


def _operation(fence: Fence, units: Sequence[Any], symbols: Mapping[str, Any]) -> tuple[Any, list[Any]]:
    """A condition guards one operation, so a new body becomes a box."""
    (command,) = fence.payload.operation.get_commands()
    if (body := changed_body(fence)) is None:
        return command.op, command.args
    inner = Circuit(len(fence.qubits))
    _fill(inner, body, dict(zip(fence.qubits, inner.qubits, strict=True)), symbols)
    alone = inner.n_gates == 1 and inner.n_qubits == 1 and not inner.phase
    op = wrapped(unwrapped(command.op)[0], inner.get_commands()[0].op if alone else CircBox(inner))
    return op, [*command.args[: len(fence.payload.reads)], *(units[qubit] for qubit in fence.qubits)]
