"""Numerical steps: gates on one or two qubits give way to others that are nearly the same unitary.

Both are multiplied out in fixed point, with so many bits that its own rounding is below 10⁻²⁵.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from mcr_egraph._pbc.account import charged
from mcr_egraph._pbc.angles import PI, Angle, angle, precise_pi, total
from mcr_egraph._pbc.gates import CX, CZ, FENCE, PHASE, Gates, H, X, is_two_qubit
from mcr_egraph._pbc.parts import with_each_part
from mcr_egraph._pbc.program import Fence, Program

_BITS = 224
_ONE = 1 << _BITS
_HALF_ROOT = math.isqrt(_ONE**2 // 2)

Row = tuple[list[int], list[int]]  # of a matrix: the real parts, and the imaginary ones


class Block(NamedTuple):
    """Gates to put in place of others.

    Attributes:
        positions: Of the old gates, rising, and counted without the fences. The new ones stand where the last did.
        gates: On the qubits 0 and 1, which are the lower and the higher qubit of the old gates.
    """

    positions: Sequence[int]
    gates: Gates


def with_all_blocks(program: Program, blocks_of: Callable[[Program], Sequence[Block]]) -> tuple[Program, list[float]]:
    """:func:`with_blocks` for a program and each of its bodies, whose accounts are charged with the distances."""
    gaps = []

    def changed(part: Program) -> Program:
        part, gap = with_blocks(part, blocks_of(part))
        gaps.append(gap)
        return charged(part, 2 * gap)

    return with_each_part(program, changed), gaps


def with_blocks(program: Program, blocks: Sequence[Block]) -> tuple[Program, float]:
    """The program after the blocks, with its phase made up for; and a bound on its distance in operator norm.

    Raises:
        ValueError: A block is none: see :func:`_local`.
    """
    if not blocks:
        return program, 0.0
    rows = program.gates.tolist()
    sites = np.flatnonzero(program.gates[:, 0] != FENCE).tolist()
    following = _successors(program, rows)
    pieces: list[list[list[int]] | None] = [None] * len(rows)
    gaps: dict[tuple[object, bytes], tuple[float, float]] = {}
    found = []
    for positions, gates in blocks:
        if not positions or positions[0] < 0 or max(positions) >= len(sites):
            raise ValueError("a block names a gate that is not there")
        members = [sites[position] for position in positions]
        old, wires = _local(rows, members, following)
        if any(pieces[member] is not None for member in members):
            raise ValueError("two blocks share a gate")
        key = old, gates.tobytes()
        if key not in gaps:
            gaps[key] = distance(np.array(old, np.int64), gates, len(wires))
        found.append(gaps[key])
        for member in members:
            pieces[member] = []
        pieces[members[-1]] = [[op, wires[a], wires[b] if op >= CX else b, rest] for op, a, b, rest in gates.tolist()]
    result = [new for row, piece in zip(rows, pieces, strict=True) for new in ([row] if piece is None else piece)]
    phase = total([(program.phase, 1), *((angle(0, radians), 1) for _, radians in found)])
    changed = replace(program, gates=np.array(result, np.int64).reshape(-1, 4), phase=phase)
    return changed, math.fsum(gap for gap, _ in found)


def _successors(program: Program, rows: list[list[int]]) -> list[tuple[int, ...]]:
    """For each gate and each of its qubits, the next gate or fence on that qubit; or the end."""
    following: dict[int, int] = {}
    result: list[tuple[int, ...]] = [()] * len(rows)
    for at in reversed(range(len(rows))):
        op, a, b, _ = rows[at]
        if op == FENCE:
            following |= dict.fromkeys(_reach(program.fences[a]), at)
        else:
            qubits = (a, b) if op >= CX else (a,)
            result[at] = tuple(following.get(qubit, len(rows)) for qubit in qubits)
            following |= dict.fromkeys(qubits, at)
    return result


def _reach(fence: Fence) -> set[int]:
    """Its qubits, and those of its bodies, which an earlier stage may have changed."""
    qubits = set(fence.qubits)
    for body in fence.bodies:
        gates = body.gates[body.gates[:, 0] != FENCE]
        qubits.update(gates[:, 1].tolist(), gates[is_two_qubit(gates), 2].tolist(), *map(_reach, body.fences))
    return qubits


def _local(
    rows: list[list[int]], members: list[int], following: list[tuple[int, ...]]
) -> tuple[tuple[tuple[int, ...], ...], list[int]]:
    """The members on qubits of their own, and those qubits. Nothing may keep one of them from moving to the last."""
    chosen = set(members)
    if members != sorted(chosen):
        raise ValueError("the gates of a block do not rise")
    if any(at < members[-1] and at not in chosen for member in members for at in following[member]):
        raise ValueError("another gate or a fence stands among the gates of a block")
    old = [rows[member] for member in members]
    wires = sorted({a for _, a, _, _ in old} | {b for op, _, b, _ in old if op >= CX})
    if len(wires) > 2:
        raise ValueError("a block has more than two qubits")
    return tuple((op, wires.index(a), wires.index(b) if op >= CX else b, rest) for op, a, b, rest in old), wires


def distance(old: Gates, new: Gates, qubits: int) -> tuple[float, float]:
    """A bound on ‖old − exp(iφ) new‖, which is exact on one qubit, and that φ."""
    if (new[:, 0] >= FENCE).any() or max(new[:, 1].max(initial=0), new[is_two_qubit(new), 2].max(initial=0)) >= qubits:
        raise ValueError("the new gates of a block are not on its qubits")
    real = imaginary = 0
    for (a, b), (c, d) in zip(_matrix(old, qubits), _matrix(new, qubits), strict=True):
        real += sum(p * r + q * s for p, q, r, s in zip(a, b, c, d, strict=True))
        imaginary += sum(q * r - p * s for p, q, r, s in zip(a, b, c, d, strict=True))
    # The squared distances of the eigenvalues of new† old from exp(iφ) sum to this. On one qubit the two are equal.
    squares = max(0, 2 * ((_ONE**2 << qubits) - math.isqrt(real**2 + imaginary**2))) / _ONE**2
    bound = math.sqrt(squares / (2 if qubits == 1 else 1)) * (1 + 1e-15)
    return bound if bound > 1e-25 else 0.0, math.atan2(imaginary / _ONE**2, real / _ONE**2)


def _matrix(gates: Gates, qubits: int) -> list[Row]:
    size = 1 << qubits
    rows: list[Row] = [([_ONE * (i == j) for j in range(size)], [0] * size) for i in range(size)]
    for op, a, b, rest in gates.tolist():
        for low in range(size):
            high = low | 1 << a
            if low == high:
                continue
            if op == PHASE:
                rows[high] = _times(rows[high], *_unit(b, rest))
            elif op == H:
                rows[low], rows[high] = _mixed(rows[low], rows[high], 1), _mixed(rows[low], rows[high], -1)
            elif op == X:
                rows[low], rows[high] = rows[high], rows[low]
            elif op < CX:
                rows[low], rows[high] = _times(rows[high], 0, -_ONE), _times(rows[low], 0, _ONE)
            elif high == 3 and op == CZ:
                rows[3] = _times(rows[3], -_ONE, 0)
            elif high == 3:
                rows[1 << a], rows[3] = rows[3], rows[1 << a]
    return rows


def _times(row: Row, cos: int, sin: int) -> Row:
    pairs = list(zip(*row, strict=True))
    return [x * cos - y * sin >> _BITS for x, y in pairs], [x * sin + y * cos >> _BITS for x, y in pairs]


def _mixed(one: Row, other: Row, sign: int) -> Row:
    return (
        [(x + sign * y) * _HALF_ROOT >> _BITS for x, y in zip(one[0], other[0], strict=True)],
        [(x + sign * y) * _HALF_ROOT >> _BITS for x, y in zip(one[1], other[1], strict=True)],
    )


@lru_cache(maxsize=4096)
def _unit(turns: int, rest: int) -> tuple[int, int]:
    """The cosine and the sine of the angle that these words stand for, by Taylor's series."""
    theta = Angle.from_words(turns, rest)
    if theta.symbolic:
        raise ValueError("a block holds a symbol")
    pi = _pi()
    x = (pi * turns // PI + math.floor(Fraction(theta.rest) * _ONE) + pi) % (2 * pi) - pi
    parts, term, k = [0, 0, 0, 0], _ONE, 0
    while term:
        parts[k % 4] += term
        k += 1
        term = (term * abs(x) >> _BITS) // k
    return parts[0] - parts[2], (parts[1] - parts[3]) * (1 if x > 0 else -1)


@lru_cache(maxsize=1)
def _pi() -> int:
    return math.floor(precise_pi() * _ONE)
