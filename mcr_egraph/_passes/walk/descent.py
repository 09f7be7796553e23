"""The declared rules alone: slides, then episodes of walking on the plateau, each kept only if it gains.

Undoing the fruitless episodes keeps the axes near those of the input, which spares two-qubit gates, and keeps
certificates short.
"""

from mcr_egraph._passes.interface import Context, Pass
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
FIRST_SHARE = 4  # beside other passes, the descent gets so small a part of a round, and its rewards


def descend(context: Context, trail: Trail, budget: int) -> None:
    length = len(trail)
    context.state(Walk).slide(trail, min(LONGEST_SLIDE, SLIDE * width(trail.rows)))
    if not can_move(context, trail):
        return
    longest = budget // max(length, 1) // COVERINGS
    budget += context.work
    gained = True
    while context.work < budget + REWARD * (length - len(trail)) and not context.stopped():
        if gained and independent(trail.rows):
            return
        gained = _episode(context, trail, longest) > 0


def _episode(context: Context, trail: Trail, longest: int) -> int:
    chance = context.chance
    size = chance.choice(SIZES)
    patience = min(size, len(trail) + 32) * min(longest, chance.choice(PATIENCES))
    heat, climb = chance.choice(HEATS), chance.choice(CLIMBS)
    return context.state(Walk).episode(trail, context.somewhere(trail, size), size, patience, heat, climb)


def _descend_briefly(context: Context, trail: Trail, budget: int) -> None:
    descend(context, trail, budget // FIRST_SHARE)


def _anneal(context: Context, trail: Trail, budget: int) -> bool:
    _episode(context, trail, budget // min(len(trail) + 32, SIZES[-1]))
    return True


WALK = Pass("walk", _anneal, first=_descend_briefly, suits=can_move)
