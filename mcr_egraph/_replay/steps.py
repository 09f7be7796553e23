"""Kernel: redoes rewrites from their record, and refuses any that is not allowed.

It shares no index with the kernels that found them: each hop is tested by multiplying out the two axes.
"""

from collections import Counter
from typing import NamedTuple

import cython
import numpy as np
from cython.cimports.libc.string import memmove
from cython.cimports.mcr_egraph._pbc.bits import (
    GENERATOR,
    LemmaView,
    Longs,
    Rotors,
    Words,
    add_amount,
    add_angle,
    angle_at,
    angle_of,
    anticommute,
    bit,
    build_rotor,
    clear,
    copy,
    equal,
    has,
    i64,
    is_blocker,
    is_t,
    is_zero,
    lemma_of,
    longs,
    lowest,
    multiply,
    push_past_all,
    rotors_after,
    rotors_before,
    row_size,
    settle,
    signed_axis_size,
    u64,
    words,
    xor_into,
)

from mcr_egraph._errors import CheckError
from mcr_egraph._pbc.angles import Angle
from mcr_egraph._pbc.arrays import enlarged
from mcr_egraph._pbc.edits import Edit
from mcr_egraph._pbc.gates import Gates
from mcr_egraph._pbc.lemma import FINE_ANGLE, MAX_ANGLES
from mcr_egraph._pbc.rows import Packed, Rows, width
from mcr_egraph._replay.rounding import Losses

PLAIN = cython.declare(i64, 16)  # axes that a basis takes as they come, since reducing so few would not pay
UNKNOWNS = cython.declare(i64, MAX_ANGLES)  # the digit after theirs counts a constant

# A lemma as it is matched: `wide` more words of each rotor's mask at `upper`, and what the window gave it.
Match = cython.struct(
    lemma=LemmaView,
    wide=i64,
    upper=Words,
    generators=cython.pointer[Words],
    angles=cython.pointer[Longs],
    others=i64,
    w=i64,
)
# Axes that span a growing set: what commutes with these commutes with the whole set.
Basis = cython.struct(axes=Words, pivots=Longs, count=i64)


class Replayed(NamedTuple):
    packed: Packed
    first: int  # the edit touched only the rotations first:stop, by their positions before it
    stop: int
    used: Gates  # for each step: its lemma, and by how much the number of rotations changed


@cython.cfunc
@cython.exceptval(check=False)
def _extend(basis: cython.pointer[Basis], row: Words, w: i64) -> cython.void:
    new: Words = basis.axes + basis.count * 2 * w
    copy(new, row, 2 * w)
    i: i64
    for i in range(PLAIN, basis.count):
        if has(new, basis.pivots[i]):
            xor_into(new, basis.axes + i * 2 * w, 2 * w)
    for i in range(2 * w):
        if new[i]:
            basis.pivots[basis.count] = 64 * i + lowest(new[i])
            basis.count += 1
            return


@cython.cfunc
@cython.exceptval(check=False)
def _crosses(basis: cython.pointer[Basis], row: Words, w: i64) -> cython.bint:
    i: i64
    for i in range(basis.count - 1, -1, -1):
        if anticommute(row, basis.axes + i * 2 * w, w):
            return True
    return False


@cython.cfunc
@cython.exceptval(check=False)
def _build(match: cython.pointer[Match], c: i64, row: Words) -> cython.void:
    """Write the rotation of rotor c, counted through both sides."""
    build_rotor(row, rotors_before(match.lemma) + c, match.generators, match.angles, match.w)
    k: i64
    for k in range(match.wide):
        mask: u64 = match.upper[c * match.wide + k]
        while mask:
            multiply(row, match.generators[64 * (k + 1) + lowest(mask)], 0, match.w)
            mask &= mask - 1


@cython.cfunc
@cython.exceptval(check=False)
def _fits(match: cython.pointer[Match], window: Words, spare: Words, commuting: Longs) -> cython.bint:
    """Whether the window has the lemma's shape. Fills in its generators and angles, and whether all commute."""
    w: i64 = match.w
    rank: i64 = 0
    known: i64 = 0
    c: i64
    g: i64
    commuting[0] = True
    for c in range(match.lemma.before):
        rotor: Rotors = rotors_before(match.lemma) + c
        row: Words = window + c * row_size(w)
        if rotor.phase == GENERATOR:
            for g in range(rank):
                claimed: cython.bint = (
                    has(cython.address(rotor.mask), g) if g < 64 else has(match.upper + c * match.wide, g - 64)
                )
                if anticommute(row, match.generators[g], w) != claimed:
                    return False
                commuting[0] &= not claimed
            match.generators[rank] = row
            rank += 1
        if known < UNKNOWNS and rotor.amount == bit(8 * known + 8):
            known += 1
            match.angles[known] = angle_of(row, w)
    for c in range(known + 1, UNKNOWNS + 1):
        match.angles[c] = match.angles[UNKNOWNS + 1]
    for c in range(match.lemma.before):
        rotor, row = rotors_before(match.lemma) + c, window + c * row_size(w)
        if rotor.phase != GENERATOR:
            _build(match, c, spare)
            if not equal(spare, row, signed_axis_size(w)):
                return False
        if rotor.amount != 1 or not is_t(angle_of(row, w)):
            clear(spare + angle_at(w), 2)
            add_amount(angle_of(spare, w), rotor.amount, match.angles)
            if not equal(spare + angle_at(w), row + angle_at(w), 2):
                add_angle(angle_of(spare, w), angle_of(row, w), -1)
                if not is_zero(angle_of(spare, w)):
                    return False
    match.others = known
    return True


