"""What a value is as another type, and its text where it stands in for a name."""

import math
from fractions import Fraction
from typing import Any

from mcr_egraph._formats.qasm.arithmetic import (
    DOUBLE,
    FINE_ANGLE,
    UNKNOWN,
    Narrow,
    Sized,
    Whole,
    Wrapped,
    as_real,
    narrowed,
    wrapped,
)
from mcr_egraph._formats.qasm.bitwise import angle_of, steps_of

_WIDEST = 1024


def cast(kind: str, width: int | None, a: Any, rounds: bool) -> Any:
    """UNKNOWN where the specification leaves the result to the machine.

    Without `rounds`, a float and an angle of 32 bits or more keep all their digits.
    """
    if a is UNKNOWN or width is UNKNOWN or width == 0 or kind not in ("float", "angle", "int", "uint", "bool"):
        return UNKNOWN
    value, width = as_real(a), width and min(width, _WIDEST)
    if kind == "float":
        if value.terms and isinstance(a, Wrapped):
            return UNKNOWN
        if not rounds or width is None or width >= 64:
            return value
        return UNKNOWN if value.terms and not (isinstance(a, Narrow) and a.width <= width) else narrowed(value, width)
    if value.terms:
        return UNKNOWN
    if kind == "bool":
        return bool(float(value))
    if kind == "angle":
        return _as_angle(a, wrapped(value, width), rounds)
    if isinstance(a, Wrapped):
        return UNKNOWN
    number = int(float(value) if value.pis else value.rest)
    return number if width is None and kind == "int" else Sized.of(number, width, kind == "int")


def _as_angle(given: Any, angle: Wrapped, rounds: bool) -> Any:
    """A float goes to the nearest angle, and a tie to the even one. A finer angle may be cut off instead."""
    if not rounds and (angle.width or 0) >= FINE_ANGLE:
        return angle._replace(width=None)
    if angle.width is None or angle.width > DOUBLE or steps_of(angle) is not None:
        return angle
    if not rounds or isinstance(given, Wrapped):
        return UNKNOWN
    turns = angle.value.pis / 2 + Fraction(angle.value.rest) / Fraction(math.tau)
    return angle_of(round(turns * 2**angle.width), angle.width)


def literal(a: Any, typed: bool) -> str:
    """Text for a known value, to stand anywhere in an expression; if `typed`, with its width."""
    if isinstance(a, Wrapped):
        return f"angle[{a.width}]({a.value})" if typed and a.width else f"angle({a.value})"
    if isinstance(a, Narrow):
        return f"float[{a.width}]({a.value})"
    if isinstance(a, Sized) and typed:
        return f"{'int' if a.signed else 'uint'}{f'[{a.declared}]' if a.declared else ''}({a:d})"
    if isinstance(a, bool):
        return str(a).lower()
    text = f"{a:d}" if isinstance(a, int) else a.text if isinstance(a, Whole) else str(a)
    return text if text.replace(".", "").isalnum() else f"({text})"
