"""Kernel: moves among the terms that the e-graph derived, and merges whatever they bring together."""

import cython
import numpy as np
from cython.cimports.mcr_egraph._passes.walk.sequence import ROOM, Sequence
from cython.cimports.mcr_egraph._passes.walk.windows import Choices, Finder, Options, Plan
from cython.cimports.mcr_egraph._pbc.bits import (
    LemmaView,
    Longs,
    Words,
    angle_of,
    below,
    bit,
    clear,
    copy,
    has,
    i64,
    is_t,
    longs,
    lowest,
    words,
)

from mcr_egraph._egraph.shapes import Rulebook
from mcr_egraph._pbc.arrays import enlarged
from mcr_egraph._pbc.gates import Gates
from mcr_egraph._pbc.rows import Rows

CERTAIN = cython.declare(i64, 1 << 30)  # probabilities are integers up to this
SLIDE_TRIES = cython.declare(i64, 4)  # for each rotation of the slice, before a slide that has not merged is dropped


class Walker:
    """Runs episodes on slices, and is declared in ``walker.pxd``. Each returns the steps of an ``Edit``.

    ``plans`` holds the level ones, then the uphill ones. Of ``log``, the first ``kept`` words lead to the cheapest
    sequence so far, which costs ``least`` and has ``shortest`` rotations. A T gate costs 1, and another rotation
    ``weight``. The loops run without the GIL.
    """

    def __init__(self, rulebook: Rulebook, seed: int, weight: int) -> None:
        self.finder = Finder(rulebook)
        self.finder.random = cython.address(self.random)
        self.random, self.weight, self.hops = seed, weight, rulebook.hops
        self.log_array = np.zeros(1, np.int64)
        self.seek(rulebook.plans)

    def seek(self, plans: Gates) -> None:
        """Look for the windows of these plans only."""
        self.plan_array, self.plan_size = plans, plans.shape[1]
        self.plans = longs(self.plan_array)
        self.uphill = sum([self.plan(index).uphill for index in range(len(plans))])
        self.level = len(plans) - self.uphill

    def plan(self, index: i64) -> Plan:
        return cython.cast(Plan, self.plans + index * self.plan_size)

    def take_counts(self) -> tuple[int, int, int]:
        """The work, windows and moves since the last call."""
        counts = self.work, self.finder.windows, self.moves
        self.work = self.finder.windows = self.moves = 0
        return counts

    def load(self, rows: Rows, room: i64, heat: cython.double, climb: i64) -> cython.void:
        """Start an episode, with room for so many more rotations."""
        self.sequence = self.finder.sequence = Sequence(rows, self.hops, room)
        self.threshold, self.climb, self.logged = cython.cast(i64, heat * CERTAIN), climb, 0
        with cython.nogil:
            self.merge()
        self.least, self.shortest, self.kept = self.sequence.cost(self.weight), self.sequence.count, self.logged

    def finish(self) -> Gates:
        if self.finder.error is not None:
            raise self.finder.error
        self.work += self.sequence.work
        return self.log_array[: self.kept].copy()

    def rewrite(self, number: i64, lemma: LemmaView, members: Longs) -> cython.bint:
        """Make a step and log it, if its result has room."""
        if self.sequence.count + lemma.after > self.sequence.capacity:
            return False
        if self.logged + lemma.before + 1 > self.room:
            self.room = 2 * self.room + 1024
            with cython.gil:
                self.log_array = enlarged(self.log_array, self.room)
                self.log = longs(self.log_array)
        self.log[self.logged] = number
        c: i64
        for c in range(lemma.before):
            self.log[self.logged + 1 + c] = self.sequence.place[members[c]]
        self.logged += 1 + lemma.before
        self.moves += 1
        self.sequence.rewrite(members, lemma)
        return True

    def take(self, options: Options) -> cython.bint:
        """Rewrite the finder's window by one of these lemmas, if there is one."""
        if not options.count:
            return False
        index: i64 = below(cython.address(self.random), options.count)
        return self.rewrite(options.numbers[index], cython.cast(LemmaView, options.lemmas[index]), self.finder.members)

    def merge(self) -> cython.void:
        """Offer each dirty rotation, with another on its axis, to the rules."""
        members: Longs = self.finder.members
        dirty: Words = self.sequence.dirty
        key: Words = self.sequence.key
        place: Longs = self.sequence.place
        k: i64 = 0
        while k < self.sequence.span:
            dirty[k] &= ~self.sequence.fixed[k]
            if not dirty[k]:
                k += 1
                continue
            item: i64 = 64 * k + lowest(dirty[k])
            dirty[k] ^= bit(item)
            self.sequence.work += 4
            other: i64 = self.sequence.bucket[key[item] & (self.sequence.buckets - 1)]
            while other >= 0 and place[item] < self.sequence.count:
                if other != item and key[other] == key[item] and not has(self.sequence.fixed, other):
                    earlier: cython.bint = place[item] < place[other]
                    members[0], members[1] = (item if earlier else other), (other if earlier else item)
                    choices: Choices = (
                        self.finder.choices(2, False) if self.sequence.convex(members, 2) else cython.NULL
                    )
                    if choices and self.take(choices.downhill):
                        k = 0
                        break
                other = self.sequence.chain[other]

    def gained(self) -> cython.bint:
        """After a move: merge, and keep the steps so far if they lead to a new low."""
        self.merge()
        cost: i64 = self.sequence.cost(self.weight)
        if cost >= self.least:
            return False
        self.least, self.shortest, self.kept = cost, self.sequence.count, self.logged
        return True

    def may_climb(self) -> cython.bint:
        low: cython.bint = self.sequence.count <= self.shortest + self.climb
        return low and below(cython.address(self.random), CERTAIN) < self.threshold

    def step(self) -> cython.bint:
        """Try the plans at a random rotation, and make the first move that is found."""
        random: Words = cython.address(self.random)
        up: cython.bint = self.may_climb() and self.uphill > 0
        first: i64 = self.level if up else 0
        plans: i64 = self.uphill if up else self.level
        turn: i64 = below(random, plans)
        root: i64 = self.sequence.order[below(random, self.sequence.count)]
        if self.weight > 1 and is_t(angle_of(self.sequence.row(root), self.sequence.w)):  # favour the dear ones
            root = self.sequence.order[below(random, self.sequence.count)]
        self.sequence.work += 10
        if has(self.sequence.fixed, root):
            return False
        self.finder.aim(root, False)
        k: i64
        for k in range(turn, turn + plans):
            choices: Choices = self.finder.find(self.plan(first + (k if k < plans else k - plans)))
            if choices and (self.take(choices.downhill) or self.take(choices.uphill if up else choices.level)):
                return True
        return False

    def anneal(self, rows: Rows, patience: i64, heat: cython.double, climb: i64) -> Gates:
        """Walk at random until `patience` work brings no gain.

        Args:
            rows: The rotations.
            patience: Work after the last gain.
            heat: The share of tries that go uphill.
            climb: How far above the best count an uphill move may start.
        """
        self.load(rows, ROOM, heat if self.uphill else 0, climb)
        limit: i64 = self.sequence.work + patience
        with cython.nogil:
            while self.sequence.work < limit and self.sequence.count > 1 and (self.level or self.threshold):
                if self.step() and self.gained():
                    limit = self.sequence.work + patience
        return self.finish()

    def slide(self, rows: Rows, starts: i64, budget: i64) -> tuple[Gates, int]:
        """From each of the first `starts` rotations, slide a commuting set forward, and keep it if it merges.

        The set starts as one rotation. Whatever a rule pairs a member with, at an obstacle, joins it.

        Returns:
            The steps, and how many starts are done: not all, if that takes more than `budget` work.
        """
        self.load(rows, ROOM, 0, 0)
        if not sum([self.plan(index).slides for index in range(self.level)]):
            return self.finish(), starts
        saved_array = self.sequence.arena.copy()
        saved: Words = words(saved_array)
        arena: Words = words(self.sequence.arena)
        size: i64 = len(saved_array)
        start: i64 = 0
        budget += self.sequence.work
        with cython.nogil:
            while start < min(starts, self.sequence.count) and self.sequence.work < budget:
                begun: i64 = self.logged
                self.slide_from(self.sequence.order[start])
                if begun < self.kept < self.logged:  # moves follow the last merge, so the caller replays up to it
                    break
                if begun < self.kept:
                    copy(saved, arena, size)
                    continue
                if begun < self.logged:
                    copy(arena, saved, size)
                    self.sequence.count, self.logged = self.shortest, begun
                    self.sequence.work += size // 4
                start += 1
        return self.finish(), starts if self.kept == self.logged and start >= self.sequence.count else start

    def slide_from(self, first: i64) -> cython.void:
        token: Words = self.sequence.token
        members: Longs = self.finder.members
        clear(token, self.sequence.span)
        token[first >> 6] = bit(first)
        allowance: i64 = SLIDE_TRIES * self.sequence.count
        self.finder.recruited = not has(self.sequence.fixed, first)
        c: i64
        index: i64
        while self.finder.recruited and allowance > 0:
            self.finder.recruited = False
            p: i64 = 0
            self.sequence.work += self.sequence.count // 2
            while p < self.sequence.count and allowance > 0:
                item: i64 = self.sequence.order[p]
                p += 1
                if not has(token, item):
                    continue
                allowance -= 1
                self.finder.aim(item, True)
                for index in range(self.level):
                    choices: Choices = self.finder.find(self.plan(index)) if self.plan(index).slides else cython.NULL
                    if not choices or not choices.sliding.count:
                        continue
                    for c in range(self.plan(index).rotors):
                        if not has(self.sequence.enemies(item), members[c]):
                            token[members[c] >> 6] |= bit(members[c])
                    self.finder.recruited |= self.take(choices.sliding)
                    if self.gained():
                        allowance = SLIDE_TRIES * self.sequence.count
                    break
