"""Kernel: redoes merges from their record. It shares no index with the kernel that found them."""

import cython
import numpy as np
from cython.cimports.mcr_egraph._pbc.bits import (
    IDENTITY,
    ZEROED,
    Longs,
    Words,
    add_angle,
    angle_at,
    angle_of,
    anticommute,
    clear,
    copy,
    equal,
    has,
    i64,
    is_blocker,
    is_zero,
    longs,
    lowest,
    multiply,
    or_into,
    phase_at,
    push_past_all,
    row_size,
    settle,
    signed_axis_size,
    u64,
    words,
)

from mcr_egraph._errors import CheckError
from mcr_egraph._pbc.gates import Gates
from mcr_egraph._pbc.rows import Packed, blank_rows, identity_frame, width
from mcr_egraph._replay.rounding import Losses

NOTE = cython.declare(i64, 7)  # words of a sum, as Losses.of_merges takes it


@cython.final
@cython.cclass
class _Pushed:
    """The Cliffords that merges have made so far, as a frame. It only has to turn the qubits that they touched."""

    w: i64
    count: i64
    arrays: list
    frame: Words
    touched: Words

    def __init__(self, qubits: i64) -> None:
        self.arrays = [identity_frame(qubits), blank_rows(1, qubits)]
        self.w, self.count = width(self.arrays[0]), 2 * qubits
        self.frame, self.touched = words(self.arrays[0]), words(self.arrays[1])

    @cython.cfunc
    def view(self, result: Words, row: Words) -> cython.void:
        w: i64 = self.w
        k: i64
        copy(result, row, row_size(w))
        for k in range(2 * w):
            result[k] &= ~self.touched[k % w]
        for k in range(2 * w):
            word: u64 = row[k] & self.touched[k % w]
            while word:
                multiply(result, self.frame + (2 * (64 * (k % w) + lowest(word)) + k // w) * row_size(w), 0, w)
                word &= word - 1

    @cython.cfunc
    def settle(self, row: Words) -> cython.void:
        """Take the Clifford part out of a row."""
        quarters: i64 = settle(row, self.w)
        push_past_all(row, quarters, self.frame, self.count, self.w)
        or_into(self.touched, row, self.w if quarters else 0)
        or_into(self.touched, row + self.w, self.w if quarters else 0)


@cython.cfunc
def _overlap(a: Words, b: Words, w: i64) -> cython.bint:
    k: i64
    for k in range(w):
        if (a[k] & b[w + k]) | (a[w + k] & b[k]):
            return True
    return False


@cython.cfunc
@cython.exceptval(check=False)
def _add(angle: Longs, other: Longs, sign: i64, note: Longs) -> Longs:
    """Note the sum if it holds a float. Returns where the next note goes."""
    note[0], note[1], note[2], note[3], note[4] = angle[0], angle[1], other[0], other[1], sign
    add_angle(angle, other, sign)
    note[5], note[6] = angle[0], angle[1]
    return note + NOTE if note[1] or note[3] else note


def _room_for_notes(partners: Gates) -> Gates:
    return np.empty((np.count_nonzero(partners >= 0) + 1, NOTE), np.int64)


def apply_merges(packed: Packed, partners: Gates, losses: Losses | None = None) -> Packed:
    """Merge rotation ``partners[j]`` into rotation j, for each j in turn that has a partner."""
    notes = _room_for_notes(partners)
    note: Longs = longs(notes)
    count: i64 = len(packed.rotations)
    w: i64 = width(packed.frame)
    size: i64 = row_size(w)
    if len(partners) != count:
        raise CheckError("the merges do not fit the circuit")
    source_rows = np.concatenate(packed)
    result_rows = np.zeros_like(source_rows)
    # For runs of 64 and of 4096 rotations: the OR of their axes, then how many are left.
    small_runs = np.zeros((count // 64 + 1, 2 * w + 1), np.uint64)
    large_runs = np.zeros((count // 4096 + 1, 2 * w + 1), np.uint64)
    source: Words = words(source_rows)
    result: Words = words(result_rows)
    pushed: _Pushed = _Pushed(len(packed.frame) // 2)
    small: Words = words(small_runs)
    large: Words = words(large_runs)
    partner: Longs = longs(partners)
    alive: i64 = 2 * w  # where a run keeps that count
    run: i64 = alive + 1
    j: i64
    for j in range(count + pushed.count):
        row: Words = result + j * size
        pushed.view(row, source + j * size)
        if j >= count:
            continue
        i: i64 = partner[j]
        if i >= 0:
            earlier: Words = result + i * size
            if i >= j or is_blocker(angle_of(row, w)) or is_blocker(angle_of(earlier, w)):
                raise CheckError(f"{i} and {j} were merged, but are no two rotations in that order")
            if is_zero(angle_of(earlier, w)) or not equal(earlier, row, 2 * w):
                raise CheckError(f"rotations {i} and {j} were merged, but do not share an axis")
            k: i64 = i + 1
            while k < j:
                summary: Words = large + (k >> 12) * run
                if not (summary[alive] and _overlap(summary, row, w)):
                    k = (k | 4095) + 1
                    continue
                summary = small + (k >> 6) * run
                if not (summary[alive] and _overlap(summary, row, w)):
                    k = (k | 63) + 1
                    continue
                if not is_zero(angle_of(result + k * size, w)) and anticommute(result + k * size, row, w):
                    raise CheckError(f"rotations {i} and {j} were merged across rotation {k}")
                k += 1
            sign: i64 = 1 if earlier[phase_at(w)] == row[phase_at(w)] else -1
            note = _add(angle_of(row, w), angle_of(earlier, w), sign, note)
            clear(earlier + angle_at(w), 2)
            small[(i >> 6) * run + alive] -= 1
            large[(i >> 12) * run + alive] -= 1
            pushed.settle(row)
        if not is_zero(angle_of(row, w)):
            or_into(small + (j >> 6) * run, row, 2 * w)
            or_into(large + (j >> 12) * run, row, 2 * w)
            small[(j >> 6) * run + alive] += 1
            large[(j >> 12) * run + alive] += 1
    if losses and note != longs(notes):
        losses.of_merges(notes[: (note - longs(notes)) // NOTE])
    rotations = result_rows[:count]
    return Packed(rotations[rotations[:, angle_at(w) :].any(axis=1)], result_rows[count:])


@cython.cfunc
def _reduced(row: Words, stabilizers: Words, known: i64, w: i64) -> i64:
    """Multiply a row by stabilizers in echelon form: none has the pivot of an earlier one. Returns its own, or −1."""
    k: i64
    for k in range(known):
        if has(row, stabilizers[k * row_size(w) + angle_at(w)]):
            multiply(row, stabilizers + k * row_size(w), 0, w)
    for k in range(2 * w):
        if row[k]:
            return 64 * k + lowest(row[k])
    return -1


def apply_known_merges(packed: Packed, partners: Gates, losses: Losses | None = None) -> Packed:
    """The same up to stabilizers, which drop a rotation whose partner is below −1.

    Each cell notes the stabilizer that it ends. A rotation is then carried from cell to cell, up to its partner.
    """
    notes = _room_for_notes(partners)
    note: Longs = longs(notes)
    count: i64 = len(packed.rotations)
    w: i64 = width(packed.frame)
    size: i64 = row_size(w)
    if len(partners) != count:
        raise CheckError("the merges do not fit the circuit")
    source_rows = np.concatenate(packed)
    arrays = [np.zeros_like(source_rows), np.zeros_like(packed.rotations), blank_rows(len(packed.frame) + 1, 64 * w)]
    source: Words = words(source_rows)
    result: Words = words(arrays[0])
    ended: Words = words(arrays[1])  # with a pivot word of 1 where there is one
    carried: Words = words(arrays[2])
    stabilizers: Words = carried + size
    partner: Longs = longs(partners)
    pushed: _Pushed = _Pushed(len(packed.frame) // 2)
    known: i64 = 0
    j: i64
    k: i64
    for j in range(count + pushed.count):
        row: Words = result + j * size
        pushed.view(row, source + j * size)
        if j >= count:
            continue
        blocker: cython.bint = is_blocker(angle_of(row, w))
        flags: i64 = angle_of(row, w)[0] if blocker else 0
        victim: Words = ended + j * size
        for k in range(-1 if flags & IDENTITY else known - 1, -1, -1):  # the last, so that the pivots stay in order
            if not anticommute(stabilizers + k * size, row, w):
                continue
            if victim[angle_at(w)]:
                multiply(stabilizers + k * size, victim, 0, w)
            else:
                copy(victim, stabilizers + k * size, signed_axis_size(w))
                victim[angle_at(w)] = 1
                known -= 1
                copy(stabilizers + k * size, stabilizers + (k + 1) * size, (known - k) * size)
        if flags & ZEROED:
            copy(stabilizers + known * size, row, size)
            k = _reduced(stabilizers + known * size, stabilizers, known, w)
            stabilizers[known * size + angle_at(w)] = k
            known += k >= 0
        i: i64 = partner[j]
        if i == -1:
            continue
        earlier: Words = result + max(i, 0) * size
        if blocker or i >= j or (i >= 0 and (is_blocker(angle_of(earlier, w)) or is_zero(angle_of(earlier, w)))):
            raise CheckError(f"{i} and {j} were merged, but are no two rotations in that order")
        clear(carried, size)
        copy(carried, earlier, size if i >= 0 else 0)
        for k in range(i + 1 if i >= 0 else j + 1, j + 1):
            if anticommute(carried, result + k * size, w):
                if not ended[k * size + angle_at(w)]:
                    raise CheckError(f"rotations {i} and {j} were merged across {k}")
                multiply(carried, ended + k * size, 0, w)
        multiply(carried, row, 0, w)
        if _reduced(carried, stabilizers, known, w) >= 0:
            raise CheckError(f"rotations {i} and {j} do not differ by a stabilizer")
        if i >= 0:
            note = _add(angle_of(row, w), angle_of(earlier, w), -1 if carried[phase_at(w)] else 1, note)
        clear((earlier if i >= 0 else row) + angle_at(w), 2)
        pushed.settle(row)
    if losses and note != longs(notes):
        losses.of_merges(notes[: (note - longs(notes)) // NOTE])
    rotations = arrays[0][:count]
    return Packed(rotations[rotations[:, angle_at(w) :].any(axis=1)], arrays[0][count:])
