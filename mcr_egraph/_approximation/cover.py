"""Kernel: covers rotations with few blocks, each of which is a gate on one virtual qubit.

Two anticommuting axes and their product make a plane. A block is a set of rotations in one plane that commutation
can gather at one of them, its anchor. A block holds at least two other rotations, and any T gates that fit.
"""

import cython
import numpy as np
from cython.cimports.mcr_egraph._pbc.bits import (
    Longs,
    Words,
    angle_of,
    anticommute,
    equal,
    i64,
    is_blocker,
    is_t,
    longs,
    row_size,
    words,
)

from mcr_egraph._pbc.blockers import WALL
from mcr_egraph._pbc.gates import Gates
from mcr_egraph._pbc.rows import Rows, is_blocker_row, is_t_row, width

REACH = cython.declare(i64, 8192)  # rows that a rotation looks back at
T_REACH = cython.declare(i64, 256)  # and a T gate, or a block that is complete
MAX_T = cython.declare(i64, 32)  # T gates between two rotations of a block
JOINS = cython.declare(i64, 0)  # the roles of rows
APART = cython.declare(i64, 1)
STOPS = cython.declare(i64, 2)  # even what commutes with it


def cover(rows: Rows, apart: np.ndarray | None = None) -> Gates:
    """The anchor of each row: the best of four sweeps. The rows that `apart` marks join no block.

    Nothing passes a wall. Nothing goes forward past any blocker, where it could need gates on a qubit after its
    last measurement.
    """
    blockers, backward = is_blocker_row(rows), rows[::-1].copy()
    roles = np.where(blockers if apart is None else blockers | apart, APART, JOINS)
    ahead = np.where(blockers & (rows[:, -2] & np.uint64(WALL) != 0), STOPS, roles)
    behind = np.where(blockers, STOPS, roles)[::-1].copy()
    found = [_sweep(rows, ahead, oldest) for oldest in (False, True)]
    found += [len(rows) - 1 - _sweep(backward, behind, oldest)[::-1] for oldest in (False, True)]
    costs = [left_by(rows, anchors) for anchors in found]
    return found[costs.index(min(costs))]


def left_by(rows: Rows, anchors: Gates) -> tuple[int, int]:
    """How many blocks and lone rotations a cover leaves to approximate, and how many T gates outside them."""
    own, t = anchors == np.arange(len(rows)), is_t_row(rows)
    return int(np.count_nonzero(own & ~t & ~is_blocker_row(rows))), int(np.count_nonzero(own & t))


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _meets(axis: Words, first: Words, second: Words, w: i64) -> cython.bint:
    return anticommute(axis, first, w) or (second != first and anticommute(axis, second, w))


@cython.cfunc
@cython.exceptval(check=False)
def _widened(axis: Words, first: Words, second: Words, w: i64) -> Words:
    """The second axis of the plane that holds one more axis, which is the first while there is none; or NULL."""
    i: i64
    if equal(axis, first, 2 * w) or equal(axis, second, 2 * w):
        return second
    if second == first:
        return axis if anticommute(axis, first, w) else cython.NULL
    for i in range(2 * w):
        if axis[i] != first[i] ^ second[i]:
            return cython.NULL
    return second


@cython.cfunc
@cython.exceptval(check=False)
def _take_earlier(data: Words, anchor: Longs, other: Longs, role: Longs, home: i64, w: i64) -> cython.void:
    """A new block takes the rotations before it that lie in its plane."""
    size: i64 = row_size(w)
    first: Words = data + home * size
    second: Words = data + other[home] * size
    b: i64
    for b in range(home - 1, max(-1, home - T_REACH), -1):
        row: Words = data + b * size
        if anchor[b] != b:
            continue
        if is_blocker(angle_of(row, w)):
            return
        partner: Words = data + other[b] * size if other[b] >= 0 else row
        if other[b] < 0 and role[b] == JOINS and _widened(row, first, second, w):
            anchor[b] = home
        elif _meets(row, first, second, w) or _meets(partner, first, second, w):
            return


def _sweep(rows: Rows, roles: Gates, oldest: cython.bint) -> Gates:
    """Each rotation goes back to the last block that it does not commute with, or fetches a lone one that is free.

    If it can do either, `oldest` prefers the oldest lone rotation, whose chances are the fewest.
    """
    count: i64 = len(rows)
    w: i64 = width(rows)
    size: i64 = row_size(w)
    result, scratch = np.arange(count), np.full(2 * count + MAX_T, -1)
    anchor: Longs = longs(result)
    other: Longs = longs(scratch)  # for the anchor of a block, a member with another axis
    free: Longs = other + count  # lone rotations that commute with all after them
    picked: Longs = free + count
    role: Longs = longs(roles)
    data: Words = words(rows)
    frees: i64 = 0
    r: i64
    b: i64
    k: i64
    for r in range(count):
        row: Words = data + r * size
        if is_blocker(angle_of(row, w)):
            frees = 0
            continue
        t: cython.bint = is_t(angle_of(row, w))
        kept: i64 = 0
        fetched: i64 = -1
        for k in range(frees):
            b = free[k]
            if other[b] >= 0 or b < r - REACH:
                continue
            if not anticommute(row, data + b * size, w):
                free[kept], kept = b, kept + 1
            elif fetched < 0 and not t and role[r] == JOINS:
                fetched = b
        frees = kept
        if role[r] != JOINS:
            continue
        second: Words = row
        picks: i64 = 0
        home: i64 = -1
        for b in range(r - 1, max(-1, r - (T_REACH if t else REACH)), -1):
            first: Words = data + b * size
            if anchor[b] != b:
                continue
            partner: Words = data + other[b] * size if other[b] >= 0 else first
            if not (role[b] == STOPS or _meets(first, row, second, w) or _meets(partner, row, second, w)):
                continue
            second = _widened(first, row, second, w) if role[b] == JOINS else cython.NULL
            second = _widened(partner, row, second, w) if second else second
            if not second or (t and other[b] < 0) or picks == MAX_T:
                break
            if not is_t(angle_of(first, w)):
                home = b
                break
            picked[picks], picks = b, picks + 1
        if fetched >= 0 and (home < 0 or (oldest and other[home] < 0 and home != fetched)):
            anchor[fetched], other[r] = r, fetched
        elif home >= 0:
            anchor[r] = home
            for k in range(picks):
                anchor[picked[k]] = home
            if other[home] < 0:
                other[home] = r if anticommute(row, data + home * size, w) else picked[0]
                _take_earlier(data, anchor, other, role, home, w)
        elif not t:
            free[frees], frees = r, frees + 1
    return result
