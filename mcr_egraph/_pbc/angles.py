"""Exact angles: a whole number of small parts of π, plus a float that is kept as given."""

import math
import struct
from fractions import Fraction
from typing import NamedTuple

PI = 225225 << 32  # parts in π: divisible by 2^32 and by every number up to 16, as in bits.pxd
T_TURNS = PI // 4
TOLERANCE = 1e-11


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

    @property
    def eighths(self) -> int | None:
        """The angle in units of π/4, from −3 to 4, if it is a whole number of them."""
        return None if self.rest or self.turns % T_TURNS else self.turns // T_TURNS

    def plus(self, other: "Angle", factor: int = 1) -> "Angle":
        return angle(self.turns + factor * other.turns, self.rest + factor * other.rest)

    @property
    def label(self) -> str:
        """A short form, for pictures."""
        return f"{self.radians:.2g}" if self.rest else str(self).replace("*", "").replace("pi", "π")

    def __str__(self) -> str:
        """An OpenQASM expression that reads back to exactly this angle."""
        ratio = Fraction(self.turns, PI)
        exact = {0: "", 1: "pi", -1: "-pi"}.get(ratio.numerator, f"{ratio.numerator}*pi")
        if ratio.denominator > 1:
            exact += f"/{ratio.denominator}"
        if not self.rest:
            return exact or "0"
        digits = repr(self.rest)
        if "." not in digits:
            digits = digits.replace("e", ".0e")  # OpenQASM 2 wants a point in every real
        return f"{exact}+{digits}" if exact and self.rest > 0 else exact + digits


def angle(turns: int, rest: float = 0.0) -> Angle:
    """The normal form of an angle. A float within TOLERANCE of a non-zero multiple of π/1024 becomes exact."""
    steps = round(rest * (1024 / math.pi)) if abs(rest) < 1000 else 0
    if steps and abs(rest - steps * (math.pi / 1024)) <= TOLERANCE:
        turns, rest = turns + steps * (PI // 1024), 0.0
    return Angle(PI - (PI - turns) % (2 * PI), rest or 0.0)


def angle_from(pis: Fraction, rest: float = 0.0) -> Angle:
    """The angle ``pis * π + rest``."""
    turns = pis * PI
    if turns.denominator == 1:
        return angle(int(turns), rest)
    return angle(0, float(pis - 2 * round(pis / 2)) * math.pi + rest)


T_ANGLE = Angle(T_TURNS)
