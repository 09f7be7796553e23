"""The default effort: slides, then episodes of walking on the plateau, each kept only if it gains.

Undoing the fruitless episodes keeps the axes near those of the input, which spares two-qubit gates, and keeps
certificates short.
"""

from mcr_egraph._pbc.rows import width
from mcr_egraph._search.moves import Searcher
from mcr_egraph._search.nullity import independent
from mcr_egraph._search.trail import Trail

REWARD = 400_000  # more work for each rotation removed


def descent_budget(rotations: int) -> int:
    """The work for a whole circuit: brief for small ones, and linear for large ones."""
    return max(min(rotations * 6_000_000, 600_000_000), rotations * 120_000)


def descend(searcher: Searcher, trail: Trail, budget: int) -> None:
    length, chance = len(trail), searcher.chance
    searcher.slide(trail, min(4096, 1024 * width(trail.rows)))
    if not searcher.can_move(trail):
        return
    longest = budget // max(length, 1) // 12  # so that even a large circuit is covered a dozen times
    budget += searcher.work
    gained = True
    while searcher.work < budget + REWARD * (length - len(trail)) and not searcher.stopped():
        if gained and independent(trail.rows):
            return
        size = chance.choice((48, 96, 192))
        patience = min(size, len(trail) + 32) * min(longest, chance.choice((3_000, 30_000, 100_000)))
        heat, climb = chance.choice((0.005, 0.02, 0.05, 0.1)), chance.choice((2, 4))
        gained = searcher.walk(trail, searcher.somewhere(trail, size), size, patience, heat, climb) > 0
