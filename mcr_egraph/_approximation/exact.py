"""Multiplies one-qubit gates out: words in Z[ω], and other angles to 160 bits. No library's rounding enters."""

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import cache, lru_cache
from typing import NamedTuple

from mcr_egraph._approximation.quaternions import Quaternion, times
from mcr_egraph._pbc.angles import PI, T_TURNS, Angle, angle, precise_pi
from mcr_egraph._pbc.gates import PHASE, Gate, H, X, Y

_BITS = 160
_ONE = 1 << _BITS
_HALF = math.isqrt(_ONE**2 // 2)
_HALF_TURNS = {H: (0, _HALF, 0, _HALF), X: (0, _ONE, 0, 0), Y: (0, 0, _ONE, 0)}
_PHASE_ROUNDING = 3e-17  # of a float below π/16
_LEEWAY = 1 + 4e-15  # so that a checker which adds in another order finds no more


class Unitary(NamedTuple):
    """``exp(i phase)`` times a unit quaternion, all in fixed point."""

    quaternion: Quaternion
    phase: int

    @property
    def floats(self) -> Quaternion:
        w, x, y, z = (part / _ONE for part in self.quaternion)
        return w, x, y, z


def of_gates(gates: Iterable[Gate]) -> Unitary:
    product, phase = (_ONE, 0, 0, 0), 0
    for kind, _, turns, rest in gates:
        half, cosine, sine = _halved(turns, rest) if kind == PHASE else (_pi() // 2, 0, 0)
        w, x, y, z = times((cosine, 0, 0, sine) if kind == PHASE else _HALF_TURNS[kind], product)
        product, phase = (w >> _BITS, x >> _BITS, y >> _BITS, z >> _BITS), phase + half
    return Unitary(product, phase)


def of_word(gates: Iterable[Gate]) -> Unitary:
    """For H, X and multiples of π/4. The first column and the determinant fix the matrix, exactly."""
    a, b, c, d, e, f, g, h = 1, 0, 0, 0, 0, 0, 0, 0  # the two entries by powers of ω, and over √2 for each H
    determinant = hadamards = 0  # a power of ω
    for kind, _, turns, _ in gates:
        eighths = turns // T_TURNS % 8 if kind == PHASE else 4
        determinant += eighths
        if kind == H:
            a, b, c, d, e, f, g, h = a + e, b + f, c + g, d + h, a - e, b - f, c - g, d - h
            hadamards += 1
        elif kind == X:
            a, b, c, d, e, f, g, h = e, f, g, h, a, b, c, d
        else:
            e, f, g, h = (e, f, g, h, -e, -f, -g, -h, e, f, g, h)[8 - eighths : 12 - eighths]
    half, cosine, sine = _halved(determinant % 16 * T_TURNS, 0)
    scale = math.isqrt(_ONE**4 << hadamards)
    parts = []
    for k, l, m, n in (a, b, c, d), (e, f, g, h):  # noqa: E741
        real, imaginary = k * _ONE + (l - n) * _HALF, m * _ONE + (l + n) * _HALF
        parts += [
            (real * cosine + imaginary * sine) * _ONE // scale,
            (real * sine - imaginary * cosine) * _ONE // scale,
        ]
    return Unitary((parts[0], parts[3], parts[2], parts[1]), half)


def compared(target: Unitary, word: Unitary) -> tuple[Angle, float]:
    """The phase that brings the word nearest to the target, and a bound on their distance then, in operator norm."""
    pairs = list(zip(target.quaternion, word.quaternion, strict=True))
    sign = 1 if sum(a * b for a, b in pairs) >= 0 else -1
    distance = math.isqrt(sum((a - sign * b) ** 2 for a, b in pairs)) / _ONE
    sixteenths, rest = divmod(target.phase - word.phase + _pi() // 16, _pi() // 8)
    turns = angle(sixteenths * (PI // 8) + PI * (sign < 0)).turns
    radians = round((rest - _pi() // 16) / _ONE, 30)
    return Angle(turns, radians + 0.0), math.nextafter(distance * _LEEWAY + _PHASE_ROUNDING, 2)


def from_quarters(theta: Angle) -> tuple[int, float]:
    """The nearest multiple of π/2, and what is left."""
    quarters, rest = divmod(2 * _halved(*theta.words)[0] + _pi() // 4, _pi() // 2)
    return quarters, (rest - _pi() // 4) / _ONE


@cache
def _pi() -> int:
    return int(precise_pi() * _ONE)


@lru_cache(maxsize=4096)
def _halved(turns: int, rest: int) -> tuple[int, int, int]:
    """Half of an angle, from −π to π, with its cosine and sine."""
    radians = Angle.from_words(turns, rest).rest
    whole = Fraction(radians) % (4 * precise_pi()) if abs(radians) > 100 else Fraction(radians)
    half = ((turns * _pi() // PI + int(whole * _ONE)) // 2 + _pi()) % (2 * _pi()) - _pi()
    sums, term, power = [0, 0, 0, 0], _ONE, 0
    while term:
        sums[power % 4] += term
        power += 1
        term = (term * abs(half) >> _BITS) // power
    return half, sums[0] - sums[2], (sums[1] - sums[3]) * (1 if half > 0 else -1)
