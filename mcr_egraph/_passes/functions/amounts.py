"""Finds how the angles of a result come from those of its window, as a lemma must say."""

import random
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import product

import numpy as np
from numpy.typing import NDArray

from mcr_egraph._egraph.terms import BASE, substituted
from mcr_egraph._pbc.angles import T_ANGLE, Angle
from mcr_egraph._pbc.lemma import FINE, FINE_ANGLE, FINE_PARTS, MAX_ANGLES, normal, value_of

NOISE = 1e-12  # radians that the user's floats may be off; the exact sum is taken in their place
TURN = 8 * FINE_PARTS
MULTIPLES = (0, 16, 8, 4, 2, 2, 2)  # the largest that are tried, by the number of unknown angles


def amounts_of(before: Sequence[Angle], after: Sequence[Angle]) -> Iterator[list[int]]:
    """The amounts of both sides, unless there are too many unknowns, or an angle after is no sum of them.

    Where π/12 is an unknown, a new π/4 may be the constant or three times that, so there can be two readings.
    """
    unknowns: list[Angle] = []
    amounts: dict[Angle, int] = {}
    for angle in sorted(dict.fromkeys(before), key=_size):  # so that s is the unknown, and not 2s
        amount = _amount(angle, unknowns)
        if amount is None or any(value_of(amount, [T_ANGLE, *unknowns]).plus(angle, -1)):
            if len(unknowns) == MAX_ANGLES:
                return
            unknowns.append(angle)
            amount = BASE ** len(unknowns)
        amounts[angle] = amount
    order = sorted(unknowns, key=before.index)  # a lemma numbers them as they first occur
    units = [1, *(BASE ** (1 + order.index(angle)) for angle in unknowns)]
    usual = [amounts.get(angle) or _amount(angle, unknowns) for angle in after]
    sums = [_sum(T_ANGLE, unknowns, TURN) if amount == 1 else None for amount in usual]
    for own in [usual, [one or other for one, other in zip(sums, usual, strict=True)]][: 1 + any(sums)]:
        if all(own):
            yield [substituted(amount or 0, units) for amount in (*map(amounts.get, before), *own)]


def _size(angle: Angle) -> tuple[float, float]:
    constant = angle.constant
    return float(sum(abs(factor) for _, factor in angle.value.terms)), abs(constant.rest or constant.radians)


def _radians(angle: Angle) -> float:
    """With an arbitrary value for each symbol, by which relations among symbols show as those among floats do."""
    terms = angle.value.terms
    return angle.constant.radians + sum(float(factor) * random.Random(name).random() for name, factor in terms)


@cache
def _choices(count: int) -> NDArray[np.int64]:
    """All small multiples of so many unknowns, the simplest first."""
    choices = product(range(-MULTIPLES[count], MULTIPLES[count] + 1), repeat=count)
    return np.array(sorted(choices, key=lambda choice: sum(map(abs, choice))), np.int64)


def _amount(angle: Angle, unknowns: Sequence[Angle]) -> int | None:
    return angle.eighths or _sum(angle, unknowns, TURN) or _sum(angle, unknowns, 1)


def _sum(angle: Angle, unknowns: Sequence[Angle], step: int) -> int | None:
    """The simplest sum of the unknowns and a multiple of `step` times π/128 that the angle is."""
    choices = _choices(len(unknowns))
    parts = (_radians(angle) - choices @ np.array([_radians(each) for each in unknowns])) / FINE_ANGLE.radians
    fits = np.flatnonzero(np.abs(parts - step * np.rint(parts / step)) * FINE_ANGLE.radians <= NOISE)
    for fit in fits[:1]:
        eighths, fine = divmod(round(parts[fit]), FINE_PARTS)
        multiples = (times * BASE**place for place, times in enumerate(choices[fit].tolist(), 1))
        return normal(eighths % 8 + fine * FINE + sum(multiples)) or None
    return None
