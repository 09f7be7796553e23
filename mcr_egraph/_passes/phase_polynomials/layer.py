"""Kernel: picks a random commuting set around a rotation of a sequence that is being rewritten."""

import cython
import numpy as np
from cython.cimports.mcr_egraph._passes.phase_polynomials.layer import MAX_POINTS, MAX_RANK, Basis, express
from cython.cimports.mcr_egraph._passes.walk.sequence import Sequence
from cython.cimports.mcr_egraph._pbc.bits import (
    Longs,
    Words,
    angle_of,
    below,
    bit,
    clear,
    copy,
    flip,
    has,
    i64,
    is_t,
    lowest,
    or_into,
    popcount,
    u64,
    words,
)

LEAST_DEPENDENCIES = cython.declare(i64, 3)  # a move needs half of an identity: 7 rotations or more on 4 generators


class Layer:
    """π/4 rotations that commutation can bring into one T layer, declared in ``layer.pxd``.

    ``points`` has the axis of each of the ``items``, as a mask of ``rank`` generators. For the ``free`` items, which
    can meet the root, ``related`` holds those that no commutation can move to their other side.
    """

    def attach(self, sequence: Sequence) -> None:
        self.sequence = sequence
        self.scratch = np.zeros((sequence.span + 1) * (2 * sequence.capacity + 2), np.uint64)
        self.related = words(self.scratch)
        self.near = self.related + sequence.capacity * sequence.span
        self.seen = self.near + sequence.capacity * sequence.span
        self.reach = self.seen + sequence.span
        self.free = cython.cast(Longs, self.reach + sequence.span)
        self.ranking = self.free + sequence.capacity

    def unrelated(self, root: i64) -> i64:
        """List, in time order, the items that neither depend on the root nor it on them."""
        span: i64 = self.sequence.span
        order: Longs = self.sequence.order
        at: i64 = self.sequence.place[root]
        total: i64 = 0
        p: i64
        copy(self.reach, self.sequence.enemies(root), span)
        for p in range(at - 1, -1, -1):
            if has(self.reach, order[p]):
                or_into(self.reach, self.sequence.enemies(order[p]), span)
            else:
                self.ranking[total] = order[p]
                total += 1
        for p in range(total):
            self.free[p] = self.ranking[total - 1 - p]
        copy(self.reach, self.sequence.enemies(root), span)
        for p in range(at, self.sequence.count):
            if has(self.reach, order[p]):
                or_into(self.reach, self.sequence.enemies(order[p]), span)
            else:
                self.free[total] = order[p]
                total += 1
        self.sequence.work += self.sequence.count * (1 + span)
        return total

    def relate(self, total: i64, direction: i64) -> cython.void:
        """Add to ``related`` what each free item depends on, in a direction of ±1."""
        span: i64 = self.sequence.span
        joined: i64 = 0
        n: i64
        k: i64
        clear(self.seen, span)
        for n in range(total):
            item: i64 = self.free[n if direction > 0 else total - 1 - n]
            near: Words = self.near + item * span
            clear(near, span)
            for k in range(span):
                word: u64 = self.sequence.enemies(item)[k] & self.seen[k]
                near[k] |= word
                while word:
                    other: Words = self.near + (64 * k + lowest(word)) * span
                    or_into(near, other, span)
                    word &= (word - 1) & ~other[k]
                    joined += 1
            clear(self.related + item * span, span if direction > 0 else 0)
            or_into(self.related + item * span, near, span)
            flip(self.seen, item)
        self.sequence.work += (3 * total + joined) * (2 + span)

    def pick(self, root: i64) -> cython.void:
        """Take a maximal set with the root. Items with few relations exclude few others, so they tend to come first."""
        span: i64 = self.sequence.span
        total: i64 = self.unrelated(root)
        self.relate(total, 1)
        self.relate(total, -1)
        noise: i64 = 1 + below(self.random, total)
        n: i64
        k: i64
        for n in range(total):
            score: i64 = 0
            for k in range(span):
                score += popcount(self.related[self.free[n] * span + k])
            score = (score + below(self.random, noise) if score else 0) << 32 | self.free[n]
            k = n
            while k and self.ranking[k - 1] > score:
                self.ranking[k] = self.ranking[k - 1]
                k -= 1
            self.ranking[k] = score
        basis = cython.declare(Basis)
        basis.rank = self.count = 0
        clear(self.seen, span)
        for n in range(total):
            item: i64 = self.ranking[n] & (bit(32) - 1)
            if has(self.seen, item) or not is_t(angle_of(self.sequence.row(item), self.sequence.w)):
                continue
            point: u64 = express(cython.address(basis), self.sequence.key[item], MAX_RANK)
            if point and self.count < MAX_POINTS:
                or_into(self.seen, self.related + item * span, span)
                self.items[self.count], self.points[self.count] = item, point
                self.count += 1
        self.rank = basis.rank
        self.sequence.work += total * (15 + total // 6) + self.count * self.rank

    def trim(self) -> cython.bint:
        """Keep just one of the axes that are in no dependency. Returns whether a move may exist."""
        if self.count - self.rank < LEAST_DEPENDENCIES:
            return False
        used: u64 = 0
        n: i64
        k: i64
        for n in range(self.count):
            used |= self.points[n] if self.points[n] & (self.points[n] - 1) else 0
        lucky: i64 = below(self.random, self.rank - popcount(used))  # it can still absorb a whole CCZ's seventh
        basis = cython.declare(Basis)
        basis.rank = 0
        total: i64 = 0
        for n in range(self.count):
            lucky -= not self.points[n] & used
            if self.points[n] & used or lucky == -1:
                lucky -= not self.points[n] & used
                self.items[total] = self.items[n]
                self.points[total] = express(cython.address(basis), self.points[n], MAX_RANK)
                for k in range(total):
                    if self.points[k] == self.points[total]:  # only if the rules may not merge
                        return False
                total += 1
        self.count, self.rank = total, basis.rank
        self.sequence.work += total * (self.rank + total // 2)
        return True
