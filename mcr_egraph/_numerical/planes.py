"""Gates on one and two qubits as real rotations, up to their phase, and the way back.

A one-qubit gate turns the three axes X, Y and Z. A two-qubit gate turns six: those of its first qubit, and those of
its second. A rotation about a Pauli string is then a turn in one plane, and a Clifford permutes the axes. The *bond*
with the angles θ is the product of the rotations about XX, YY and ZZ, which turn each axis towards its twin.
"""

import math
from collections.abc import Iterable
from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray

from mcr_egraph._pbc.angles import PI, T_TURNS, Angle, angle
from mcr_egraph._pbc.gates import CX, CZ, PHASE, Gate, H, X, Y, phase_gates

Matrix = NDArray[np.float64]
Turn = tuple[int, Angle]  # an axis, with 0 for X, and the angle about it

_QUARTER = PI // 2
_LAST_DIGITS = 2e-15  # radians by which an angle may move to one that has a few decimal places only


def turn(axis: int, radians: float) -> Matrix:
    result, i, j = np.eye(3), (axis + 1) % 3, (axis + 2) % 3
    result[i, i] = result[j, j] = math.cos(radians)
    result[j, i] = math.sin(radians)
    result[i, j] = -result[j, i]
    return result


def both(first: Matrix, second: Matrix) -> Matrix:
    result = np.zeros((6, 6))
    result[:3, :3], result[3:, 3:] = first, second
    return result


def bond(radians: Iterable[float]) -> Matrix:
    result = np.zeros((6, 6))
    for axis, theta in enumerate(radians):
        cos, sin = math.cos(theta), math.sin(theta)
        result[axis::3, axis::3] = (cos, -sin), (sin, cos)
    return result


def product(gates: Iterable[Gate], qubits: int) -> Matrix:
    result = np.eye(3 * qubits)
    for gate in gates:
        result = _matrix(gate, qubits).dot(result)
    return result


@lru_cache(maxsize=4096)
def _matrix(gate: Gate, qubits: int) -> Matrix:
    op, a, b, rest = gate
    if op == CZ:
        return np.rint(product([(PHASE, q, -_QUARTER, 0) for q in (0, 1)], 2) @ bond((0, 0, math.pi / 2)))
    if op == CX:
        return product([(H, b, 0, 0), (CZ, 0, 1, 0), (H, b, 0, 0)], 2)
    if op == PHASE:
        own = turn(2, Angle.from_words(b, rest).radians)
        own = own if rest or b % _QUARTER else np.rint(own)
    else:
        own = {H: np.diag([1.0, -1, 1])[::-1], X: np.diag([1.0, -1, -1]), Y: np.diag([-1.0, 1, -1])}[op]
    return own if qubits == 1 else both(np.eye(3), own) if a else both(own, np.eye(3))


def kak(unitary: Matrix) -> tuple[Matrix, Matrix, Matrix]:
    """The two gates before a bond, its angles, and the two gates after it, that give this matrix or its negative.

    The least angle is that of YY, and the largest that of ZZ. This is Van Loan's cosine-sine decomposition: each
    axis comes from the quarter of the matrix in which it is the shorter, so that near angles stay apart.
    """
    (stay, back), (over, other) = (np.hsplit(half, 2) for half in np.vsplit(unitary, 2))
    _, cosines, first = np.linalg.svd(stay)
    small = int(np.count_nonzero(cosines > 0.5**0.5))
    if small > 1:
        first[:small] = np.linalg.svd(over @ first[:small].T)[2][::-1] @ first[:small]
    first *= np.sign(np.linalg.det(first))
    stay, over = stay @ first.T, over @ first.T
    upper, lower = np.linalg.qr(stay)[0], np.linalg.qr(over[:, ::-1])[0][:, ::-1]
    upper *= np.where((upper * stay).sum(axis=0) < 0, -1, 1)
    sign = np.sign(np.linalg.det(upper))
    lower *= sign * np.sign(np.linalg.det(lower))
    cosines, sines = (upper * stay).sum(axis=0), (lower * over).sum(axis=0)
    second = (lower * cosines).T @ other - (upper * sines).T @ back
    order = [1, 0, 2]
    before, after = np.array([first, second])[:, order], np.array([upper, lower])[:, :, order]
    return -before, np.arctan2(sines, cosines)[order], -sign * after


