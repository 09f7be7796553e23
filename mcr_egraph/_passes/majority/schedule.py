"""Orders cells so that commuting rotations of one angle stand together, in sets that are as large as can be."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import reduce
from heapq import heappop, heappush
from operator import or_

from mcr_egraph._gf2.matrices import combination, set_bits, transposed
from mcr_egraph._pbc.pauli import Pauli

FREE, FENCE = -1, -2  # in place of the number of an angle: goes as soon as it can, and as late


def dependencies(items: Sequence[Sequence[Pauli]], kinds: Sequence[int]) -> list[int]:
    """For each item, the mask of those that it cannot pass. An item is a rotation's axis, or a fence's blockers."""
    axes = [axis for item in items for axis in item]
    width = max((axis.x | axis.z for axis in axes), default=0).bit_length()
    plain = [item[0] if kind != FENCE else Pauli() for item, kind in zip(items, kinds, strict=True)]
    columns = transposed((axis.z | axis.x << width for axis in plain), 2 * width)
    masks, last = [0] * len(items), 0
    for at, (item, kind) in enumerate(zip(items, kinds, strict=True)):
        for axis in item:
            masks[at] |= combination(columns, axis.x | axis.z << width)
        if kind == FENCE:
            masks[at] |= last
            last = 1 << at
            for other in set_bits(masks[at]):
                masks[other] |= last
    return masks


def batches(masks: Sequence[int], kinds: Sequence[int], doubles: dict[int, int]) -> Iterator[list[int]]:
    """All items, in batches that may follow each other. The rotations of a batch commute.

    Of the angles at the front, the one goes that has the fewest members to wait for. With it go the members at the
    front of the angles that `doubles` joins to it, upwards and downwards.
    """
    front, halves = _Front(masks, kinds), {double: half for half, double in doubles.items()}
    while front.ready:
        kind = min(front.ready, key=front.urgency)
        chosen = [kind]
        for links in doubles, halves:
            other = kind
            while (other := links.get(other, FREE)) >= 0 and other in front.ready and other not in chosen:
                chosen.append(other)
        yield front.take(chosen)


def in_order(masks: Sequence[int], sets: Sequence[list[int]]) -> Iterator[list[int]]:
    """All items, alone or in their set, each as early in the old order as its dependencies let it stand."""
    together = {at for members in sets for at in members}
    groups = [*sets, *([at] for at in range(len(masks)) if at not in together)]
    needs = {members[0]: reduce(or_, (masks[at] & (1 << at) - 1 for at in members)) for members in groups}
    left, ready, watchers = (1 << len(masks)) - 1, list[list[int]](), defaultdict(list)

    def wake(members: list[int]) -> None:
        if earlier := needs[members[0]] & left:
            watchers[earlier.bit_length() - 1].append(members)
        else:
            heappush(ready, members)

    for members in groups:
        wake(members)
    while ready:
        members = heappop(ready)
        yield members
        left ^= sum(1 << at for at in members)
        for watcher in [watcher for at in members for watcher in watchers.pop(at, ())]:
            wake(watcher)


class _Front:
    """The items that depend on none that is left, by their kind."""

    def __init__(self, masks: Sequence[int], kinds: Sequence[int]) -> None:
        self.masks, self.kinds = masks, kinds
        self.left = (1 << len(masks)) - 1
        self.later = _descendants(masks)
        self.members: dict[int, int] = defaultdict(int)
        self.ready: dict[int, list[int]] = {}
        self.awaited: dict[int, int] = {}  # by kind, its members that could still join those that are ready
        self.watchers: dict[int, list[int]] = defaultdict(list)  # by item, those that wait for it last
        for at, kind in enumerate(kinds):
            self.members[kind] |= 1 << at
        for at in range(len(masks)):
            self._wake(at)

    def urgency(self, kind: int) -> tuple[float, int]:
        if kind < 0:
            return (-1 if kind == FREE else 0.5), 0
        return self.awaited[kind].bit_count(), self.ready[kind][0]

    def take(self, kinds: list[int]) -> list[int]:
        batch = sorted(at for kind in kinds for at in self.ready.pop(kind))
        for at in batch:
            self.left ^= 1 << at
        for at in batch:
            for watcher in self.watchers.pop(at, ()):
                self._wake(watcher)
        return batch

    def _wake(self, at: int) -> None:
        if earlier := self.masks[at] & self.left & (1 << at) - 1:
            self.watchers[earlier.bit_length() - 1].append(at)
            return
        kind = self.kinds[at]
        if kind >= 0:
            awaited = self.awaited[kind] if kind in self.ready else self.members[kind] & self.left
            self.awaited[kind] = awaited & ~self.later[at]
        self.ready.setdefault(kind, []).append(at)


def _descendants(masks: Sequence[int]) -> list[int]:
    """For each item, itself and all that must follow it."""
    result = [0] * len(masks)
    for at in reversed(range(len(masks))):
        reached, open_ones = 1 << at, masks[at] >> at << at
        while open_ones := open_ones & ~reached:
            reached |= result[(open_ones & -open_ones).bit_length() - 1]
        result[at] = reached
    return result
