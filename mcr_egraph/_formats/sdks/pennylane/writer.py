"""Writes a PennyLane tape, with the measurements and shots of the original."""

from collections.abc import Iterator, Mapping
from typing import Any

import pennylane as qml

from mcr_egraph._formats.builder import each_gate, written_phase
from mcr_egraph._formats.sdks.linear import to_radians
from mcr_egraph._formats.sdks.lowering import changed_body
from mcr_egraph._formats.sdks.pennylane.reader import is_dynamic, wires_of
from mcr_egraph._pbc.angles import Angle
from mcr_egraph._pbc.program import Program

_GATES = {"h": qml.Hadamard, "x": qml.X, "y": qml.Y, "z": qml.Z, "s": qml.S, "t": qml.T, "cx": qml.CNOT, "cz": qml.CZ}


def write(program: Program, original: Any) -> Any:
    with qml.QueuingManager.stop_recording():
        operations = list(_operations(program, wires_of(original), program.symbols))
        if any(phase := written_phase(program)):
            operations.append(qml.GlobalPhase(to_radians(Angle(0).plus(phase, -1), program.symbols)))
        if original.batch_size not in (None, qml.tape.QuantumScript(operations).batch_size):
            operations.append(qml.GlobalPhase([0.0] * original.batch_size))  # the results keep their shape
        # A device without wires of its own takes them from the tape, in the order in which they first appear.
        if (order := _in_order(original.operations)) != _in_order(operations):
            start = int(bool(operations) and isinstance(original.operations[0], qml.operation.StatePrepBase))
            operations[start:start] = [qml.Identity(wire) for wire in order]
    return original.copy(operations=operations)


def _in_order(operations: list[Any]) -> list[Any]:
    return list(dict.fromkeys(wire for operation in operations for wire in operation.wires if not is_dynamic(wire)))


def _operations(program: Program, wires: list[Any], symbols: Mapping[str, Any]) -> Iterator[Any]:
    for name, detail, qubits in each_gate(program.gates):
        if isinstance(detail, int):
            kept, body = program.fences[detail].payload.operation, changed_body(program.fences[detail])
            yield kept if body is None else qml.ops.Conditional(kept.meas_val, _product(body, kept, wires, symbols))
            continue
        operands = [wires[qubit] for qubit in qubits]
        if isinstance(detail, Angle):
            yield qml.RZ(to_radians(detail, symbols), operands)
        else:
            yield _GATES[name](operands) if name in _GATES else qml.adjoint(_GATES[name[0]](operands))


def _product(body: Program, kept: Any, wires: list[Any], symbols: Mapping[str, Any]) -> Any:
    """A condition guards one operation."""
    parts = list(_operations(body, wires, symbols))
    used = {wire for part in parts for wire in part.wires}
    parts += [qml.Identity(wire) for wire in kept.wires if wire not in used]
    if any(phase := written_phase(body)):
        parts.append(qml.GlobalPhase(to_radians(Angle(0).plus(phase, -1), symbols), kept.wires[:1]))
    return qml.prod(*reversed(parts))
