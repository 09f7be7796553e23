"""Adds up small solutions so that parities cancel between them.

A solution has an odd number of parities, and with the zero parity an even one. Its signature has no part of degree 1
or 2, so adding one vector to all these *points* keeps it. Two equal points cancel, and one point may be zero for free.
"""

from collections import Counter
from collections.abc import Iterable, Sequence

MOST_PAIRS = 20_000  # of points, up to which every shift is tried


def joined(solutions: Iterable[Sequence[int]], fixed: Sequence[int] = ()) -> list[int]:
    """At most 1 + Σ (t − 1) parities, solution after solution, besides the fixed ones, which cannot be shifted."""
    points: dict[int, None] = {}
    toggle(points, fixed)
    for solution in solutions:
        own = [0, *solution]
        shift = next(reversed(points), 0)
        if len(points) * len(own) <= MOST_PAIRS:
            meetings = Counter(old ^ new for old in reversed(points) for new in own)
            shift = max(meetings, key=meetings.__getitem__, default=0)
        toggle(points, (point ^ shift for point in own))
    origin = 0 if fixed else next(iter(points), 0)
    return [point ^ origin for point in points if point != origin]


def toggle(points: dict[int, None], others: Iterable[int]) -> None:
    for point in others:
        if point in points:
            del points[point]
        else:
            points[point] = None
