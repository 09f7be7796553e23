"""Angles that are linear in named symbols.

Kernels see an angle as two words, so a symbolic one stands there as a *handle*: a float far above any real angle,
made from a digest of its linear expression. Equal expressions have equal handles in every process, and the negative
of a handle is that of the negative expression. Only a sum needs the table here.

The table holds an expression as long as some :class:`Symbols` does. Each public call runs under :func:`keeping`, which
holds what it makes until it returns, and an object that outlives the call has `Symbols` of its own.
"""

import hashlib
import math
import os
import struct
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from fractions import Fraction
from threading import Lock
from typing import Any
from weakref import WeakValueDictionary

from mcr_egraph._errors import CheckError
from mcr_egraph._pbc.values import ZERO, Value

ROUNDING = 1e-15  # a sum that is this much smaller than its terms is zero
LEAST_HANDLE = 2.0**896  # handles fill the 64 binades from here, as in bits.pxd


@dataclass
class _Entry:
    """What the table refers to, as there are no weak references to tuples."""

    expression: Value


_table: WeakValueDictionary[float, _Entry] = WeakValueDictionary()  # by positive handle
_entering = Lock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_entering.acquire, after_in_parent=_entering.release, after_in_child=_entering.release)


class Symbols:
    """Holds the expressions of some handles in the table, and takes them along when it is pickled."""

    def __init__(self, rests: Iterable[float] = ()) -> None:
        self._entries: dict[float, _Entry] = {}
        self.keep(rests)

    def keep(self, rests: Iterable[float]) -> None:
        self._entries.update({abs(rest): _table[abs(rest)] for rest in rests if is_symbolic(rest)})

    def enter(self, value: float, expression: Value) -> None:
        with _entering:
            entry = self._entries[value] = _table.setdefault(value, _Entry(expression))
        if entry.expression != expression:
            raise CheckError("two symbolic angles have one digest")

    def __reduce__(self) -> tuple[Any, ...]:
        return _adopted, ({value: entry.expression for value, entry in self._entries.copy().items()},)


def _adopted(expressions: Mapping[float, Value]) -> Symbols:
    symbols = Symbols()
    for value, expression in expressions.items():
        symbols.enter(value, expression)
    return symbols


_FOREVER = Symbols()  # for what is made outside every call
_kept: ContextVar[Symbols] = ContextVar("kept")


def kept() -> Symbols:
    """What the call in progress holds."""
    return _kept.get(_FOREVER)


@contextmanager
def keeping() -> Iterator[None]:
    """The handles that are made within are void afterwards, unless other `Symbols` hold them."""
    token = _kept.set(Symbols())
    try:
        yield
    finally:
        _kept.reset(token)


def is_symbolic(rest: float) -> bool:
    return LEAST_HANDLE <= abs(rest) < LEAST_HANDLE * 2.0**64


def handle(factors: Mapping[str, Fraction], constant: float = 0.0) -> float:
    """What stands for a linear expression as the rest of an angle: the constant itself, if no symbol is left."""
    expression = Value(ZERO, constant or 0.0, tuple(sorted(term for term in factors.items() if term[1])))
    if not expression.terms:
        return constant
    sign, expression = (1, expression) if expression.terms[0][1] > 0 else (-1, _negated(expression))
    digest = int.from_bytes(hashlib.sha256(repr(expression).encode()).digest()[:8]) >> 6
    value = struct.unpack("d", struct.pack("q", struct.unpack("q", struct.pack("d", LEAST_HANDLE))[0] + digest))[0]
    kept().enter(value, expression)
    return sign * value


def linear(rest: float) -> Value:
    """The inverse of :func:`handle`: a float and multiples of symbols."""
    if not is_symbolic(rest):
        return Value(ZERO, rest)
    return _table[rest].expression if rest > 0 else _negated(_table[-rest].expression)


def _negated(expression: Value) -> Value:
    return Value(ZERO, -expression.rest or 0.0, tuple((name, -factor) for name, factor in expression.terms))


def combined(parts: Iterable[tuple[float, Fraction | int]]) -> float:
    """The sum of some rests, each times a factor."""
    factors: dict[str, Fraction] = {}
    constants = []
    for rest, times in parts:
        _, constant, terms = linear(rest)
        constants.append(constant * times)
        for name, factor in terms:
            factors[name] = factors.get(name, 0) + factor * times
    constant = math.fsum(constants)
    return handle(factors, constant if abs(constant) > ROUNDING * sum(map(abs, constants)) else 0.0)
