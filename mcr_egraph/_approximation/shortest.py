"""Kernel: the one-qubit Clifford+T word of least T-count near a unit quaternion.

Every word is a product of π/4 rotations, each about another axis than its neighbours, and of one Clifford. The
T-counts are tried in rising order. For each, the last rotations in time are tried one by one, and the lattice gives
the others at once. The work grows as ε^−½. The method is that of Morisaki, Sano and Akibue, arXiv:2510.05816.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import cython
from cython.cimports.libc.math import sqrt
from cython.cimports.mcr_egraph._approximation.lattice import CONJUGATE, Cap
from cython.cimports.mcr_egraph._pbc.bits import Longs, Reals, i64

ROOT = cython.declare(cython.double, 2**0.5)
POINTS = cython.declare(cython.double, 400)  # that one lattice may have, which take about as long as its reduction
REDUCTION = cython.declare(i64, 600)  # steps that a reduction counts as
SAMPLES = cython.declare(i64, 3)
PLANE_SAMPLES = cython.declare(i64, 16)
# Near a short word a T-count can have countless points and hardly a word. It is given up after this many times the
# steps in which a random target finds one, or after the least patience if that is more.
PATIENCE = cython.declare(cython.double, 64)
LEAST_PATIENCE = cython.declare(cython.double, 3e6)
POLL = cython.declare(i64, 200_000)  # steps between two looks at the clock


class Found(NamedTuple):
    """The product of π/4 rotations about these axes, X, Y and Z as 1 to 3, and on their right of a Clifford."""

    axes: list[int]
    clifford: list[float]


def shortest(target: Sequence[float], epsilon: float, least: int, stop: Callable[[], bool]) -> Found | None:
    """Search from the T-count `least` up. None if it was stopped, or if the integers grew too large."""
    goal = cython.declare(cython.double[4], list(target))
    roots, cap = _roots(8, goal, epsilon), cython.declare(Cap, Cap(8))
    direct: i64 = 0  # the T-count up to which one lattice serves
    words: cython.double = 15 * epsilon * epsilon * epsilon  # that it holds, on average
    while 4 * 7 * (words / 15) * (words / 15) / epsilon < POINTS:
        direct, words = direct + 1, 2 * words
    patience: cython.double = max(LEAST_PATIENCE, PATIENCE * (REDUCTION + 2 * POINTS) / words)
    level: i64 = least - 1
    while True:
        level += 1
        root: Cap = roots[level % 2]
        outer: i64 = max(0, level - direct)
        count: i64 = 3 << min(outer - 1, 60) if outer else 1
        root.samples = SAMPLES if count > patience / (8 * (REDUCTION + 2 * POINTS)) else 0
        if not root.aim(level):
            return None
        if not _may_hold_words(root):
            continue
        number: i64 = 0
        cap.steps = 0
        while number < count and cap.steps < patience:
            if stop():
                return None
            with cython.nogil:
                pause: i64 = cap.steps + POLL
                found: cython.bint = False
                while not found and number < count and cap.steps < pause:
                    found = _search(cap, goal, epsilon, level - outer, outer, number)
                    number += 1
            if found:
                axes = [_axis(number - 1, 0, 0)] if outer else []
                for place in range(1, outer):
                    axes.append(_axis(number - 1, place, axes[place - 1]))
                inner = factored(cap.point)
                return Found(axes + inner.axes, inner.clifford)


@cython.cfunc
def _may_hold_words(root: Cap) -> cython.bint:
    """Near a short word many T-counts have none. Where it would take long to try, samples of the ellipsoid decide."""
    while root.advance():
        if not root.samples or root.is_inside():
            return True
    return False


@cython.cfunc
def _roots(rank: i64, goal: Reals, epsilon: cython.double) -> list:
    """The lattices of the target itself, for even and for odd T-counts."""
    even, odd = cython.declare(Cap, Cap(rank)), cython.declare(Cap, Cap(rank))
    even.reduce(goal, epsilon, 0)
    odd.reduce(goal, epsilon, 1)
    return [even, odd]


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _axis(number: i64, place: i64, before: i64) -> i64:
    """An axis of the outer rotations that have this number."""
    if place == 0:
        return 1 + number % 3
    return 1 + (before + (number // 3 >> min(place - 1, 63) & 1)) % 3


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _search(cap: Cap, goal: Reals, epsilon: cython.double, inner: i64, outer: i64, number: i64) -> cython.bint:
    """Take some outer rotations off the target, and leave in ``cap.point`` a word for the rest, if there is one."""
    rest = cython.declare(cython.double[4])
    tangent: cython.double = ROOT - 1  # of π/8
    a: i64 = 0
    i: i64
    for i in range(4):
        rest[i] = goal[i]
    for i in range(outer):
        a = _axis(number, i, a)
        b: i64 = a % 3 + 1
        c: i64 = b % 3 + 1
        rest[0], rest[a] = rest[0] + tangent * rest[a], rest[a] - tangent * rest[0]
        rest[b], rest[c] = rest[b] + tangent * rest[c], rest[c] - tangent * rest[b]
    cap.reduce(rest, epsilon, inner % 2)
    cap.aim(inner)
    cap.steps += REDUCTION
    last: cython.double = cap.steps + LEAST_PATIENCE
    while cap.steps < last and cap.advance():
        if cap.is_word():
            return True
    return False


def shadows(target: Sequence[float], epsilon: float, least: int) -> Iterator[tuple[list[int], tuple[int, int]]]:
    """For a rotation about X, the first two coordinates of possible words, each with the norm that they lack.

    The order is by T-count, from `least`, and then by distance. It ends where the integers grow too large.
    """
    goal = cython.declare(cython.double[4], list(target))
    roots = _roots(4, goal, epsilon)
    level: i64 = least
    while True:
        cap: Cap = roots[level % 2]
        cap.samples = PLANE_SAMPLES
        if not cap.aim(level):
            return
        points = []
        while cap.advance():
            if cap.is_inside() and cap.missing[0] >= ROOT * cap.missing[1]:
                points.append((cap.squared_distance(), list(cap.point), (cap.missing[0], cap.missing[1])))
        for _, point, missing in sorted(points):
            yield point, missing
        level += 1


@cython.cfunc
@cython.exceptval(check=False)
def _is_in_order(q: Longs) -> cython.bint:
    return not ((q[0] ^ q[1]) | (q[0] ^ q[2]) | (q[0] ^ q[3]) | (q[4] ^ q[5] ^ q[6] ^ q[7])) & 1


def factored(point: Sequence[int]) -> Found:
    """The word that a point of the lattice is. Only the right axis leaves a quotient in the lattice."""
    q = cython.declare(i64[8], list(point))
    trial = cython.declare(i64[8])
    axes: list[int] = []
    a: i64
    i: i64
    odd: i64
    while True:
        for a in range(4):
            odd = 0
            for i in range(4):
                if a == 0:  # a factor of √2
                    trial[i], trial[CONJUGATE + i] = 2 * q[CONJUGATE + i], q[i]
                else:  # 1 + √2 less the axis, and every other time over 1 + √2, which keeps the size in check
                    j: i64 = i ^ a
                    sign: i64 = 1 if i == 0 or i == a % 3 + 1 else -1
                    trial[i] = q[i] + 2 * q[CONJUGATE + i] + sign * q[j]
                    trial[CONJUGATE + i] = q[i] + q[CONJUGATE + i] + sign * q[CONJUGATE + j]
                    if len(axes) % 2:
                        trial[i], trial[CONJUGATE + i] = (
                            2 * trial[CONJUGATE + i] - trial[i],
                            trial[i] - trial[CONJUGATE + i],
                        )
                odd |= (trial[i] | trial[CONJUGATE + i]) & 1
                trial[i], trial[CONJUGATE + i] = trial[i] // 2, trial[CONJUGATE + i] // 2
            if not odd and _is_in_order(trial):
                break
        else:
            reals = [q[i] + ROOT * q[CONJUGATE + i] for i in range(4)]
            length = sqrt(sum([real * real for real in reals]))
            return Found(axes, [real / length for real in reals])
        q = trial
        if a:
            axes.append(a)
