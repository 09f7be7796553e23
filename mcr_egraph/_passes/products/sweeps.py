"""Kernel: the loops over all rotations of a stretch, and over all parities of a set.

To test an axis against many at once, each of those adds a random word to a *tally* at each of its bits. The sum of
the tally over the opposite bits of the axis is zero if it commutes with all, and else almost never. A miss would
only make the replay refuse the step.
"""

import cython
import numpy as np
from cython.cimports.mcr_egraph._pbc.bits import (
    Longs,
    Words,
    anticommute,
    copy,
    i64,
    longs,
    lowest,
    mix,
    row_size,
    u64,
    words,
    xor_into,
)

from mcr_egraph._pbc.gates import Gates
from mcr_egraph._pbc.rows import Rows, width


@cython.cfunc
@cython.exceptval(check=False)
def _enter(tally: Words, row: Words, number: i64, w: i64) -> cython.void:
    value: u64 = mix(number + 1)
    k: i64
    for k in range(2 * w):
        word: u64 = row[k]
        while word:
            tally[64 * (k + w if k < w else k - w) + lowest(word)] ^= value
            word &= word - 1


@cython.cfunc
@cython.exceptval(check=False)
def _conflicts(tally: Words, row: Words, w: i64) -> u64:
    result: u64 = 0
    k: i64
    for k in range(2 * w):
        word: u64 = row[k]
        while word:
            result ^= tally[64 * k + lowest(word)]
            word &= word - 1
    return result


def next_conflicts(rows: Rows) -> Gates:
    """For each rotation, the first later one that anticommutes with it, or the number of rotations."""
    count: i64 = len(rows)
    w: i64 = width(rows)
    size: i64 = row_size(w)
    blocks: i64 = count // 64 + 1
    result, tally_array = np.empty(count, np.int64), np.zeros((blocks + 1, 128 * w), np.uint64)
    found: Longs = longs(result)
    tallies: Words = words(tally_array)  # of all rotations up to the end of each block of 64
    data: Words = words(rows)
    i: i64
    for i in range(count):
        _enter(tallies + (i >> 6) * 128 * w, data + i * size, i, w)
        if i & 63 == 63:
            copy(tallies + ((i >> 6) + 1) * 128 * w, tallies + (i >> 6) * 128 * w, 128 * w)
    for i in range(count):
        row: Words = data + i * size
        j: i64 = i + 1
        while j < count and j & 63 and not anticommute(row, data + j * size, w):
            j += 1
        if j < count and not j & 63:  # bisect for the first block that changes the sum
            low: i64 = i >> 6
            high: i64 = blocks
            so_far: u64 = _conflicts(tallies + low * 128 * w, row, w)
            while high - low > 1:
                middle: i64 = (low + high) // 2
                if _conflicts(tallies + middle * 128 * w, row, w) == so_far:
                    low = middle
                else:
                    high = middle
            j = min(64 * high, count)
            while j < count and not anticommute(row, data + j * size, w):
                j += 1
        found[i] = j
    return result


def unrelated(rows: Rows, members: Gates) -> Gates:
    """The other rotations that need come neither before nor after any of the members."""
    count: i64 = len(rows)
    w: i64 = width(rows)
    marks = np.zeros((3, count), np.int64)
    marks[2, members] = True
    member: Longs = longs(marks) + 2 * count
    backward: i64
    step: i64
    for backward in range(2):
        tally_array = np.zeros(128 * w, np.uint64)
        tally: Words = words(tally_array)
        related: Longs = longs(marks) + backward * count
        for step in range(count):
            i: i64 = count - 1 - step if backward else step
            row: Words = words(rows) + i * row_size(w)
            if member[i] or _conflicts(tally, row, w):
                related[i] = True
                _enter(tally, row, i, w)
    return np.flatnonzero(~marks.any(axis=0))


def signature(parities: Rows, rank: i64) -> Rows:
    """Σ p⊗p⊗p over parities given as rows of words. Its last index runs over the bits of a row."""
    span: i64 = parities.shape[1]
    result = np.zeros((rank, rank, span), np.uint64)
    support_array = np.empty(64 * span, np.int64)
    support: Longs = longs(support_array)
    cube: Words = words(result)
    parity: Words = words(parities)
    i: i64
    j: i64
    _: i64
    for _ in range(len(parities)):
        weight: i64 = 0
        for i in range(span):
            word: u64 = parity[i]
            while word:
                support[weight] = 64 * i + lowest(word)
                weight += 1
                word &= word - 1
        for i in range(weight):
            for j in range(i + 1):
                xor_into(cube + (support[i] * rank + support[j]) * span, parity, span)
        parity += span
    for i in range(rank):
        for j in range(i):
            copy(cube + (j * rank + i) * span, cube + (i * rank + j) * span, span)
    return result
