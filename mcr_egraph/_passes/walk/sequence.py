"""Kernel: a slice of rotations under rewriting, with indexes that each rewrite updates locally."""

import cython
import numpy as np
from cython.cimports.mcr_egraph._passes.walk.sequence import MAX_COVERS, MAX_MEMBERS, MAX_RESULT
from cython.cimports.mcr_egraph._pbc.bits import (
    GENERATOR,
    LemmaView,
    Longs,
    Rotors,
    Words,
    angle_number,
    angle_of,
    anticommute,
    bit,
    build_rotor,
    clear,
    copy,
    flip,
    has,
    i64,
    is_blocker,
    is_t,
    is_zero,
    linear_hash,
    longs,
    lowest,
    or_into,
    push_past,
    rotors_after,
    rotors_before,
    row_size,
    settle,
    u64,
    words,
    xor_into,
)

from mcr_egraph._pbc.rows import Rows, width


class Sequence:
    """Rotations by item number, declared in ``sequence.pxd``.

    ``order`` lists the items in time order, then the free ones, and ``place`` is its inverse. ``anti`` is the
    anticommutation matrix, ``key`` a linear hash of each axis, ``bucket`` and ``chain`` the items by key.
    ``dirty`` marks items that may have a new merge, ``token`` those that slide together, ``fixed`` the blockers.
    ``work`` counts the items looked at. Without ``hops``, no rotation may pass a bystander. Unless ``mixed``, all
    rows are T rotations, of which no lemma makes others.
    """

    def __init__(self, rows: Rows, hops: bool, room: int) -> None:
        self.count = len(rows)
        self.hops = hops
        self.w = width(rows)
        self.size = row_size(self.w)
        self.span = (self.count + room + 63) // 64
        self.capacity = 64 * self.span
        self.buckets = 4 << int(self.capacity).bit_length()
        self.arena = np.zeros(self.capacity * (self.size + self.span + 4) + self.buckets + 2 * self.span, np.uint64)
        self.rows = words(self.arena)
        self.anti = self.rows + self.capacity * self.size
        self.key = self.anti + self.capacity * self.span
        self.dirty = self.key + self.capacity
        self.token = self.dirty + self.span
        self.order = cython.cast(Longs, self.token + self.span)
        self.place = self.order + self.capacity
        self.chain = self.place + self.capacity
        self.bucket = self.chain + self.capacity
        self.scratch = np.zeros(self.capacity + 3 * self.span + MAX_RESULT * self.size, np.uint64)
        self.behind = longs(self.scratch)
        self.reach = words(self.scratch) + self.capacity
        self.blocked = self.reach + self.span
        self.fixed = self.blocked + self.span
        self.fresh = self.fixed + self.span
        copy(self.rows, words(rows), self.count * self.size)
        with cython.nogil:
            self.index()

    def index(self) -> cython.void:
        i: i64
        j: i64
        for i in range(self.buckets):
            self.bucket[i] = -1
        for i in range(self.capacity):
            self.order[i] = self.place[i] = i
        for i in range(self.count):
            self.key[i] = linear_hash(self.row(i), 2 * self.w)
            self.link(i)
            self.mixed |= not is_t(angle_of(self.row(i), self.w))
            flip(self.fixed if is_blocker(angle_of(self.row(i), self.w)) else self.dirty, i)
            for j in range(i):
                crossing: u64 = anticommute(self.row(i), self.row(j), self.w)
                self.enemies(i)[j >> 6] |= crossing << (j & 63)
                self.enemies(j)[i >> 6] |= crossing << (i & 63)
        self.work = self.count * self.count // 2

    def row(self, item: i64) -> Words:
        return self.rows + item * self.size

    def enemies(self, item: i64) -> Words:
        """The items that anticommute with this one, as a bit mask."""
        return self.anti + item * self.span

    def cost(self, weight: i64) -> i64:
        """One for each T rotation, and `weight` for each other row."""
        total: i64 = self.count
        p: i64
        for p in range(self.count if weight > 1 and self.mixed else 0):
            total += 0 if is_t(angle_of(self.row(self.order[p]), self.w)) else weight - 1
        return total

    def link(self, item: i64) -> cython.void:
        head: Longs = self.bucket + (self.key[item] & (self.buckets - 1))
        self.chain[item] = head[0]
        head[0] = item

    def unlink(self, item: i64) -> cython.void:
        link: Longs = self.bucket + (self.key[item] & (self.buckets - 1))
        while link[0] != item:
            link = self.chain + link[0]
        link[0] = self.chain[item]

    def covers(self, item: i64, direction: i64, patience: i64, found: Longs) -> i64:
        """List the items that block this one, in a direction of ±1, with no other such item between.

        Gives up after `patience` dependent items in a row that are no such neighbour.
        """
        direct: Words = self.enemies(item)
        blocked: Words = self.blocked
        clear(blocked, self.span)
        span: i64 = self.span
        count: i64 = self.count
        order: Longs = self.order
        anti: Words = self.anti
        total: i64 = 0
        misses: i64 = 0
        joined: i64 = 0
        other: i64
        p: i64 = self.place[item] + direction
        low: u64 = 0  # in a short sequence, `blocked` stays in two registers, and the loop has no branch
        high: u64 = 0
        while span == 2 and 0 <= p < count and misses < patience and total < MAX_COVERS:
            other = order[p]
            p += direction
            hidden: u64 = (low if other < 64 else high) >> (other & 63) & 1
            near: u64 = has(direct, other) & ~hidden
            found[total] = other
            total += near
            misses = (misses + hidden) & (near - 1)
            low |= anti[2 * other] & -(hidden | near)
            high |= anti[2 * other + 1] & -(hidden | near)
        while 0 <= p < count and misses < patience and total < MAX_COVERS:
            other = order[p]
            p += direction
            if has(blocked, other):
                misses += 1
            elif has(direct, other):
                found[total] = other
                total += 1
                misses = 0
            else:
                continue
            or_into(blocked, anti + other * span, span)
            joined += 1
        self.work += 2 * (p - self.place[item]) * direction + joined * span
        return total

    def convex(self, members: Longs, k: i64) -> cython.bint:
        """Whether commutation can make the members adjacent: no bystander depends on one and precedes another."""
        low: i64 = self.count
        high: i64 = 0
        c: i64
        p: i64
        clear(self.blocked, self.span)
        for c in range(k):
            low, high = min(low, self.place[members[c]]), max(high, self.place[members[c]])
            flip(self.blocked, members[c])
        if not self.hops:
            c = 0
            while c < k and self.place[members[c]] == low + c:
                c += 1
            return c == k
        clear(self.reach, self.span)
        for p in range(low, high):
            item: i64 = self.order[p]
            self.work += 1
            if not has(self.blocked, item):
                if not has(self.reach, item):
                    continue
                for c in range(k):
                    if self.place[members[c]] > p and has(self.enemies(item), members[c]):
                        return False
            or_into(self.reach, self.enemies(item), self.span)
            self.work += self.span
        return True

    def mirror(self, item: i64) -> cython.void:
        """Flip the item's bit in the rows of its enemies."""
        k: i64
        for k in range(self.span):
            word: u64 = self.enemies(item)[k]
            while word:
                flip(self.enemies(64 * k + lowest(word)), item)
                word &= word - 1
                self.work += 1

    def move(self, source: i64, target: i64) -> cython.void:
        """Take the item at one position to another, and shift those between."""
        item: i64 = self.order[source]
        direction: i64 = 1 if target > source else -1
        self.work += (target - source) * direction // 2
        while source != target:
            self.order[source] = self.order[source + direction]
            self.place[self.order[source]] = source
            source += direction
        self.order[target] = item
        self.place[item] = target

    def push(self, item: i64, quarters: i64) -> cython.void:
        """Move a Clifford rotation about the item's axis from its place to the end."""
        turned: Words = self.reach
        clear(turned, self.span)
        k: i64
        for k in range(self.place[item] + 1, self.count):
            other: i64 = self.order[k]
            if has(self.enemies(item), other):
                push_past(self.row(item), quarters, self.row(other), self.w)
                if quarters & 1:
                    flip(turned, other)
                    self.unlink(other)
                    self.key[other] ^= self.key[item]
                    self.link(other)
                    xor_into(self.enemies(other), self.enemies(item), self.span)
        for k in range(self.count if quarters & 1 else 0):
            if has(self.enemies(item), self.order[k]):
                xor_into(self.enemies(self.order[k]), turned, self.span)
        self.work += 4 * self.count

    def gather(self, members: Longs, k: i64) -> i64:
        """Make convex members adjacent, in the order given. Returns where they then start."""
        low: i64 = self.count
        high: i64 = 0
        c: i64
        p: i64
        item: i64
        clear(self.blocked, self.span)
        for c in range(k):
            low, high = min(low, self.place[members[c]]), max(high, self.place[members[c]])
            flip(self.blocked, members[c])
        at: i64 = low
        waiting: i64 = 0
        clear(self.reach, self.span)
        for p in range(low, high + 1):
            item = self.order[p]
            if not has(self.blocked, item):
                if not has(self.reach, item):
                    self.order[at] = item
                    at += 1
                    continue
                self.behind[waiting] = item
                waiting += 1
            or_into(self.reach, self.enemies(item), self.span)
        for c in range(k + waiting):
            self.order[at + c] = members[c] if c < k else self.behind[c - k]
        for p in range(low, high + 1):
            self.place[self.order[p]] = p
        self.work += 100 + 2 * (high - low) + waiting * self.span
        return at

    def take_clifford(self, item: i64) -> cython.void:
        """Push a new rotation's Clifford part to the end, and drop the rotation if nothing is left of it."""
        quarters: i64 = settle(self.row(item), self.w)
        if quarters:
            self.push(item, quarters)
        if is_zero(angle_of(self.row(item), self.w)):
            or_into(self.dirty, self.enemies(item), self.span)
            self.mirror(item)
            self.unlink(item)
            self.move(self.place[item], self.count - 1)
            self.count -= 1

    def rewrite(self, members: Longs, lemma: LemmaView) -> cython.void:
        """Replace convex members by the other side of a lemma, exactly as ``apply_edit`` would."""
        k: i64 = lemma.before
        n: i64 = lemma.after
        generators = cython.declare(Words[MAX_MEMBERS])
        sources = cython.declare(i64[MAX_MEMBERS])
        angles = cython.declare(Longs[8])
        results = cython.declare(i64[MAX_RESULT])
        rank: i64 = 0
        c: i64
        p: i64
        item: i64
        for c in range(k):
            item = members[c]
            angles[angle_number(rotors_before(lemma) + c)] = angle_of(self.row(item), self.w)
            if rotors_before(lemma)[c].phase == GENERATOR:
                generators[rank], sources[rank] = self.row(item), item
                rank += 1
            if n < k:  # a rotation that goes may unblock its enemies
                or_into(self.dirty, self.enemies(item), self.span)

        at: i64 = self.gather(members, k)

        # A result keeps the item of a member on its axis, so that most rewrites leave the indexes alone.
        kept: u64 = 0
        added: i64 = 0
        for c in range(n):
            rotor: Rotors = rotors_after(lemma) + c
            build_rotor(self.fresh + c * self.size, rotor, generators, angles, self.w)
            key: u64 = 0
            for p in range(rank):
                key ^= self.key[sources[p]] if rotor.mask >> p & 1 else 0
            p = 0
            while p < k and (kept & bit(p) or self.key[members[p]] != key):
                p += 1
            if p < k:
                kept |= bit(p)
                results[c] = members[p]
                continue
            results[c] = item = self.order[self.count]
            self.count += 1
            added += 1
            self.key[item] = key
            self.link(item)
            self.token[item >> 6] &= ~bit(item)
            clear(self.enemies(item), self.span)
            for p in range(rank):
                if rotor.mask >> p & 1:
                    xor_into(self.enemies(item), self.enemies(sources[p]), self.span)
            self.mirror(item)
        for c in range(n):
            item = results[c]
            copy(self.row(item), self.fresh + c * self.size, self.size)
            self.dirty[item >> 6] |= bit(item)
        for p in range(k):
            if not kept & bit(p):
                item = members[p]
                self.mirror(item)
                self.unlink(item)
                if added:  # the newest item takes its place, which saves shifting all that follow
                    added -= 1
                    self.order[self.place[item]] = self.order[self.count - 1]
                    self.place[self.order[self.count - 1]] = self.place[item]
                    self.order[self.count - 1], self.place[item] = item, self.count - 1
                else:
                    self.move(self.place[item], self.count - 1)
                self.count -= 1
        for c in range(n):
            self.move(self.place[results[c]], at + c)

        for c in range(n - 1, -1, -1):
            self.take_clifford(results[c])