def apply_edit(packed: Packed, edit: Edit, losses: Losses | None = None) -> Replayed:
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
    windows: list = []
    angles = cython.declare(Longs[8])
    fine = cython.declare(i64[2])
    fine[0], fine[1] = FINE_ANGLE.words
    angles[UNKNOWNS + 1] = fine
    match = cython.declare(Match)
    match.angles, match.w = angles, w
    passed = cython.declare(Basis)
    waiting = cython.declare(Basis)
    commuting: i64 = 0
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
        stated = edit.lemmas[step[0]].packed
        lemma: LemmaView = lemma_of(stated)
        k: i64 = lemma.before
        match.lemma, match.upper = lemma, cython.cast(Words, rotors_after(lemma) + lemma.after)
        match.wide = (longs(stated) + cython.cast(i64, len(stated)) - cython.cast(Longs, match.upper)) // (
            k + lemma.after
        )
        members: Longs = step + 1
        if room < count + lemma.after:
            room = count + lemma.after + 64
            rows_array = enlarged(rows_array, room + passive)
            scratch, marks = np.empty((2 * room + 1, size), np.uint64), np.zeros(4 * room, np.int64)
            most: i64 = min(room, PLAIN + 128 * w + 1)  # axes of a basis
            bases = np.empty((2, most, 2 * w), np.uint64)
            passed.axes, waiting.axes = words(bases), words(bases) + most * 2 * w
            passed.pivots, waiting.pivots = longs(marks) + room, longs(marks) + 2 * room
            match.generators = cython.cast(cython.pointer[Words], longs(marks) + 3 * room)
            rows = words(rows_array)
            window = words(scratch)
            behind = window + room * size
            role = longs(marks)  # whether each position holds a member
        if members + k > end:
            raise CheckError("a step names too few rotations")
        low: i64 = count
        high: i64 = -1
        for c in range(k):
            p = members[c] + offset
            if not 0 <= p < count or role[p]:
                raise CheckError("a step names a rotation that is not there")
            role[p] = True
            low, high = min(low, p), max(high, p)
            copy(window + c * size, rows + p * size, size)
            if is_blocker(angle_of(window + c * size, w)):
                raise CheckError("a step names a fence as a rotation")
        fits: cython.bint = _fits(cython.address(match), window, behind + room * size, cython.address(commuting))
        for c in range(0 if fits and commuting else k):
            for q in range(c):
                if members[q] > members[c] and anticommute(window + q * size, window + c * size, w):
                    raise CheckError("a step reorders rotations that anticommute")
        first, tail = min(first, low), min(tail, count - 1 - high)
        at: i64 = low
        late: i64 = 0
        passed.count = waiting.count = 0
        for p in range(low, high + 1):
            row: Words = rows + p * size
            blocked: cython.bint = _crosses(cython.address(waiting), row, w)
            if role[p]:
                role[p] = False
                if blocked:
                    raise CheckError("a step gathers rotations that others keep apart")
                if high - low >= k:
                    _extend(cython.address(passed), row, w)
            elif blocked or _crosses(cython.address(passed), row, w):
                _extend(cython.address(waiting), row, w)
                copy(behind + late * size, row, size)
                late += 1
            else:
                copy(rows + at * size, row, size)
                at += 1
        if not fits:
            raise CheckError("a step applies a lemma to rotations of another shape")
        if match.others and losses is not None:
            noted: list = [step[0]]
            for c in range(1, match.others + 1):
                noted += angles[c][0], angles[c][1]
            windows.append(tuple(noted))
        if losses is not None and not edit.lemmas[step[0]].is_plain:
            found = [
                Angle.from_words(angle_of(window + c * size, w)[0], angle_of(window + c * size, w)[1]) for c in range(k)
            ]
            edit.lemmas[step[0]].unknowns(found, losses.plus)
        before: i64 = count
        if lemma.after != k:
            memmove(
                rows + (high + 1 + lemma.after - k) * size,
                rows + (high + 1) * size,
                8 * size * (count + passive - high - 1),
            )
            count += lemma.after - k
        copy(rows + (at + lemma.after) * size, behind, late * size)
        for c in range(lemma.after - 1, -1, -1):
            row = rows + (at + c) * size
            _build(cython.address(match), k + c, row)
            later: i64 = count + passive - (at + c) - 1
            push_past_all(row, settle(row, w), row + size, later, w)
            if is_zero(angle_of(row, w)):
                memmove(row, row + size, 8 * size * later)
                count -= 1
        report[2 * done], report[2 * done + 1] = step[0], count - before
        done += 1
        step += 1 + k
    if windows and losses:
        losses.of_steps(edit.lemmas, Counter(windows))
    result = Packed(rows_array[:count], rows_array[count : count + passive])
    return Replayed(result, first, len(packed.rotations) - tail, used[:done])
