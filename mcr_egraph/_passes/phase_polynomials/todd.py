"""Kernel: TODD (Heyfron and Campbell, arXiv:1712.01557) in the fast form of Vandaele (arXiv:2407.08695).

Commuting π/4 rotations are parities a_i over GF(2). Up to a Clifford, their product depends only on the
signature Σ a_i⊗a_i⊗a_i. Adding z to the parities of an even subset y (which may hold the zero parity) keeps
the signature iff Σ_{i∈y} a_i a_iᵀ vanishes modulo z. If y holds one of two parities that differ by z, the
two become equal, and cancel.

The squares a_i a_iᵀ are brought to echelon form once. For each z, what is left is a dependency among the r
matrices z e_kᵀ + e_k zᵀ modulo those squares, which is linear in z, and is sought in 64-bit hashes.
"""

import cython
import numpy as np
from cython.cimports.mcr_egraph._pbc.bits import (
    Longs,
    Words,
    below,
    bit,
    clear,
    copy,
    flip,
    has,
    i64,
    linear_hash,
    longs,
    lowest,
    mix,
    popcount,
    random_word,
    u64,
    words,
    xor_into,
)

from mcr_egraph._pbc.rows import Rows

MAX_RANK = 56  # leaves the hashes some bits to spare


@cython.cfunc
@cython.exceptval(check=False)
def _entry(a: i64, b: i64) -> i64:
    """The index of an entry of a symmetric matrix."""
    return a * (a + 1) // 2 + b if a >= b else b * (b + 1) // 2 + a


