"""Holds what Qiskit says a gate is made of against what it says the gate does.

A definition may drop a phase, be rounded, or date from before the gate's parameters were assigned.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import CircuitInstruction, ControlledGate, Gate, Instruction, Parameter
from qiskit.exceptions import QiskitError
from qiskit.quantum_info import Statevector

from mcr_egraph._decompositions.steps import Step, Unexpanded
from mcr_egraph._formats.sdks.exactness import ERROR, WIDEST, corrected, points, probe

NO_VALUE = (QiskitError, TypeError, ValueError, ArithmeticError)  # how Qiskit says that there is no matrix or number
_CONTROL_ERROR = 1e-6  # Qiskit accepts its synthesis of a controlled matrix within a tenth of this


def has_matrix(operation: Any) -> bool:
    """Whether it has one of its own, which Qiskit takes before its definition."""
    return (
        hasattr(operation, "__array__") or getattr(type(operation), "to_matrix", Gate.to_matrix) is not Gate.to_matrix
    )


def parameters_of(operation: Any) -> set[Parameter]:
    return {parameter for value in operation.params for parameter in getattr(value, "parameters", ())}


def fresh(base: Any) -> Any:
    """The base of a controlled gate, less a definition that assigning parameters has not reached."""
    if isinstance(base, Instruction) and base.params and type(base)._define is not Instruction._define:
        base = base.copy()
        base.definition = None
    return base


def definition_of(operation: Any) -> QuantumCircuit | None:
    try:
        definition = getattr(operation, "definition", None)
    except (QiskitError, TypeError):  # as of a gate whose matrix has unbound parameters
        return None
    if isinstance(operation, ControlledGate) and set(getattr(definition, "parameters", ())) - parameters_of(operation):
        raise Unexpanded(inexact=True)
    return definition


def checked(steps: list[Step], operation: Any, definition: QuantumCircuit) -> list[Step]:
    """The steps of the definition, with the phase of the gate's own matrix. Raises Unexpanded if they differ more."""
    if not (has_matrix(operation) and 0 < operation.num_qubits <= WIDEST):
        return steps
    if definition.parameters and CircuitInstruction(operation).is_standard_gate():
        return steps
    state = probe(operation.num_qubits)
    try:
        pairs = [(_applied(parts, state), gate.to_matrix() @ state) for gate, parts in _samples(operation, definition)]
    except NO_VALUE:
        raise Unexpanded(steps, inexact=True) from None
    return corrected(steps, *map(np.concatenate, zip(*pairs, strict=True)))


def is_its_base(gate: ControlledGate) -> bool:
    """Whether a gate that ``control`` made does what its base gate says. That of a CUGate lacks a phase."""
    base, doubtful = gate.base_gate, gate.base_gate.name == "u"
    if base.params and not has_matrix(base):  # only its definition says what it does, and that may be stale
        return False
    if gate.definition is None:
        return True
    if gate.num_qubits > WIDEST or (doubtful and gate.is_parameterized()):
        return not doubtful
    state = probe(gate.num_qubits)
    try:
        for sample, parts in _samples(gate, gate.definition):
            wanted = state.reshape(-1, 1 << gate.num_ctrl_qubits).copy()
            wanted[:, gate.ctrl_state] = _applied(sample.base_gate, wanted[:, gate.ctrl_state])
            if not np.allclose(_applied(parts, state), wanted.ravel(), 0, ERROR if doubtful else _CONTROL_ERROR):
                return False
    except NO_VALUE:
        return False
    return True


def _applied(operation: Any, state: Any) -> Any:
    return Statevector(state.copy()).evolve(operation).data


def _samples(gate: Any, definition: QuantumCircuit) -> Iterator[tuple[Any, QuantumCircuit]]:
    """The gate and its definition, with numbers for their parameters."""
    if not (parameters := parameters_of(gate)):
        yield gate, definition
        return
    whole = QuantumCircuit(gate.num_qubits)
    whole.append(gate, whole.qubits)
    for point in points(sorted(parameters, key=str)):
        yield whole.assign_parameters(point).data[0].operation, definition.assign_parameters(point, strict=False)
