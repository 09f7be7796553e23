"""Kernel: the linear algebra of TODD, at any rank.

Commuting π/4 rotations are parities a_i over GF(2), here called points. Up to a Clifford, their product depends only
on the signature Σ a_i⊗a_i⊗a_i. Adding z to the points of an even subset y (which may hold the zero point) keeps the
signature iff Σ_{i∈y} a_i a_iᵀ vanishes modulo z: it is z∧w = z wᵀ + w zᵀ for some *partner* w, give or take z zᵀ.

The squares a_i a_iᵀ are brought to echelon form once, as in Vandaele's FastTODD (arXiv:2407.08695). For each z, what
is left is a dependency among the r matrices z∧e_k modulo those squares. That is linear in z, and is sought in hashes.
"""

import cython
import numpy as np
from cython.cimports.mcr_egraph._passes.phase_polynomials.squares import LANES, Halves, nullities, u32
from cython.cimports.mcr_egraph._pbc.bits import (
    Longs,
    Words,
    bit,
    clear,
    copy,
    flip,
    has,
    i64,
    lowest,
    u64,
    words,
    xor_into,
)

SPARE_BITS = cython.declare(i64, 6)  # of a hash, beyond the rank: few z then pass the screen by chance


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _entry(a: i64, b: i64) -> i64:
    """The index of an entry of a symmetric matrix."""
    return (a * (a + 1) >> 1) + b if a >= b else (b * (b + 1) >> 1) + a


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _first(mask: Words, size: i64) -> i64:
    """The lowest set bit, or −1."""
    k: i64
    for k in range(size):
        if mask[k]:
            return 64 * k + lowest(mask[k])
    return -1


