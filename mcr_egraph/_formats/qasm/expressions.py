"""OpenQASM tokens and angle expressions. Rational multiples of π stay exact."""

import math
import re
from collections.abc import Callable, Collection, Mapping
from fractions import Fraction
from typing import NamedTuple

from mcr_egraph._errors import InputError, located
from mcr_egraph._limits import MAX_NESTING
from mcr_egraph._pbc.angles import Angle, angle_from

_SPACE = re.compile(rb"(?:\s+|//[^\n]*|/\*.*?\*/)*+", re.DOTALL)
_TOKEN = re.compile(
    rb'(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|[A-Za-z_$\x80-\xff][\w\x80-\xff]*|"[^"\n]*"|->|==|\*\*|/\*|.', re.DOTALL
)


class Tokens:
    """A cursor over UTF-8 text. `text` is the current token, and empty at the end."""

    def __init__(self, data: bytes, source: str) -> None:
        self.data, self.source = data, source
        self.text = ""
        self.start = self.end = self.previous_end = 0
        self.seek(0)

    def seek(self, position: int) -> None:
        space = _SPACE.match(self.data, position)
        self.previous_end, self.start = position, space.end() if space else position
        token = _TOKEN.match(self.data, self.start)
        self.text, self.end = (token[0].decode(errors="replace"), token.end()) if token else ("", self.start)
        if self.text == "/*":
            raise self.fail("this comment is never closed")

    def take(self) -> str:
        text = self.text
        self.seek(self.end)
        return text

    def accept(self, text: str) -> bool:
        return self.text == text and bool(self.take())

    def expect(self, text: str) -> None:
        if not self.accept(text):
            raise self.unexpected(repr(text), self.previous_end if text == ";" else None)

    def name(self) -> str:
        if not self.text.isidentifier():
            raise self.unexpected("a name")
        return self.take()

    def integer(self) -> int:
        if not re.fullmatch(r"[0-9]{1,18}", self.text):
            raise self.unexpected("a whole number")
        return int(self.take())

    def unexpected(self, wanted: str, position: int | None = None) -> InputError:
        found = repr(self.text[:40]) if self.text else "the end of the file"
        return self.fail(f"expected {wanted}, found {found}", position if self.text else self.previous_end)

    def fail(self, cause: str, position: int | None = None) -> InputError:
        return located(self.source, self.data.count(b"\n", 0, self.start if position is None else position) + 1, cause)


class Value(NamedTuple):
    """The number ``pis * π + rest``."""

    pis: Fraction = Fraction(0)
    rest: Fraction | float = Fraction(0)

    def __float__(self) -> float:
        return float(self.pis) * math.pi + float(self.rest)

    def __str__(self) -> str:
        return f"{self.pis.numerator}*pi/{self.pis.denominator}+{float(self.rest):.17e}"

    @property
    def angle(self) -> Angle:
        return angle_from(self.pis, float(self.rest))

    def scaled(self, factor: Fraction | float) -> "Value":
        if isinstance(factor, Fraction):
            return _bounded(self.pis * factor, self.rest * factor)
        return real(float(self) * factor)

    def plus(self, other: "Value", sign: int = 1) -> "Value":
        return _bounded(self.pis + sign * other.pis, self.rest + sign * other.rest)


def real(number: float) -> Value:
    if not math.isfinite(number):
        raise ArithmeticError("the number is not finite")
    return Value(rest=number)


def _bounded(pis: Fraction, rest: Fraction | float) -> Value:
    """Go over to floats where nested arithmetic would make the fractions grow without end."""
    if _unwieldy(pis):
        return real(float(Value(pis, rest)))
    return Value(pis, rest if isinstance(rest, Fraction) and not _unwieldy(rest) else real(float(rest)).rest)


def _unwieldy(number: Fraction) -> bool:
    return max(number.numerator.bit_length(), number.denominator.bit_length()) > 200


