"""What OpenQASM's operators and functions give.

An operand is a real :class:`Value`, a whole number, a truth value, or one of the classes here. Where
the result would depend on the machine or on the bits of a type, it is UNKNOWN.
"""

import math
import operator
import struct
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

from mcr_egraph._pbc.angles import Angle
from mcr_egraph._pbc.values import ONE, ZERO, Value, applied, real, symbol

UNKNOWN: Any = ...  # what is known only when the circuit runs, and is no symbol either
FINE_ANGLE = 32  # an `angle` input of this many bits is taken to have no rounding
DOUBLE = 53  # an `angle` of more bits is as fine as a float
_INT = 32  # the bits that an `int` has at least
_PACKED = {16: "<e", 32: "<f"}
_LONGEST = 1024  # bits of a whole number

CONSTANTS = {"pi": Value(ONE), "tau": Value(Fraction(2)), "euler": real(math.e), "true": True, "false": False}
CONSTANTS |= {"π": CONSTANTS["pi"], "τ": CONSTANTS["tau"], "ℇ": CONSTANTS["euler"]}
FUNCTIONS: dict[str, Callable[[float], float]] = {
    **{name: getattr(math, name) for name in ("sin", "cos", "tan", "asin", "acos", "atan", "exp", "sqrt", "log")},
    **{"ln": math.log, "arcsin": math.asin, "arccos": math.acos, "arctan": math.atan},
    **{"abs": abs, "floor": math.floor, "ceiling": math.ceil},
}
_COMPARISONS = {"==": operator.eq, "!=": operator.ne, "<": operator.lt, "<=": operator.le, ">": operator.gt}
_COMPARISONS |= {">=": operator.ge}
_WHOLE = {"+": operator.add, "-": operator.sub, "*": operator.mul, "**": operator.pow, "<<": operator.lshift}
_WHOLE |= {">>": operator.rshift, "&": operator.and_, "|": operator.or_, "^": operator.xor}
_REAL = {"+": Value.plus, "-": lambda a, b: a.plus(b, -1), "*": Value.times, "/": Value.over, "**": Value.power}


class Sized(int):
    """A whole number of a type with a `declared` width, or without a sign, whose arithmetic may overflow."""

    declared: int | None
    width: int
    signed: bool

    @classmethod
    def of(cls, number: int, declared: int | None, signed: bool) -> Any:
        """UNKNOWN if the type cannot hold it."""
        result = cls(number)
        result.declared, result.width, result.signed = declared, declared or 64, signed
        return result if 0 <= number + (signed << result.width - 1) < 1 << result.width else UNKNOWN


class Whole(NamedTuple):
    """An expression in whole-number inputs. It may divide or overflow, so it is one symbol."""

    text: str


class Wrapped(NamedTuple):
    """A value of type ``angle``, which is taken modulo 2π after each operation."""

    value: Value
    width: int | None = None


class Narrow(NamedTuple):
    """A ``float`` of under 64 bits, which is rounded after each operation unless it has a symbol."""

    value: Value
    width: int


def narrowed(value: Value, width: int) -> Any:
    if value.terms:
        return Narrow(value, width)
    try:
        return Narrow(real(struct.unpack(_PACKED[width], struct.pack(_PACKED[width], float(value)))[0]), width)
    except (KeyError, OverflowError):
        return UNKNOWN


def as_real(number: Any) -> Value:
    if isinstance(number, int):
        return Value(ZERO, Fraction(int(number)))
    if isinstance(number, Whole):
        return symbol(f"(1.0*{number.text})")
    return number.value if isinstance(number, Wrapped | Narrow) else number


def unary(sign: str, a: Any) -> Any:
    if a is UNKNOWN or sign == "+":
        return a
    if sign == "-" and isinstance(a, Sized):
        return Sized.of(-a, a.declared, a.signed)
    if sign == "-":
        return a.scaled(-ONE) if isinstance(a, Value) else binary("*", -1, a, False)
    return not a if isinstance(a, bool) or (sign == "!" and isinstance(a, int)) else UNKNOWN


