"""Kernel: judges each move of a walk by the T layers or the stages that it leaves, and undoes most that do harm.

The number of layers is flat under nearly every move. So the walk anneals on a sum over all chains of anticommuting
rotations, in which the longest count most: that falls whenever such a chain is cut, or a rotation goes.
"""

import cython
import numpy as np
from cython.cimports.mcr_egraph._passes.walk.walker import Walker
from cython.cimports.mcr_egraph._pbc.bits import (
    Reals,
    Words,
    address,
    angle_of,
    below,
    clear,
    copy,
    flip,
    has,
    i64,
    is_t,
    longs,
    lowest,
    u64,
    words,
)

LINK = cython.declare(cython.double, 3.0)  # a chain counts so many times more for each rotation; no sum can overflow
LEVEL = cython.declare(cython.double, 2.0)  # and the sum so many times more for each layer or stage
RANK = cython.declare(i64, 60)  # the keys of the axes tell no more of them apart


class Gauge:
    """Declared in ``gauge.pxd``. ``held`` is the sequence after the last move that was accepted."""

    def __init__(self, staged: bool, heat: float, most: int) -> None:
        """`heat` is how much worse an accepted move typically is, and `most` the highest cost of a result."""
        self.staged, self.heat, self.most = staged, heat, most

    def attach(self, walker: Walker) -> cython.void:
        """Start an episode, on the sequence that the walker has loaded."""
        self.walker, self.sequence = walker, walker.sequence
        size: i64 = self.sequence.capacity + 1
        span: i64 = self.sequence.span
        self.arena, self.arena_size = words(self.sequence.arena), len(self.sequence.arena)
        sizes = self.arena_size, span, size * span, size * RANK, size, size, size + 1, size, size
        self.arrays = [np.zeros(each, np.uint64) for each in sizes]
        self.held, self.seen, self.members = words(self.arrays[0]), words(self.arrays[1]), words(self.arrays[2])
        self.bases, self.tail, self.ranking = words(self.arrays[3]), longs(self.arrays[4]), longs(self.arrays[5])
        self.starts, self.ranks = longs(self.arrays[6]), longs(self.arrays[7])
        self.chains = cython.cast(Reals, address(self.arrays[8]))
        self.measure()
        self.hold()
        self.least_levels = self.levels

    def time(self, item: i64) -> i64:
        if has(self.sequence.fixed, item):
            return 0
        return 1 if is_t(angle_of(self.sequence.row(item), self.sequence.w)) else self.walker.weight

    def measure(self) -> cython.void:
        """Find ``levels`` and ``energy``; and for each item in ``tail`` the rows of its longest chain to the end."""
        span: i64 = self.sequence.span
        lengths: cython.pointer[i64] = self.ranking  # the same in time
        longest: i64 = 0
        links: i64 = 0
        p: i64
        k: i64
        self.energy, self.levels = 1, 0
        clear(self.seen, span)
        for p in range(self.sequence.count - 1, -1, -1):
            item: i64 = self.sequence.order[p]
            enemies: Words = self.sequence.enemies(item)
            chains: cython.double = 1
            tail: i64 = 0
            length: i64 = 0
            for k in range(span):
                word: u64 = enemies[k] & self.seen[k]
                while word:
                    other: i64 = 64 * k + lowest(word)
                    chains += self.chains[other]
                    tail, length = max(tail, self.tail[other]), max(length, lengths[other])
                    word &= word - 1
                    links += 1
            time: i64 = self.time(item)
            self.chains[item], self.tail[item], lengths[item] = chains * (LINK if time else 1), tail + 1, length + time
            self.energy += self.chains[item]
            self.levels, longest = max(self.levels, length + time), max(longest, tail + 1)
            flip(self.seen, item)
        self.sequence.work += 2 * links + 10 * self.sequence.count
        if self.staged:
            self.levels = self.stages(longest) + (self.levels if self.walker.weight > 1 else 0)

    def stages(self, longest: i64) -> i64:
        """How many list scheduling takes, longest chain first. A blocker marks the last stage before it."""
        span: i64 = self.sequence.span
        count: i64 = self.sequence.count
        total: i64 = 0
        p: i64
        k: i64
        clear(cython.cast(Words, self.starts), longest + 2)
        for p in range(count):
            self.starts[longest - self.tail[self.sequence.order[p]] + 1] += 1
        for p in range(longest):
            self.starts[p + 1] += self.starts[p]
        for p in range(count):
            item: i64 = self.sequence.order[p]
            self.ranking[self.starts[longest - self.tail[item]]] = item
            self.starts[longest - self.tail[item]] += 1
        clear(self.members, span * (count + 1))
        clear(cython.cast(Words, self.ranks), count + 1)
        for p in range(count):
            item = self.ranking[p]
            stage: i64 = total
            met: u64 = 0
            while stage > 0 and not met:
                for k in range(span):
                    met |= self.members[stage * span + k] & self.sequence.enemies(item)[k]
                stage -= not met
            if not has(self.sequence.fixed, item):
                stage += 1
                while not self.join(stage, item):
                    stage += 1
            flip(self.members + stage * span, item)
            total = max(total, stage)
        self.sequence.work += 60 * count
        return total

    def join(self, stage: i64, item: i64) -> cython.bint:
        """Add an item to the basis of a stage, if it is independent of that."""
        basis: Words = self.bases + stage * RANK
        key: u64 = self.sequence.key[item]
        k: i64
        for k in range(self.ranks[stage]):
            key = min(key, key ^ basis[k])
        self.sequence.work += self.ranks[stage]
        if not key and self.ranks[stage]:
            return False
        if self.ranks[stage] < RANK:
            basis[self.ranks[stage]] = key
            self.ranks[stage] += 1
        return True

    def hold(self) -> cython.void:
        copy(self.held, self.arena, self.arena_size)
        self.held_energy, self.held_levels = self.energy, self.levels
        self.held_count, self.held_log = self.sequence.count, self.walker.logged

    def gained(self) -> cython.bint:
        """As :meth:`Walker.gained`, with the levels before the cost. It may take the move back."""
        self.walker.merge()
        self.measure()
        self.sequence.work += self.arena_size // 4
        cost: i64 = self.sequence.cost(self.walker.weight)
        better: cython.bint = cost <= self.most and (
            self.levels < self.least_levels or (self.levels == self.least_levels and cost < self.walker.least)
        )
        chance: cython.double = 1 + below(cython.address(self.walker.random), 1024)
        allowed: cython.double = self.held_energy * (1 + self.heat * (1024 / chance - 1))
        _: i64
        for _ in range(min(abs(self.levels - self.held_levels), 64)):
            allowed = allowed * LEVEL if self.levels < self.held_levels else allowed / LEVEL
        if not better and self.energy > allowed:
            copy(self.arena, self.held, self.arena_size)
            self.sequence.count, self.walker.logged = self.held_count, self.held_log
            return False
        self.hold()
        if cost <= self.most:
            self.walker.shortest = self.sequence.count
        if better:
            self.least_levels, self.walker.least, self.walker.kept = self.levels, cost, self.walker.logged
        return better
