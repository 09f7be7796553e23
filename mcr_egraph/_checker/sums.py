"""Adds angles for the checker, and keeps a bound on all that rounding and tolerances have changed."""

import math

from mcr_egraph._pbc.account import lost
from mcr_egraph._pbc.angles import PI, TOLERANCE, Angle
from mcr_egraph._pbc.symbols import handle, linear

FACTOR_ROUNDING = 1e-14  # what is left of the factor of a symbol, relative to it, that counts as zero
NOISE = 4e-15  # radians by which an SDK that stores angles modulo 4π may change one
MAX_ERROR = 1e-9  # radians in all, within which two circuits are equivalent


class Sums:
    """The arithmetic of one comparison.

    Attributes:
        error: By how many radians all sums together differ from their exact values.
        format_1: Whether to add as certificates of format 1 expect, since a sum decides the positions after it.
    """

    def __init__(self, format_1: bool = False) -> None:
        self.error = 0.0
        self.format_1 = format_1

    def add(self, first: Angle, second: Angle, factor: int = 1) -> Angle:
        """``first + factor * second``, as the run that wrote a certificate had it."""
        result = _plain_sum(first, second, factor) if self.format_1 else first.plus(second, factor)
        return self._noted(result, first, second, factor)

    def cancel(self, first: Angle, second: Angle, factor: int) -> Angle:
        """The same for angles of two circuits, which may have been written with few digits."""
        result = first.plus(second, factor)
        if result.symbolic:  # an SDK holds a factor as a float
            _, constant, terms = linear(result.rest)
            size = {name: abs(factor) for name, factor in linear(first.rest).terms}
            kept = {name: factor for name, factor in terms if abs(factor) > FACTOR_ROUNDING * size.get(name, 0)}
            result = Angle(0).plus(Angle(result.turns, handle(kept, constant)))
        if abs(result.rest) <= max(NOISE, min(TOLERANCE, 1e-5 * abs(first.constant.rest))):
            result = Angle(result.turns)
        return self._noted(result, first, second, factor)

    def _noted(self, result: Angle, first: Angle, second: Angle, factor: int) -> Angle:
        self.error += lost(result, first, second, factor)
        return result


def _plain_sum(first: Angle, second: Angle, factor: int) -> Angle:
    turns, rest = first.turns + factor * second.turns, first.rest + factor * second.rest
    steps = round(rest * (1024 / math.pi)) if abs(rest) < 1000 else 0
    if steps and abs(rest - steps * (math.pi / 1024)) <= TOLERANCE:
        turns, rest = turns + steps * (PI // 1024), 0.0
    return Angle(PI - (PI - turns) % (2 * PI), rest or 0.0)
