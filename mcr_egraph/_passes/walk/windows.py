"""Kernel: finds convex windows that fit the plan of a rule, and looks up what the e-graph made of their shape.

It knows no rule. :mod:`mcr_egraph._egraph.plans` derives the plans from the rule files, and describes them.
"""

from collections.abc import Callable
from typing import Any

import cython
from cython.cimports.mcr_egraph._passes.walk.sequence import MAX_COVERS, MAX_WINDOW, SHAPE_WORDS, Sequence
from cython.cimports.mcr_egraph._passes.walk.windows import AFTER, NEAR, PRODUCT, Move, Plan, move_of
from cython.cimports.mcr_egraph._pbc.bits import (
    GENERATOR,
    Cells,
    Longs,
    PackedCell,
    Words,
    angle_at,
    angle_of,
    below,
    bit,
    equal,
    has,
    i64,
    is_t,
    lowest,
    multiply,
    phase_at,
    signed_axis_size,
    u64,
)

PATIENCE = cython.declare(i64, 8)  # dependent rotations in a row, after which the search for neighbours ends
THOROUGH = cython.declare(i64, 16)  # but one search in so many goes to the end
MATCH_WORK = cython.declare(i64, 20_000)  # of Python, to find that no rule matches a new shape
SATURATION_WORK = cython.declare(i64, 500_000)


