"""Kernel: a sweep takes a window from each rotation in turn, extracts a term of its e-graph, and splices that in."""

import cython
import numpy as np
from cython.cimports.mcr_egraph._passes.saturation.extraction import CARRY, EXPLORE, FLATTEN, GAIN, PAD, SEEN, extract
from cython.cimports.mcr_egraph._passes.saturation.windows import depths_of, grow
from cython.cimports.mcr_egraph._passes.shallow.gauge import Gauge
from cython.cimports.mcr_egraph._passes.walk.sequence import MAX_WINDOW, ROOM, Sequence, enemies_of
from cython.cimports.mcr_egraph._passes.walk.walker import Walker
from cython.cimports.mcr_egraph._passes.walk.windows import Choices, Finder, Options, Plan
from cython.cimports.mcr_egraph._pbc.bits import LemmaView, Longs, Words, bit, clear, copy, has, i64, longs, mix, words

from mcr_egraph._egraph.shapes import Rulebook
from mcr_egraph._pbc.gates import Gates
from mcr_egraph._pbc.rows import Rows

CARRY_TRIES = cython.declare(i64, 4)  # windows for each rotation of the slice, before a carry without a gain is dropped


@cython.final
@cython.cclass
class Sweeper:
    """Sweeps slices with windows of up to `size` rotations and `layers` T layers. Each call returns an edit's steps.

    The walker makes no move here. It holds the sequence and the log, and its finder lists the cores.
    """

    walker: Walker
    cores: Finder
    grown: Finder
    sequence: Sequence
    seen_array: object
    seen: Longs
    size = cython.declare(i64, visibility="public")
    layers: i64
    turn: i64

    def __init__(self, walker: Walker, graphs: Rulebook, size: int, layers: int) -> None:
        self.walker, self.cores, self.grown = walker, walker.finder, Finder(graphs)
        self.size, self.layers = size, layers
        self.seen_array = np.zeros(SEEN, np.int64)
        self.seen = longs(self.seen_array)

    def gain(self, rows: Rows) -> Gates:
        """One sweep, which splices in only shorter terms."""
        self._load(rows)
        p: i64 = 0
        with cython.nogil:
            while p < self.sequence.count:
                gained: cython.bint = self._visit(self.sequence.order[p], GAIN) and self.walker.gained()
                p = max(0, p - self.size) if gained else p + 1
        return self._finish()

    def explore(self, rows: Rows, patience: i64, rarity: i64, climb: i64, gauge: Gauge | None = None) -> Gates:
        """Sweep, and splice in terms of the same length too, until `patience` work brings no gain.

        Args:
            rows: The rotations.
            patience: Work after the last gain.
            rarity: One window in so many is padded.
            climb: How far above the best count that may be done.
            gauge: What judges each splice, if the goal is few layers or stages.
        """
        self._load(rows)
        clear(cython.cast(Words, self.seen), SEEN)
        if gauge is not None:
            gauge.attach(self.walker)
        level: i64 = EXPLORE if gauge is None else FLATTEN
        limit: i64 = self.sequence.work + patience
        p: i64 = 0
        with cython.nogil:
            while self.sequence.work < limit and self.sequence.count > 1:
                pad: cython.bint = self.sequence.count <= self.walker.shortest + climb and mix(self.turn) % rarity == 0
                spliced: cython.bint = self._visit(self.sequence.order[p], PAD if pad else level)
                if spliced and (self.walker.gained() if gauge is None else gauge.gained()):
                    limit = self.sequence.work + patience
                p = p + 1 if p + 1 < self.sequence.count else 0
        return self._finish()

    def carry(self, rows: Rows, starts: i64, budget: i64) -> tuple[Gates, int]:
        """Carry each of the first `starts` rotations forward from window to window, until one leads to a gain.

        Returns:
            The steps to that gain, and how many starts are done: not all, if that takes more than `budget` work.
        """
        self._load(rows)
        saved_array = self.sequence.arena.copy()
        saved: Words = words(saved_array)
        arena: Words = words(self.sequence.arena)
        size: i64 = len(saved_array)
        begun: i64 = self.walker.logged
        start: i64 = 0
        budget += self.sequence.work
        with cython.nogil:
            while start < min(starts, self.sequence.count) and self.sequence.work < budget:
                self._carry(self.sequence.order[start])
                if self.walker.kept > begun:
                    break
                if self.walker.logged > begun:
                    copy(arena, saved, size)
                    self.sequence.count, self.walker.logged = self.walker.shortest, begun
                    self.sequence.work += size // 4
                start += 1
        return self._finish(), starts if self.walker.kept == begun and start >= self.sequence.count else start

    @cython.cfunc
    def _load(self, rows: Rows) -> cython.void:
        self.walker.load(rows, ROOM, 0, 0)
        self.sequence = self.grown.sequence = self.walker.sequence

    @cython.cfunc
    def _finish(self) -> Gates:
        if self.grown.error is not None:
            raise self.grown.error
        self.cores.windows += self.grown.windows
        self.grown.windows = 0
        return self.walker.finish()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _carry(self, first: i64) -> cython.void:
        """Whatever commutes with a carried rotation and shares a core with it is carried too."""
        carried: Words = self.sequence.token
        clear(carried, self.sequence.span)
        carried[first >> 6] = bit(first)
        tries: i64 = CARRY_TRIES * self.sequence.count
        self.cores.recruited = True
        while self.cores.recruited and tries > 0:
            self.cores.recruited = False
            self.sequence.work += self.sequence.count // 2
            p: i64 = 0
            while p < self.sequence.count and tries > 0:
                if has(carried, self.sequence.order[p]):
                    tries -= 1
                    if self._visit(self.sequence.order[p], CARRY):
                        self.cores.recruited = True
                        tries = CARRY_TRIES * self.sequence.count if self.walker.gained() else tries
                p += 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _visit(self, root: i64, aim: i64) -> cython.bint:
        """Splice a term into a window that starts at this rotation. The core serves if the grown window offers none."""
        depths = cython.declare(i64[MAX_WINDOW])
        carried: Words = self.sequence.token
        first: i64 = self.walker.level if aim == PAD else 0
        plans: i64 = self.walker.uphill if aim == PAD else self.walker.level
        index: i64
        c: i64
        self.turn += 1
        self.sequence.work += 10
        if has(self.sequence.fixed, root):
            return False
        self.cores.aim(root, aim == CARRY)
        for index in range(plans):
            plan: Plan = self.walker.plan(first + (index + self.turn) % plans)
            choices: Choices = self.cores.find(plan) if aim != CARRY or plan.slides else cython.NULL
            k: i64 = plan.rotors
            if not choices or (
                k > self.layers and depths_of(self.sequence, self.cores.members, k, depths) > self.layers
            ):
                continue
            for c in range(k):
                item: i64 = self.cores.members[c]
                self.grown.members[c] = item
                if aim == CARRY and not has(enemies_of(self.sequence, root), item):
                    carried[item >> 6] |= bit(item)
            if aim != PAD and k < self.size:
                k = grow(self.sequence, self.grown.members, k, min(self.size, MAX_WINDOW), self.layers)
            wider: Choices = self.grown.choices(k, False) if k > plan.rotors else cython.NULL
            if (wider and self._splice(wider, self.grown.members, aim)) or self._splice(
                choices, self.cores.members, aim
            ):
                return True
        return False

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _splice(self, choices: Choices, members: Longs, aim: i64) -> cython.bint:
        shorter: cython.bint = choices.downhill.count > 0
        options: Options = (
            choices.downhill if shorter or aim == GAIN else choices.uphill if aim == PAD else choices.level
        )
        best: i64 = extract(self.sequence, members, options, aim, self.seen, not shorter and aim != PAD)
        return best >= 0 and self.walker.rewrite(
            options.numbers[best], cython.cast(LemmaView, options.lemmas[best]), members
        )