def nearest_angle(radians: float, noise: float) -> Angle:
    """A multiple of π/4 if one is within the noise, and else what has the fewest digits within rounding."""
    eighths = round(radians / (math.pi / 4))
    if abs(radians - eighths * math.pi / 4) <= noise:
        return angle(eighths * T_TURNS)
    short = round(radians, 10)
    return angle(0, short if abs(short - radians) <= _LAST_DIGITS else radians)


def bond_gates(xx: Angle, yy: Angle, zz: Angle) -> list[Gate]:
    """With as few two-qubit gates as any circuit has, for angles in the order and range that :func:`kak` gives."""
    cx = CX, 0, 1, 0
    if any(yy):
        ending = [(PHASE, 1, -_QUARTER, 0), cx, (PHASE, 1, _QUARTER, 0), (PHASE, 0, -_QUARTER, 0)]
        return [cx, *_about_x(xx), *phase_gates(1, zz), (CZ, 0, 1, 0), *_about_x(Angle(0).plus(yy, -1)), *ending]
    if any(xx) or zz.eighths not in (0, 2, -2):
        return [cx, *_about_x(xx), *phase_gates(1, zz), cx]
    return [(CZ, 0, 1, 0), *phase_gates(0, zz), *phase_gates(1, zz)] if any(zz) else []


def _about_x(theta: Angle) -> list[Gate]:
    return [(H, 0, 0, 0), *phase_gates(0, theta), (H, 0, 0, 0)] if any(theta) else []


def euler(matrix: Matrix, row: int, column: int, noise: float) -> tuple[list[Turn], Matrix]:
    """Turns by at most π/4, and then a Clifford, that give the matrix to within the noise.

    They are the Euler angles about the axis `column` at the start, which is the axis `row` at the end. With no
    noise, they keep every bit, and so are not in the normal form of angles.
    """
    turns, rows = [], matrix.tolist()
    axis, line = column, rows[row]  # the first turn gives this row a zero, and the second makes it an axis
    for step in range(3):
        i, j = (axis + 1) % 3, (axis + 2) % 3
        size, radians = math.hypot(line[i], line[j]), math.remainder(math.atan2(-line[j], line[i]), math.pi / 2)
        if abs(radians) * size > max(noise, 1e-17):
            turns.append((axis, nearest_angle(radians, noise / size) if noise else Angle(0, radians)))
            cos, sin = math.cos(turns[-1][1].radians), math.sin(turns[-1][1].radians)
            for own in rows:
                own[i], own[j] = cos * own[i] - sin * own[j], sin * own[i] + cos * own[j]
        if step:
            axis, line = max(range(3), key=lambda k: abs(line[k])), rows[(row + 1) % 3]
        else:
            axis = i if abs(line[i]) < abs(line[j]) else j
    return turns, np.rint(rows)


def turn_gates(turns: list[Turn], clifford: Matrix, qubit: int) -> list[Gate]:
    gates: list[Gate] = []
    steps, frame = _frames(tuple(axis for axis, _ in turns))
    for (word, upright), (_, theta) in zip(steps, turns, strict=True):
        gates += [*word, (PHASE, 0, *(theta if upright else Angle(-theta.turns, -theta.rest or 0.0)).words)]
    gates += _cliffords()[_key(clifford.dot(frame.T))]
    return [(op, qubit, turns, rest) for op, _, turns, rest in gates]


@cache
def _frames(axes: tuple[int, ...]) -> tuple[list[tuple[list[Gate], bool]], Matrix]:
    """The Cliffords that bring each axis in turn to Z, and whether to +Z; and the product of them all."""
    steps, frame = [], np.eye(3)
    for axis in axes:
        word = [(PHASE, 0, _QUARTER, 0), (H, 0, 0, 0)][(1, 0, 2)[np.argmax(abs(frame[:, axis]))] :]
        frame = product(word, 1).dot(frame)
        steps.append((word, bool(frame[2, axis] > 0)))
    return steps, frame


def _key(clifford: Matrix) -> bytes:
    return clifford.astype(np.int8).tobytes()


@cache
def _cliffords() -> dict[bytes, list[Gate]]:
    """A shortest word for each of the 24."""
    letters = [(op, 0, 0, 0) for op in (H, X, Y)] + [(PHASE, 0, k * _QUARTER, 0) for k in (1, -1, 2)]
    found: dict[bytes, list[Gate]] = {}
    words: list[list[Gate]] = [[]]
    for word in words:
        if found.setdefault(_key(product(word, 1)), word) is word:
            words += [[*word, letter] for letter in letters]
    return found
