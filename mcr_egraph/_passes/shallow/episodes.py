"""Episodes that are kept if they leave fewer layers or stages, or as many with fewer T gates."""

from collections.abc import Callable

from mcr_egraph._passes.interface import LONGEST_CALL, Context
from mcr_egraph._passes.phase_polynomials.mixing import mixed_episode
from mcr_egraph._passes.settings import T_DEPTH
from mcr_egraph._passes.shallow.cost import cost
from mcr_egraph._passes.shallow.gauge import Gauge
from mcr_egraph._passes.trail import Trail

ROW_WORK = 3_000  # to find what a sequence costs
NEAR = 400  # rows on either side of a slice, among which it is judged

# An episode draws one of each.
SIZES = (48, 96, 256, 256)
PATIENCES = (30_000, 100_000, 300_000)  # work for each rotation
HEATS = (0.02, 0.1, 0.4)  # of the gauge
UPHILL = ((0.02, 2), (0.1, 4), (0.25, 4))  # the share of tries that add rotations, and up to how many
SHARES = (50, 70, 90)  # hundredths of the work that go to the rules

Episode = Callable[[Trail, int, int, int, tuple[float, int], Gauge], object]  # start, size, patience, uphill


def flatten(most: int, context: Context, trail: Trail, budget: int, episode: Episode | None = None) -> None:
    """Anneal slices of the trail, whose T gates may rise to `most`: by the passes, or by an `episode` of one's own."""
    settings, chance = context.settings, context.chance
    walks = bool(episode) or settings.effort == "low" or "walk" in settings.passes
    mixes = settings.effort != "low" and "todd" in settings.passes
    limit = context.work + budget
    while (walks or mixes) and context.work < limit and not context.stopped():
        size = chance.choice(SIZES)
        start = context.somewhere(trail, size)
        first = max(0, start - NEAR)
        around = trail.rows[first : start + size + NEAR]
        trial, part = Trail(around), Trail(trail.rows[start : start + size])
        gauge = Gauge(
            settings.minimize == T_DEPTH, chance.choice(HEATS), context.cost(part) + most - context.cost(trail)
        )
        patience = min(len(part) * chance.choice(PATIENCES), budget // 4, LONGEST_CALL)
        share = chance.choice(SHARES) if walks and mixes else 100 * walks
        if episode:
            episode(trial, start - first, size, patience, chance.choice(UPHILL), gauge)
        else:
            mixed_episode(context, trial, start - first, size, patience, chance.choice(UPHILL), share, gauge)
        if trial.edits:
            context.work += ROW_WORK * len(around)
            if cost(trial.rows, settings) < cost(around, settings):
                trail.extend(trial.edits, first)
