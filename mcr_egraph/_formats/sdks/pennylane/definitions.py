"""What PennyLane says that an operation is: its parts and its matrix, which do not always agree.

A device applies the matrix where there is one. So that is what the parts are held against.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
import pennylane as qml

from mcr_egraph._decompositions.steps import Step, Unexpanded
from mcr_egraph._formats.sdks.exactness import WIDEST, Amplitudes, corrected, probe
from mcr_egraph._formats.sdks.pennylane.parameters import as_array, is_trainable

_NEARBY = 1e-3  # parts that also agree this far away have the right derivative
_ANYWHERE = (0.37, 4.1, -7.3, 14.9)  # for a traced value: in several periods, as a root differs between them


@contextmanager
def _asking() -> Iterator[None]:
    """PennyLane raises all kinds of error for what it cannot do with an operation that a device may still apply."""
    try:
        yield
    except (Unexpanded, MemoryError):
        raise
    except Exception:
        raise Unexpanded(inexact=True) from None


def varies(operation: Any) -> bool:
    return operation.batch_size is not None or any(map(is_trainable, operation.data))


def parts_of(operation: Any) -> list[Any]:
    with _asking():
        if not operation.has_decomposition:
            raise Unexpanded(inexact=isinstance(operation, qml.ops.Exp))
        return list(operation.decomposition())


def matrix_of(operation: Any, widest: int = WIDEST) -> Amplitudes | None:
    """Its one matrix, if it has one on so few qubits, and that is unitary."""
    if not operation.has_matrix or not 0 < len(operation.wires) <= widest or varies(operation):
        return None
    with _asking():
        matrix, identity = np.asarray(operation.matrix(), complex), np.eye(1 << len(operation.wires))
    return matrix if matrix.shape == identity.shape and np.allclose(matrix @ matrix.conj().T, identity) else None


def checked(steps: list[Step], operation: Any, parts: Sequence[Any]) -> list[Step]:
    """The steps of the parts, with the phase of the operation. Raises Unexpanded if its matrix is another."""
    wires = list(dict.fromkeys(wire for part in (operation, *parts) for wire in part.wires)) or [0]
    if not operation.has_matrix or len(wires) > WIDEST:
        if operation.has_matrix and isinstance(operation, qml.ops.Pow):  # a root is often of another branch
            raise Unexpanded(inexact=True)
        return steps
    with _asking():
        state = probe(len(wires))
        pairs = [
            np.broadcast_arrays(_matrix(own, wires) @ state, _matrix([whole], wires) @ state)
            for whole, own in _trials(operation, parts)
        ]
    return corrected(steps, *(np.concatenate(side, axis=None) for side in zip(*pairs, strict=True)))


def prepared(steps: list[Step], operation: Any, parts: Sequence[Any]) -> list[Step]:
    """The same for a preparation at the start of a tape, where a device sets the state."""
    with _asking():
        found, wanted = _matrix(parts, list(operation.wires))[:, 0], as_array(operation.state_vector()).ravel()
        return corrected(steps, found, wanted)


def _trials(operation: Any, parts: Sequence[Any]) -> Iterator[tuple[Any, Sequence[Any]]]:
    """The operation with its parts, at each value at which they must agree."""
    traced = any(map(qml.math.is_abstract, operation.data))
    if not traced:
        yield operation, parts
    for shift in _ANYWHERE if traced else (_NEARBY,) if any(map(is_trainable, operation.data)) else ():
        values = [_moved(value, shift * (1 + place / 7)) for place, value in enumerate(operation.data)]
        moved = qml.ops.functions.bind_new_parameters(operation, values)
        yield moved, moved.decomposition()


def _moved(parameter: Any, shift: float) -> Any:
    if not is_trainable(parameter):
        return parameter
    return np.full(parameter.shape, shift) if qml.math.is_abstract(parameter) else as_array(parameter) + shift


def _matrix(operations: Sequence[Any], wires: list[Any]) -> Any:
    tape = qml.tape.QuantumScript(operations or [qml.Identity(wires)])
    if any(is_trainable(parameter) for operation in operations for parameter in operation.data):
        (tape,), _ = qml.transforms.convert_to_numpy_parameters(tape)
    return as_array(qml.matrix(tape, wire_order=wires))


def pauli_rotations(operation: Any) -> list[tuple[Any, Any]] | None:
    """An exponential as exp(−i Σ angle word / 2): each word with its angle. None unless the angles are real."""
    with _asking():
        if operation.base.pauli_rep is None or any(map(qml.math.is_abstract, operation.data)):
            return None
        terms = [(word, 2j * factor * operation.coeff) for word, factor in operation.base.pauli_rep.items()]
    for _, angle in terms:
        unknown = is_trainable(angle) and not as_array(angle).any() and not isinstance(operation, qml.ops.Evolution)
        if unknown or as_array(angle).imag.any():  # at zero, nothing tells whether it will stay real
            return None
    return [(word, qml.math.real(angle)) for word, angle in terms]
