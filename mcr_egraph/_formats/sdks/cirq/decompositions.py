"""Holds Cirq's decomposition of an operation against the operation's own matrix."""

from collections.abc import Sequence
from typing import Any

import cirq
import numpy as np

from mcr_egraph._decompositions.steps import Step, Unexpanded
from mcr_egraph._formats.reading import Reading
from mcr_egraph._formats.sdks.exactness import WIDEST, corrected, points, probe

_WIDEST_MATRIX = 3  # qubits of a matrix that Cirq decomposes
_OWN_ACTION = ("_unitary_", "_apply_unitary_", "_kraus_", "_mixture_", "_apply_channel_", "_act_on_")


def is_only_its_parts(operation: Any) -> bool:
    """Whether nothing but its decomposition says what it does, which then need not be unitary."""
    kind = type(operation.gate or operation)
    return not kind.__module__.startswith("cirq.") and not any(hasattr(kind, method) for method in _OWN_ACTION)


def parts_of(operation: Any, context: cirq.DecompositionContext, reading: Reading) -> list[Any] | None:
    """None if it has no decomposition."""
    if type(operation.gate) is cirq.ThreeQubitDiagonalGate and not reading.before_3:
        # Its own reorders qubits that are not adjacent, but not the angles.
        operation = cirq.DiagonalGate(operation.gate.diag_angles_radians).on(*operation.qubits)
    return cirq.decompose_once(operation, None, context=context)


def from_matrix(operation: Any) -> list[Any]:
    """The parts of an operation that has no decomposition."""
    if not 0 < len(operation.qubits) <= _WIDEST_MATRIX or (matrix := cirq.unitary(operation, None)) is None:
        raise Unexpanded
    return cirq.decompose_once(cirq.MatrixGate(matrix).on(*operation.qubits))


def ancillas_of(operation: Any, parts: Sequence[Any]) -> list[Any]:
    """The qubits that the parts have allocated. One that is borrowed in any state may as well be in |0⟩."""
    others = sorted({qubit for part in parts for qubit in part.qubits} - set(operation.qubits))
    if not all(isinstance(q, cirq.ops.CleanQubit | cirq.ops.BorrowableQubit) and q.dimension == 2 for q in others):
        raise Unexpanded
    return others


def checked(steps: list[Step], operation: Any, parts: Sequence[Any], reading: Reading) -> list[Step]:
    """The steps of the parts, with the global phase that some decompositions drop. Raises Unexpanded if more is off."""
    order = [*ancillas_of(operation, parts), *operation.qubits]
    if len(order) > WIDEST:
        return steps
    named = [operation] if reading.before_3 else [operation, *parts]  # a PhasedFSimGate does not name its symbols
    names, state, results = sorted(cirq.parameter_names(named)), probe(len(operation.qubits)), []
    for point in points(names):
        found, wanted = (cirq.resolve_parameters(cirq.Circuit(some), point) for some in (parts, operation))
        if not (cirq.has_unitary(found) and cirq.has_unitary(wanted)):
            raise Unexpanded(steps)
        block = found.unitary(qubit_order=order)[: len(state), : len(state)]
        results.append([block @ state, wanted.unitary(qubit_order=operation.qubits) @ state])
    return corrected(steps, *map(np.concatenate, zip(*results, strict=True)))
