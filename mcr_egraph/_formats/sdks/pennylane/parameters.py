"""The parameters of a tape that are no plain numbers.

One that is trainable, traced or a batch is a symbol, which stands for that very object. The writer adds multiples of
these objects, so derivatives pass through. Plain numbers have no such arithmetic: where ``trainable_params`` picks
some of them, their operations are *pinned*, and stay as they are.
"""

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, NamedTuple

import numpy as np
import pennylane as qml

from mcr_egraph._formats.sdks.linear import NoAngle, to_radians
from mcr_egraph._pbc.angles import Angle
from mcr_egraph._pbc.program import Fence
from mcr_egraph._pbc.values import Value, real, symbol

_SUM = "_mcr_egraph_sum"  # the attribute in which a gate that we wrote remembers what its angle is made of
_jax_varies = ContextVar("jax_varies", default=False)


@contextmanager
def jax_arrays_as_symbols(wanted: bool) -> Iterator[None]:
    """A gradient transform runs ours on JAX's tracers and again on their values, and needs the same gates of both."""
    before = _jax_varies.set(wanted)
    try:
        yield
    finally:
        _jax_varies.reset(before)


def is_trainable(parameter: Any) -> bool:
    if _jax_varies.get() and qml.math.get_interface(parameter) == "jax":
        return True
    return bool(qml.math.is_abstract(parameter) or qml.math.requires_grad(parameter))


def as_array(parameter: Any) -> Any:
    return np.asarray(qml.math.unwrap([parameter])[0])


class _Sum(NamedTuple):
    written: Any
    value: Value
    symbols: dict[str, Any]

    def holds(self, parameter: Any) -> bool:
        """The gate may have been given a new angle since, and an array may have been changed in place."""
        if parameter is not self.written or any(map(qml.math.is_abstract, self.symbols.values())):
            return False
        parts = (float(factor) * as_array(self.symbols[name]) for name, factor in self.value.terms)
        return np.allclose(sum(parts, float(self.value._replace(terms=()))), as_array(parameter), 1e-13, 1e-13)


def gate_with(angle: Angle, symbols: Mapping[str, Any], make: Callable[[Any], Any]) -> Any:
    """The gate that `make` gives for this angle. When it is read again, it has the same symbols."""
    gate = make(to_radians(angle, symbols))
    if angle.symbolic:
        value = angle.value
        setattr(gate, _SUM, _Sum(gate.data[0], value, {name: symbols[name] for name, _ in value.terms}))
    return gate


class Parameters:
    """Turns parameters into values. `symbols` has what each symbol stands for."""

    def __init__(self) -> None:
        self.symbols: dict[str, Any] = {}
        self._names: dict[int, tuple[str, Any]] = {}  # by the identity of a parameter, which is kept alive

    def of(self, operation: Any) -> list[Value]:
        known = getattr(operation, _SUM, None)
        holds = known and known.holds(operation.data[0])
        if known and holds and all(self.symbols.setdefault(name, own) is own for name, own in known.symbols.items()):
            return [known.value]
        return [self.value(parameter) for parameter in operation.data]

    def value(self, parameter: Any) -> Value:
        if is_trainable(parameter) or qml.math.ndim(parameter):
            name, _ = self._names.setdefault(
                id(parameter), (f"parameter {len(self._names)} at {id(parameter)}", parameter)
            )
            self.symbols[name] = np.asarray(parameter) if isinstance(parameter, list | tuple) else parameter
            return symbol(name)
        if complex(parameter).imag:
            raise NoAngle
        return real(complex(parameter).real)


class Pin(NamedTuple):
    """The meaning of a pinned operation's fence."""

    operation: Hashable
    picked: tuple[int, ...]


def _differentiated(tape: Any) -> set[int]:
    return set(qml.math.get_trainable_indices(tape.get_parameters(trainable_only=False)))


def _picks(tape: Any) -> bool:
    """Whether ``trainable_params`` is the user's choice. A new tape lists all, a QNode what it differentiates."""
    return len(tape.trainable_params) < len(tape.par_info) and set(tape.trainable_params) != _differentiated(tape)


def pinned(tape: Any) -> dict[int, list[int]]:
    """For the place of each pinned operation, which of its parameters are picked."""
    places: dict[int, list[int]] = {}
    for index in tape.trainable_params if _picks(tape) else ():
        if not 0 <= index < len(tape.par_info):
            raise ValueError(f"trainable_params has {index}, but the tape has {len(tape.par_info)} parameters")
        places.setdefault(tape.par_info[index]["op_idx"], []).append(tape.par_info[index]["p_idx"])
    return places


def with_operations(original: Any, operations: Sequence[Any], fences: Sequence[Fence]) -> Any:
    """A tape like the original, and trainable in what that is."""
    tape = original.copy(operations=list(operations))
    if _picks(original):
        picked = {
            id(fence.payload.operation): fence.meaning.picked for fence in fences if isinstance(fence.meaning, Pin)
        }
        marks = [index for index, info in enumerate(tape.par_info) if info["p_idx"] in picked.get(id(info["op"]), ())]
        measured = sum(len(operation.data) for operation in original.operations)
        shift = len(tape.par_info) - len(original.par_info)
        marks += [index + shift for index in original.trainable_params if index >= measured]
        if len(marks) == len(tape.par_info):  # which would no longer be a choice
            return with_operations(original, [*operations, qml.GlobalPhase(0.0)], fences)
        tape.trainable_params = marks
    elif set(original.trainable_params) == _differentiated(original):
        tape.trainable_params = _differentiated(tape)
    return tape
