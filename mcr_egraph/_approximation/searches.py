"""The searches for one class of one-qubit gates. Each depends on its arguments alone, so all may be shared."""

import math
from collections.abc import Callable
from typing import NamedTuple

from mcr_egraph._approximation.exact import of_word
from mcr_egraph._approximation.norms import with_norm
from mcr_egraph._approximation.quaternions import Quaternion
from mcr_egraph._approximation.shortest import Found, factored, shadows, shortest
from mcr_egraph._approximation.spelling import Spelled, spelled

REACH = 1e-12  # the least error of a search
LEEWAY = 5e-15  # in the error of each word, since a checker adds the circuit's floats in another order
MARGIN = LEEWAY + 2e-14  # and for the rounding of a class, and that of the kernel
_ONE = (1.0, 0.0, 0.0, 0.0)


class Option(NamedTuple):
    """A word for a class, with a bound on its distance from any member."""

    t_count: int
    error: float
    word: Spelled


def nearest_clifford(target: Quaternion) -> Option:
    """That of a representative is the identity."""
    return Option(0, _distance(target, _ONE), Spelled(_ONE, (), _ONE))


def best(target: Quaternion, epsilon: float, least: int = 0, stop: Callable[[], bool] = bool) -> Option | None:
    """The word of least T-count within `epsilon`, if none has fewer than `least`. None if the search gave up."""
    if (option := nearest_clifford(target)).error <= epsilon:
        return option
    if epsilon < REACH:
        return None
    asked = epsilon - 1.5 * MARGIN
    found = shortest(target, asked, least, stop) if any(target[2:]) else _rotation(target, asked, least)
    return found and _option(target, found)


def staircase(
    target: Quaternion,
    loosest: float,
    share: float,
    tightest: float,
    stop: Callable[[], bool],
    hurry: Callable[[], bool],
) -> list[Option]:
    """Ever longer and nearer words, from `loosest` to `tightest`. The best within `share` is among them.

    In a hurry there is only that one, and after a stop perhaps none.
    """
    options: list[Option] = []
    epsilon = share if hurry() else loosest
    while option := best(target, epsilon, options[-1].t_count if options else 0, stop):
        options.append(option)
        if option.error <= (share if hurry() else tightest):
            break
        epsilon = max(share if option.error > share else tightest, 0.85 * option.error)
    return options


def _rotation(target: Quaternion, epsilon: float, least: int) -> Found | None:
    """Ross and Selinger's way: only two coordinates have a target, and the others need only the right norm."""
    for point, (whole, roots) in shadows(target, epsilon, least):
        if z := with_norm(whole // 2, roots // 2):
            a, b, c, d = z if (z[1] + z[3] + point[0]) % 2 == 0 else (-z[3], *z[:3])  # one of the two is in the lattice
            return factored([*point[:2], b - d, b + d, *point[4:6], a, c])
    return None


def _option(target: Quaternion, found: Found) -> Option:
    word = spelled(found)
    return Option(len(found.axes), _distance(target, of_word(word.gates(_ONE, _ONE)).floats), word)


def _distance(target: Quaternion, near: Quaternion) -> float:
    sign = math.copysign(1, sum(a * b for a, b in zip(near, target, strict=True)))
    return math.sqrt(math.fsum((a - sign * b) ** 2 for a, b in zip(near, target, strict=True))) + MARGIN
