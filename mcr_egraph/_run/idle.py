"""Kernel: tests many axes against the span of many others."""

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
    row_size,
    words,
    xor_into,
)
from numpy.typing import NDArray

from mcr_egraph._pbc.rows import Rows, width


def commute_with_all(rows: Rows, others: Rows) -> NDArray[np.bool_]:
    """Which of the rows commute with every one of the others."""
    w: i64 = width(rows)
    size: i64 = row_size(w)
    room: i64 = min(len(others), 128 * w) + 1
    basis_rows, pivots, result = (
        np.zeros((room, size), np.uint64),
        np.zeros(room, np.int64),
        np.ones(len(rows), np.int64),
    )
    basis: Words = words(basis_rows)
    pivot: Longs = longs(pivots)
    free: Longs = longs(result)
    data: Words = words(others)
    rank = cython.declare(i64, 0)
    i: i64
    k: i64
    for i in range(len(others)):
        row: Words = basis + rank * size
        copy(row, data + i * size, size)
        for k in range(rank):
            if has(row, pivot[k]):
                xor_into(row, basis + k * size, 2 * w)
        for k in range(2 * w):
            if row[k]:
                pivot[rank] = 64 * k + lowest(row[k])
                rank += 1
                break
    data = words(rows)
    for i in range(len(rows)):
        for k in range(rank):
            if anticommute(data + i * size, basis + k * size, w):
                free[i] = False
                break
    return result != 0
