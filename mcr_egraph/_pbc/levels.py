"""Kernel: puts each rotation as early as commutation allows, into T layers or into stages of independent axes."""

import cython
import numpy as np
from cython.cimports.mcr_egraph._pbc.bits import (
    Longs,
    Words,
    anticommute,
    copy,
    has,
    i64,
    longs,
    lowest,
    or_into,
    row_size,
    u64,
    words,
    xor_into,
)

from mcr_egraph._pbc.gates import Gates
from mcr_egraph._pbc.rows import Rows, width

PATIENCE = cython.declare(i64, 64)  # a stage that has refused so many in a row is asked less and less often


@cython.final
@cython.cclass
class _Slots:
    """For each slot, a list of axes in echelon form that span those of its rows, and the OR of them."""

    w: i64
    stored: i64
    arrays: list
    axes: Words
    supports: Words
    pivot: Longs
    following: Longs
    first: Longs
    refused: Longs
    latest: Longs  # for each bit of an axis, the last slot that has it

    def __init__(self, count: i64, w: i64) -> None:
        slots: i64 = 2 * count + 2
        self.w = w
        self.arrays = [np.zeros(size, np.int64) for size in (2 * w * (count + 1), 2 * w * slots, count + 1, slots)]
        self.arrays += [np.full(size, -1) for size in (count + 1, slots, 128 * w)]
        self.axes, self.supports = words(self.arrays[0]), words(self.arrays[1])
        self.pivot, self.refused = longs(self.arrays[2]), longs(self.arrays[3])
        self.following, self.first, self.latest = longs(self.arrays[4]), longs(self.arrays[5]), longs(self.arrays[6])

    @cython.cfunc
    @cython.exceptval(check=False)
    def last_against(self, row: Words) -> i64:
        """The last slot with a row that anticommutes with this one, or −1."""
        w: i64 = self.w
        slot: i64 = -1
        k: i64
        for k in range(2 * w):
            word: u64 = row[k + w if k < w else k - w]
            while word:
                slot = max(slot, self.latest[64 * k + lowest(word)])
                word &= word - 1
        while slot >= 0:
            j: i64 = self.first[slot]
            overlap: u64 = 0
            for k in range(w if j >= 0 else 0):
                overlap |= self.supports[2 * w * slot + k] & row[w + k] | self.supports[2 * w * slot + w + k] & row[k]
            while overlap and j >= 0:
                if anticommute(row, self.axes + 2 * w * j, w):
                    return slot
                j = self.following[j]
            slot -= 1
        return -1

    @cython.cfunc
    @cython.exceptval(check=False)
    def add(self, slot: i64, row: Words) -> cython.bint:
        """False, and no change, if the axis is a product of those in the slot."""
        size: i64 = 2 * self.w
        new: Words = self.axes + size * self.stored
        link: Longs = self.first + slot
        k: i64
        copy(new, row, size)
        while link[0] >= 0:
            if has(new, self.pivot[link[0]]):
                xor_into(new, self.axes + size * link[0], size)
            link = self.following + link[0]
        for k in range(size):
            if new[k]:
                self.pivot[self.stored], link[0] = 64 * k + lowest(new[k]), self.stored
        if link[0] < 0:
            return False
        self.stored += 1
        or_into(self.supports + size * slot, row, size)
        for k in range(size):
            word: u64 = row[k]
            while word:
                self.latest[64 * k + lowest(word)] = max(self.latest[64 * k + lowest(word)], slot)
                word &= word - 1
        return True


def slots_of(rows: Rows, timed: Gates, apart: cython.bint) -> Gates:
    """The earliest slot of each row in turn.

    A row that is `timed` takes an odd slot, after all that it anticommutes with; and if `apart`, one whose axes are
    independent of its own. Any other row, such as a blocker, takes an even slot, which may hold those too.
    """
    w: i64 = width(rows)
    slots: _Slots = _Slots(len(rows), w)
    result = np.zeros(len(rows), np.int64)
    found: Longs = longs(result)
    takes_time: Longs = longs(timed)
    row: Words = words(rows)
    i: i64
    for i in range(len(rows)):
        slot: i64 = slots.last_against(row) + 1
        slot = slot | 1 if takes_time[i] else slot & ~1
        if apart and takes_time[i]:
            while True:
                if (i + slot // 2) % (2 * slots.refused[slot] // PATIENCE | 1) == 0:
                    if slots.add(slot, row) or slots.first[slot] < 0:
                        break
                    slots.refused[slot] += 1
                slot += 2
            slots.refused[slot] = 0
        else:
            slots.add(slot, row)
        found[i] = slot
        row += row_size(w)
    return result


def count_of(slots: Gates) -> int:
    """How many layers or stages these slots take."""
    return (int(slots.max(initial=0)) + 1) // 2
