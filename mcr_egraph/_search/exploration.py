"""High effort: annealing, TODD, transport and flips take turns, and each changes what the others can find."""

from mcr_egraph._passes.interface import Context
from mcr_egraph._passes.nullity import independent
from mcr_egraph._passes.trail import Trail
from mcr_egraph._passes.transport.jumps import jump_all
from mcr_egraph._passes.walk.episodes import Walk
from mcr_egraph._search.registry import PASSES


def exploration_share(rotations: int) -> int:
    """The work for each rotation in one generation: less in large circuits, down to a floor that keeps it linear."""
    return max(300_000, min(5_000_000, 16_000_000_000 // max(rotations, 1)))


def open_up(context: Context, trail: Trail, budget: int) -> None:
    """Explore, after the long jumps that only the order of the input shows."""
    context.state(Walk)
    while context.work < budget // 2 and jump_all(context, trail, 4096, 0):
        pass
    explore(context, trail, budget)


def explore(context: Context, trail: Trail, budget: int) -> None:
    """Share the work among the kinds of episode. A kind that gains gets more."""
    chosen = [each for each in PASSES if each.name in context.settings.passes]
    kinds = [each.episode for each in chosen if each.episode and each.suits(context, trail)]
    spent = [0] * len(kinds)
    while kinds and context.work < budget and not context.stopped() and not independent(trail.rows):
        turn, work, length = spent.index(min(spent)), context.work, len(trail)
        if not kinds[turn](context, trail, budget // 8):
            spent[turn] += budget // 16
        spent[turn] += (context.work - work + 100_000) // (1 if len(trail) == length else 4)
        context.work += 100_000
