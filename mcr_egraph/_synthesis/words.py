"""Finds the T gates of a one-qubit Clifford+T word from the floats of its matrix.

Up to a phase and one T gate, such a matrix is a unit quaternion over Z[√2]/√2ᵏ. Its rotation of the Bloch sphere has
a least denominator √2ᵗ, where t is the least number of T gates, and just one rotation by π/4 lowers that.
A number a + b√2 is the pair (a, b).
"""

import cmath
import math

import numpy as np
from numpy.typing import NDArray

Matrix = NDArray[np.complex128]
Pair = tuple[NDArray[np.int64], NDArray[np.int64]]

_EXPONENTS = range(4, 45, 4)  # values of k, which is about t/2. Floats do not tell the numbers of a higher one apart
_ROOT = math.sqrt(2)


def axes(matrix: Matrix, tolerance: float) -> str | None:
    """The axes of rotations by π/4, the last first, that the matrix may have after a Clifford. The caller checks."""
    for odd in 0, 1:
        even = np.diag([1, cmath.exp(-0.25j * math.pi * odd)]) @ matrix
        (top, _), (bottom, _) = even / cmath.sqrt(np.linalg.det(even))
        parts = [top.real, -bottom.imag, bottom.real, -top.imag]
        for exponent in _EXPONENTS:
            scale = 1 << exponent // 2
            numbers = [_nearest(part * scale, exponent) for part in parts]
            if sum(a * a + 2 * b * b for a, b in numbers) != 1 << exponent or sum(a * b for a, b in numbers) != 0:
                continue
            a, b = np.array(numbers).T
            if math.dist((a + b * _ROOT) / scale, parts) <= tolerance:
                rotation = _bloch(a, a) + 2 * _bloch(b, b), _bloch(a, b) + _bloch(b, a)
                return _peeled(_turned(rotation, 2, 1) if odd else rotation, 2 * exponent + odd)
    return None


def _nearest(number: float, exponent: int) -> tuple[int, int]:
    """The a + b√2 near the number for which a − b√2 is at most √2ᵏ. A power of 1 + √2 makes that negligible."""
    power = math.ceil(math.log(2 * _ROOT**exponent, 1 + _ROOT))
    scaled = number * (1 + _ROOT) ** power
    a, b = round(scaled / 2), round(scaled / (2 * _ROOT))
    for _ in range(power):
        a, b = 2 * b - a, a - b
    return a, b


def _bloch(one: NDArray[np.int64], other: NDArray[np.int64]) -> NDArray[np.int64]:
    """The bilinear form that takes a quaternion, given twice, to its rotation."""
    (w, v), (s, u) = (one[0], one[1:]), (other[0], other[1:])
    identity = np.eye(3, dtype=np.int64)
    return (w * s - v @ u) * identity + 2 * np.outer(v, u) + 2 * w * np.cross(u, identity).T


def _turned(rotation: Pair, axis: int, sign: int) -> Pair:
    """√2 times the rotation, and then one by ±π/4 about the axis."""
    a, b = (part.copy() for part in rotation)
    i, j = (axis + 1) % 3, (axis + 2) % 3
    for part in a, b:
        part[[i, j]] = part[i] - sign * part[j], part[j] + sign * part[i]
    a[axis], b[axis] = 2 * rotation[1][axis], rotation[0][axis]
    return a, b


def _peeled(rotation: Pair, exponent: int) -> str:
    (a, b), found = rotation, ""
    while exponent:
        odd_rows = (a % 2).any(axis=1)
        if odd_rows.any():
            axis = int(np.argmin(odd_rows))
            (a, b), exponent, found = _turned((a, b), axis, -1), exponent + 1, found + "XYZ"[axis]
        a, b, exponent = b, a // 2, exponent - 1
    return found
