"""What OpenQASM's operators, functions and casts give.

An operand is a real :class:`Value`, a whole number, a truth value, or one of the classes here.
"""

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

from mcr_egraph._formats.qasm.values import ONE, ZERO, Value, applied, real, symbol

UNKNOWN: Any = ...  # what is known only when the circuit runs, and is no symbol either
FINE_ANGLE = 32  # an `angle` of this many bits is taken to have no rounding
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
    """A whole number of a type with a `width`, or without a sign, whose arithmetic may overflow."""

    width: int
    signed: bool

    def holds(self, number: int) -> bool:
        return 0 <= number + (self.signed << self.width - 1) < 1 << self.width


class Whole(NamedTuple):
    """An expression in whole-number inputs. It may divide or overflow, so it is one symbol."""

    text: str


class Wrapped(NamedTuple):
    """A value of type ``angle``, which is taken modulo 2π after each operation."""

    value: Value


def as_real(number: Any) -> Value:
    if isinstance(number, int):
        return Value(ZERO, Fraction(int(number)))
    if isinstance(number, Whole):
        return symbol(f"(1.0*{number.text})")
    return number.value if isinstance(number, Wrapped) else number


def unary(sign: str, a: Any) -> Any:
    if a is UNKNOWN or sign == "+":
        return a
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
        result = _of_integers(sign, a, b, in_angle)
        sized = [number for number in ((a,) if sign == "<<" else (a, b)) if isinstance(number, Sized)]
        overflows = len(sized) == (1 if sign == "<<" else 2) and not any(kind.holds(result) for kind in sized)
        return UNKNOWN if overflows else result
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
    scales = sign in ("*", "/") and type(a) is not type(b) and not (as_real(a).terms or as_real(b).terms)
    if sign in ("+", "-") or scales or (sign == "*" and (isinstance(a, int) or isinstance(b, int))):
        return _wrapped(_REAL[sign](as_real(a), as_real(b)))
    return UNKNOWN


def _wrapped(value: Value) -> Wrapped:
    if not value.terms:
        value = Value.of(value.angle)
        value = value.plus(Value(Fraction(-2 * math.floor(float(value) / math.tau))))
    return Wrapped(value)


def call(name: str, arguments: list[Any]) -> Any:
    if name in ("mod", "pow") and len(arguments) == 2:
        return binary("%" if name == "mod" else "**", arguments[0], arguments[1], False)
    if name not in FUNCTIONS:
        return UNKNOWN
    if len(arguments) != 1:
        raise ValueError(f"{name} takes one argument, not {len(arguments)}")
    if arguments[0] is UNKNOWN or (isinstance(arguments[0], Wrapped) and arguments[0].value.terms):
        return UNKNOWN
    return applied(name, FUNCTIONS[name], as_real(arguments[0]))


def cast(kind: str, width: int | None, a: Any) -> Any:
    """The value as another type. A float of any width keeps all its digits."""
    if a is UNKNOWN or kind not in ("float", "angle", "int", "uint", "bool"):
        return UNKNOWN
    value = as_real(a)
    if kind == "float":
        return UNKNOWN if value.terms and isinstance(a, Wrapped) else value
    if value.terms:
        return UNKNOWN
    if kind == "bool":
        return bool(float(value))
    if kind == "angle":
        exact = not value.angle.rest and (Value.of(value.angle).pis * 2 ** min(width or 1, 64) / 2).denominator == 1
        return _wrapped(value) if exact or width is None or width >= FINE_ANGLE else UNKNOWN
    if isinstance(a, Wrapped):
        return UNKNOWN
    number = int(float(value) if value.pis else value.rest)
    if width is None and kind == "int":
        return number
    result = Sized(number)
    result.width, result.signed = min(width or 64, _LONGEST), kind == "int"
    return result if result.holds(number) else UNKNOWN


def literal(a: Any) -> str:
    """Text for a known value, to stand anywhere in an expression."""
    if isinstance(a, Wrapped):
        return f"angle({a.value})"
    if isinstance(a, bool):
        return str(a).lower()
    text = f"{a:d}" if isinstance(a, int) else a.text if isinstance(a, Whole) else str(a)
    return text if text.replace(".", "").isalnum() else f"({text})"
