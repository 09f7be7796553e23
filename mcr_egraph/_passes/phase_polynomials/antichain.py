"""Kernel: picks convex commuting sets, the input of TODD."""

import cython
import numpy as np
from cython.cimports.mcr_egraph._pbc.bits import (
    Longs,
    Words,
    angle_of,
    anticommute,
    below,
    bit,
    flip,
    has,
    i64,
    is_t,
    linear_hash,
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


@cython.cfunc
def _express(key: u64, reduced: Words, masks: Words, rank: Longs, limit: i64) -> u64:
    """The mask of generators whose product has this key. A new one is added, unless that passes the limit (0)."""
    mask: u64 = 0
    g: i64
    for g in range(rank[0]):
        if key & reduced[g] & -reduced[g]:
            key ^= reduced[g]
            mask ^= masks[g]
    if key == 0:
        return mask
    if rank[0] == limit:
        return 0
    reduced[rank[0]], masks[rank[0]] = key, mask | bit(rank[0])
    rank[0] += 1
    return bit(rank[0] - 1)


def commuting_set(rows: Rows, related: Rows, max_rank: i64, seed: u64) -> tuple[Gates, int]:
    """A random maximal set of π/4 rotations that commutation can bring into one T layer.

    Returns:
        Their positions, in order, and the rank of their axes.
    """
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
    reduced = cython.declare(u64[64])
    masks = cython.declare(u64[64])
    rank: i64 = 0
    for i in ranking.tolist():
        row: Words = words(rows) + i * row_size(w)
        if has(excluded, i) or not is_t(angle_of(row, w)):
            continue
        if _express(linear_hash(row, 2 * w), reduced, masks, cython.address(rank), max_rank):
            or_into(excluded, words(related) + i * span, span)
            taken.append(i)
    return np.array(sorted(taken), np.int64), rank


def parities(rows: Rows) -> Rows:
    """Each axis as a mask of the independent axes before it. There must be at most 64 of those."""
    result = np.zeros(len(rows), np.uint64)
    w: i64 = width(rows)
    reduced = cython.declare(u64[64])
    masks = cython.declare(u64[64])
    rank: i64 = 0
    i: i64
    for i in range(len(rows)):
        key: u64 = linear_hash(words(rows) + i * row_size(w), 2 * w)
        words(result)[i] = _express(key, reduced, masks, cython.address(rank), 64)
    return result
