"""The windows that a user's function is shown."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice

from mcr_egraph._egraph.matching import Index
from mcr_egraph._gf2.elimination import Span, independent, kernel
from mcr_egraph._gf2.matrices import set_bits
from mcr_egraph._pbc.angles import T_ANGLE
from mcr_egraph._pbc.lemma import MAX_ANGLES

MAX_RANK = 10  # of a window that does not commute, so that any answer can be multiplied out
SHORT = 8  # windows have every length up to this
LONG = (16, 64)  # and the longest up to each of these, from every start and from every sixteenth
NEAR = 48  # rotations that a cluster chooses among


def large_windows(index: Index) -> Iterator[list[int]]:
    """Long runs; commuting sets that no rotation can be added to, until each is in one; and the parts of those."""
    for start in range(0, index.count, LONG[0]):
        run = _run(index, start, LONG[1])
        if len(run) == index.count or _can_change(index, run):
            yield run
    covered = 0
    for start in set_bits(index.usable):
        if not covered >> start & 1:
            members, free = [], index.usable
            for at in (*range(start, index.count), *reversed(range(start))):
                if free >> at & 1:
                    members.append(at)
                    covered |= 1 << at
                    free &= ~index.before[at] & ~index.after[at]
            if _can_change(index, members):
                yield sorted(members)
                yield from (part for part in _linked(index, sorted(members)) if len(part) < len(members))


def _linked(index: Index, members: list[int]) -> list[list[int]]:
    """The groups of rotations that relations among their axes hold together."""
    groups: list[int] = []
    for relation in kernel([index.entries[at] for at in members]):
        touched = [group for group in groups if group & relation]
        groups = [group for group in groups if not group & relation] + [relation | sum(touched)]
    return [[members[at] for at in set_bits(group)] for group in groups]


def small_windows(index: Index, start: int) -> Iterator[list[int]]:
    """From one rotation on: those in a row, and those that have the most to do with it. The longer come first."""
    run, cluster = _run(index, start, LONG[0]), list(islice(_cluster(index, start), LONG[0]))
    for length in LONG[0], *range(SHORT, 1, -1):
        for members in dict.fromkeys(tuple(sorted(own[:length])) for own in (run, cluster)):
            if (length > SHORT < len(members) or len(members) == length) and _can_change(index, members):
                yield list(members)


def _can_change(index: Index, members: Sequence[int]) -> bool:
    """Rotations about independent axes have no other form."""
    return len(independent(index.entries[at] for at in members)) < len(members)


def _run(index: Index, start: int, length: int) -> list[int]:
    span, angles, members = Span(), {T_ANGLE}, []
    for at in range(start, min(start + length, index.count)):
        span.add(index.entries[at])
        angles.add(index.rotations[at].angle)
        if not index.usable >> at & 1 or len(span) > MAX_RANK or len(angles) > MAX_ANGLES + 1:
            break
        members.append(at)
    return members


def _cluster(index: Index, start: int) -> Iterator[int]:
    """Grows a window by products of its axes, else by what brings such products, else by what anticommutes."""
    rests = {at: index.entries[at] for at in range(start, min(start + NEAR, index.count)) if index.usable >> at & 1}
    taken = before = after = rank = 0
    angles, chosen = {T_ANGLE}, start if start in rests else None
    while chosen is not None:
        rest = rests.pop(chosen)  # what its axis has outside the span of the members
        rank += bool(rest)
        angles.add(index.rotations[chosen].angle)
        if rank > MAX_RANK or len(angles) > MAX_ANGLES + 1:
            return
        yield chosen
        taken, before, after = taken | 1 << chosen, before | index.before[chosen], after | index.after[chosen]
        rests = {at: min(other, other ^ rest) for at, other in rests.items()}
        twins = Counter(rests.values())
        merits = [
            (not other, twins[other], (index.entries[at] & taken).bit_count(), -at)
            for at, other in rests.items()
            if not (index.before[at] & after | index.after[at] & before) & ~taken
        ]
        chosen = -max(merits)[-1] if merits else None
