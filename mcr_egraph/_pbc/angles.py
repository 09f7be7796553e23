"""Exact angles: a whole number of small parts of π, plus a float that is kept as given, or a linear expression."""

import math
import struct
from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from mcr_egraph._pbc.meter import note_rounding
from mcr_egraph._pbc.symbols import ROUNDING, combined, handle, is_symbolic, linear
from mcr_egraph._pbc.values import LARGEST, ZERO, Value

PI = 225225 << 32  # parts in π: divisible by 2^32 and by every number up to 16, as in bits.pxd
T_TURNS = PI // 4
TOLERANCE = 1e-11  # a float this near to a multiple of π/1024 is that multiple
BLOCKER_REST = 2.0**1000
_TURN = 6.2831853069365025, 2.430840202602477e-10  # 2π in two parts, of which the first has exact multiples


class Angle(NamedTuple):
    """``turns * π / PI + rest``, with turns in (−PI, PI]. Build one with :func:`angle`."""

    turns: int
    rest: float = 0.0

    @property
    def radians(self) -> float:
        return math.pi * (self.turns / PI) + self.rest

    @property
    def half_turns(self) -> float:
        return self.turns / PI + self.rest / math.pi

    @property
    def words(self) -> tuple[int, int]:
        """The two signed words that stand for the angle in a gate or a row."""
        return self.turns, struct.unpack("q", struct.pack("d", self.rest))[0]

    @classmethod
    def from_words(cls, turns: int, rest: int) -> "Angle":
        return cls(turns, struct.unpack("d", struct.pack("q", rest))[0])

    @classmethod
    def of(cls, value: Value) -> "Angle":
        rest = reduced(Fraction(value.rest)) if abs(value.rest) > LARGEST else float(value.rest)
        result = angle_from(value.pis, rest) if value.pis else angle(0, rest)
        return cls(result.turns, handle(dict(value.terms), result.rest)) if value.terms else result

    @property
    def value(self) -> Value:
        _, constant, terms = linear(self.rest)
        return Value(Fraction(self.turns, PI), constant or ZERO, terms)

    @property
    def eighths(self) -> int | None:
        """The angle in units of π/4, from −3 to 4, if it is a whole number of them."""
        return None if self.rest or self.turns % T_TURNS else self.turns // T_TURNS

    def plus(self, other: "Angle", factor: int = 1) -> "Angle":
        a, b = self.rest, other.rest
        if not b or (not a and abs(factor) == 1):
            rest = a or factor * b
        elif self.symbolic or other.symbolic:
            rest = combined([(a, 1), (b, factor)])
        else:
            a, b = _within_a_turn(a), factor * _within_a_turn(b)
            rest = a + b if abs(a + b) > ROUNDING * (abs(a) + abs(b)) else 0.0
        return _normal(self.turns + factor * other.turns, rest)

    def scaled(self, factor: Fraction | int) -> "Angle":
        return total([(self, factor)])

    @property
    def symbolic(self) -> bool:
        return is_symbolic(self.rest)

    @property
    def constant(self) -> "Angle":
        """The angle where every symbol is zero."""
        return Angle(self.turns, linear(self.rest).rest)

    @property
    def label(self) -> str:
        """A short form, for pictures."""
        return (
            f"{self.radians:.2g}" if self.rest and not self.symbolic else str(self).replace("*", "").replace("pi", "π")
        )

    def __str__(self) -> str:
        """An OpenQASM expression that reads back to exactly this angle."""
        return str(self.value) if any(self) else "0"


def _within_a_turn(rest: float) -> float:
    count = round(rest / (2 * math.pi)) if abs(rest) > 8 else 0
    return (rest - count * _TURN[0]) - count * _TURN[1]


@cache
def precise_pi() -> Fraction:
    """π to 1,200 bits, enough to reduce any float, by Machin's formula."""
    one = 1 << 1220

    def arccot(x: int) -> int:
        return sum((-1) ** k * (one // (x ** (2 * k + 1) * (2 * k + 1))) for k in range(270))

    return Fraction(16 * arccot(5) - 4 * arccot(239), one)


def reduced(radians: Fraction) -> float:
    """The same angle from −π to π."""
    turn = 2 * precise_pi()
    return float(radians - round(radians / turn) * turn) if abs(radians) > 3 else float(radians)


def modulo_4pi(value: Value) -> Value:
    """A value that is not huge, and gives every standard gate the same matrix."""
    return value._replace(rest=2 * reduced(Fraction(value.rest) / 2)) if abs(value.rest) > LARGEST else value


def _normal(turns: int, rest: float) -> Angle:
    if 1e-6 < abs(rest) < 1000:
        for fine in 0, abs(turns) % (PI // 1024) * (1 if turns > 0 else -1):
            whole = rest + math.pi * (fine / PI)
            steps = round(whole * (1024 / math.pi))
            if (off := abs(whole - steps * (math.pi / 1024))) <= TOLERANCE:
                note_rounding(off, abs(rest))
                turns, rest = turns + steps * (PI // 1024) - fine, 0.0
                break
    return Angle(PI - (PI - turns) % (2 * PI), rest or 0.0)


def angle(turns: int, rest: float = 0.0) -> Angle:
    """The normal form of an angle that has no symbol.

    If the float, or the whole angle, is within TOLERANCE of a multiple of π/1024, it becomes that multiple. A tiny
    float never does, so a tiny rotation is never dropped.
    """
    return _normal(turns, reduced(Fraction(rest)) if abs(rest) > LARGEST else rest)


def total(parts: Iterable[tuple[Angle, Fraction | int]]) -> Angle:
    """A sum of multiples of angles, rounded once. A fraction takes an angle as it is written, not modulo 2π."""
    turns = constant = Fraction(0)
    factors: dict[str, Fraction] = defaultdict(Fraction)
    for part, factor in parts:
        turns += part.turns * factor
        if part.rest:
            _, own, terms = linear(part.rest)
            constant += Fraction(own) * factor
            for name, multiple in terms:
                factors[name] += multiple * factor
    rest = reduced(constant + turns % 1 * precise_pi() / PI) if constant or turns % 1 else 0.0
    result = _normal(math.floor(turns), rest)
    return Angle(result.turns, handle(factors, result.rest))


def angle_from(pis: Fraction, rest: float = 0.0) -> Angle:
    """The angle ``pis * π + rest``."""
    turns = pis * PI
    if turns.denominator == 1:
        return angle(int(turns), rest)
    return angle(0, float(pis - 2 * round(pis / 2)) * math.pi + rest)


T_ANGLE = Angle(T_TURNS)
