"""Runs TODD from several starts side by side, and goes on from the shortest few."""

from mcr_egraph._passes.interface import LONGEST_CALL, Context
from mcr_egraph._passes.phase_polynomials.todd import todd
from mcr_egraph._pbc.rows import Rows

CALL_WORK = 150_000  # of Python, around the kernel
WIDEST = 8
STAGES = 12  # about how many a descent has, which sets the width that a budget affords
MOVES = 6  # in one stage
PATIENCE = 2  # stages without a new low
LOOKS = (0, 30, 1000)  # from any gain to about the largest, which often leads to a worse end


def beam_search(context: Context, starts: list[Rows], rank: int, budget: int) -> Rows:
    """The fewest parities found with the signature of the starts. Past the budget, only a gaining descent goes on."""
    beam, limit, idle = starts, context.work + budget, 0
    best = min(starts, key=len)
    tries, call = len(starts), min(2 * budget, LONGEST_CALL)
    while idle < (PATIENCE if context.work < limit else 1):
        begun, children = context.work, []
        for turn in range(tries):
            if context.stopped():
                return best
            look = context.chance.choice(LOOKS)
            child, work = todd(beam[turn % len(beam)], rank, look, MOVES, call, context.draw(), MOVES)
            context.work += work + CALL_WORK
            children.append(child)
        children.sort(key=len)
        idle = 0 if len(children[0]) < len(best) else idle + 1
        best = min(children[0], best, key=len)
        affordable = budget * tries // (STAGES * (context.work - begun)) if context.work < limit else 1
        tries = max(1, min(affordable, 2 * WIDEST))
        beam = children[: (tries + 1) // 2]
    return best
