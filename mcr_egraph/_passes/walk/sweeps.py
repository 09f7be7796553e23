"""Applies the rules that the walk's kernel cannot see in full: with related angles, or in more forms than it has plans.

A sweep lists every match in a slice. It is far slower than the kernel, and misses none.
"""

from collections.abc import Iterator

from mcr_egraph._egraph.finding import find
from mcr_egraph._egraph.matching import Found, Index
from mcr_egraph._egraph.rule import Rule
from mcr_egraph._passes.interface import LONGEST_CALL, Context
from mcr_egraph._passes.trail import Trail
from mcr_egraph._passes.walk.episodes import Walk, merge
from mcr_egraph._pbc.edits import Edit
from mcr_egraph._pbc.rows import unpack

SIZE, STEP = 128, 64  # slices overlap by half
SLICE_WORK = 4 * LONGEST_CALL
TRIAL_WORK = 100_000  # of Python
PATIENCE = 3_000  # for each rotation, of the walk after a move
MATCHES = 8  # that a move is drawn from


def sweep(context: Context, trail: Trail, rule: Rule) -> None:
    """Make each rewrite of the rule that gains by itself, or with the merges that follow."""
    start = 0
    while not context.stopped():
        if not any(_tried(context, trail, start, found, 0) for found in _found(context, trail, start, rule, False)):
            if start + SIZE >= len(trail):
                return
            start += STEP


def leap(context: Context, trail: Trail, rule: Rule, budget: int) -> bool:
    """Make one of its rewrites somewhere, and walk on from there. Returns whether there was any."""
    start = context.somewhere(trail, SIZE)
    found = list(_found(context, trail, start, rule, rule.uphill, budget))
    patience = PATIENCE * min(SIZE, len(trail) + 32)
    any(
        _tried(context, trail, start, each, patience) for each in context.chance.sample(found, min(len(found), MATCHES))
    )
    return bool(found)


def _found(
    context: Context, trail: Trail, start: int, rule: Rule, uphill: bool, budget: int = SLICE_WORK
) -> Iterator[Found]:
    index = Index(unpack(trail.rows[start : start + SIZE]), context.state(Walk).rulebook.hops, budget)
    try:
        for found in find(rule, index, uphill):
            context.ledger.windows += 1
            context.ledger.matches[rule.name] += 1
            yield found
    finally:
        context.work += index.work


def _tried(context: Context, trail: Trail, start: int, found: Found, patience: int) -> bool:
    trial = Trail(trail.rows[start : start + SIZE])
    cost = context.cost(trial)
    trial.apply(Edit.single(found.lemma, found.members))
    context.ledger.moves += 1
    context.work += TRIAL_WORK
    if patience:
        context.state(Walk).episode(trial, 0, len(trial), patience)
    else:
        merge(context, trial)
    if context.cost(trial) >= cost:
        return False
    trail.extend(trial.edits, start)
    return True
