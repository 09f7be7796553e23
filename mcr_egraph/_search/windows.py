"""Kernel: finds convex windows that fit the plan of a rule, and looks up what the e-graph made of their shape.

It knows no rule. :mod:`mcr_egraph._egraph.plans` derives the plans from the rule files, and describes them.
"""

from collections.abc import Callable
from typing import Any

import cython
from cython.cimports.mcr_egraph._pbc.bits import (
    Longs,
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
from cython.cimports.mcr_egraph._search.sequence import MAX_COVERS, MAX_WINDOW, SHAPE_WORDS, Sequence

HEAD = cython.declare(i64, 4)  # words of a plan before its first move: cells, uphill, budget, slides
MOVE = cython.declare(i64, 6)  # words of a move: cell, how, argument, anticommuting, commuting, earlier


class Finder:
    """Declared in ``windows.pxd``. `derive` takes a packed shape, and whether to go uphill, to its choices."""

    def __init__(self, derive: Callable[[bytes, bool], Any]) -> None:
        self.derive = derive
        self.seen = {}

    def aim(self, root: i64, recruiting: cython.bint) -> cython.void:
        """Take the rotation that the next windows start with. Its blockers are listed once, for all plans.

        When `recruiting`, a member that is not yet free to join its window becomes part of the token.
        """
        self.chosen[0] = self.members[0] = root
        self.recruiting = recruiting
        self.patience = 8 if below(self.random, 16) and not recruiting else self.sequence.count
        self.blockers = self.sequence.covers(root, 1, self.patience, self.lists)

    def find(self, plan: Longs) -> object:
        """Search at random for a window that fits the plan. Returns its choices, or None."""
        self.plan = plan
        self.budget = plan[2]
        self.sequence.work += 10
        return self.extend(1)

    def extend(self, depth: i64) -> object:
        sequence: Sequence = self.sequence
        c: i64
        if depth == self.plan[0]:
            if sequence.convex(self.members, depth):
                return self.choices(depth, self.plan[1])
            for c in range(depth if self.recruiting else 0):
                if not has(sequence.enemies(self.members[0]), self.members[c]):
                    self.recruited |= not has(sequence.token, self.members[c])
                    sequence.token[self.members[c] >> 6] |= bit(self.members[c])
            return None
        move: Longs = self.plan + HEAD + MOVE * depth
        found: Longs = self.lists + depth * MAX_COVERS
        total: i64
        if move[1] == 0:
            found[0] = self.look_up(depth)
            total = found[0] >= 0
        elif move[1] == 2:
            total = self.nearby(depth, found)
        elif move[1] == 1 and move[2] == 0:
            found, total = self.lists, self.blockers
        else:
            total = sequence.covers(self.chosen[move[2]], move[1], self.patience, found)
        start: i64 = below(self.random, total) if total > 1 else 0
        for c in range(start, start + total):
            item: i64 = found[c if c < total else c - total]
            if self.fits(item, depth):
                self.budget -= 1
                self.chosen[depth] = self.members[move[0]] = item
                result = self.extend(depth + 1)
                if result is not None or (self.budget < 0 and not self.recruiting):
                    return result
        return None

    def fits(self, item: i64, depth: i64) -> cython.bint:
        sequence: Sequence = self.sequence
        move: Longs = self.plan + HEAD + MOVE * depth
        d: i64
        sequence.work += 3
        for d in range(depth):
            other: i64 = self.chosen[d]
            if other == item:
                return False
            if not has(sequence.enemies(item), other):
                if move[3] >> d & 1:
                    return False
            elif move[4] >> d & 1 or (move[5] >> d & 1) != (sequence.place[other] < sequence.place[item]):
                return False
        return True

    def look_up(self, depth: i64) -> i64:
        """The nearest fitting rotation on the product of chosen axes, or −1."""
        sequence: Sequence = self.sequence
        move: Longs = self.plan + HEAD + MOVE * depth
        key: u64 = 0
        d: i64
        for d in range(depth):
            key ^= sequence.key[self.chosen[d]] if move[2] >> d & 1 else 0
        near: i64 = sequence.place[self.chosen[lowest(move[3]) if move[3] else 0]]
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
                if self.plan[HEAD + MOVE * depth + 2] == 0 or sequence.convex(pair, 2):
                    found[total] = pair[1]
                    total += 1
        return total

    def choices(self, k: i64, uphill: cython.bint) -> object:
        """What the rules make of the first k members: compute their shape, and derive it if it is new."""
        sequence: Sequence = self.sequence
        w: i64 = sequence.w
        shape = cython.declare(i64[SHAPE_WORDS])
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
                shape[3 * c], shape[3 * c + 1] = 0, -1
                for g in range(rank):
                    shape[3 * c] |= has(sequence.enemies(item), generators[g]) << g
                rank += 1
            else:
                for g in range(signed_axis_size(w)):
                    sequence.fresh[g] = 0
                for g in range(rank):
                    if mask >> g & 1:
                        multiply(sequence.fresh, sequence.row(generators[g]), 0, w)
                if not equal(sequence.fresh, row, 2 * w):  # the hashes collided
                    return None
                shape[3 * c], shape[3 * c + 1] = mask, (row[phase_at(w)] - sequence.fresh[phase_at(w)]) & 3
            g = 0
            if not is_t(angle_of(row, w)):
                angles[kinds] = row + angle_at(w)
                g = 1
                while not equal(angles[g], angles[kinds], 2):
                    g += 1
                kinds += g == kinds
                if kinds > 7:
                    return None
            shape[3 * c + 2] = bit(8 * g)
        shape[3 * k] = uphill
        name: bytes = cython.cast(cython.p_char, shape)[: 8 * (3 * k + 1)]
        self.windows += 1
        sequence.work += 100
        result = self.seen.get(name, self)
        if result is self:
            result = self.seen[name] = self.derive(name[: 24 * k], uphill)
            sequence.work += 20_000 if result is None else 500_000
        return result
