"""OpenQASM tokens and angle expressions. Rational multiples of π stay exact."""

import math
import re
from collections.abc import Callable, Collection, Mapping
from fractions import Fraction

from mcr_egraph._errors import InputError, located
from mcr_egraph._formats.qasm.values import Value, real
from mcr_egraph._limits import MAX_NESTING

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


Formula = Callable[[Mapping[str, Value]], Value]

_CONSTANTS = {"pi": Value(Fraction(1)), "tau": Value(Fraction(2)), "euler": Value(rest=math.e)}
_CONSTANTS |= {"π": _CONSTANTS["pi"], "τ": _CONSTANTS["tau"], "ℇ": _CONSTANTS["euler"]}
_FUNCTIONS: dict[str, Callable[[float], float]] = {
    **{name: getattr(math, name) for name in ("sin", "cos", "tan", "asin", "acos", "atan", "exp", "sqrt", "log")},
    **{"ln": math.log, "arcsin": math.asin, "arccos": math.acos, "arctan": math.atan},
}
_LEVELS: tuple[dict[str, Callable[[Value, Value], Value]], ...] = (
    {"+": Value.plus, "-": lambda a, b: a.plus(b, -1)},
    {"*": Value.times, "/": Value.over},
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
    return lambda scope: Value.power(base(scope), exponent(scope))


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