class Finder:
    """Declared in ``windows.pxd``. `derive` takes a packed shape, and whether to go uphill, to its choices."""

    def __init__(self, derive: Callable[[bytes, bool], Any]) -> None:
        self.derive = derive
        self.seen = {}

    def aim(self, root: i64, recruiting: cython.bint) -> cython.void:
        """Take the rotation that the next windows start with. Its obstacles are listed once, for all plans.

        When `recruiting`, a member that is not yet free to join its window becomes part of the token.
        """
        self.chosen[0] = self.members[0] = root
        self.recruiting = recruiting
        self.patience = PATIENCE if below(self.random, THOROUGH) and not recruiting else self.sequence.count
        self.obstacles = self.sequence.covers(root, AFTER, self.patience, self.lists)

    def find(self, plan: Plan) -> object:
        """Search at random for a window that fits the plan. Returns its choices, or None."""
        self.plan = plan
        self.budget = plan.tries
        self.sequence.work += 10
        return self.extend(1)

    def extend(self, depth: i64) -> object:
        sequence: Sequence = self.sequence
        c: i64
        if depth == self.plan.cells:
            if sequence.convex(self.members, depth):
                return self.choices(depth, self.plan.uphill)
            for c in range(depth if self.recruiting else 0):
                if not has(sequence.enemies(self.members[0]), self.members[c]):
                    self.recruited |= not has(sequence.token, self.members[c])
                    sequence.token[self.members[c] >> 6] |= bit(self.members[c])
            return None
        move: Move = move_of(self.plan, depth)
        found: Longs = self.lists + depth * MAX_COVERS
        total: i64
        if move.how == PRODUCT:
            found[0] = self.look_up(depth)
            total = found[0] >= 0
        elif move.how == NEAR:
            total = self.nearby(depth, found)
        elif move.how == AFTER and move.argument == 0:
            found, total = self.lists, self.obstacles
        else:
            total = sequence.covers(self.chosen[move.argument], move.how, self.patience, found)
        start: i64 = below(self.random, total) if total > 1 else 0
        for c in range(start, start + total):
            item: i64 = found[c if c < total else c - total]
            if self.fits(item, depth):
                self.budget -= 1
                self.chosen[depth] = self.members[move.cell] = item
                result = self.extend(depth + 1)
                if result is not None or (self.budget < 0 and not self.recruiting):
                    return result
        return None

    def fits(self, item: i64, depth: i64) -> cython.bint:
        sequence: Sequence = self.sequence
        move: Move = move_of(self.plan, depth)
        d: i64
        sequence.work += 3
        for d in range(depth):
            other: i64 = self.chosen[d]
            if other == item:
                return False
            if not has(sequence.enemies(item), other):
                if move.anticommuting >> d & 1:
                    return False
            elif move.commuting >> d & 1 or (move.earlier >> d & 1) != (sequence.place[other] < sequence.place[item]):
                return False
        return True

    def look_up(self, depth: i64) -> i64:
        """The nearest fitting rotation on the product of chosen axes, or −1."""
        sequence: Sequence = self.sequence
        move: Move = move_of(self.plan, depth)
        key: u64 = 0
        d: i64
        for d in range(depth):
            key ^= sequence.key[self.chosen[d]] if move.argument >> d & 1 else 0
        near: i64 = sequence.place[self.chosen[lowest(move.anticommuting) if move.anticommuting else 0]]
        best: i64 = -1
        item: i64 = sequence.bucket[key & (sequence.buckets - 1)]
        sequence.work += 8
        while item >= 0:
            closer: cython.bint = best < 0 or abs(sequence.place[item] - near) < abs(sequence.place[best] - near)
            if sequence.key[item] == key and closer and self.fits(item, depth):
                best = item
            item = sequence.chain[item]
        return best

    def nearby(self, depth: i64, found: Longs) -> i64:
        """List the fitting rotations nearest to the root that can be brought next to it."""
        sequence: Sequence = self.sequence
        pair = cython.declare(i64[2])
        pair[0] = self.chosen[0]
        total: i64 = 0
        step: i64
        for step in range(2, 4 * MAX_COVERS):
            p: i64 = sequence.place[pair[0]] + (step // 2 if step & 1 else -(step // 2))
            if 0 <= p < sequence.count and total < MAX_COVERS and self.fits(sequence.order[p], depth):
                pair[1] = sequence.order[p]
                if move_of(self.plan, depth).argument == 0 or sequence.convex(pair, 2):
                    found[total] = pair[1]
                    total += 1
        return total

    def choices(self, k: i64, uphill: cython.bint) -> object:
        """What the rules make of the first k members: compute their shape, and derive it if it is new."""
        sequence: Sequence = self.sequence
        w: i64 = sequence.w
        shape = cython.declare(i64[SHAPE_WORDS])
        cells: Cells = cython.cast(Cells, shape)
        generators = cython.declare(i64[MAX_WINDOW])
        reduced = cython.declare(u64[MAX_WINDOW])
        masks = cython.declare(u64[MAX_WINDOW])
        angles = cython.declare(Words[8])
        rank: i64 = 0
        kinds: i64 = 1
        c: i64
        g: i64
        for c in range(k):
            item: i64 = self.members[c]
            row: Words = sequence.row(item)
            key: u64 = sequence.key[item]
            mask: u64 = 0
            for g in range(rank):
                if key & reduced[g] & -reduced[g]:
                    key ^= reduced[g]
                    mask ^= masks[g]
            if key:
                generators[rank], reduced[rank], masks[rank] = item, key, mask | bit(rank)
                cells[c].mask, cells[c].phase = 0, GENERATOR
                for g in range(rank):
                    cells[c].mask |= has(sequence.enemies(item), generators[g]) << g
                rank += 1
            else:
                for g in range(signed_axis_size(w)):
                    sequence.fresh[g] = 0
                for g in range(rank):
                    if mask >> g & 1:
                        multiply(sequence.fresh, sequence.row(generators[g]), 0, w)
                if not equal(sequence.fresh, row, 2 * w):  # the hashes collided
                    return None
                cells[c].mask, cells[c].phase = mask, (row[phase_at(w)] - sequence.fresh[phase_at(w)]) & 3
            g = 0
            if not is_t(angle_of(row, w)):
                angles[kinds] = row + angle_at(w)
                g = 1
                while not equal(angles[g], angles[kinds], 2):
                    g += 1
                kinds += g == kinds
                if kinds > 7:
                    return None
            cells[c].form = bit(8 * g)
        cells[k].mask = uphill  # one more word of the name
        size: i64 = k * cython.sizeof(PackedCell)
        name: bytes = cython.cast(cython.p_char, shape)[: size + 8]
        self.windows += 1
        sequence.work += 100
        result = self.seen.get(name, self)
        if result is self:
            result = self.seen[name] = self.derive(name[:size], uphill)
            sequence.work += MATCH_WORK if result is None else SATURATION_WORK
        return result
