"""Sorts rotations into few stages. The axes of a stage commute and are independent, so each can have its own qubit.

This is list scheduling, longest path first, forward and backward in turns. No turn adds a stage.
"""

import numpy as np

from mcr_egraph._pbc.gates import Gates
from mcr_egraph._pbc.levels import count_of, slots_of
from mcr_egraph._pbc.rows import Rows
from mcr_egraph._synthesis.exchange import without_last_stage

TURNS = 3  # forward and back, in one try
LONG = 16_384  # rows, beyond which there is one turn
MOST_EXCHANGED = 1500  # rows; exchanges take a table of all pairs
EXCHANGING_TRIES = 4


def stages_of(rows: Rows, timed: Gates, tries: int = 1, seed: int = 0, turns: int = TURNS) -> Gates:
    """A late slot for each row, as :func:`slots_of` numbers them. The first try keeps ties in their order."""
    chance, forward = np.random.Generator(np.random.PCG64(seed)), np.arange(len(rows))
    tails = slots_of(np.ascontiguousarray(rows[::-1]), np.ascontiguousarray(timed[::-1]), False)[::-1]
    best = None
    for attempt in range(tries):
        slots = -tails
        for _ in range(turns if len(rows) <= LONG else 1):
            for backward in False, True:
                ties = chance.bit_generator.random_raw(len(rows)) * timed.astype(np.uint64) if attempt else forward
                slots = _turn(rows, timed, np.lexsort((ties, slots)), backward)
        if best is None or count_of(slots) < count_of(best):
            best = slots
        if count_of(best) == count_of(tails):
            break
        if 1 < tries <= attempt + EXCHANGING_TRIES and len(rows) <= MOST_EXCHANGED:
            slots = slots if attempt % 2 else best
            while (fewer := without_last_stage(rows, timed, _turn(rows, timed, _order(slots), False))) is not None:
                slots = _turn(rows, timed, _order(fewer), True)
            best = min(best, slots, key=count_of)
    assert best is not None
    return best


def _order(slots: Gates) -> Gates:
    return np.argsort(slots, kind="stable")


def _turn(rows: Rows, timed: Gates, order: Gates, backward: bool) -> Gates:
    """Put the rows as early as they fit, taken in this order; or as late, taken from its end."""
    order, result = order[::-1] if backward else order, np.empty(len(rows), np.int64)
    result[order] = slots_of(rows[order], timed[order], True)
    return 2 * count_of(result) - result if backward else result


def latest_stages(rows: Rows) -> Gates:
    """For rows that come stage by stage, the last stage of each, among no more stages than that."""
    return _turn(rows, np.ones(len(rows), np.int64), np.arange(len(rows)), True) // 2


def stages_by_kind(rows: Rows, dear: Gates, tries: int, seed: int) -> Gates:
    """A stage for each row, with as few as possible for the dear ones. The others get stages between those."""
    slots, stages, count = stages_of(rows, dear, tries, seed), np.zeros(len(rows), np.int64), 0
    order = _order(slots)
    for group in np.split(order, np.flatnonzero(np.diff(slots[order])) + 1):
        stages[group] = count + (0 if dear[group[0]] else slots_of(rows[group], 1 - dear[group], True) // 2)
        count = stages[group].max() + 1
    return stages
