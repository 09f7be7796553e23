"""TODD and flips as passes."""

import numpy as np

from mcr_egraph._passes.interface import Context, Pass
from mcr_egraph._passes.phase_polynomials.antichain import commuting_set, comparable, parities
from mcr_egraph._passes.phase_polynomials.cubic import as_cczs, as_parities
from mcr_egraph._passes.phase_polynomials.flips import fewer_terms
from mcr_egraph._passes.phase_polynomials.lemmas import parity_edit
from mcr_egraph._passes.phase_polynomials.todd import MAX_RANK, todd
from mcr_egraph._passes.trail import Trail
from mcr_egraph._passes.transport.jumps import jump_all
from mcr_egraph._passes.walk.episodes import Walk, merge

LOOKS = (300, 10**6, 10**6)  # how greedy TODD is


def reduce_sets(context: Context, trail: Trail, sets: int, wander: int, budget: int) -> None:
    """Run TODD on some random commuting sets, and take its result even where it is no shorter."""
    related = None
    for _ in range(sets if len(trail) and "todd" in context.settings.passes else 0):
        if related is None:
            related = comparable(trail.rows)
            context.work += len(trail) ** 2
        positions, rank = commuting_set(trail.rows, related, MAX_RANK, context.draw())
        context.work += 20_000
        if len(positions) < max(8, rank + 4):  # the least identity has 15 rotations, on 4 generators
            continue
        old = parities(trail.rows[positions])
        new, work = todd(old, rank, context.chance.choice(LOOKS), wander, budget, context.draw())
        context.work += work // 2
        if not np.array_equal(new, np.sort(old)) and len(set(old.tolist())) == len(old):
            trail.apply(parity_edit(trail.rows, positions.tolist(), new.tolist(), "todd"))
            context.work += 100_000 + 5_000 * len(positions)
            related = None
            merge(context, trail)
            if not len(trail):
                break


def alternate(context: Context, trail: Trail, budget: int) -> bool:
    """Drift by MCR moves, which changes the commuting sets, and run TODD on those, until something gains."""
    chance, limit = context.chance, context.work + budget
    size = chance.choice((64, 128, 256, len(trail)))
    start = context.somewhere(trail, size)
    trial = Trail(trail.rows[start : start + size])
    length, heat, wander = len(trial), chance.choice((0, 0.01, 0.05)), chance.choice((0, 2, 8, 30))
    for _ in range(chance.choice((4, 16, 64))):
        reduce_sets(context, trial, 4, wander, budget)
        if chance.random() < 0.1:
            jump_all(context, trial, 64, 0.1)
        if len(trial) < length or context.work > limit or context.stopped():
            break
        context.state(Walk).episode(trial, 0, length, 2_000 * length, heat, climb=0, drift=True)
    if len(trial) < length:
        trail.extend(trial.edits, start)
    return True


def regroup(context: Context, trail: Trail, budget: int) -> bool:
    """Rewrite a large commuting set from a short list of CCZ gates. Returns whether that came near a gain."""
    positions, rank = commuting_set(trail.rows, comparable(trail.rows), MAX_RANK, context.draw())
    context.work += len(trail) ** 2
    old = parities(trail.rows[positions])
    if len(old) < max(30, 2 * rank) or len(set(old.tolist())) < len(old):
        return False
    singles, terms = as_cczs(trail.rows[positions], rank)
    if not 0 < len(terms) <= min(len(old) * 2, 400):
        return False
    length = min(budget, 1_000 * len(terms) ** 3)
    fewest = fewer_terms(np.array(terms, np.uint64), length, context.draw())
    context.work += 2 * length
    if len(singles) + 4 * len(fewest) > len(old):
        return False
    best, limit = old, context.work + length
    while context.work < limit and not context.stopped():
        new, work = todd(as_parities(singles, fewest), rank, LOOKS[0], 2, budget, context.draw())
        context.work += work
        best = min(best, new, key=len)
    if len(best) < len(old):
        trail.apply(parity_edit(trail.rows, positions.tolist(), best.tolist(), "flips"))
    return True


TODD = Pass("todd", alternate)
TRANSPORT = Pass("transport", alternate)
FLIPS = Pass("flips", regroup, suits=lambda context, trail: "todd" in context.settings.passes)
