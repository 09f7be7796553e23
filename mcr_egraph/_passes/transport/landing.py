"""Kernel: carries an axis through later rotations as a sum of Paulis, to see where it is one Pauli again.

There the rotation can land, although it commutes with none of those between. This is how the phases of a
Toffoli gate meet those of its distant inverse. The floats here only propose: the jump is checked exactly.
"""

import cython
import numpy as np
from cython.cimports.mcr_egraph._pbc.bits import (
    Longs,
    Reals,
    Words,
    address,
    angle_at,
    angle_of,
    anticommute,
    below,
    copy,
    equal,
    i64,
    is_t,
    linear_hash,
    longs,
    multiply,
    phase_at,
    row_size,
    signed_axis_size,
    u64,
    words,
)

from mcr_egraph._pbc.rows import Rows, width


def landing(rows: Rows, start: i64, max_terms: i64, seed: u64) -> tuple[int, Rows, bool, int]:
    """Find where rotation `start` can jump to: next to one that it merges with, or else anywhere.

    Returns:
        The position of the last rotation jumped (−1 if there is no jump), the rotation after the jump,
        whether it merges there, and the work done.
    """
    w: i64 = width(rows)
    size: i64 = row_size(w)
    data: Words = words(rows)
    term_rows, weights = np.empty((2 * max_terms + 1, size), np.uint64), np.empty(2 * max_terms)
    table_array, result = np.empty(8 * max_terms, np.int64), rows[start : start + 1].copy()
    terms: Words = words(term_rows)  # rows, with a key and a twin in place of the angle
    key_at: i64 = angle_at(w)  # the linear hash of the axis
    twin_at: i64 = key_at + 1  # of a new term, the one that it came from
    spare: Words = terms + 2 * max_terms * size
    weight: Reals = cython.cast(Reals, address(weights))
    table: Longs = longs(table_array)
    copy(terms, data + start * size, size)
    terms[key_at] = linear_hash(terms, 2 * w)
    weight[0] = 1
    count: i64 = 1
    landed: i64 = -1
    landings: i64 = 0
    last: i64 = -1
    work: i64 = 3000
    root_half: cython.double = 0.5**0.5
    p: i64
    t: i64
    for p in range(start + 1, len(rows)):
        axis: Words = data + p * size
        if count == 1 and last >= 0 and equal(terms, axis, 2 * w):
            copy(words(result), terms, signed_axis_size(w))
            words(result)[phase_at(w)] ^= 2 * (weight[0] < 0)
            return last, result, True, work
        work += 2 * count
        t = 0
        while t < count and not anticommute(terms + t * size, axis, w):
            t += 1
        if t == count:
            continue
        if count > max_terms or not is_t(angle_of(axis, w)):
            break
        slots: i64 = 2
        while slots < 2 * count:
            slots *= 2
        for t in range(slots):
            table[t] = -1
        key: u64 = linear_hash(axis, 2 * w)
        total: i64 = count
        # Terms P and AP turn into each other. The first of a pair to come adds a row for the second, in
        # which the second, if it comes, leaves its share.
        for t in range(count):
            term: Words = terms + t * size
            if not anticommute(term, axis, w):
                continue
            share: cython.double = weight[t] * root_half
            copy(spare, term, size)
            multiply(spare, axis, 1, w)  # −iAP
            spare[key_at] ^= key
            at: i64 = min(term[key_at], spare[key_at]) & (slots - 1)
            while table[at] >= 0 and terms[table[at] * size + key_at] != term[key_at]:
                at = (at + 1) & (slots - 1)
            if table[at] < 0:
                copy(terms + total * size, spare, size)
                terms[total * size + twin_at] = t
                weight[t] = weight[total] = share
                table[at] = total
                total += 1
            else:
                twin: i64 = table[at]
                first: i64 = terms[twin * size + twin_at]
                weight[twin] += share if terms[twin * size + phase_at(w)] == term[phase_at(w)] else -share
                weight[first] += share if terms[first * size + phase_at(w)] == spare[phase_at(w)] else -share
                weight[t] = 0
        work += 20 * count
        count, last = 0, p
        for t in range(total):
            if abs(weight[t]) > 1e-9:
                copy(terms + count * size, terms + t * size, size)
                weight[count] = weight[t]
                count += 1
        if count == 1:
            landings += 1
            if below(cython.address(seed), landings) == 0:
                landed = p
                copy(words(result), terms, signed_axis_size(w))
                words(result)[phase_at(w)] ^= 2 * (weight[0] < 0)
    return landed, result, False, work
