"""Chooses the windows to saturate.

A window is convex: no other rotation must follow one member and precede another, so commutation can make the
members adjacent. Only linearly dependent axes can ever merge, so a window grows by whatever adds the least rank.
"""

from collections import Counter, defaultdict
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mcr_egraph._egraph.encode import MAX_RANK
from mcr_egraph._gf2.elimination import Span
from mcr_egraph._gf2.matrices import set_bits
from mcr_egraph._pbc.lemma import MAX_ANGLES
from mcr_egraph._pbc.rows import Rows, is_blocker_row, is_t_row, width

Core = tuple[int, ...]  # the positions that a window grows from

NEIGHBOURS = 24  # the nearest blockers of a rotation that are paired up
LOOK = 40  # rotations on each side of a window's first, whose axes guide its growth


class Windows:
    """The windows of some hundreds of rotations. A set of rotations is a bit mask.

    Args:
        hops: Whether commuting rotations may trade places.
        connected: Whether each member must anticommute with another, as no rule has use for one that does not.
    """

    def __init__(self, rows: Rows, hops: bool, connected: bool) -> None:
        self.rows, self.hops, self.connected = rows, hops, connected
        words, count = width(rows), len(rows)
        self.qubits = 64 * words
        self.vectors = _integers(rows[:, : 2 * words].astype("<u8"))
        self.angles = _integers(rows[:, -2:] * ~is_t_row(rows)[:, None])  # 0 for π/4
        self.places: dict[int, list[int]] = defaultdict(list)  # of each axis
        for at, vector in enumerate(self.vectors):
            self.places[vector].append(at)
        (self.usable,) = _masks(~is_blocker_row(rows)[None]) or (0,)
        crossed = np.zeros((count, count), np.uint64)
        for word in range(words):
            crossed ^= rows[:, word, None] & rows[None, :, words + word]
        self.enemies = _masks(np.bitwise_count(crossed ^ crossed.T) & 1)
        ordered = self.enemies if hops else [(1 << count) - 1] * count
        before, after = [0] * count, [0] * count  # all that must precede, and follow, each
        for at in range(count):
            direct, found = ordered[at] & (1 << at) - 1, 0
            while missing := direct & ~found:
                last = missing.bit_length() - 1
                found |= before[last] | 1 << last
            before[at] = found
        for at in reversed(range(count)):
            direct, found = ordered[at] & -2 << at, 0
            while missing := direct & ~found:
                lowest = missing & -missing
                found |= after[lowest.bit_length() - 1] | lowest
            after[at] = found
        self.before, self.after = before, after

    def triples(self, first: int) -> list[Core]:
        """The windows of `first` and two rotations that directly block it, on one side."""
        after = [
            at for at in set_bits(self.after[first] & self.enemies[first]) if not self.after[first] & self.before[at]
        ]
        before = [
            at for at in set_bits(self.before[first] & self.enemies[first]) if not self.before[first] & self.after[at]
        ]
        pairs = (*combinations(after[:NEIGHBOURS], 2), *combinations(before[-NEIGHBOURS:], 2))
        return [(first, a, b) for a, b in pairs if self.usable >> first & self.usable >> a & self.usable >> b & 1]

    def cores(self, first: int) -> list[Core]:
        """The triples with a fourth rotation that adds no rank: the least windows that have several forms."""
        found = []
        for triple in self.triples(first):
            own, one, two = (self.vectors[at] for at in triple)
            for vector in own, own ^ one, own ^ two, own ^ one ^ two:
                found += [(*triple, last) for last in self.places.get(vector, ()) if last not in triple]
        return [core for core in found if self.convex(core)]

    def convex(self, members: Core) -> bool:
        mask = earlier = later = 0
        for at in members:
            mask, earlier, later = mask | 1 << at, earlier | self.before[at], later | self.after[at]
        return not earlier & later & ~mask and not mask & ~self.usable

    def grown(self, core: Core, size: int, layers: int, turn: int = 0) -> list[int]:
        """The positions of a window around a core, layer by layer. Another `turn` decides ties differently."""
        first, *given = core
        if not self.convex(core) or max(self._layers(sum(1 << at for at in core)).values()) >= layers:
            return []
        near = range(0) if len(core) >= size else range(max(0, first - LOOK), min(len(self.vectors), first + LOOK + 1))
        rests = {at: self.vectors[at] for at in (*near, *core)}  # each axis, modulo those of the window
        pivots: list[int] = []
        members = earlier = later = touched = 0
        allowed, angles, best = self.usable, {0}, first
        while True:
            members |= 1 << best
            earlier, later = earlier | self.before[best], later | self.after[best]
            touched |= self.enemies[best] if self.connected else -1
            angles.add(self.angles[best])
            if pivot := rests[best]:
                pivots.append(pivot)
                rests = {at: min(rest, rest ^ pivot) for at, rest in rests.items()}
            if given:
                best = given.pop()
                continue
            if members.bit_count() >= size:
                break
            options = [
                at
                for at in set_bits(allowed & touched & ~members)
                if not (self.before[at] & later | self.after[at] & earlier) & ~members
            ]
            for at in options:
                if at not in rests:
                    rests[at] = self.vectors[at]
                    for pivot in pivots:
                        rests[at] = min(rests[at], rests[at] ^ pivot)
            company = Counter(rests.values())
            options.sort(key=lambda at: self._merit(at, first, members, rests[at] and company[rests[at]], turn))
            for best in options:
                fits = len(pivots) < MAX_RANK or not rests[best]
                if fits and len(angles | {self.angles[best]}) <= MAX_ANGLES + 1:  # noqa: SIM102
                    if max(self._layers(members | 1 << best).values()) < layers:
                        break
                allowed &= ~(1 << best)
            else:
                break
        depths = self._layers(self._trimmed(members))
        return sorted(depths, key=depths.__getitem__) if self.hops else list(depths)

    def _merit(self, at: int, first: int, members: int, company: int, turn: int) -> tuple[int, ...]:
        """Least for an axis in the window's span, then by how many others it brings into the span, or blocks."""
        ties = (-company,), (-(self.enemies[at] & members).bit_count(), -company), (company == 1,)
        return bool(company), *ties[turn % len(ties)], abs(at - first)

    def _layers(self, members: int) -> dict[int, int]:
        depths: dict[int, int] = {}
        layers: list[int] = []
        for at in set_bits(members):
            depth = len(layers)
            while depth and not layers[depth - 1] & self.enemies[at]:
                depth -= 1
            layers += [0] * (depth == len(layers))
            layers[depth] |= 1 << at
            depths[at] = depth
        return depths

    def _trimmed(self, members: int) -> int:
        """Without the rotations at either end whose axis is independent of the others: they only add orders."""
        span, generators, dependent = Span(), [], 0
        for at in set_bits(members):
            if (mask := span.add(self.vectors[at])) is None:
                generators.append(at)
            else:
                dependent |= 1 << at | sum(1 << generators[index] for index in set_bits(mask))
        while idle := [
            at for at in set_bits(members & ~dependent) if not (self.before[at] & members and self.after[at] & members)
        ]:
            members &= ~sum(1 << at for at in idle)
        return members


def _integers(table: NDArray[Any]) -> list[int]:
    """The bytes of each row as one number."""
    data, size = table.tobytes(), max(1, table.shape[1] * table.itemsize)
    return [int.from_bytes(data[at : at + size], "little") for at in range(0, len(data), size)]


def _masks(bits: NDArray[Any]) -> list[int]:
    return _integers(np.packbits(bits, axis=1, bitorder="little"))
