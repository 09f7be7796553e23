"""The order of the sweeps, and their budgets."""

import math
from collections.abc import Callable
from itertools import count

from mcr_egraph._passes.interface import Context
from mcr_egraph._passes.nullity import independent
from mcr_egraph._passes.saturation.sweeps import Aim, Sweeper
from mcr_egraph._passes.trail import Trail
from mcr_egraph._passes.walk.episodes import merge

LAYERS = 6  # the gains seen lie within four, and a padded window takes more
SMALL = (6, 8)  # rotations of the first windows, whose few shapes hold most gains
MARGIN = 4  # rotations of a wide window beyond the longest rule: the partners that its result may merge with
SLICE, OVERLAP = 320, 32  # rotations that are indexed at once
PLATEAU_SLICE = 208  # fewer, as each splice indexes them anew
WORK, LEAST_WORK = 26_000_000_000, 4_000_000  # for a region, after the small windows; but so much for each rotation
WIDE_SHARE = 8  # the wide windows get one part in so many of that besides

# On the plateau, sweeps go round these sizes. Windows stay small there, as their shapes then repeat.
ROUND = (6, 6, 4, 7)  # once padding has started, it takes the place of the last
BEFORE_PADDING = 0.15  # splices without a gain, times the square of the length, which is how a rotation spreads
RETURN = 12  # sweeps after which padding that has not cancelled is dropped
PATIENCE = 8_000  # splices without a gain; fewer in a short circuit


def saturate_windows(context: Context, trail: Trail, budget: int) -> None:
    """It has its own budget, as a saturation takes the time of thousands of the walk's moves."""
    longest = max((rule.size for rule in context.settings.rules), default=0)
    layers = context.settings.layers or max(LAYERS, longest + 2)

    def small(part: Trail) -> None:
        merge(context, part)  # what the gains of other slices have brought together
        sweeper = Sweeper(context, part, layers, WORK)
        while any(sweeper.sweep(Aim.GAIN, size) for size in SMALL):
            pass

    def wide(part: Trail) -> None:
        sweeper, turn = Sweeper(context, part, layers, work(part, SLICE) // WIDE_SHARE), 0
        while sweeper.sweep(Aim.GAIN, max(2 * layers, longest + MARGIN), turn):
            turn += 1

    def plateau(part: Trail) -> None:
        _cross_plateau(Sweeper(context, part, layers, work(part, PLATEAU_SLICE)))

    def work(part: Trail, size: int) -> int:
        covered = len(trail) + OVERLAP * math.ceil(max(0, len(trail) - size) / (size - OVERLAP))
        return len(part) * max(WORK // covered, LEAST_WORK)

    while in_slices(context, trail, small):
        pass
    if in_slices(context, trail, wide) + in_slices(context, trail, plateau, PLATEAU_SLICE):
        in_slices(context, trail, small)


def in_slices(context: Context, trail: Trail, search: Callable[[Trail], object], size: int = SLICE) -> int:
    """Search overlapping slices, one after the other. Returns how many rotations went."""
    before, start = len(trail), 0
    while start < len(trail) and not context.stopped():
        part, last = Trail(trail.rows[start : start + size]), start + size >= len(trail)
        if not independent(part.rows):
            search(part)
        trail.extend(part.edits, start)
        start += len(part) if last else max(1, len(part) - OVERLAP)
    return before - len(trail)


def _cross_plateau(sweeper: Sweeper) -> None:
    """Where no window gains, splice in other terms of the same length: the next windows then differ.

    Padding starts only once that has stalled, as dropping it again drops all the way since the last gain.
    """
    settings, stuck = sweeper.context.settings, 0
    pads, padding = any(rule.uphill for rule in settings.rules), False
    for turn in count() if settings.iterations is None else range(settings.iterations):
        if sweeper.done() or sweeper.idle > min(PATIENCE, 4 * len(sweeper.kept) ** 2) or stuck > 3 * RETURN:
            break
        padding |= pads and (stuck >= len(ROUND) or sweeper.idle > BEFORE_PADDING * len(sweeper.kept) ** 2)
        if turn % RETURN == 0 and len(sweeper.trial) > len(sweeper.kept) + 2:
            sweeper.go_back()
        size, idle = ROUND[turn % len(ROUND)], sweeper.idle
        pad = padding and turn % len(ROUND) == len(ROUND) - 1
        gained = sweeper.sweep(Aim.PAD if pad else Aim.LEVEL, size, turn)
        stuck = 0 if gained or sweeper.idle != idle else stuck + 1
        if gained and independent(sweeper.kept.rows):
            break
