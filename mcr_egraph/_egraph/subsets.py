"""Kernel: finds enough points of a nest among commuting rotations, by hashing the products of their axes.

It knows no rule. It picks one rotation after another for the points of a basis. Each brings more of the nest into
the span, and a rotation for which more of those are there is preferred.
"""

import cython
import numpy as np
from cython.cimports.mcr_egraph._egraph.subsets import Table
from cython.cimports.mcr_egraph._pbc.bits import below, bit, clear, has, i64, longs, lowest, or_into, u64, words

from mcr_egraph._egraph.nests import Nest
from mcr_egraph._pbc.rows import Rows

Subset = tuple[int, list[int], list[int]]  # the number of a basis, the members, and its places among them

LENIENT = cython.declare(i64, 16)  # one search in so many goes on though no point confirms a choice
NEAR = cython.declare(i64, 16)  # rotations on either side, among which half of the free choices are made


class Subsets:
    """Declared in ``subsets.pxd``.

    The caller lists `count` candidates in ``items``. By item, ``keys`` has a linear hash of each axis, and
    ``conflicts`` a mask of the items that cannot join it. A search leaves `taken` items in ``members``, and the keys of
    the `added` rotations that replace them in ``results``.
    """

    def __init__(self, nest: Nest, seed: int) -> None:
        self.nest, self.array, self.seed = nest, nest.tables, seed
        self.tables, self.random = longs(self.array), cython.address(self.seed)
        self.ways, self.stride = nest.tables.shape

    def reserve(self, capacity: i64, span: i64) -> cython.void:
        self.matches = 0
        self.span, self.room = span, 16 << int(capacity).bit_length()
        self.scratch = np.zeros(capacity + span + 2 * self.room, np.uint64)
        self.items, self.blocked = longs(self.scratch), words(self.scratch) + capacity
        self.names = self.blocked + span
        self.slots = longs(self.scratch) + capacity + span + self.room

    def index(self) -> cython.void:
        """Put the candidates into the hash table."""
        self.size = 16
        while self.size < 8 * self.count:
            self.size *= 2
        clear(self.names, self.size)
        n: i64
        for n in range(self.count):
            key: u64 = self.keys[self.items[n]]
            slot: i64 = key & (self.size - 1)
            while self.names[slot] and self.names[slot] != key:
                slot = (slot + 1) & (self.size - 1)
            if not self.names[slot] or below(self.random, 2):
                self.names[slot], self.slots[slot] = key, self.items[n]
        self.work += self.size // 4 + 3 * self.count

    def at(self, key: u64) -> i64:
        """The candidate with this key, if it can still join; or −1."""
        slot: i64 = key & (self.size - 1)
        while self.names[slot]:
            if self.names[slot] == key:
                return -1 if has(self.blocked, self.slots[slot]) else self.slots[slot]
            slot = (slot + 1) & (self.size - 1)
        return -1

    def key_of(self, mask: u64) -> u64:
        key: u64 = 0
        while mask:
            key ^= self.basis[lowest(mask)]
            mask &= mask - 1
        return key

    def choose(self, size: i64, least: i64, enough: i64, start: i64) -> i64:
        """The candidate that has the most of the `size` points that differ from it by ``wanted``; or −1."""
        best: i64 = -1
        n: i64
        k: i64
        for n in range(start, start + self.count):
            item: i64 = self.items[n if n < self.count else n - self.count]
            if has(self.blocked, item):
                continue
            score: i64 = 1
            for k in range(1, size):
                score += self.at(self.keys[item] ^ self.wanted[k]) >= 0
                if score + size - 1 - k < least:
                    break
            self.work += 1 + 2 * min(size - 1, size - least + score)
            if score >= least:
                best, least = item, score + 1
                if score >= enough:
                    break
        return best

    def grow(self, root: i64, rise: i64) -> cython.bint:
        """One random search from the candidate at this place, for a rewrite that adds at most `rise` rotations."""
        self.way = below(self.random, self.ways)
        table: cython.pointer[Table] = cython.cast(cython.pointer[Table], self.tables + self.way * self.stride)
        self.masks = cython.cast(cython.pointer[i64], table + 1)
        least: i64 = max(table.least, (table.points + table.extras - rise + 1) // 2)
        whole: cython.bint = least == table.points
        lenient: cython.bint = not below(self.random, LENIENT)
        hasty: cython.bint = below(self.random, 2)
        clear(self.blocked, self.span)
        self.taken = self.added = 0
        self.work += 60
        done: i64 = 0
        level: i64
        k: i64
        for level in range(table.rank if least <= min(table.points, self.count) else 0):
            size: i64 = 0
            while done + size < table.points and self.masks[done + size] < 2 * bit(level):
                self.wanted[size] = self.key_of(self.masks[done + size] ^ bit(level))
                size += 1
            done += size
            needed: i64 = least - self.taken - (table.points - done)
            if not lenient and (level > 1 or whole or below(self.random, 4)):
                needed = max(needed, min(size, 2))
            start: i64 = below(self.random, self.count)
            if size == 1 and below(self.random, 2):
                start = min(max(root + below(self.random, 2 * NEAR) - NEAR, 0), self.count - 1)
            enough: i64 = max(needed, 1) if hasty and done < table.points else size
            item: i64 = self.choose(size, needed, enough, start) if level else self.items[root]
            if item < 0:
                return False
            self.found[level], self.basis[level] = self.taken, self.keys[item]
            for k in range(size):
                member: i64 = self.at(self.keys[item] ^ self.wanted[k]) if k else item
                if member < 0:
                    self.results[self.added] = self.keys[item] ^ self.wanted[k]
                    self.added += self.results[self.added] != 0
                    continue
                self.members[self.taken] = member
                self.taken += 1
                or_into(self.blocked, self.conflicts + member * self.span, self.span)
                self.blocked[member >> 6] |= bit(member)
        if self.taken < least:
            return False
        for k in range(table.points, table.points + table.extras):
            self.results[self.added] = self.key_of(self.masks[k])
            self.added += self.results[self.added] != 0
        return True

    def search(self, keys: Rows, conflicts: Rows, items: list[int], tries: i64, rise: i64) -> list[Subset]:
        """So many searches from each item."""
        self.reserve(len(keys), conflicts.shape[1])
        self.keys, self.conflicts, self.count = words(keys), words(conflicts), len(items)
        n: i64
        for n in range(self.count):
            self.items[n] = items[n]
        self.index()
        found = {}
        for n in range(self.count * tries):
            if self.grow(n % self.count, rise):
                members = [self.members[k] for k in range(self.taken)]
                name = frozenset(members), frozenset([self.results[k] for k in range(self.added)])
                found[name] = self.way, members, [self.found[k] for k in range(self.nest.rank)]
        return list(found.values())
