"""Writes a ``cirq.Circuit``, on the qubits of the original."""

import cmath
from collections.abc import Iterator, Mapping
from typing import Any

import cirq
import sympy

from mcr_egraph._formats.builder import each_gate
from mcr_egraph._formats.sdks.linear import to_half_turns
from mcr_egraph._formats.sdks.lowering import changed_body
from mcr_egraph._pbc.angles import Angle
from mcr_egraph._pbc.program import Program

_GATES = {"h": cirq.H, "x": cirq.X, "y": cirq.Y, "z": cirq.Z, "cx": cirq.CX, "cz": cirq.CZ}
_GATES |= {"s": cirq.S, "sdg": cirq.S**-1, "t": cirq.T, "tdg": cirq.T**-1}


def write(program: Program, original: cirq.AbstractCircuit) -> cirq.AbstractCircuit:
    qubits = sorted(original.all_qubits())
    circuit = _circuit(program, qubits, qubits, program.symbols)
    if tags := [*original.tags, *program.notes]:
        circuit = circuit.with_tags(*tags)
    return circuit.freeze() if isinstance(original, cirq.FrozenCircuit) else circuit


def _circuit(program: Program, qubits: list[Any], own: list[Any], symbols: Mapping[str, Any]) -> cirq.Circuit:
    """A circuit has only the qubits that it acts on, so those of `own` that are left idle get an identity."""
    operations = list(_operations(program, qubits, symbols))
    used = {qubit for operation in operations for qubit in operation.qubits}
    return cirq.Circuit([cirq.I(qubit) for qubit in own if qubit not in used], operations)


def _operations(program: Program, qubits: list[Any], symbols: Mapping[str, Any]) -> Iterator[cirq.Operation]:
    if program.phase.symbolic:
        yield cirq.global_phase_operation(sympy.exp(sympy.I * sympy.pi * to_half_turns(program.phase, symbols)))
    elif any(program.phase):
        yield cirq.global_phase_operation(cmath.exp(1j * program.phase.radians))
    for name, detail, operands in each_gate(program.gates):
        if not isinstance(detail, int):
            gate = cirq.Z ** to_half_turns(detail, symbols) if isinstance(detail, Angle) else _GATES[name]
            yield gate.on(*(qubits[qubit] for qubit in operands))
            continue
        kept, body = program.fences[detail].payload.operation, changed_body(program.fences[detail])
        if body is not None:  # a condition guards one operation
            inner = _circuit(body, qubits, kept.qubits, symbols).freeze()
            parts = list(inner.all_operations())
            guarded = parts[0] if len(parts) == 1 else cirq.CircuitOperation(inner)
            kept = guarded.with_classical_controls(*sorted(kept.classical_controls, key=repr))
        yield kept
