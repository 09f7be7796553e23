"""Kernel: TODD (Heyfron and Campbell, arXiv:1712.01557), which finds fewer parities with the same signature.

A move adds z to a subset of the points that :mod:`squares` allows. If the subset holds one of two points that differ
by z, the two become equal, and cancel. Moves that gain nothing are offered too, as they lead to others that do.
"""

import cython
import numpy as np
from cython.cimports.mcr_egraph._passes.phase_polynomials.squares import LANES, Squares, u32
from cython.cimports.mcr_egraph._passes.phase_polynomials.todd import Differences, Pairs
from cython.cimports.mcr_egraph._pbc.bits import (
    Longs,
    Words,
    below,
    clear,
    copy,
    equal,
    has,
    i64,
    linear_hash,
    mix,
    popcount,
    random_word,
    u64,
    words,
    xor_into,
)

from mcr_egraph._pbc.rows import Rows

NO_MOVE = cython.declare(i64, 9)  # in place of a change, if the points only trade places
CLIMB_TRIES = cython.declare(i64, 48)  # at most, among the sums of the subsets of one z
SWERVES = cython.declare(i64, 6)  # level moves tried with a partner in place of z
STRIDE = cython.declare(i64, 2_147_483_647)  # a prime, so that steps of it visit every difference once
SLACK = 8  # points that uphill moves may add


