"""The stages after the exact ones: fusion, a Clifford+T word for each block, and merging again."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

from mcr_egraph._approximation.choice import Chooser
from mcr_egraph._approximation.fusion import Blocks, unfused
from mcr_egraph._approximation.goal import Goal
from mcr_egraph._approximation.program import with_words, words_for
from mcr_egraph._approximation.word import Word
from mcr_egraph._errors import InputError
from mcr_egraph._passes.ledger import Ledger
from mcr_egraph._passes.settings import T_COUNT
from mcr_egraph._pbc.account import total_slack
from mcr_egraph._pbc.program import Program
from mcr_egraph._run.depth import price_of
from mcr_egraph._run.pipeline import Optimized, Run
from mcr_egraph._run.stages import approximately, exactly
from mcr_egraph._run.ways import ways_to_words

KEPT_BY_MERGING = 0.8  # of the T gates of words, less two at each end: far fewer than ever stay


class Approximated(NamedTuple):
    """A program in Clifford+T with all stages that led to it, and what the user has to be told."""

    found: Optimized
    remarks: list[str]


def approximated(run: Run, goal: Goal, start: Program, found: Optimized) -> Approximated:
    """From what the run found for its input `start`. It is no worse than what the merge strategy gives."""
    settings = replace(run.settings, strategy="merge")
    merging = Run(settings, run.known_states, run.phases, run.stop, run.workers, Ledger(), strict=True)
    chooser = Chooser(run.stop, run.workers, run.progress)
    if run.settings.strategy == "merge":
        return _merged(merging, found, *_quickly(goal, found.program, chooser))
    ways = ways_to_words(run, goal, found)
    results = []
    for way in ways:
        words = words_for(way.blocks, partial(chooser.all_within, way.budget))
        results.append(_merged(merging, way.found, way.blocks, words))
        chooser.progress = None
    prices = [price_of(result.found.program, settings.minimize) for result in results]
    other = _by_merging(merging, goal, start, min(prices))
    if other and total_slack(other.found.program) <= total_slack(ways[0].found.program) + 2 * ways[0].budget:
        return other
    ways[prices.index(min(prices))].credit(run.ledger)
    return results[prices.index(min(prices))]


def _merged(merging: Run, found: Optimized, blocks: Blocks, words: list[list[Word]]) -> Approximated:
    """The words are already the shortest, so only their ends can still merge."""
    program, steps, remarks = with_words(blocks, words)
    return Approximated(exactly(merging, approximately(found, blocks.program, steps, program)), remarks)


def _quickly(goal: Goal, program: Program, chooser: Chooser) -> tuple[Blocks, list[list[Word]]]:
    blocks = unfused(program)
    if goal.name == "epsilon":
        return blocks, words_for(blocks, partial(chooser.each_within, goal.error))
    return blocks, words_for(blocks, partial(chooser.all_within, goal.budget(program)))


def _by_merging(merging: Run, goal: Goal, start: Program, to_beat: tuple[int, int]) -> Approximated | None:
    """What the merge strategy gives, if that is better. Other words have other luck, so it can be."""
    found = merging.optimized(start)
    try:
        blocks, words = _quickly(goal, found.program, Chooser(merging.stop, merging.workers))
        parts = zip(found.program.nested(), words, strict=True)
        kept = sum(runs * (KEPT_BY_MERGING * word.t_count - 4) for (_, runs), own in parts for word in own)
        if merging.settings.minimize == T_COUNT and to_beat[1] <= price_of(found.program, T_COUNT)[1] + kept:
            return None
        merged = _merged(merging, found, blocks, words)
    except InputError:  # it may pass a limit that the better way keeps
        return None
    return merged if price_of(merged.found.program, merging.settings.minimize) < to_beat else None
