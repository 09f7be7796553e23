"""Applies the majority rule after the search."""

from collections import Counter
from collections.abc import Callable

import numpy as np

from mcr_egraph._checker.moves import Move
from mcr_egraph._passes.majority.lemmas import lemmas_of
from mcr_egraph._passes.majority.placing import carried_out
from mcr_egraph._passes.majority.plan import plan_for
from mcr_egraph._pbc.gates import Gates, is_other
from mcr_egraph._pbc.rows import Rows
from mcr_egraph._run.chain import Mask
from mcr_egraph._run.moved import Method, moved
from mcr_egraph._run.pipeline import Optimized, Run

ROUNDS = 3  # what one leaves of different sets can make a new one, as in a QFT

Spared = Callable[[Rows], Mask]


def with_majority(run: Run, found: Optimized, cost: float, spared: Spared | None = None) -> Optimized:
    """If an other rotation is worth `cost` T gates.

    The work is linear, so it is done even after the time limit. `spared` marks the rotations of a run that are
    to stay as they are.
    """
    lemmas = lemmas_of([*run.settings.rules, *run.settings.planned])
    if lemmas is None:
        return found

    def moves(old: Gates, rows: Rows) -> tuple[list[Move], Gates | None]:
        plan = plan_for(rows, lemmas, cost, spared(rows) if spared else None)
        return carried_out(plan, old, lemmas, cost) if plan.sets else ([], None)

    return moved(run, found, Method(lemmas.majority.rules[0], 3, is_other, _equals, moves, True, ROUNDS), cost)


def _equals(cells: Gates) -> Gates:
    """The rotations that have two equals, or twice the angle of such."""
    others = np.flatnonzero(is_other(cells))
    sizes = list(
        zip(np.abs(cells[others, 2]).tolist(), np.abs(cells[others, 3].view(np.float64)).tolist(), strict=True)
    )
    useful = {size for size, count in Counter(sizes).items() if count > 2}
    useful |= {(2 * turns, 2 * rest) for turns, rest in useful}
    return others[[size in useful for size in sizes]]
