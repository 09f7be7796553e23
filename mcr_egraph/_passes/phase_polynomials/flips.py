"""Kernel: a random walk on the flip graph of a tensor (Kauers and Moosbauer), toward fewer terms a⊗b⊗c.

Two terms that share a factor can be flipped: a⊗b⊗c + a⊗b'⊗c' = a⊗(b + b')⊗c + a⊗b'⊗(c + c').
"""

import cython
import numpy as np
from cython.cimports.mcr_egraph._pbc.bits import Longs, Words, below, copy, i64, longs, u64, words

from mcr_egraph._pbc.rows import Rows

STALL = cython.declare(i64, 20_000)  # flips without a gain, after which a term is split


@cython.final
@cython.cclass
class _Scheme:
    """Factor s of term t is ``factor[4t + s]``. `pairs` lists the places of equal factors in one slot."""

    count: i64
    paired: i64
    due: i64  # a flip of terms that share two factors, which removes one; or −1
    arrays: list
    factor: Words
    pairs: Longs

    def __init__(self, terms: Rows) -> None:
        self.count = len(terms)
        room: i64 = self.count + 4
        self.arrays = [np.zeros((room, 4), np.uint64), np.zeros(3 * room * room, np.int64)]
        self.arrays[0][: self.count, :3] = terms
        self.factor, self.pairs = words(self.arrays[0]), longs(self.arrays[1])
        self.reindex()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def pair_up(self, place: i64, stop: i64) -> cython.void:
        other: i64
        turn: i64
        for other in range(place & 3, stop, 4):
            if self.factor[other] == self.factor[place] and other != place:
                self.pairs[2 * self.paired], self.pairs[2 * self.paired + 1] = place, other
                self.paired += 1
                for turn in range(2):
                    slot: i64 = ((place & 3) + 1 + turn) % 3
                    if self.factor[(place & ~3) + slot] == self.factor[(other & ~3) + slot]:
                        self.due = 4 * (self.paired - 1) + turn

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def reindex(self) -> cython.void:
        """Drop the terms that have a zero factor, and list all pairs."""
        t: i64
        for t in range(self.count - 1, -1, -1):
            if not (self.factor[4 * t] and self.factor[4 * t + 1] and self.factor[4 * t + 2]):
                self.count -= 1
                copy(self.factor + 4 * t, self.factor + 4 * self.count, 3)
        self.paired, self.due = 0, -1
        for t in range(4 * self.count):
            if t & 3 != 3:
                self.pair_up(t, t)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def change(self, place: i64, value: u64) -> cython.void:
        self.factor[place], self.due = value, -1
        k: i64
        for k in range(self.paired - 1, -1, -1):
            if self.pairs[2 * k] == place or self.pairs[2 * k + 1] == place:
                self.paired -= 1
                copy(cython.cast(Words, self.pairs + 2 * k), cython.cast(Words, self.pairs + 2 * self.paired), 2)
        self.pair_up(place, 4 * self.count)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def flip(self, first: i64, second: i64, turn: i64) -> cython.void:
        """Flip the terms of two places that hold equal factors."""
        b: i64 = ((first & 3) + 1 + turn) % 3
        c: i64 = 3 - (first & 3) - b
        first, second = first & ~3, second & ~3
        self.change(first + b, self.factor[first + b] ^ self.factor[second + b])
        self.change(second + c, self.factor[first + c] ^ self.factor[second + c])
        if not (self.factor[first + b] and self.factor[second + c]):
            self.reindex()


def fewer_terms(terms: Rows, budget: i64, seed: u64) -> Rows:
    """Walk for `budget` work, and return the last of the shortest decompositions seen."""
    scheme: _Scheme = _Scheme(terms)
    random: Words = cython.address(seed)
    best = scheme.arrays[0].copy()
    kept: Words = words(best)
    fewest: i64 = len(terms)
    idle: i64 = 0
    with cython.nogil:
        while budget > 0 and scheme.count > 1:
            budget -= 10 + (scheme.count + scheme.paired) // 2
            idle += 1
            if scheme.count < fewest or (scheme.count == fewest and idle > STALL):
                fewest = scheme.count
                copy(kept, scheme.factor, 4 * fewest)
            if scheme.paired and (idle <= STALL or scheme.count > fewest + 1):
                k: i64 = scheme.due if scheme.due >= 0 else below(random, 4 * scheme.paired)
                scheme.flip(scheme.pairs[k >> 1], scheme.pairs[(k >> 1) ^ 1], k & 1)
                continue
            if scheme.count > fewest + 2:
                break
            first: i64 = 4 * below(random, scheme.count)
            second: i64 = 4 * below(random, scheme.count)
            slot: i64 = below(random, 3)
            if scheme.factor[first + slot] != scheme.factor[second + slot]:  # split the first, to share a factor
                new: i64 = 4 * scheme.count
                copy(scheme.factor + new, scheme.factor + first, 3)
                scheme.factor[new + slot] = scheme.factor[second + slot]
                scheme.factor[first + slot] ^= scheme.factor[second + slot]
                scheme.count += 1
                scheme.reindex()
                scheme.flip(new + slot, second + slot, below(random, 2))
                budget -= scheme.count * scheme.count
                idle = 0
    return best[:fewest, :3].copy()
