"""The stages after the exact ones: fusion, a Clifford+T word for each block, and merging again."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from mcr_egraph._approximation.choice import Chooser
from mcr_egraph._approximation.fusion import Blocks, fused, unfused
from mcr_egraph._approximation.goal import FUSION, Goal, inexact_in
from mcr_egraph._approximation.program import with_words, words_for
from mcr_egraph._approximation.searches import REACH
from mcr_egraph._approximation.word import Word
from mcr_egraph._errors import InputError
from mcr_egraph._passes.ledger import Ledger
from mcr_egraph._pbc.account import total_slack
from mcr_egraph._pbc.gates import is_other, is_t
from mcr_egraph._pbc.program import Program
from mcr_egraph._run.pipeline import Optimized, Run
from mcr_egraph._run.stages import approximately, exactly

KEPT_BY_MERGING = 0.8  # of the T gates of words, less two at each end: far fewer than ever stay


class Approximated(NamedTuple):
    """A program in Clifford+T with all stages that led to it, and what the user has to be told."""

    found: Optimized
    remarks: list[str]


def approximated(run: Run, goal: Goal, start: Program, found: Optimized) -> Approximated:
    """From what the run found for its input `start`. It has no more T gates than the merge strategy gives."""
    settings = replace(run.settings, strategy="merge")
    merging = Run(settings, run.known_states, run.phases, run.stop, run.workers, Ledger(), strict=True)
    chooser, budget = Chooser(run.stop, run.workers, run.progress), goal.budget(found.program)
    if run.settings.strategy == "merge":
        return _merged(merging, found, *_quickly(goal, found.program, chooser))
    blocks = (fused if goal.fusion and budget >= REACH * inexact_in(found.program) else unfused)(found.program)
    best = _merged(merging, found, blocks, words_for(blocks, partial(chooser.all_within, budget)))
    other = _by_merging(merging, goal, start, _t_count(best.found.program))
    if other and total_slack(other.found.program) <= total_slack(found.program) + 2 * budget:
        return other
    _credit(run.ledger, blocks)
    return best


def _merged(merging: Run, found: Optimized, blocks: Blocks, words: list[list[Word]]) -> Approximated:
    """The words are already the shortest, so only their ends can still merge."""
    program, steps, remarks = with_words(blocks, words)
    return Approximated(exactly(merging, approximately(found, blocks.program, steps, program)), remarks)


def _quickly(goal: Goal, program: Program, chooser: Chooser) -> tuple[Blocks, list[list[Word]]]:
    blocks = unfused(program)
    if goal.name == "epsilon":
        return blocks, words_for(blocks, partial(chooser.each_within, goal.error))
    return blocks, words_for(blocks, partial(chooser.all_within, goal.budget(program)))


def _by_merging(merging: Run, goal: Goal, start: Program, to_beat: int) -> Approximated | None:
    """What the merge strategy gives, if that is better. Other words have other luck, so it can be."""
    found = merging.optimized(start)
    try:
        blocks, words = _quickly(goal, found.program, Chooser(merging.stop, merging.workers))
        parts = zip(found.program.nested(), words, strict=True)
        kept = sum(runs * (KEPT_BY_MERGING * word.t_count - 4) for (_, runs), own in parts for word in own)
        if to_beat <= _t_count(found.program) + kept:
            return None
        merged = _merged(merging, found, blocks, words)
    except InputError:  # it may pass a limit that the better way keeps
        return None
    return merged if _t_count(merged.found.program) < to_beat else None


def _t_count(program: Program) -> int:
    return sum(runs * int(np.count_nonzero(is_t(part.gates))) for part, runs in program.nested())


def _credit(ledger: Ledger, blocks: Blocks) -> None:
    ranges = np.concatenate(blocks.ranges)
    ledger.uses[FUSION] = int(np.count_nonzero(ranges[:, 1] - ranges[:, 0] > 1))
    rotations = sum(int(np.count_nonzero(is_other(part.gates))) for part, _ in blocks.program.nested())
    ledger.saved[FUSION] = rotations - len(ranges)
