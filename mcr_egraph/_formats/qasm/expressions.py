"""Parses OpenQASM expressions. Rational multiples of π stay exact."""

import math
import re
from collections.abc import Callable, Collection, Mapping
from fractions import Fraction
from typing import Any

from mcr_egraph._formats.qasm.arithmetic import CONSTANTS, FUNCTIONS, UNKNOWN, Narrow
from mcr_egraph._formats.qasm.evaluator import Evaluator
from mcr_egraph._formats.qasm.tokens import Tokens
from mcr_egraph._limits import MAX_NESTING
from mcr_egraph._pbc.angles import Angle
from mcr_egraph._pbc.values import LARGEST, ZERO, Value, symbol

Formula = Callable[[Mapping[str, Value]], Any]  # takes the parameters of a gate; may raise ArithmeticError, ValueError

TYPES = frozenset({"bit", "int", "uint", "float", "angle", "bool", "complex", "duration", "stretch", "array"})
BUILT_IN = frozenset({*FUNCTIONS, "mod", "pow", "popcount", "rotl", "rotr", "real", "imag", "sizeof", "sign", "conj"})
_UNITS = frozenset({"dt", "ns", "us", "µs", "μs", "ms", "s", "im"})
_LEVELS = ("||", "&&", "|", "^", "&", "== !=", "< <= > >=", "<< >>", "+ -", "* / %")
_STRENGTH = {sign: level for level, signs in enumerate(_LEVELS) for sign in signs.split()}


