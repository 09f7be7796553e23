"""Turns an SDK's objects into plain values. Their own ``==`` may skip a part, allow an error, or raise."""

import enum
import hashlib
from collections.abc import Callable, Hashable, Mapping
from numbers import Number
from typing import Any

import numpy as np

_DEEPEST = 150  # of nested values, which ends a cycle before Python's own limit does


def frozen(value: Any, known: Callable[[Any], Any] = lambda value: value, depth: int = 0) -> Hashable:
    """Nested tuples that are equal only if the values are. `known` first replaces what it knows by its parts."""
    value = known(value)
    if value is None or isinstance(value, str | bytes | range):
        return value
    if isinstance(value, int | float | complex | np.generic):
        return value.item() if isinstance(value, np.generic) else value
    if isinstance(value, np.ndarray) and value.dtype != object:
        return value.shape, str(value.dtype), hashlib.sha256(value.tobytes()).digest()
    kind = f"{type(value).__module__}.{type(value).__qualname__}"
    if isinstance(value, enum.Enum | Number | type):
        return kind, repr(value)
    if depth < _DEEPEST:
        if isinstance(value, Mapping):
            return frozenset(frozen(item, known, depth + 1) for item in value.items())
        if isinstance(value, list | tuple | np.ndarray):
            return tuple(frozen(item, known, depth + 1) for item in value)
        if (state := _state(value)) is not None:
            return kind, frozen(state, known, depth + 1)
    return kind, id(value)  # the fence's payload keeps it alive


def _state(value: Any) -> Any:
    """All that pickling would store."""
    try:
        recipe = value.__reduce_ex__(4)
    except Exception:  # whatever the class chooses to raise
        return None
    return recipe if isinstance(recipe, str) else [*recipe[1:3], *(list(items or ()) for items in recipe[3:5])]