def binary(sign: str, a: Any, b: Any, in_angle: bool) -> Any:
    """In an angle, what a reader would take for real arithmetic is refused where it is not."""
    if sign == "^" and in_angle:
        raise ValueError("^ is XOR in OpenQASM 3: write ** for a power")
    if a is UNKNOWN or b is UNKNOWN:
        return UNKNOWN
    if isinstance(a, Wrapped) or isinstance(b, Wrapped):
        return _of_angles(sign, a, b)
    if isinstance(a, int) and isinstance(b, int) and not (sign == "**" and b < 0):
        return _typed(sign, a, b, _of_integers(sign, a, b, in_angle))
    if Narrow in (type(a), type(b)) and Value not in (type(a), type(b)):
        result = binary(sign, as_real(a), as_real(b), in_angle)
        width = max(x.width for x in (a, b) if isinstance(x, Narrow))
        return narrowed(result, width) if isinstance(result, Value) else result
    if Whole in (type(a), type(b)) and Value not in (type(a), type(b)):
        left, right = (x.text if isinstance(x, Whole) else f"({int(x)})" if x < 0 else int(x) for x in (a, b))
        return Whole(f"({left}{sign}{right})") if sign in _REAL or sign == "%" else UNKNOWN
    a, b = as_real(a), as_real(b)
    if sign in _REAL:
        return _REAL[sign](a, b)
    if a.terms or b.terms:
        return UNKNOWN
    if sign in _COMPARISONS:
        return _COMPARISONS[sign](float(a), float(b))
    if sign == "%" and float(b):
        return real(math.fmod(float(a), float(b)))
    raise ValueError(f"{sign} takes whole numbers, not {a} and {b}")


def _typed(sign: str, a: int, b: int, result: int) -> Any:
    """The result in the type that C99 gives it, unless it overflows the wider operand, or a sign is lost."""
    operands = (a,) if sign in ("<<", ">>") else (a, b)
    sized = [number for number in operands if isinstance(number, Sized)]
    if not sized or sign in ("&&", "||"):
        return result
    kind = max(sized, key=lambda number: (number.width, not number.signed))
    if len(sized) < len(operands) and kind.width < _INT and sign not in ("&", "|", "^"):
        return result
    if not kind.signed and min(operands) < 0 and sign not in ("+", "-", "*"):
        return UNKNOWN
    if sign in _COMPARISONS:
        return result
    own = Sized.of(result, kind.declared, kind.signed)
    return result if own is UNKNOWN and len(sized) < len(operands) and kind.width < _INT else own


def _of_integers(sign: str, a: int, b: int, in_angle: bool) -> Any:
    if sign in _COMPARISONS:
        return _COMPARISONS[sign](a, b)
    if sign in ("&&", "||"):
        return bool(a and b if sign == "&&" else a or b)
    if sign in ("/", "%"):
        if not b:
            raise ArithmeticError("division by zero")
        quotient = int(Fraction(int(a), int(b)))
        if sign == "/" and in_angle and a % b:
            raise ValueError(
                f"{a:d}/{b:d} is {quotient} in OpenQASM 3, which divides whole numbers: write {a:d}.0/{b:d}"
            )
        return quotient if sign == "/" else a - quotient * b
    if (sign in ("**", "<<") and b > _LONGEST) or (result := _WHOLE[sign](a, b)).bit_length() > _LONGEST:
        raise ArithmeticError(f"a whole number has more than {_LONGEST} bits")
    return result


def _of_angles(sign: str, a: Any, b: Any) -> Any:
    """Sums and whole multiples are the same whenever they wrap; nothing else of a symbol is."""
    once = sign == "*" or (sign == "/" and isinstance(a, Wrapped))
    scales = once and type(a) is not type(b) and not (as_real(a).terms or as_real(b).terms)
    if not (sign in ("+", "-") or scales or (sign == "*" and (isinstance(a, int) or isinstance(b, int)))):
        return UNKNOWN
    widths = [x.width for x in (a, b) if isinstance(x, Wrapped)]
    width = max(map(int, filter(None, widths))) if all(widths) else None
    value, _ = result = wrapped(_REAL[sign](as_real(a), as_real(b)), width)
    fits = width is None or width > DOUBLE or not (value.rest or value.terms or value.pis * 2 ** (width - 1) % 1)
    return result if fits else UNKNOWN


def wrapped(value: Value, width: int | None) -> Wrapped:
    if not (value.terms or value.rest):
        return Wrapped(Value(value.pis % 2), width)
    if not value.terms:
        value = Angle.of(value).value
        value = value.plus(Value(Fraction(-2 * math.floor(float(value) / math.tau))))
    return Wrapped(value, width)


def call(name: str, arguments: list[Any]) -> Any:
    if name not in FUNCTIONS:
        return UNKNOWN
    if len(arguments) != 1:
        raise ValueError(f"{name} takes one argument, not {len(arguments)}")
    if arguments[0] is UNKNOWN or (isinstance(arguments[0], Wrapped) and arguments[0].value.terms):
        return UNKNOWN
    result = applied(name, FUNCTIONS[name], as_real(arguments[0]))
    return narrowed(result, arguments[0].width) if isinstance(arguments[0], Narrow) else result


def bit(number: Any, index: Any) -> Any:
    if not (isinstance(number, int) and isinstance(index, int)):
        return UNKNOWN
    width = (number.declared if isinstance(number, Sized) else None) or _INT
    return Sized.of(number >> index & 1, 1, False) if 0 <= index < width else UNKNOWN