class Expressions(Evaluator):
    """Reads expressions from the tokens. A subclass says what names stand for.

    Attributes:
        typed: Whether whole numbers are a type of their own and ``^`` is XOR, as in OpenQASM 3.
        parameters: Those of the gate that is being defined.
        in_angle: Whether the expression is meant as a real number.
        in_phase: Whether it is a global phase, in which inputs of type ``angle`` do not wrap.
    """

    def __init__(self, tokens: Tokens, typed: bool = False, widths: bool = True) -> None:
        super().__init__(widths)
        self.tokens, self.typed = tokens, typed
        self.parameters: Collection[str] = ()
        self.in_angle = self.in_phase = False
        self.nesting = self.in_call = 0

    def known(self) -> Formula | None:
        """Take the current token if it is a declared name, and return what it stands for."""
        return None

    def formula(self, in_angle: bool = False) -> Formula:
        outer, self.in_angle = self.in_angle, in_angle
        result = self._chain(0)
        self.in_angle = outer
        return result

    def value(self, in_angle: bool = False) -> Any:
        """Read an expression, and work it out as far as that takes no parameter of a gate."""
        return self.formula(in_angle)(dict.fromkeys(self.parameters, UNKNOWN))

    def whole(self, what: str) -> Any:
        """A whole number, or UNKNOWN."""
        tokens = self.tokens
        if tokens.text.isascii() and tokens.text.isdigit() and tokens.data[tokens.end : tokens.end + 1] == b"]":
            return int(tokens.take()[:400])
        return whole_number(self.value(), what)

    def width(self) -> Any:
        """The size in brackets after a type, if there is one."""
        if not self.tokens.accept("["):
            return None
        size = self.whole("a size")
        self.tokens.expect("]")
        if size is not UNKNOWN and size < 0:
            raise ValueError(f"a size cannot be {size}")
        return size

    def kind(self) -> tuple[str, Any]:
        """A classical type and its width."""
        if self.tokens.text not in TYPES:
            raise self.tokens.unexpected("a type")
        kind = self.tokens.take()
        if kind not in ("array", "complex"):
            return kind, self.width()
        if self.tokens.accept("["):
            if self.tokens.text == "array" or self.tokens.text == kind:
                raise self.tokens.unexpected("the type of a number")
            self.kind()
            self.tokens.accept(",")
            if self.tokens.accept("#"):
                self.tokens.expect("dim")
                self.tokens.expect("=")
            self.tokens.separated(self.value, "]")
        return kind, None

    def subscript(self) -> Any:
        """What stands in brackets: a whole number, a list or a slice of them, or UNKNOWN."""
        tokens = self.tokens
        if tokens.accept("{"):
            items = tokens.separated(lambda: self.whole("an index"), "}")
            return UNKNOWN if UNKNOWN in items else items
        parts = [None if tokens.text == ":" else self.whole("an index")]
        while len(parts) < 3 and tokens.accept(":"):
            parts.append(None if tokens.text in (":", "]") else self.whole("an index"))
        if len(parts) == 3 and parts[1] == 0:
            raise ValueError("the step of a range cannot be 0")
        if UNKNOWN in parts:
            return UNKNOWN
        return parts[0] if len(parts) == 1 else slice(parts[0], parts[-1], parts[1] if len(parts) == 3 else None)

    def _chain(self, level: int) -> Formula:
        first, others, in_angle = self._factor(), [], self.in_angle
        while (strength := _STRENGTH.get(self.tokens.text, -1)) >= level:
            others.append((self.tokens.take(), self._chain(strength + 1)))

        def chained(scope: Mapping[str, Value]) -> Any:
            value = first(scope)
            for sign, other in others:
                value = self.binary(sign, value, other(scope), in_angle)
            return value

        return chained if others else first

    def _factor(self) -> Formula:
        tokens = self.tokens
        self.nesting += 1
        if self.nesting > MAX_NESTING:
            raise tokens.fail(f"the expression nests deeper than the limit of {MAX_NESTING}")
        if tokens.text in ("+", "-", "!", "~"):
            sign, inner = tokens.take(), self._factor()
            self.nesting -= 1
            return lambda scope: self.unary(sign, inner(scope))
        base = self._atom()
        while tokens.accept("["):
            base = self._bit_of(base, tokens.separated(self.subscript, "]"))
        exponent = self._factor() if tokens.accept("**") or (not self.typed and tokens.accept("^")) else None
        self.nesting -= 1
        return base if exponent is None else lambda scope: self.binary("**", base(scope), exponent(scope), False)

    def _bit_of(self, base: Formula, subscripts: list[Any]) -> Formula:
        return lambda scope: self.bit(base(scope), subscripts[0] if len(subscripts) == 1 else UNKNOWN)

    def _atom(self) -> Formula:
        tokens, text = self.tokens, self.tokens.text
        if text in self.parameters:
            tokens.take()
            return lambda scope: scope[text]
        if text[:1].isdigit() or (text[:1] == "." and len(text) > 1):
            value = self._number()
            return constant(UNKNOWN if tokens.text in _UNITS and tokens.take() else value)
        if tokens.accept("("):
            inner = self._chain(0)
            tokens.expect(")")
            return inner
        if text in CONSTANTS and (self.in_angle or self.typed):
            return constant(CONSTANTS[tokens.take()])
        if text in BUILT_IN and tokens.peek() == b"(":
            tokens.take()
            tokens.take()
            arguments = tokens.separated(lambda: self._chain(0), ")")
            return lambda scope: self.call(text, [argument(scope) for argument in arguments])
        if (named := self.known()) is not None:
            return named
        if text in CONSTANTS:
            return constant(CONSTANTS[tokens.take()])
        if text in TYPES:
            kind, width = self.kind()
            tokens.expect("(")
            inner = self.formula(self.in_angle and kind in ("float", "angle"))
            tokens.expect(")")
            return lambda scope: self.cast(kind, width, inner(scope))
        if re.fullmatch(r'"[01_]+"', text):
            tokens.take()
            return constant(UNKNOWN)
        if text.isidentifier():
            raise tokens.fail(f"{text[:40]!r} is no parameter, constant or function")
        raise tokens.unexpected("a number")

    def _number(self) -> Any:
        text = self.tokens.text.replace("_", "")
        if not text.isascii():
            raise self.tokens.unexpected("a number")
        based = text[1:2] in ("x", "X", "b", "B", "o")
        number = float(text) if not based else math.inf if len(text) > 250 else float(int(text, 0))
        if not math.isfinite(number) or (number == 0 and re.match(r"[0.]*[1-9]", text)):
            raise self.tokens.fail(f"the number {text[:40]} is out of range")
        self.tokens.take()
        if based or text.isdigit():
            whole = int(text, 0) if based else int(text.lstrip("0") or "0")
            return whole if self.typed else Value(ZERO, Fraction(whole))
        if number > LARGEST:  # where the digits and the float differ as angles, other tools mean the float
            return Value(ZERO, Fraction(number) if number < 1e30 else number)
        return Value(ZERO, Fraction(text) if len(text) < 30 and number > 1e-30 else number or ZERO)


def constant(value: Any) -> Formula:
    return lambda scope: value


def whole_number(value: Any, what: str) -> Any:
    if isinstance(value, int):
        return int(value)
    value = value.value if isinstance(value, Narrow) else value
    if not isinstance(value, Value) or value.terms:
        return UNKNOWN
    if value.pis or value.rest % 1:
        raise ValueError(f"{what} must be a whole number, not {value}")
    return int(value.rest)


class _Symbolic(Expressions):
    """Takes any other name, perhaps with an index, as a symbol."""

    def known(self) -> Formula | None:
        tokens = self.tokens
        if not tokens.text.isidentifier() or tokens.text in CONSTANTS:
            return None
        name, index = tokens.take(), self.width()
        return constant(symbol(name if index is None else f"{name}[{index}]"))


def parse_angle(text: str, symbols: bool = False) -> Angle:
    """An angle as OpenQASM 2 spells it. Raises InputError, ArithmeticError or ValueError."""
    tokens = Tokens(text.encode(), "")
    value = (_Symbolic if symbols else Expressions)(tokens).formula(in_angle=True)({})
    if tokens.text:
        raise tokens.unexpected("the end of the line")
    if not isinstance(value, Value):
        raise ValueError(f"{text[:40]!r} is no angle")
    return Angle.of(value)