def _times(a: Value, b: Value) -> Value:
    return b.scaled(a.rest) if not a.pis else a.scaled(float(b) if b.pis else b.rest)


def _over(a: Value, b: Value) -> Value:
    if not float(b):
        raise ArithmeticError("division by zero")
    return a.scaled(1 / (float(b) if b.pis else b.rest))


def _power(a: Value, b: Value) -> Value:
    if not (a.pis or b.pis) and isinstance(a.rest, Fraction) and a.rest and b.rest in range(-64, 65):
        return _bounded(Fraction(0), a.rest ** int(b.rest))
    return real(math.pow(float(a), float(b)))


Formula = Callable[[Mapping[str, Value]], Value]

_CONSTANTS = {"pi": Value(Fraction(1)), "tau": Value(Fraction(2)), "euler": Value(rest=math.e)}
_CONSTANTS |= {"π": _CONSTANTS["pi"], "τ": _CONSTANTS["tau"], "ℇ": _CONSTANTS["euler"]}
_FUNCTIONS: dict[str, Callable[[float], float]] = {
    **{name: getattr(math, name) for name in ("sin", "cos", "tan", "asin", "acos", "atan", "exp", "sqrt", "log")},
    **{"ln": math.log, "arcsin": math.asin, "arccos": math.acos, "arctan": math.atan},
}
_LEVELS: tuple[dict[str, Callable[[Value, Value], Value]], ...] = (
    {"+": Value.plus, "-": lambda a, b: a.plus(b, -1)},
    {"*": _times, "/": _over},
)


def formula(tokens: Tokens, names: Collection[str], depth: int = 0, level: int = 0) -> Formula:
    """Parse an expression in these variables. Evaluating it may raise ArithmeticError or ValueError."""
    if level == len(_LEVELS):
        return _factor(tokens, names, depth + 1)
    first, others = formula(tokens, names, depth, level + 1), []
    while tokens.text in _LEVELS[level]:
        others.append((_LEVELS[level][tokens.take()], formula(tokens, names, depth, level + 1)))

    def chained(scope: Mapping[str, Value]) -> Value:
        value = first(scope)
        for operation, other in others:
            value = operation(value, other(scope))
        return value

    return chained if others else first


def _factor(tokens: Tokens, names: Collection[str], depth: int) -> Formula:
    if depth > MAX_NESTING:
        raise tokens.fail(f"the expression nests deeper than the limit of {MAX_NESTING}")
    if tokens.text in ("+", "-"):
        sign = Fraction(f"{tokens.take()}1")
        inner = _factor(tokens, names, depth + 1)
        return lambda scope: inner(scope).scaled(sign)
    base = _atom(tokens, names, depth)
    if not (tokens.accept("^") or tokens.accept("**")):
        return base
    exponent = _factor(tokens, names, depth + 1)
    return lambda scope: _power(base(scope), exponent(scope))


def _atom(tokens: Tokens, names: Collection[str], depth: int) -> Formula:
    text = tokens.text
    if text in names:
        tokens.take()
        return lambda scope: scope[text]
    if text == "(" or text in _FUNCTIONS:
        if text != "(":
            tokens.take()
        tokens.expect("(")
        inner = formula(tokens, names, depth)
        tokens.expect(")")
        return inner if text == "(" else lambda scope: real(_FUNCTIONS[text](float(inner(scope))))
    if text in _CONSTANTS:
        value = _CONSTANTS[text]
    elif re.match(r"\.?[0-9]", text):
        number = float(text)
        if not math.isfinite(number) or (number == 0 and re.match(r"[0.]*[1-9]", text)):
            raise tokens.fail(f"the number {text[:40]} is out of range")
        value = Value(rest=Fraction(text) if len(text) < 30 and 1e-30 < number < 1e30 else number or Fraction(0))
    elif text.isidentifier():
        raise tokens.fail(f"{text[:40]!r} is no parameter, constant or function")
    else:
        raise tokens.unexpected("a number")
    tokens.take()
    return lambda scope: value
