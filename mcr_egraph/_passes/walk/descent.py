"""The declared rules alone: slides, then episodes of walking on the plateau, each kept only if it gains.

Undoing the fruitless episodes keeps the axes near those of the input, which spares two-qubit gates, and keeps
certificates short.
"""

from mcr_egraph._passes.interface import Context, Pass
from mcr_egraph._passes.nullity import independent
from mcr_egraph._passes.sharing import share_work
from mcr_egraph._passes.trail import Trail
from mcr_egraph._passes.walk.apart import passes_of_rules
from mcr_egraph._passes.walk.episodes import Walk, can_move
from mcr_egraph._passes.walk.wandering import SIZES, wander
from mcr_egraph._pbc.rows import width

REWARD = 400_000  # more work for each rotation removed
SLIDE = 1024  # rotations for each word of an axis: a wide circuit has long layers
LONGEST_SLIDE = 4096  # the kernel's matrix is quadratic in it
COVERINGS = 12  # how often episodes pass over even a large circuit
SHARED = 3  # rounds in which all rules share the work, for as long as they gain
FIRST_SHARE = 4  # beside other passes, the descent gets so small a part of a round, and its rewards


def descend(context: Context, trail: Trail, budget: int) -> None:
    """The paper's rules get the whole budget, so that no other can starve them. Then all share up to as much again."""
    others, rounds = passes_of_rules(context), SHARED
    for each in others:
        if each.first and not context.stopped():
            each.first(context, trail, budget)
    length = len(trail)
    walk = context.state(Walk)
    walk.seek(*(rule for rule in context.settings.rules if not rule.shipped))
    walk.slide(trail, min(LONGEST_SLIDE, SLIDE * width(trail.rows)))
    walk.seek()
    longest, moves = budget // max(length, 1) // COVERINGS, can_move(context, trail)
    limit, gained = context.work + budget, True
    while moves and context.work < limit + REWARD * (length - len(trail)) and not context.stopped():
        if gained and independent(trail.rows):
            return
        gained = wander(context, trail, longest) > 0
    if context.settings.effort != "low":  # where the rounds that follow share their work in the same way
        return
    if others := [Pass(each.name, each.episode) for each in others if each.suits(context, trail)]:
        while not independent(trail.rows) and not context.stopped():
            length = len(trail)
            share_work(context, trail, others + [Pass(WALK.name, _anneal)] * moves, budget // SHARED)
            if len(trail) == length or (rounds := rounds - 1) == 0:
                break


def _descend_briefly(context: Context, trail: Trail, budget: int) -> None:
    descend(context, trail, budget // FIRST_SHARE)


def _anneal(context: Context, trail: Trail, budget: int) -> bool:
    wander(context, trail, budget // min(len(trail) + 32, SIZES[-1]))
    return True


WALK = Pass("walk", _anneal, first=_descend_briefly, suits=can_move)