class Squares:
    """Up to `room` points of up to `rank` bits, declared in ``squares.pxd``. The zero point follows the last.

    A point has ``words`` words, a hash ``hashes``, a symmetric matrix ``dims`` and a subset ``span``. A row of
    ``echelon`` is a matrix, then the subset that sums to it. ``cross[i][k]`` is the hash of a_i∧e_k modulo the squares.
    The first ``general`` of the ``subsets`` serve every z; :meth:`solve` adds others, and their ``partners``.
    `plain` forbids the newer vector instructions.
    """

    def __init__(self, room: i64, rank: i64, plain: cython.bint) -> None:
        self.arrays, self.plain = [], plain
        self.words = (rank + 63) // 64
        entries: i64 = _entry(rank, 0)
        hashes: i64 = (rank + SPARE_BITS) // 64 + 1
        span: i64 = room // 64 + 1
        self.points = self.reserve((room + 1) * self.words)
        self.echelon = self.reserve(room * (entries // 64 + 2 + span))
        self.entry_hash = self.reserve(entries * hashes)
        self.cross = self.reserve((room + 1) * rank * hashes)
        self.subsets = self.reserve((room + rank) * span)
        self.partners = self.reserve((room + rank) * self.words)
        self.matrix = self.reserve((rank + 2) * (hashes + self.words))
        self.square = self.reserve(entries // 64 + 2)
        self.pivots = cython.cast(Longs, self.reserve(room))
        self.pivot_row = cython.cast(Longs, self.reserve(entries))
        self.lanes = cython.cast(Halves, self.reserve((rank + 1) * hashes * LANES))
        self.arrays.append(np.random.PCG64(0).random_raw(entries * hashes + 1))
        self.noise = words(self.arrays[len(self.arrays) - 1])

    def reserve(self, size: i64) -> Words:
        array = np.zeros(size + 1, np.uint64)
        self.arrays.append(array)
        return words(array)

    def point(self, index: i64) -> Words:
        return self.points + index * self.words

    def subset(self, index: i64) -> Words:
        return self.subsets + index * self.span

    def add_square(self, matrix: Words, point: Words) -> cython.void:
        """May write one word past the matrix, without changing it."""
        h: i64
        g: i64
        for h in range(self.words):
            rest: u64 = point[h]
            while rest:
                k: i64 = 64 * h + lowest(rest)
                rest &= rest - 1
                at: i64 = _entry(k, 0)
                for g in range(h + 1):
                    part: u64 = point[g] if g < h else point[g] & (2 * bit(k) - 1)
                    matrix[(at >> 6) + g] ^= part << (at & 63)
                    matrix[(at >> 6) + g + 1] ^= part >> 1 >> (63 - (at & 63))

    def reduce(self) -> cython.void:
        """Bring the squares to reduced echelon form. Those that vanish give the general subsets."""
        self.dims, self.span, self.general = _entry(self.rank, 0) // 64 + 1, self.count // 64 + 1, 0
        dims: i64 = self.dims
        size: i64 = dims + self.span
        rows: i64 = 0
        added: i64 = 0
        i: i64
        j: i64
        for i in range(self.count):
            row: Words = self.echelon + rows * size
            clear(row, size)
            flip(row + dims, i)
            self.add_square(row, self.point(i))
            for j in range(rows):
                if has(row, self.pivots[j]):
                    xor_into(row, self.echelon + j * size, size)
                    added += 1
            pivot: i64 = _first(row, dims)
            if pivot < 0:
                copy(self.subset(self.general), row + dims, self.span)
                clear(self.partners + self.general * self.words, self.words)
                self.general += 1
                continue
            for j in range(rows):
                if has(self.echelon + j * size, pivot):
                    xor_into(self.echelon + j * size, row, size)
                    added += 1
            self.pivots[rows] = pivot
            rows += 1
        self.work += self.count * (rows + 20) + added * (8 + size // 2)
        self.tabulate()

    def tabulate(self) -> cython.void:
        """Hash each entry modulo the squares, and sum those to ``cross``."""
        hashes: i64 = (self.rank + SPARE_BITS) // 64 + 1
        entries: i64 = _entry(self.rank, 0)
        rank: i64 = self.rank
        self.hashes = hashes
        summed: i64 = 0
        total: u64
        rest: u64
        i: i64
        k: i64
        g: i64
        h: i64
        copy(self.entry_hash, self.noise, entries * hashes)
        for k in range(entries):
            self.pivot_row[k] = -1
        for i in range(self.count - self.general):
            self.pivot_row[self.pivots[i]] = i
            for h in range(hashes):
                total = 0
                for g in range(self.dims):
                    rest = self.echelon[i * (self.dims + self.span) + g]
                    while rest:
                        total ^= self.noise[(64 * g + lowest(rest)) * hashes + h]
                        rest &= rest - 1
                        summed += 1
                self.entry_hash[self.pivots[i] * hashes + h] ^= total
        clear(self.cross, (self.count + 1) * rank * hashes)
        for i in range(self.count):
            cross: Words = self.cross + i * rank * hashes
            for g in range(self.words):
                rest = self.point(i)[g]
                while rest:
                    other: i64 = 64 * g + lowest(rest)
                    rest &= rest - 1
                    xor_into(cross, self.entry_hash + _entry(other, 0) * hashes, other * hashes)
                    for k in range(other + 1, rank):
                        xor_into(cross + k * hashes, self.entry_hash + _entry(k, other) * hashes, hashes)
                    summed += rank * hashes + 10
        self.work += summed + entries + 20 * self.count

    def screen(self, first: Longs, second: Longs, batch: i64, kernels: Halves) -> cython.void:
        """For up to LANES pairs of points, at least the dimension of the partners of their sum, which is one itself."""
        halves: i64 = (self.rank + SPARE_BITS + 31) // 32
        hashes: i64 = self.hashes
        rank: i64 = self.rank
        lane: i64
        k: i64
        h: i64
        for lane in range(batch):
            a: Words = self.cross + first[lane] * rank * hashes
            b: Words = self.cross + second[lane] * rank * hashes
            target: Halves = self.lanes + lane
            if halves == 1:
                for k in range(rank):
                    target[k * LANES] = cython.cast(u32, a[k] ^ b[k])
                continue
            for k in range(rank):
                for h in range(halves):
                    at: i64 = k * hashes + (h >> 1)
                    target[(k * halves + h) * LANES] = cython.cast(u32, (a[at] ^ b[at]) >> 32 * (h & 1))
        nullities(self.lanes, rank, halves, kernels, self.plain)
        self.work += rank * (batch * halves + (rank // 2 if halves == 1 else 3 * rank * halves))

    def solve(self, i: i64, j: i64) -> i64:
        """Extend the general subsets by those that serve z = a_i + a_j. Returns how many there are in all."""
        hashes: i64 = self.hashes
        size: i64 = hashes + self.words  # a row is a hash, then the partner that has it
        z: Words = self.matrix + self.rank * size
        copy(z, self.point(i), self.words)
        xor_into(z, self.point(j), self.words)
        own: i64 = _first(z, self.words)  # z∧z is zero, so one of its bits is not needed
        total: i64 = self.general
        k: i64
        g: i64
        row: Words
        clear(self.matrix, self.rank * size)
        for k in range(self.rank):
            row = self.matrix + k * size
            for g in range(hashes):
                row[g] = self.cross[(i * self.rank + k) * hashes + g] ^ self.cross[(j * self.rank + k) * hashes + g]
            flip(row + hashes, k)
        for k in range(self.rank):
            row = self.matrix + k * size
            pivot: i64 = _first(row, hashes)
            if k == own:
                continue
            if pivot < 0:
                copy(self.partners + total * self.words, row + hashes, self.words)
                self.add_subset(self.subset(total), z, row + hashes)
                total += 1
            elif size == 2:
                value: u64 = row[0]
                partner: u64 = row[1]
                for g in range(2, 2 * (self.rank - k), 2):
                    chosen: u64 = -(row[g] >> pivot & 1)
                    row[g] ^= value & chosen
                    row[g + 1] ^= partner & chosen
            else:
                for g in range(k + 1, self.rank):
                    if has(self.matrix + g * size, pivot):
                        xor_into(self.matrix + g * size, row, size)
        self.work += 50 + self.rank * (6 + self.rank * (size - 1) // 2)
        return total

    def add_subset(self, subset: Words, z: Words, w: Words) -> cython.void:
        """Write the subset whose squares sum to z∧w."""
        clear(subset, self.span)
        g: i64
        h: i64
        for g in range(self.words):
            outer: u64 = w[g]
            while outer:
                a: i64 = 64 * g + lowest(outer)
                outer &= outer - 1
                for h in range(self.words):
                    inner: u64 = z[h]
                    while inner:
                        b: i64 = 64 * h + lowest(inner)
                        inner &= inner - 1
                        row: i64 = self.pivot_row[_entry(a, b)]
                        if a != b and row >= 0:
                            xor_into(subset, self.echelon + row * (self.dims + self.span) + self.dims, self.span)
                        self.work += 4 + self.span // 2

    def vanishes(self, subset: Words, z: Words) -> cython.bint:
        """The exact condition, which the hashes only make likely."""
        own: i64 = _first(z, self.words)
        reduced: Words = self.matrix
        clear(self.square, self.dims)
        i: i64
        for i in range(self.count):
            if has(subset, i):
                copy(reduced, self.point(i), self.words)
                xor_into(reduced, z, self.words if has(reduced, own) else 0)
                self.add_square(self.square, reduced)
                self.work += 10 + self.rank * self.words
        return _first(self.square, self.dims) < 0
