"""The operations that depend on the bits of a ``uint`` or an ``angle`` of known width."""

import operator
from fractions import Fraction
from typing import Any

from mcr_egraph._formats.qasm.arithmetic import UNKNOWN, Sized, Wrapped
from mcr_egraph._pbc.values import Value

_LOGIC = {"&": operator.and_, "|": operator.or_, "^": operator.xor}


def steps_of(angle: Wrapped) -> int | None:
    """Its bits as a whole number; None if it has no width, or is no such angle."""
    value = angle.value
    if not angle.width or value.rest or value.terms:
        return None
    steps = value.pis * 2 ** (angle.width - 1)
    return int(steps) if steps.denominator == 1 else None


def angle_of(steps: int, width: int) -> Wrapped:
    return Wrapped(Value(Fraction(2 * (steps % 2**width), 2**width)), width)


def _bits(a: Any) -> tuple[int, int] | None:
    if isinstance(a, Wrapped):
        return None if (steps := steps_of(a)) is None else (steps, a.width or 0)
    return (int(a), a.declared) if isinstance(a, Sized) and a.declared and not a.signed else None


def folded(name: str, operands: list[Any]) -> Any:
    """What an operator or a function gives, or UNKNOWN. An index is the operator ``[]``."""
    a, b = operands[0], operands[1] if len(operands) == 2 else None
    if name == "[]" and isinstance(a, Sized) and a.declared and isinstance(b, int):
        return Sized.of(a >> b % a.width & 1, 1, False) if -a.width <= b < a.width else UNKNOWN
    if not (own := _bits(a)):
        return UNKNOWN
    (bits, width), other = own, _bits(b)
    counted = isinstance(b, int) and b >= 0
    match name, b:
        case "popcount", None if len(operands) == 1:
            return bits.bit_count()
        case "~", None:
            result = ~bits
        case "<<" | ">>", int() if counted:
            result = bits << min(b, width) if name == "<<" else bits >> b
        case "rotl" | "rotr", int():
            places = (b if name == "rotl" else -b) % width
            result = bits << places | bits >> width - places
        case "/", int() if b > 0 and isinstance(a, Wrapped):
            result = bits // b
        case "/", Wrapped() if isinstance(a, Wrapped) and other and other[0] and other[1] == width:
            return Sized.of(bits // other[0], width, False)
        case "&" | "|" | "^", Wrapped() if isinstance(a, Wrapped) and other and other[1] == width:
            result = _LOGIC[name](bits, other[0])
        case _:
            return UNKNOWN
    return angle_of(result, width) if isinstance(a, Wrapped) else Sized.of(result % 2**width, width, False)
