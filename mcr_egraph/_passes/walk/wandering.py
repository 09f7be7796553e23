"""One episode of walking on the plateau."""

from mcr_egraph._passes.interface import Context
from mcr_egraph._passes.trail import Trail
from mcr_egraph._passes.walk.episodes import Walk

# An episode draws one of each, since no one choice suits all circuits.
SIZES = (48, 96, 192)
PATIENCES = (3_000, 30_000, 100_000)  # work for each rotation
HEATS = (0.005, 0.02, 0.05, 0.1)
CLIMBS = (2, 4)


def wander(context: Context, trail: Trail, longest: int) -> int:
    """On a random slice, with at most `longest` work for each rotation between gains. Returns how many went."""
    chance = context.chance
    size = chance.choice(SIZES)
    patience = min(size, len(trail) + 32) * min(longest, chance.choice(PATIENCES))
    heat, climb = chance.choice(HEATS), chance.choice(CLIMBS)
    return context.state(Walk).episode(trail, context.somewhere(trail, size), size, patience, heat, climb)
