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
    is_blocker,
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

ROOT_HALF = cython.declare(cython.double, 0.7071067811865476)
NEGLIGIBLE = cython.declare(cython.double, 1e-9)  # a weight that is only rounding


@cython.final
@cython.cclass
class Carrier:
    """A sum of up to `max_terms` Paulis. Each term is a row, with a key and a twin in place of the angle."""

    work = cython.declare(i64, visibility="public")
    max_terms: i64
    count: i64
    w: i64
    size: i64
    key_at: i64  # the linear hash of a term's axis
    twin_at: i64  # of a new term, the one that it came from
    last: i64  # the last rotation that the jump passes, or −1
    random: u64
    arrays: tuple
    terms: Words
    weight: Reals
    table: Longs
    landed: Words

    def __init__(self, rows: Rows, max_terms: i64, seed: u64) -> None:
        self.max_terms, self.random, self.w = max_terms, seed, width(rows)
        self.size, self.key_at, self.twin_at = row_size(self.w), angle_at(self.w), angle_at(self.w) + 1
        terms, weights = np.empty((2 * max_terms + 1, self.size), np.uint64), np.empty(2 * max_terms)
        self.arrays = terms, weights, np.empty(4 * max_terms, np.int64)
        self.terms, self.weight, self.table = words(terms), cython.cast(Reals, address(weights)), longs(self.arrays[2])

    def next_jump(self, rows: Rows, start: i64, level: i64, limit: i64) -> tuple[int, int, Rows]:
        """Find the first rotation from `start` on that can jump next to one that it merges with.

        With a chance of `level` hundredths, a jump to anywhere else will do.

        Returns:
            Its position, that of the last rotation jumped, and its row after the jump. If the rows end first, or the
            work reaches `limit`, the position to go on from, and −1.
        """
        result = rows[:1].copy()
        data: Words = words(rows)
        count: i64 = len(rows)
        self.landed, self.last = words(result), -1
        with cython.nogil:
            while start < count and self.work < limit:
                merges: cython.bint = self.carry(data, count, start)
                if merges or (self.last >= 0 and below(cython.address(self.random), 100) < level):
                    break
                start, self.last = start + 1, -1
        return start, self.last, result

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def carry(self, rows: Words, count: i64, start: i64) -> cython.bint:
        """Find where a rotation merges, and return True; or else a random place where it can land."""
        w: i64 = self.w
        terms: Words = self.terms
        copy(terms, rows + start * self.size, self.size)
        copy(self.landed, terms, self.size)
        terms[self.key_at], self.weight[0], self.count = linear_hash(terms, 2 * w), 1, 1
        landings: i64 = 0
        passed: i64 = -1
        p: i64
        for p in range(start + 1, 0 if is_blocker(angle_of(self.landed, w)) else count):
            axis: Words = rows + p * self.size
            if self.count == 1 and passed >= 0 and equal(terms, axis, 2 * w) and not is_blocker(angle_of(axis, w)):
                self.land(passed)
                return True
            t: i64 = 0
            while t < self.count and not anticommute(terms + t * self.size, axis, w):
                t += 1
            self.work += 2 + t * w
            if t == self.count:
                continue
            if self.count > self.max_terms or not is_t(angle_of(axis, w)):
                break
            self.turn(axis, t)
            passed = p
            landings += self.count == 1
            if self.count == 1 and below(cython.address(self.random), landings) == 0:
                self.land(p)
        return False

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def land(self, last: i64) -> cython.void:
        self.last = last
        copy(self.landed, self.terms, signed_axis_size(self.w))
        self.landed[phase_at(self.w)] ^= 2 * (self.weight[0] < 0)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def turn(self, axis: Words, first_hit: i64) -> cython.void:
        """Pass a π/4 rotation about A. Terms P and AP turn into each other.

        The first of a pair to come adds a row for the second, in which the second, if it comes, leaves its share.
        """
        w: i64 = self.w
        size: i64 = self.size
        key_at: i64 = self.key_at
        terms: Words = self.terms
        weight: Reals = self.weight
        table: Longs = self.table
        total: i64 = self.count
        key: u64 = linear_hash(axis, 2 * w)
        slots: i64 = 2
        t: i64
        while slots < 2 * total:
            slots *= 2
        for t in range(slots):
            table[t] = -1
        for t in range(first_hit, self.count):
            term: Words = terms + t * size
            if not anticommute(term, axis, w):
                continue
            share: cython.double = weight[t] * ROOT_HALF
            turned: Words = terms + total * size
            copy(turned, term, signed_axis_size(w))
            multiply(turned, axis, 1, w)  # −iAP
            turned[key_at], turned[self.twin_at] = term[key_at] ^ key, t
            at: i64 = min(term[key_at], turned[key_at]) & (slots - 1)
            while table[at] >= 0 and terms[table[at] * size + key_at] != term[key_at]:
                at = (at + 1) & (slots - 1)
            if table[at] < 0:
                weight[t] = weight[total] = share
                table[at] = total
                total += 1
            else:
                twin: i64 = table[at]
                first: i64 = terms[twin * size + self.twin_at]
                weight[twin] += share if terms[twin * size + phase_at(w)] == term[phase_at(w)] else -share
                weight[first] += share if terms[first * size + phase_at(w)] == turned[phase_at(w)] else -share
                weight[t] = 0
        self.work += 20 + (6 + 2 * w) * self.count
        for t in range(total - 1, first_hit - 1, -1):
            if abs(weight[t]) <= NEGLIGIBLE:
                total -= 1
                copy(terms + t * size, terms + total * size, size)
                weight[t] = weight[total]
        self.count = total
