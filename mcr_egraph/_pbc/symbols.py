"""Angles that are linear in named symbols.

Kernels see an angle as two words, so a symbolic one stands there as a *handle*: a float far above any real angle,
made from a digest of the form. Equal forms have equal handles in every process, and the negative of a handle is
that of the negative form. Only a sum needs the table here, and :func:`export` carries it to another process.
"""

import hashlib
import math
import struct
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import NamedTuple

from mcr_egraph._errors import CheckError

ROUNDING = 1e-15  # a sum that is this much smaller than its terms is zero
LEAST_HANDLE = 2.0**896  # handles fill the 64 binades from here, as in bits.pxd


class Linear(NamedTuple):
    """A float, plus a non-zero multiple of each of some symbols, sorted by name."""

    terms: tuple[tuple[str, Fraction], ...]
    constant: float

    def __neg__(self) -> "Linear":
        return Linear(tuple((name, -factor) for name, factor in self.terms), -self.constant or 0.0)


_forms: dict[float, Linear] = {}  # by positive handle


def is_symbolic(rest: float) -> bool:
    return LEAST_HANDLE <= abs(rest) < LEAST_HANDLE * 2.0**64


def handle(factors: Mapping[str, Fraction], constant: float = 0.0) -> float:
    """What stands for a linear form as the rest of an angle: the constant itself, if no symbol is left."""
    form = Linear(tuple(sorted(term for term in factors.items() if term[1])), constant or 0.0)
    if not form.terms:
        return constant
    sign, form = (1, form) if form.terms[0][1] > 0 else (-1, -form)
    digest = int.from_bytes(hashlib.sha256(repr(form).encode()).digest()[:8]) >> 6
    value = struct.unpack("d", struct.pack("q", struct.unpack("q", struct.pack("d", LEAST_HANDLE))[0] + digest))[0]
    if _forms.setdefault(value, form) != form:
        raise CheckError("two symbolic angles have one digest")
    return sign * value


def linear(rest: float) -> Linear:
    """The inverse of :func:`handle`."""
    if not is_symbolic(rest):
        return Linear((), rest)
    return _forms[rest] if rest > 0 else -_forms[-rest]


def combined(parts: Iterable[tuple[float, Fraction | int]]) -> float:
    """The sum of some rests, each times a factor."""
    factors: dict[str, Fraction] = {}
    constants = []
    for rest, times in parts:
        form = linear(rest)
        constants.append(form.constant * times)
        for name, factor in form.terms:
            factors[name] = factors.get(name, 0) + factor * times
    constant = math.fsum(constants)
    return handle(factors, constant if abs(constant) > ROUNDING * sum(map(abs, constants)) else 0.0)


def export(rests: Iterable[float]) -> dict[float, Linear]:
    """What another process needs, through :func:`adopt`, to work with these rests."""
    return {abs(rest): _forms[abs(rest)] for rest in rests if is_symbolic(rest)}


def adopt(forms: Mapping[float, Linear]) -> None:
    _forms.update(forms)
