"""Kernel: moves among the terms that the e-graph derived, and merges whatever they bring together."""

import cython
import numpy as np
from cython.cimports.mcr_egraph._passes.walk.sequence import MAX_WINDOW, Sequence
from cython.cimports.mcr_egraph._passes.walk.windows import DOWNHILL, LEVEL, SLIDING, UPHILL, Finder, Plan
from cython.cimports.mcr_egraph._pbc.bits import (
    LemmaView,
    Longs,
    below,
    bit,
    clear,
    has,
    i64,
    lemma_of,
    longs,
    lowest,
    u64,
)

from mcr_egraph._egraph.shapes import Rulebook
from mcr_egraph._pbc.gates import Gates
from mcr_egraph._pbc.rows import Rows


@cython.final
@cython.cclass
class Walker:
    """Runs episodes on stretches of rotations. Each returns its steps, in the form of an ``Edit``."""

    work: i64  # rotations looked at
    moves: i64  # steps made, kept or not
    finder: Finder
    sequence: Sequence
    random: u64
    hops: cython.bint
    lemmas: list
    plan_array: Gates
    plans: Longs  # the level ones, then the uphill ones
    plan_size: i64
    level: i64
    uphill: i64
    log_array: Gates
    log: Longs
    logged: i64
    room: i64

    def __init__(self, rulebook: Rulebook, seed: int) -> None:
        self.finder = Finder(rulebook.derive)
        self.finder.random = cython.address(self.random)
        self.random = seed
        self.hops = rulebook.hops
        self.lemmas = rulebook.packed
        self.plan_array, self.plan_size = rulebook.plans, rulebook.plans.shape[1]
        self.plans = longs(self.plan_array)
        self.uphill = sum([self.plan(index).uphill for index in range(len(rulebook.plans))])
        self.level = len(rulebook.plans) - self.uphill
        self.log_array = np.zeros(1, np.int64)

    @cython.cfunc
    @cython.exceptval(check=False)
    def plan(self, index: i64) -> Plan:
        return cython.cast(Plan, self.plans + index * self.plan_size)

    def take_counts(self) -> tuple[int, int, int]:
        """The work, windows and moves since the last call."""
        counts = self.work, self.finder.windows, self.moves
        self.work = self.finder.windows = self.moves = 0
        return counts

    @cython.cfunc
    def load(self, rows: Rows) -> cython.void:
        self.sequence = self.finder.sequence = Sequence(rows, self.hops)
        self.logged = 0
        self.merge()

    @cython.cfunc
    def finish(self, kept: i64) -> Gates:
        self.work += self.sequence.work
        return self.log_array[:kept].copy()

    @cython.cfunc
    def take(self, options: list) -> cython.bint:
        """Rewrite the finder's window by one of these lemmas, if there is one and its result has room."""
        if not options:
            return False
        sequence: Sequence = self.sequence
        index: i64 = options[below(cython.address(self.random), len(options))]
        lemma: LemmaView = lemma_of(self.lemmas[index])
        if sequence.count + lemma.after > sequence.capacity:
            return False
        if self.logged + MAX_WINDOW + 1 > self.room:
            self.room = 2 * self.room + 1024
            self.log_array = np.resize(self.log_array, self.room)
            self.log = longs(self.log_array)
        self.log[self.logged] = index
        c: i64
        for c in range(lemma.before):
            self.log[self.logged + 1 + c] = sequence.place[self.finder.members[c]]
        self.logged += 1 + lemma.before
        self.moves += 1
        sequence.rewrite(self.finder.members, lemma)
        return True

    @cython.cfunc
    def merge(self) -> cython.void:
        """Offer each dirty rotation, with another on its axis, to the rules."""
        sequence: Sequence = self.sequence
        members: Longs = self.finder.members
        k: i64 = 0
        while k < sequence.span:
            if not sequence.dirty[k]:
                k += 1
                continue
            item: i64 = 64 * k + lowest(sequence.dirty[k])
            sequence.dirty[k] ^= bit(item)
            sequence.work += 4
            other: i64 = sequence.bucket[sequence.key[item] & (sequence.buckets - 1)]
            while other >= 0 and sequence.place[item] < sequence.count:
                if other != item and sequence.key[other] == sequence.key[item]:
                    earlier: cython.bint = sequence.place[item] < sequence.place[other]
                    members[0], members[1] = (item if earlier else other), (other if earlier else item)
                    choices = self.finder.choices(2, False) if sequence.convex(members, 2) else None
                    if choices is not None and self.take(choices[DOWNHILL]):
                        k = 0
                        break
                other = sequence.chain[other]

    def anneal(self, rows: Rows, patience: i64, heat: cython.double, climb: i64, drift: cython.bint) -> Gates:
        """Walk at random until `patience` work brings no gain.

        Args:
            rows: The rotations.
            patience: Work after the last gain.
            heat: The share of tries that go uphill.
            climb: How far above the best count an uphill move may start.
            drift: End on the last sequence that is as short as the best, and not on the first.
        """
        self.load(rows)
        sequence: Sequence = self.sequence
        random: cython.p_ulonglong = cython.address(self.random)
        threshold: i64 = cython.cast(i64, heat * (1 << 30)) if self.uphill else 0
        best: i64 = sequence.count
        kept: i64 = self.logged
        limit: i64 = sequence.work + patience
        k: i64
        while sequence.work < limit and sequence.count > 1 and (self.level or threshold):
            up: cython.bint = sequence.count <= best + climb and below(random, 1 << 30) < threshold
            first: i64 = self.level if up else 0
            plans: i64 = self.uphill if up else self.level
            turn: i64 = below(random, plans)
            self.finder.aim(sequence.order[below(random, sequence.count)], False)
            sequence.work += 10
            for k in range(turn, turn + plans):
                choices = self.finder.find(self.plan(first + k % plans))
                if choices is not None and (
                    self.take(choices[DOWNHILL]) or self.take(choices[UPHILL if up else LEVEL])
                ):
                    self.merge()
                    if sequence.count < best:
                        best, kept, limit = sequence.count, self.logged, sequence.work + patience
                    elif drift and sequence.count == best:
                        kept = self.logged
                    break
        return self.finish(kept)

    def slide(self, rows: Rows, starts: i64) -> tuple[Gates, int]:
        """From each of the first `starts` rotations, slide a commuting set forward, and keep it if it merges.

        The set starts as one rotation. Whatever a rule pairs a member with, at an obstacle, joins it.

        Returns:
            The steps, and how many starts are done.
        """
        self.load(rows)
        sequence: Sequence = self.sequence
        plans: list = [index for index in range(self.level) if self.plan(index).slides]
        saved, saved_count = sequence.arena.copy(), sequence.count
        start: i64 = 0
        while plans and start < min(starts, sequence.count):
            begun: i64 = self.logged
            kept: i64 = self.slide_from(sequence.order[start], plans)
            if begun < kept < self.logged:  # moves follow the last merge, so the caller replays up to it
                return self.finish(kept), start
            if begun < kept:
                saved, saved_count = sequence.arena.copy(), sequence.count
                continue
            if begun < self.logged:
                np.copyto(sequence.arena, saved)
                sequence.count, self.logged = saved_count, begun
                sequence.work += len(saved) // 4
            start += 1
        return self.finish(self.logged), starts

    @cython.cfunc
    def slide_from(self, first: i64, plans: list) -> i64:
        """Returns the length of the log at the last merge."""
        sequence: Sequence = self.sequence
        finder: Finder = self.finder
        clear(sequence.token, sequence.span)
        sequence.token[first >> 6] = bit(first)
        kept: i64 = self.logged
        best: i64 = sequence.count
        allowance: i64 = 4 * sequence.count
        finder.recruited = True
        c: i64
        while finder.recruited and allowance > 0:
            finder.recruited = False
            p: i64 = 0
            sequence.work += sequence.count // 2
            while p < sequence.count and allowance > 0:
                item: i64 = sequence.order[p]
                p += 1
                if not has(sequence.token, item):
                    continue
                allowance -= 1
                finder.aim(item, True)
                for plan in plans:
                    choices = finder.find(self.plan(plan))
                    if choices is None or not choices[SLIDING]:
                        continue
                    for c in range(self.plan(plan).cells):
                        if not has(sequence.enemies(item), finder.members[c]):
                            sequence.token[finder.members[c] >> 6] |= bit(finder.members[c])
                    finder.recruited |= self.take(choices[SLIDING])
                    self.merge()
                    if sequence.count < best:
                        best, kept, allowance = sequence.count, self.logged, 4 * sequence.count
                    break
        return kept