@cython.final
@cython.cclass
class _Todd:
    count: i64
    rank: i64
    dims: i64  # words of a symmetric matrix
    span: i64  # words of a subset
    slots: i64
    nullity: i64
    work: i64
    random: u64
    arrays: list
    parity: Words
    echelon: Words  # a matrix, then the subset that sums to it
    pivot_row: Longs
    entry_hash: Words
    cross: Words  # [i][k]: the hash of a_i e_kᵀ + e_k a_iᵀ
    solutions: Words
    index: Longs
    pairs: Longs
    trial: Words
    best: Words
    best_z: u64

    def __init__(self, parities: Rows, rank: i64, seed: u64) -> None:
        self.count = len(parities)
        self.rank = rank
        self.random = seed
        room: i64 = self.count + 8
        entries: i64 = _entry(rank, 0)
        self.dims, self.span, self.slots = entries // 64 + 1, room // 64 + 1, 4 << int(room).bit_length()
        sizes = (
            room,
            room * (self.dims + self.span),
            entries,
            entries,
            room * rank,
            (room + rank) * self.span,
            self.slots,
            2 * room,
            self.span,
            self.span,
        )
        self.arrays = [np.zeros(size, np.uint64) for size in sizes]
        self.parity = words(self.arrays[0])
        self.echelon = words(self.arrays[1])
        self.pivot_row = longs(self.arrays[2])
        self.entry_hash = words(self.arrays[3])
        self.cross = words(self.arrays[4])
        self.solutions = words(self.arrays[5])
        self.index = longs(self.arrays[6])
        self.pairs = longs(self.arrays[7])
        self.trial = words(self.arrays[8])
        self.best = words(self.arrays[9])
        copy(self.parity, words(parities), self.count)
        self.best_z = 0
        self.apply()

    @cython.cfunc
    @cython.exceptval(check=False)
    def slot(self, value: u64) -> Longs:
        at: i64 = mix(value) & (self.slots - 1)
        while self.index[at] >= 0 and self.parity[self.index[at]] != value:
            at = (at + 1) & (self.slots - 1)
        return self.index + at

    @cython.cfunc
    def apply(self) -> cython.void:
        """Add best_z to the subset `best`, cancel equal parities, and index the rest."""
        odd: cython.bint = False
        i: i64
        for i in range(self.count):
            if has(self.best, i):
                self.parity[i] ^= self.best_z
                odd = not odd
        self.parity[self.count] = self.best_z if odd else 0
        values, repeats = np.unique(self.arrays[0][: self.count + 1], return_counts=True)
        values = values[(repeats % 2 == 1) & (values != 0)]
        self.count = len(values)
        copy(self.parity, words(values), self.count)
        self.parity[self.count] = 0
        for i in range(self.slots):
            self.index[i] = -1
        for i in range(self.count + 1):
            self.slot(self.parity[i])[0] = i
        self.work += 20_000

    @cython.cfunc
    def prepare(self) -> cython.void:
        """Reduce the squares, and tabulate the hashes modulo them."""
        size: i64 = self.dims + self.span
        entries: i64 = _entry(self.rank, 0)
        pivots: Longs = self.pairs
        rows: i64 = 0
        i: i64
        j: i64
        k: i64
        self.nullity = 0
        for i in range(self.count):
            row: Words = self.echelon + rows * size
            clear(row, size)
            flip(row + self.dims, i)
            rest: u64 = self.parity[i]
            while rest:
                k = lowest(rest)
                rest &= rest - 1
                part: u64 = self.parity[i] & (2 * bit(k) - 1)
                j = _entry(k, 0)
                row[j >> 6] ^= part << (j & 63)
                if (j & 63) + k >= 64:
                    row[(j >> 6) + 1] ^= part >> (64 - (j & 63))
            for j in range(rows):
                if has(row, pivots[j]):
                    xor_into(row, self.echelon + j * size, size)
            k = 0
            while k < self.dims and not row[k]:
                k += 1
            if k == self.dims:
                copy(self.solutions + self.nullity * self.span, row + self.dims, self.span)
                self.nullity += 1
                continue
            pivots[rows] = 64 * k + lowest(row[k])
            for j in range(rows):
                if has(self.echelon + j * size, pivots[rows]):
                    xor_into(self.echelon + j * size, row, size)
            rows += 1
        for k in range(entries):
            self.pivot_row[k] = -1
            self.entry_hash[k] = mix((k + 1) * cython.cast(u64, 0x9E3779B97F4A7C15))  # linear_hash of that bit
        for j in range(rows):
            self.pivot_row[pivots[j]] = j
            self.entry_hash[pivots[j]] ^= linear_hash(self.echelon + j * size, self.dims)
        for i in range(self.count + 1):
            for k in range(self.rank):
                total: u64 = 0
                rest = self.parity[i] & ~bit(k)
                while rest:
                    total ^= self.entry_hash[_entry(k, lowest(rest))]
                    rest &= rest - 1
                self.cross[i * self.rank + k] = total
        self.work += self.count * (rows * (2 + size // 2) + 2 * entries)

    @cython.cfunc
    @cython.exceptval(check=False)
    def solve(self, i: i64, j: i64) -> i64:
        """Extend the solutions that serve every z by those for z = a_i + a_j. Returns how many there are."""
        z: u64 = self.parity[i] ^ self.parity[j]
        reduced = cython.declare(u64[64])
        masks = cython.declare(u64[64])
        total: i64 = self.nullity
        k: i64
        g: i64
        for k in range(self.rank):
            reduced[k] = self.cross[i * self.rank + k] ^ self.cross[j * self.rank + k]
            masks[k] = bit(k)
        for k in range(self.rank):
            if k == lowest(z):  # the matrices of the bits of z sum to zero
                continue
            value: u64 = reduced[k]
            mask: u64 = masks[k]
            if value:
                shift: i64 = lowest(value)
                for g in range(k + 1, self.rank):
                    chosen: u64 = -(reduced[g] >> shift & 1)
                    reduced[g] ^= value & chosen
                    masks[g] ^= mask & chosen
                continue
            subset: Words = self.solutions + total * self.span
            clear(subset, self.span)
            while mask:
                g = lowest(mask)
                mask &= mask - 1
                rest: u64 = z & ~bit(g)
                while rest:
                    row: i64 = self.pivot_row[_entry(g, lowest(rest))]
                    rest &= rest - 1
                    if row >= 0:
                        xor_into(subset, self.echelon + row * (self.dims + self.span) + self.dims, self.span)
                self.work += self.rank * self.span
            g = 0
            for shift in range(self.span):
                g += popcount(subset[shift])
            total += g > 2  # two parities that differ by z only trade places
        self.work += 20 + self.rank * self.rank // 3
        return total

    @cython.cfunc
    @cython.exceptval(check=False)
    def change(self, subset: Words, pairs: i64) -> i64:
        """By how much the count changes, or 9 if the parities only trade places."""
        moved: i64 = 0
        k: i64
        for k in range(self.span):
            moved += popcount(subset[k])
        result: i64 = moved & 1  # the zero parity joins an odd subset, and becomes z
        odd: i64 = result
        for k in range(pairs):
            first: i64 = has(subset, self.pairs[2 * k])
            if self.pairs[2 * k + 1] == self.count:
                result -= odd + (first != odd)
                moved -= first & odd
            else:
                second: i64 = has(subset, self.pairs[2 * k + 1])
                result -= 2 * (first != second)
                moved -= 2 * (first & second)
        return result if moved else 9

    @cython.cfunc
    @cython.exceptval(check=False)
    def confirmed(self, subset: Words, z: u64) -> cython.bint:
        """The exact condition, which the hashes only make likely."""
        square = cython.declare(u64[64])
        clear(square, self.rank)
        i: i64
        for i in range(self.count):
            value: u64 = (self.parity[i] ^ (z if self.parity[i] & z & -z else 0)) if has(subset, i) else 0
            rest: u64 = value
            while rest:
                square[lowest(rest)] ^= value
                rest &= rest - 1
        self.work += self.count * self.rank // 4
        i = 0
        while i < self.rank and not square[i]:
            i += 1
        return i == self.rank

    @cython.cfunc
    def choose(self, look: i64, worst: i64) -> cython.bint:
        """Scan the z in random order, and stop `look` useful ones after the first gain. Picks the best move."""
        random: Words = cython.address(self.random)
        size: i64 = self.count + 1
        best: i64 = worst
        ties: i64 = 0
        shuffled = np.random.default_rng(random_word(random)).permutation(size)
        label: Longs = longs(shuffled)
        n: i64
        k: i64
        _: i64
        for n in range(size * (size // 2)):
            i: i64 = label[n % size]
            j: i64 = label[(n % size + 1 + n // size) % size]
            total: i64 = self.solve(i, j)
            if not total:
                continue
            z: u64 = self.parity[i] ^ self.parity[j]
            pairs: i64 = 0
            for k in range(self.count):
                other: i64 = self.slot(self.parity[k] ^ z)[0]
                if other > k:
                    self.pairs[2 * pairs], self.pairs[2 * pairs + 1] = k, other
                    pairs += 1
            clear(self.trial, self.span)
            current: i64 = 9
            for _ in range(min(3 * total - 2, 48)):  # climb among the sums of solutions
                subset: Words = self.solutions + below(random, total) * self.span
                xor_into(self.trial, subset, self.span)
                change: i64 = self.change(self.trial, pairs)
                if change > current:
                    xor_into(self.trial, subset, self.span)
                current = min(current, change)
                self.work += 10 + 3 * (pairs + self.span)
            self.work += 5 * self.count
            if current <= best:
                ties = ties + 1 if current == best else 1
                if below(random, ties) == 0 and self.confirmed(self.trial, z):
                    best, self.best_z = current, z
                    copy(self.best, self.trial, self.span)
            look -= best < 0
            if look < 0:
                break
        return self.best_z != 0


def todd(parities: Rows, rank: i64, look: i64, wander: i64, budget: i64, seed: u64) -> tuple[Rows, int]:
    """Find fewer parities with the same signature.

    Args:
        parities: Masks of `rank` bits.
        rank: At most MAX_RANK.
        look: How many more candidates to weigh after the first that gains.
        wander: How many moves in a row may gain nothing.
        budget: Work after which to stop.
        seed: Of the random choices.

    Returns:
        The last of the shortest sets seen, and the work done.
    """
    state: _Todd = _Todd(parities, rank, seed)
    best = state.arrays[0][: state.count].copy()
    idle: i64 = 0
    while state.work < budget and state.count > 1:
        state.prepare()
        state.best_z = 0
        if not state.choose(look, -1 if idle >= wander else 1 if state.count < len(best) + 2 else 0):
            break
        state.apply()
        idle = 0 if state.count < len(best) else idle + 1
        if state.count <= len(best):
            best = state.arrays[0][: state.count].copy()
    return best, state.work
