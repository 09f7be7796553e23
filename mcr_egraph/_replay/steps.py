"""Kernel: redoes rewrites from their record, and refuses any that is not allowed.

It shares no index with the kernels that found them: each hop is tested by multiplying out the two axes.
"""

from typing import NamedTuple

import cython
import numpy as np
from cython.cimports.libc.string import memmove
from cython.cimports.mcr_egraph._pbc.bits import (
    GENERATOR,
    Cells,
    LemmaView,
    Longs,
    Words,
    angle_at,
    angle_number,
    angle_of,
    anticommute,
    build_cell,
    cells_after,
    cells_before,
    copy,
    equal,
    has,
    i64,
    is_t,
    is_zero,
    lemma_of,
    longs,
    push_past_all,
    row_size,
    settle,
    signed_axis_size,
    words,
)

from mcr_egraph._errors import CheckError
from mcr_egraph._pbc.edits import Edit
from mcr_egraph._pbc.gates import Gates
from mcr_egraph._pbc.rows import Packed, Rows, width


class Replayed(NamedTuple):
    packed: Packed
    first: int  # the edit touched only the rotations first:stop, by their positions before it
    stop: int
    used: Gates  # for each step: its lemma, and by how much the number of rotations changed


@cython.cfunc
def _match(
    lemma: LemmaView,
    window: Words,
    generators: cython.pointer[Words],
    angles: cython.pointer[Longs],
    spare: Words,
    w: i64,
) -> cython.bint:
    """Whether the window has the lemma's shape. Fills in its generators and angles."""
    rank: i64 = 0
    known: i64 = 0
    c: i64
    g: i64
    for c in range(lemma.before):
        cell: Cells = cells_before(lemma) + c
        row: Words = window + c * row_size(w)
        if cell.phase == GENERATOR:
            for g in range(rank):
                if anticommute(row, generators[g], w) != has(cython.address(cell.mask), g):
                    return False
            generators[rank] = row
            rank += 1
        kind: i64 = angle_number(cell)
        if kind > known:
            known += 1
            angles[known] = angle_of(row, w)
        if kind == 0 and not is_t(angle_of(row, w)):
            return False
        if kind > 0 and not equal(cython.cast(Words, angles[kind]), row + angle_at(w), 2):
            return False
        if cell.phase != GENERATOR:
            build_cell(spare, cell, generators, angles, w)
            if not equal(spare, row, signed_axis_size(w)):
                return False
    return True


def apply_edit(packed: Packed, edit: Edit) -> Replayed:
    """Apply each step: gather its rotations, match them with its lemma, and put the other side in.

    A bystander moves behind the window if it depends on a member, and else before it. Cliffords go to the
    end, into the frame. That the lemmas hold is for :mod:`mcr_egraph._checker.algebra` to show.
    """
    count: i64 = len(packed.rotations)
    passive: i64 = len(packed.frame)
    w: i64 = width(packed.rotations)
    size: i64 = row_size(w)
    offset: i64 = edit.offset
    step: Longs = longs(edit.steps)
    end: Longs = step + cython.cast(i64, len(edit.steps))
    rows_array: Rows = np.concatenate(packed)
    room: i64 = 0
    used = np.zeros((len(edit.steps) // 2, 2), np.int64)
    report: Longs = longs(used)
    generators = cython.declare(Words[64])
    angles = cython.declare(Longs[8])
    rows: Words = cython.NULL
    window: Words = cython.NULL
    behind: Words = cython.NULL
    role: Longs = cython.NULL
    first: i64 = count
    tail: i64 = count
    done: i64 = 0
    c: i64
    p: i64
    q: i64
    while step < end:
        lemma: LemmaView = lemma_of(edit.lemmas[step[0]].packed)
        k: i64 = lemma.before
        members: Longs = step + 1
        if room < count + lemma.after:
            room = count + lemma.after + 64
            rows_array = np.resize(rows_array, (room + passive, size))
            scratch, marks = np.empty((2 * room + 1, size), np.uint64), np.zeros(room, np.int64)
            rows = words(rows_array)
            window = words(scratch)
            behind = window + room * size
            role = longs(marks)  # 1 + the index of the member at each position
        low: i64 = count
        high: i64 = -1
        for c in range(k):
            p = members[c] + offset
            if not 0 <= p < count or role[p]:
                raise CheckError("a step names a rotation that is not there")
            role[p] = c + 1
            low, high = min(low, p), max(high, p)
            copy(window + c * size, rows + p * size, size)
            for q in range(c):
                if members[q] > members[c] and anticommute(window + q * size, window + c * size, w):
                    raise CheckError("a step reorders rotations that anticommute")
        first, tail = min(first, low), min(tail, count - 1 - high)
        at: i64 = low
        waiting: i64 = 0
        for p in range(low, high + 1):
            row: Words = rows + p * size
            q = waiting - 1
            while q >= 0 and not anticommute(row, behind + q * size, w):
                q -= 1
            if role[p]:
                role[p] = 0
                if q >= 0:
                    raise CheckError("a step gathers rotations that others keep apart")
                continue
            for c in range(k if q < 0 else 0):
                if members[c] + offset < p and anticommute(row, window + c * size, w):
                    q = 0
            if q >= 0:
                copy(behind + waiting * size, row, size)
                waiting += 1
            else:
                copy(rows + at * size, row, size)
                at += 1
        if not _match(lemma, window, generators, angles, behind + room * size, w):
            raise CheckError("a step applies a lemma to rotations of another shape")
        before: i64 = count
        if lemma.after != k:
            memmove(
                rows + (high + 1 + lemma.after - k) * size,
                rows + (high + 1) * size,
                8 * size * (count + passive - high - 1),
            )
            count += lemma.after - k
        copy(rows + (at + lemma.after) * size, behind, waiting * size)
        for c in range(lemma.after - 1, -1, -1):
            row = rows + (at + c) * size
            build_cell(row, cells_after(lemma) + c, generators, angles, w)
            later: i64 = count + passive - (at + c) - 1
            push_past_all(row, settle(row, w), row + size, later, w)
            if is_zero(angle_of(row, w)):
                memmove(row, row + size, 8 * size * later)
                count -= 1
        report[2 * done], report[2 * done + 1] = step[0], count - before
        done += 1
        step += 1 + k
    result = Packed(rows_array[:count], rows_array[count : count + passive])
    return Replayed(result, first, len(packed.rotations) - tail, used[:done])
