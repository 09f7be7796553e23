"""The numbers that gates take: a rational multiple of π, plus a number, plus multiples of symbols."""

import math
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any, NamedTuple

from mcr_egraph._limits import MAX_SYMBOL_LENGTH

Terms = tuple[tuple[str, Fraction], ...]

ZERO, ONE, HALF = Fraction(0), Fraction(1), Fraction(1, 2)
LARGEST = 4096  # a larger float is reduced modulo 2π as it is read, since it would swallow what is added to it
_EXACT_BITS = 200  # longer fractions become floats, as nested arithmetic would make them grow without end


class Value(NamedTuple):
    """The number ``pis * π + rest``, plus a non-zero multiple of each symbol of `terms`, which are sorted.

    Unlike an :class:`Angle` it is not taken modulo 2π, so it can be halved.
    """

    pis: Fraction = ZERO
    rest: Any = ZERO  # a fraction or a float
    terms: Terms = ()

    def __hash__(self) -> int:
        """Far quicker than that of a fraction. Equal values give equal floats."""
        return hash((self.pis.numerator, self.pis.denominator, float(self.rest), self.terms))

    def __float__(self) -> float:
        if self.terms:
            raise ValueError(f"{self} is not known before the circuit runs")
        return float(self.pis) * math.pi + float(self.rest) if self.pis else float(self.rest)

    def __str__(self) -> str:
        """An OpenQASM expression for the same value."""
        parts = [_multiple(name, factor) for name, factor in (*self.terms, ("pi", self.pis)) if factor]
        if self.rest or not parts:
            digits = repr(float(self.rest))
            parts.append(digits if "." in digits else digits.replace("e", ".0e"))  # OpenQASM 2 wants the point
        return parts[0] + "".join(part if part[0] == "-" else f"+{part}" for part in parts[1:])

    def scaled(self, factor: Fraction | float) -> "Value":
        terms: Terms = ()
        if self.terms and factor:
            exact = Fraction(str(factor))
            terms = tuple((name, _short(multiple * exact)) for name, multiple in self.terms)
        if isinstance(factor, float):
            return Value(ZERO, real(float(Value(self.pis, self.rest)) * factor).rest, terms)
        return _bounded(self.pis and self.pis * factor, self.rest and self.rest * factor, terms)

    def plus(self, other: "Value", sign: int = 1) -> "Value":
        a, b = self.rest, other.rest
        if a and b and max(abs(a), abs(b)) > LARGEST:  # a sum of floats would lose the smaller one
            a, b = Fraction(a), Fraction(b)
            if _unwieldy(a + sign * b):
                raise ArithmeticError(f"{float(a):g} and {float(b):g} are too far apart to be added")
        terms = _sorted([*self.terms, *((name, sign * f) for name, f in other.terms)]) if other.terms else self.terms
        if sign < 0:
            return _bounded(self.pis - other.pis, a - b, terms)
        return _bounded(self.pis + other.pis, a + b, terms)

    def times(self, other: "Value") -> "Value":
        if self.terms and other.terms:
            return symbol("({}*{})".format(*sorted(map(_operand, (self, other)))))
        if other.terms or not (self.pis or self.terms):
            self, other = other, self
        return self.scaled(float(other) if other.pis else other.rest)

    def over(self, other: "Value") -> "Value":
        if other.terms:
            return symbol(f"({_operand(self)}/{_operand(other)})")
        if not float(other):
            raise ArithmeticError("division by zero")
        return self.scaled(1 / (float(other) if other.pis else other.rest))

    def power(self, other: "Value") -> "Value":
        if self.terms or other.terms:
            return symbol(f"({_operand(self)}**{_operand(other)})")
        if not (self.pis or other.pis) and isinstance(self.rest, Fraction) and self.rest and other.rest in _SMALL:
            return _bounded(ZERO, self.rest ** int(other.rest))
        return real(math.pow(float(self), float(other)))


_SMALL = frozenset(range(-64, 65))


def real(number: float) -> Value:
    if not math.isfinite(number):
        raise ArithmeticError("the number is not finite")
    return Value(ZERO, number)


def symbol(name: str) -> Value:
    """A number that is known only when the circuit runs. Any expression can be the name of one."""
    if len(name) > MAX_SYMBOL_LENGTH:
        raise ValueError(f"an expression in the inputs is longer than the limit of {MAX_SYMBOL_LENGTH:,} characters")
    return Value(terms=((name, ONE),))


def applied(name: str, function: Callable[..., float], *values: Value) -> Value:
    if any(value.terms for value in values):
        return symbol(f"{name}({','.join(map(str, values))})")
    return real(float(function(*map(float, values))))


def _operand(value: Value) -> str:
    text = str(value)
    return text if text.replace(".", "_").isidentifier() or text.replace(".", "").isdigit() else f"({text})"


def _multiple(name: str, factor: Fraction) -> str:
    if factor.denominator > 4096 and name != "pi" and Fraction(digits := repr(float(factor))) == factor:
        return f"{digits}*{name}"
    text = {1: name, -1: f"-{name}"}.get(factor.numerator, f"{factor.numerator}*{name}")
    return text if factor.denominator == 1 else f"{text}/{factor.denominator}"


def _sorted(terms: Iterable[tuple[str, Fraction]]) -> Terms:
    sums: dict[str, Fraction] = {}
    for name, factor in terms:
        sums[name] = sums.get(name, ZERO) + factor
    return tuple(sorted((name, _short(factor)) for name, factor in sums.items() if factor))


def _short(factor: Fraction) -> Fraction:
    return Fraction(repr(float(factor))) if _unwieldy(factor) else factor


def _bounded(pis: Fraction, rest: Fraction | float, terms: Terms = ()) -> Value:
    if _unwieldy(pis):
        if abs(pis) > LARGEST:
            raise ArithmeticError(f"{float(pis):g}*pi is too large")
        pis, rest = ZERO, float(Value(pis, rest))
    if isinstance(rest, float) or _unwieldy(rest):
        rest = real(float(rest)).rest
    return Value(pis, rest, terms)


def _unwieldy(number: Fraction) -> bool:
    return max(number.numerator.bit_length(), number.denominator.bit_length()) > _EXACT_BITS
