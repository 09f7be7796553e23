"""Writes a PennyLane tape, with the measurements and shots of the original."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import pennylane as qml

from mcr_egraph._formats.builder import each_gate, written_phase
from mcr_egraph._formats.sdks.lowering import changed_body
from mcr_egraph._formats.sdks.pennylane.parameters import gate_with, is_trainable, with_operations
from mcr_egraph._formats.sdks.pennylane.wires import is_dynamic, wires_of
from mcr_egraph._pbc.angles import Angle
from mcr_egraph._pbc.program import Fence, Program

_GATES = {"h": qml.Hadamard, "x": qml.X, "y": qml.Y, "z": qml.Z, "s": qml.S, "t": qml.T, "cx": qml.CNOT, "cz": qml.CZ}


def write(program: Program, original: Any) -> Any:
    order, symbols = _in_order(original.operations), program.symbols
    with qml.QueuingManager.stop_recording():
        operations = list(_operations(program, wires_of(original), symbols))
        start = int(bool(operations) and isinstance(operations[0], qml.operation.StatePrepBase))
        constant, varying = _phases(program, order[:1], symbols)
        operations[start:start] = varying
        operations += constant
        written = qml.tape.QuantumScript(operations)
        if original.batch_size not in (None, written.batch_size):
            operations.append(qml.GlobalPhase([0.0] * original.batch_size))  # the results keep their shape
        lost = [value for value in symbols.values() if is_trainable(value) and not qml.math.ndim(value)]
        if lost and order and not any(map(is_trainable, written.get_parameters(trainable_only=False))):
            operations.insert(start, _on_one_wire(order[:1], 0 * lost[0]))  # derivatives are zero, and not an error
        # A device without wires of its own takes them from the tape, in the order in which they first appear.
        if order != _in_order(operations)[: len(order)]:
            operations[start:start] = [qml.Identity(wire) for wire in order]
        return with_operations(original, operations, program.fences)


def _in_order(operations: list[Any]) -> list[Any]:
    return list(dict.fromkeys(wire for operation in operations for wire in operation.wires if not is_dynamic(wire)))


def _operations(program: Program, wires: list[Any], symbols: Mapping[str, Any]) -> Iterator[Any]:
    for name, detail, qubits in each_gate(program.gates):
        if isinstance(detail, int):
            yield _kept(program.fences[detail], wires, symbols)
            continue
        operands = [wires[qubit] for qubit in qubits]
        if isinstance(detail, Angle):
            yield gate_with(detail, symbols, partial(qml.RZ, wires=operands))
        else:
            yield _GATES[name](operands) if name in _GATES else qml.adjoint(_GATES[name[0]](operands))


def _kept(fence: Fence, wires: list[Any], symbols: Mapping[str, Any]) -> Any:
    """A condition guards one operation, so a new body is a product."""
    kept = fence.payload.operation
    if not isinstance(kept, qml.ops.Conditional) or (body := changed_body(fence)) is None:
        return kept
    parts, own = list(_operations(body, wires, symbols)), [wires[qubit] for qubit in fence.qubits]
    used = {wire for part in parts for wire in part.wires}
    parts += [qml.Identity(wire) for wire in own if wire not in used]
    constant, varying = _phases(body, own[:1], symbols, own[:1])
    return qml.ops.Conditional(kept.meas_val, qml.prod(*constant, *varying, *reversed(parts)))


def _phases(
    program: Program, wire: list[Any], symbols: Mapping[str, Any], constant_on: list[Any] | None = None
) -> tuple[list[Any], list[Any]]:
    """The gates, if any, for the constant part of the global phase, and for the rest."""
    phase = written_phase(program)
    rest = phase.plus(phase.constant, -1)
    constant = [qml.GlobalPhase(Angle(0).plus(phase.constant, -1).radians, constant_on or ())] * any(phase.constant)
    if not phase.symbolic:
        return constant, []
    if not wire:
        return constant, [gate_with(Angle(0).plus(rest, -1), symbols, qml.GlobalPhase)]
    return constant, [gate_with(Angle(0).plus(rest, -2), symbols, partial(_on_one_wire, wire))]


def _on_one_wire(wire: list[Any], angle: Any) -> Any:
    """The phase −angle/2. A trainable ``GlobalPhase`` would break PennyLane's metric tensor and Hessian."""
    return qml.PauliRot(angle, "I", wire)