class Todd:
    """Declared in ``todd.pxd``. After :meth:`choose`, the move adds ``z`` to ``moved``, with this ``change``.

    ``keys`` holds a linear hash of each point. ``table`` finds the ``differences`` by theirs. Two points have
    different ``marks`` if a general subset holds just one of them.
    """

    def __init__(self, room: i64, rank: i64, seed: u64, plain: cython.bint = False) -> None:
        self.squares = Squares(room, rank, plain)
        self.room, self.random = room, seed
        pairs: i64 = room * (room + 1) // 2
        self.differences = cython.cast(Differences, self.squares.reserve(3 * pairs))
        self.pairs = cython.cast(Pairs, self.squares.reserve(2 * pairs))
        self.table = cython.cast(Longs, self.squares.reserve(4 * pairs + 4))
        self.keys, self.marks = self.squares.reserve(room + 1), self.squares.reserve(room + 1)
        self.trial, self.moved = self.squares.reserve(room // 64 + 1), self.squares.reserve(room // 64 + 1)
        self.trial_z, self.z = self.squares.reserve(self.squares.words), self.squares.reserve(self.squares.words)

    def slot(self, key: u64) -> Longs:
        at: i64 = key & (self.slots - 1)
        while self.table[at] >= 0 and self.differences[self.table[at]].key != key:
            at = (at + 1) & (self.slots - 1)
        return self.table + at

    def index(self) -> cython.void:
        """Group the pairs of points, the zero point included, by their sums."""
        count: i64 = self.squares.count
        pairs: i64 = 0
        i: i64
        j: i64
        clear(self.squares.point(count), self.squares.words)
        self.slots, self.distinct = 2, 0
        while self.slots < count * (count + 1):
            self.slots *= 2
        for i in range(self.slots):
            self.table[i] = -1
        for j in range(count + 1):
            self.keys[j], self.marks[j] = linear_hash(self.squares.point(j), self.squares.words), 0
            for i in range(j):
                slot: Longs = self.slot(self.keys[i] ^ self.keys[j])
                if slot[0] < 0:
                    slot[0] = self.distinct
                    self.distinct += 1
                    self.differences[slot[0]].key = self.keys[i] ^ self.keys[j]
                    self.differences[slot[0]].pairs, self.differences[slot[0]].last = 0, -1
                difference: Differences = self.differences + slot[0]
                self.pairs[pairs].first, self.pairs[pairs].second, self.pairs[pairs].previous = i, j, difference.last
                difference.pairs, difference.last = difference.pairs + 1, pairs
                pairs += 1
        for j in range(self.squares.general):
            for i in range(count):
                mark: u64 = mix(j + 1) if has(self.squares.subset(j), i) else 0
                self.marks[i] ^= mark
                self.marks[count] ^= mark  # the zero point is in the odd subsets
        self.squares.work += 12 * pairs + count * (20 + 2 * self.squares.general)

    def effect(self, last: i64) -> i64:
        """By how much the count changes if ``trial`` moves by the sum of the pairs that end with `last`."""
        moved: i64 = 0
        k: i64
        for k in range(self.squares.span):
            moved += popcount(self.trial[k])
        odd: i64 = moved & 1  # the zero point joins an odd subset, and becomes z
        change: i64 = odd
        while last >= 0:
            pair: Pairs = self.pairs + last
            first: i64 = has(self.trial, pair.first)
            if pair.second == self.squares.count:
                change -= odd + (first != odd)
                moved -= first & odd
            else:
                second: i64 = has(self.trial, pair.second)
                change -= 2 * (first != second)
                moved -= 2 * (first & second)
            last = pair.previous
            self.squares.work += 3
        self.squares.work += 10 + self.squares.span
        return change if moved else NO_MOVE

    def offer(self, change: i64) -> cython.void:
        """Take the trial move if it is the best so far, or by lot if it is as good."""
        ties: i64 = self.ties + 1 if change == self.change else 1
        if change > self.change:
            return
        if below(cython.address(self.random), ties) == 0:
            if not self.squares.vanishes(self.trial, self.trial_z):
                return
            copy(self.moved, self.trial, self.squares.span)
            copy(self.z, self.trial_z, self.squares.words)
        self.change, self.ties = change, ties

    def weigh(self, difference: Differences) -> cython.void:
        """Climb among the sums of the subsets that serve this z."""
        pair: Pairs = self.pairs + difference.last
        total: i64 = self.squares.solve(pair.first, pair.second)
        current: i64 = NO_MOVE
        turn: i64 = below(cython.address(self.random), total)
        k: i64
        clear(self.trial, self.squares.span)
        for k in range(min(2 * total - 1, max(total, CLIMB_TRIES))):
            index: i64 = (turn + k) % total if k < total else below(cython.address(self.random), total)
            xor_into(self.trial, self.squares.subset(index), self.squares.span)
            change: i64 = self.effect(difference.last)
            if change > current:
                xor_into(self.trial, self.squares.subset(index), self.squares.span)
            current = min(current, change)
        copy(self.trial_z, self.squares.point(pair.first), self.squares.words)
        xor_into(self.trial_z, self.squares.point(pair.second), self.squares.words)
        self.offer(current)

    def swerve(self, difference: Differences) -> cython.void:
        """A subset that sums to z∧w may also move by w or by w + z, which need not be a sum of two points."""
        pair: Pairs = self.pairs + difference.last
        total: i64 = self.squares.solve(pair.first, pair.second)
        size: i64 = self.squares.words
        k: i64
        _: i64
        for _ in range(min(total - self.squares.general, 3)):
            clear(self.trial, self.squares.span)
            clear(self.trial_z, size)
            sure: i64 = self.squares.general + below(cython.address(self.random), total - self.squares.general)
            for k in range(total):
                if k == sure or random_word(cython.address(self.random)) & 1:
                    xor_into(self.trial, self.squares.subset(k), self.squares.span)
                    xor_into(self.trial_z, self.squares.partners + k * size, size)
            if random_word(cython.address(self.random)) & 1:
                xor_into(self.trial_z, self.squares.point(pair.first), size)
                xor_into(self.trial_z, self.squares.point(pair.second), size)
            found: i64 = self.slot(linear_hash(self.trial_z, size))[0]
            self.offer(self.effect(self.differences[found].last if found >= 0 else -1))
            self.squares.work += 40 + 8 * total

    def separates(self, difference: Differences) -> cython.bint:
        """Whether a general subset holds just one point of a pair with this sum."""
        last: i64 = difference.last if self.squares.general else -1
        while last >= 0 and self.marks[self.pairs[last].first] == self.marks[self.pairs[last].second]:
            last = self.pairs[last].previous
        return last >= 0

    def choose(self, look: i64, worst: i64, limit: i64) -> cython.bint:
        """Pick the best move whose change is at most `worst`.

        The z come in random order. The scan ends `look` useful ones after the first gain, or at the work `limit`.
        """
        self.squares.reduce()
        self.index()
        self.change, self.ties = worst, 0
        waiting = cython.declare(Differences[LANES])
        first = cython.declare(i64[LANES])
        second = cython.declare(i64[LANES])
        kernels = cython.declare(u32[LANES])
        batch: i64 = 0
        at: i64 = below(cython.address(self.random), self.distinct)
        stride: i64 = STRIDE % self.distinct
        n: i64
        k: i64
        for n in range(self.distinct):
            at += stride if at + stride < self.distinct else stride - self.distinct
            difference: Differences = self.differences + at
            if -2 * difference.pairs <= self.change:
                waiting[batch] = difference
                first[batch], second[batch] = self.pairs[difference.last].first, self.pairs[difference.last].second
                batch += 1
            if batch < LANES and n + 1 < self.distinct:
                continue
            self.squares.screen(first, second, batch, kernels)
            for k in range(batch):
                # Each pair accounts for one partner, with which its points only trade places.
                if kernels[k] > waiting[k].pairs or self.separates(waiting[k]):
                    self.weigh(waiting[k])
                    look -= self.change < 0
                    if self.change >= 0 and kernels[k] > waiting[k].pairs:
                        self.swerve(waiting[k])
                if look < 0:
                    return self.ties > 0
            batch = 0
            if self.squares.work > limit:
                break
        self.squares.work += 2 * self.distinct
        swerves: i64 = SWERVES if self.change >= 0 else 0
        _: i64
        for _ in range(self.distinct):
            at += stride if at + stride < self.distinct else stride - self.distinct
            if swerves == 0:
                break
            if self.differences[at].pairs > 3:  # two pairs only trade places
                self.swerve(self.differences + at)
                swerves -= 1
        return self.ties > 0

    def apply(self) -> cython.void:
        """Make the chosen move. The points stay distinct and other than zero."""
        size: i64 = self.squares.words
        count: i64 = self.squares.count
        gone: Words = self.marks
        odd: cython.bint = False
        i: i64
        for i in range(count):
            odd ^= has(self.moved, i)
        for i in range(count + 1):
            moves: cython.bint = has(self.moved, i) if i < count else odd
            xor_into(self.squares.point(i), self.z, size if moves else 0)
            gone[i] = False
        found: i64 = self.slot(linear_hash(self.z, size))[0]
        last: i64 = self.differences[found].last if found >= 0 else -1
        while last >= 0:
            pair: Pairs = self.pairs + last
            if equal(self.squares.point(pair.first), self.squares.point(pair.second), size):
                gone[pair.first] = gone[pair.second] = True
            last = pair.previous
        clear(self.trial_z, size)
        self.squares.count = 0
        for i in range(count + 1):
            if not gone[i] and not equal(self.squares.point(i), self.trial_z, size):
                copy(self.squares.point(self.squares.count), self.squares.point(i), size)
                self.squares.count += 1


def todd(
    parities: Rows, rank: i64, look: i64, wander: i64, budget: i64, seed: u64, moves: i64 = -1, plain: bool = False
) -> tuple[Rows, int]:
    """Find fewer parities with the same signature.

    Args:
        parities: Masks of `rank` bits: a word for each, or a row of words, the lowest first.
        rank: Any.
        look: How many more candidates to weigh after the first that gains. With 0, any gain is taken.
        wander: How many moves in a row may gain nothing.
        budget: Work after which to stop.
        seed: Of the random choices.
        moves: How many moves to make at most, unless negative.
        plain: Use no vector instructions that a processor might lack. The result is the same.

    Returns:
        The last of the shortest sets seen, in the layout of `parities`, and the work done.
    """
    values, repeats = np.unique(parities, return_counts=True, axis=0 if parities.ndim > 1 else None)
    best = values[(repeats % 2 == 1) & (values.any(axis=1) if parities.ndim > 1 else values != 0)]
    fewest: i64 = len(best)
    if fewest < 2:
        return best, 0
    state: Todd = Todd(fewest + SLACK, 64 * best.shape[1] if best.ndim > 1 and best.shape[1] > 1 else rank, seed, plain)
    size: i64 = state.squares.words
    kept: Words = words(best)
    state.squares.count, state.squares.rank = fewest, rank
    copy(state.squares.points, kept, fewest * size)
    idle: i64 = 0
    with cython.nogil:
        while state.squares.work < budget and state.squares.count > 1 and moves != 0:
            if not state.choose(look, -1 if idle >= wander else 1 if state.squares.count < fewest + 2 else 0, budget):
                break
            state.apply()
            moves -= 1
            idle = 0 if state.squares.count < fewest else idle + 1
            if state.squares.count <= fewest:
                fewest = state.squares.count
                copy(kept, state.squares.points, fewest * size)
    return best[:fewest], state.squares.work
