"""One-qubit gates as quaternions, and the Cliffords among them. (w, x, y, z) stands for w − i(xX + yY + zZ)."""

import math
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from mcr_egraph._pbc.angles import PI
from mcr_egraph._pbc.gates import PHASE, Gate, H, X

Quaternion = tuple[Any, Any, Any, Any]  # of floats, of integers, or of arrays

HALF = math.sqrt(0.5)
HADAMARD, QUARTER = (0.0, HALF, 0.0, HALF), (HALF, 0.0, 0.0, HALF)
_GENERATORS = {
    (H, 0, 0, 0): HADAMARD,
    (PHASE, 0, PI // 2, 0): QUARTER,
    (PHASE, 0, -PI // 2, 0): (HALF, 0.0, 0.0, -HALF),
    (PHASE, 0, PI, 0): (0.0, 0.0, 0.0, 1.0),
    (X, 0, 0, 0): (0.0, 1.0, 0.0, 0.0),
}
_PARTS = {round(4 * part): part for part in (-1.0, -HALF, -0.5, 0.0, 0.5, HALF, 1.0)}
_GRID = 2.0**-46  # what a class is rounded to, so that the noise of floats seldom splits it


def times(p: Quaternion, q: Quaternion) -> Quaternion:
    (a, b, c, d), (e, f, g, h) = p, q
    return (
        a * e - b * f - c * g - d * h,
        a * f + b * e + c * h - d * g,
        a * g - b * h + c * e + d * f,
        a * h + b * g - c * f + d * e,
    )


def conjugate(q: Quaternion) -> Quaternion:
    return q[0], -q[1], -q[2], -q[3]


def clifford(q: Sequence[float]) -> Quaternion:
    """The Clifford that this is but for rounding."""
    return _PARTS[round(4 * q[0])], _PARTS[round(4 * q[1])], _PARTS[round(4 * q[2])], _PARTS[round(4 * q[3])]


@cache
def cliffords() -> dict[Quaternion, tuple[Gate, ...]]:
    """The fewest gates for each, in both signs."""
    table: dict[Quaternion, tuple[Gate, ...]] = {}
    queue: list[tuple[Quaternion, tuple[Gate, ...]]] = [((1.0, 0.0, 0.0, 0.0), ())]
    for q, gates in queue:
        if q not in table:
            table[q] = table[clifford([-part for part in q])] = gates
            queue += [(clifford(times(step, q)), (*gates, gate)) for gate, step in _GENERATORS.items()]
    return table


@cache
def _sides() -> tuple[list[tuple[Quaternion, Quaternion]], np.ndarray]:
    """Each pair of Cliffords, and where it takes a direction that prefers w to x to y to z; also conjugated."""
    pairs = [(left, right) for left in cliffords() for right in list(cliffords())[::2]]
    left, right = (tuple(side) for side in np.array(pairs).transpose(1, 2, 0))
    images = [times(times(left, (1, sign * 0.1, sign * 0.01, sign * 0.001)), right) for sign in (1, -1)]
    return pairs, np.concatenate(images, axis=1)


def classified(q: Quaternion) -> tuple[Quaternion, Quaternion, Quaternion, bool]:
    """A representative, two Cliffords, and whether to invert it first: q is left · representative · right.

    Gates that are equal up to Cliffords and inversion have the same one, and that of a rotation is about X.
    """
    pairs, images = _sides()
    best = int((images[0] * q[0] + images[1] * q[1] + images[2] * q[2] + images[3] * q[3]).argmax())
    (left, right), inverted = pairs[best % len(pairs)], best >= len(pairs)
    inner = times(times(conjugate(left), q), conjugate(right))
    w, x, y, z = (round(part / _GRID) * _GRID for part in (conjugate(inner) if inverted else inner))
    return (w, x, y, z), left, right, inverted
