"""The stages after the exact ones: fusion, a Clifford+T word for each block, and merging again."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from mcr_egraph._approximation.choice import Chooser
from mcr_egraph._approximation.fusion import Blocks, fused, unfused
from mcr_egraph._approximation.goal import FUSION, Goal, inexact_in, is_inexact
from mcr_egraph._approximation.program import Approximation, approximate
from mcr_egraph._approximation.searches import REACH
from mcr_egraph._errors import InputError
from mcr_egraph._passes.ledger import Ledger
from mcr_egraph._pbc.account import total_slack
from mcr_egraph._pbc.gates import is_t
from mcr_egraph._pbc.program import Program
from mcr_egraph._run.pipeline import Optimized, Run

KEPT_BY_MERGING = 0.8  # of the T gates of words, less two at each end: far fewer than ever stay


class Approximated(NamedTuple):
    """The way to Clifford+T: the exact stages, their program with its blocks gathered, the words, and the merges."""

    exact: Optimized
    blocks: Blocks
    words: Approximation
    merged: Optimized


def approximated(run: Run, goal: Goal, start: Program, found: Optimized) -> Approximated:
    """From what the run found for its input `start`. It has no more T gates than the merge strategy gives."""
    merging = Run(
        replace(run.settings, strategy="merge"), run.known_states, run.phases, run.stop, run.workers, Ledger()
    )
    merging.strict = True
    chooser, budget = Chooser(run.stop, run.workers, run.progress), goal.budget(found.program)
    if run.settings.strategy == "merge":
        words = _quickly(goal, blocks := unfused(found.program), chooser)
        return Approximated(found, blocks, words, merging.optimized(words.program))
    blocks = (fused if goal.fusion and budget >= REACH * inexact_in(found.program) else unfused)(found.program)
    words = approximate(blocks, partial(chooser.all_within, budget))
    best = Approximated(found, blocks, words, merging.optimized(words.program))
    other = _by_merging(merging, goal, start, _t_count(best.merged.program))
    if other and total_slack(other.merged.program) <= total_slack(found.program) + 2 * budget:
        return other
    _credit(run.ledger, blocks)
    return best


def _quickly(goal: Goal, blocks: Blocks, chooser: Chooser) -> Approximation:
    if goal.name == "epsilon":
        return approximate(blocks, partial(chooser.each_within, goal.error))
    return approximate(blocks, partial(chooser.all_within, goal.budget(blocks.program)))


def _by_merging(merging: Run, goal: Goal, start: Program, to_beat: int) -> Approximated | None:
    """What the merge strategy gives, if that is better. Other words have other luck, so it can be."""
    found = merging.optimized(start)
    try:
        words = _quickly(goal, blocks := unfused(found.program), Chooser(merging.stop, merging.workers))
    except InputError:  # it may pass a limit that the better way keeps
        return None
    in_words = _t_count(words.program) - _t_count(found.program)
    if to_beat <= _t_count(found.program) + KEPT_BY_MERGING * in_words - 4 * inexact_in(found.program):
        return None
    merged = merging.optimized(words.program)
    return Approximated(found, blocks, words, merged) if _t_count(merged.program) < to_beat else None


def _t_count(program: Program) -> int:
    return sum(runs * int(np.count_nonzero(is_t(part.gates))) for part, runs in program.nested())


def _credit(ledger: Ledger, blocks: Blocks) -> None:
    ranges = np.concatenate(blocks.ranges)
    ledger.uses[FUSION] = int(np.count_nonzero(ranges[:, 1] - ranges[:, 0] > 1))
    rotations = sum(int(np.count_nonzero(is_inexact(part.gates))) for part, _ in blocks.program.nested())
    ledger.saved[FUSION] = rotations - len(ranges)
