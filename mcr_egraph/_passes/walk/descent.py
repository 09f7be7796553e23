"""The declared rules alone: slides, then episodes of walking on the plateau, each kept only if it gains.

Undoing the fruitless episodes keeps the axes near those of the input, which spares two-qubit gates, and keeps
certificates short.
"""

from mcr_egraph._passes.interface import Context
from mcr_egraph._passes.nullity import independent
from mcr_egraph._passes.trail import Trail
from mcr_egraph._passes.walk.episodes import Walk, can_move
from mcr_egraph._pbc.rows import width

REWARD = 400_000  # more work for each rotation removed
SLIDE = 1024  # rotations for each word of an axis: a wide circuit has long layers
LONGEST_SLIDE = 4096  # the kernel's matrix is quadratic in it
COVERINGS = 12  # how often episodes pass over even a large circuit

# An episode draws one of each, since no one choice suits all circuits.
SIZES = (48, 96, 192)
PATIENCES = (3_000, 30_000, 100_000)  # work for each rotation
HEATS = (0.005, 0.02, 0.05, 0.1)
CLIMBS = (2, 4)


def descend(context: Context, trail: Trail, budget: int) -> None:
    length, chance, walk = len(trail), context.chance, context.state(Walk)
    walk.slide(trail, min(LONGEST_SLIDE, SLIDE * width(trail.rows)))
    if not can_move(context, trail):
        return
    longest = budget // max(length, 1) // COVERINGS
    budget += context.work
    gained = True
    while context.work < budget + REWARD * (length - len(trail)) and not context.stopped():
        if gained and independent(trail.rows):
            return
        size = chance.choice(SIZES)
        patience = min(size, len(trail) + 32) * min(longest, chance.choice(PATIENCES))
        heat, climb = chance.choice(HEATS), chance.choice(CLIMBS)
        gained = walk.episode(trail, context.somewhere(trail, size), size, patience, heat, climb) > 0
