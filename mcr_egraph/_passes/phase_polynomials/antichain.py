"""Kernel: picks large commuting sets of any rank from rows."""

import cython
import numpy as np
from cython.cimports.mcr_egraph._pbc.bits import (
    Longs,
    Words,
    angle_of,
    anticommute,
    below,
    flip,
    has,
    i64,
    is_t,
    longs,
    lowest,
    or_into,
    row_size,
    u64,
    words,
)

from mcr_egraph._pbc.gates import Gates
from mcr_egraph._pbc.rows import Rows, width


def comparable(rows: Rows) -> Rows:
    """For each rotation, the mask of those that no commutation can move to its other side."""
    count: i64 = len(rows)
    w: i64 = width(rows)
    span: i64 = count // 64 + 1
    result = np.zeros((count, span), np.uint64)
    data: Words = words(rows)
    related: Words = words(result)
    i: i64
    j: i64
    for i in range(count):
        for j in range(i - 1, -1, -1):
            if not has(related + i * span, j) and anticommute(data + i * row_size(w), data + j * row_size(w), w):
                or_into(related + i * span, related + j * span, span)
                flip(related + i * span, j)
    for i in range(count):
        for j in range(span):
            word: u64 = related[i * span + j]
            while word and 64 * j + lowest(word) < i:
                flip(related + (64 * j + lowest(word)) * span, i)
                word &= word - 1
    return result


def commuting_set(rows: Rows, related: Rows, seed: u64) -> Gates:
    """The positions of a random maximal set of π/4 rotations that commutation can bring into one T layer."""
    count: i64 = len(rows)
    w: i64 = width(rows)
    span: i64 = related.shape[1]
    random: Words = cython.address(seed)
    # Rotations with few relations exclude few others, so they tend to come first.
    scores = np.bitwise_count(related).sum(axis=1).astype(np.int64)
    score: Longs = longs(scores)
    root: i64 = below(random, count)
    noise: i64 = 1 + below(random, count)
    i: i64
    for i in range(count):
        score[i] = -1 if i == root else score[i] + below(random, noise)
    ranking, excluded_array, taken = np.argsort(scores, kind="stable"), np.zeros(span, np.uint64), []
    excluded: Words = words(excluded_array)
    for i in ranking.tolist():
        row: Words = words(rows) + i * row_size(w)
        if not has(excluded, i) and is_t(angle_of(row, w)):
            or_into(excluded, words(related) + i * span, span)
            taken.append(i)
    return np.array(sorted(taken), np.int64)
