"""The exact ways to need fewer words, the majority rule and fusion, and the choice between them."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from mcr_egraph._approximation.fusion import Blocks, fused, unfused
from mcr_egraph._approximation.goal import FUSION, Goal, inexact_in
from mcr_egraph._approximation.searches import REACH
from mcr_egraph._approximation.sharing import left_to_fusion
from mcr_egraph._checker.blockers import each_with_blockers
from mcr_egraph._egraph.library import BASIC
from mcr_egraph._passes.ledger import Ledger
from mcr_egraph._passes.majority.lemmas import lemmas_of
from mcr_egraph._passes.majority.plan import plan_for
from mcr_egraph._passes.settings import T_COUNT, T_DEPTH
from mcr_egraph._pbc.account import total_slack
from mcr_egraph._pbc.angles import Angle
from mcr_egraph._pbc.convert import to_packed
from mcr_egraph._pbc.gates import compact, is_other, is_t
from mcr_egraph._pbc.program import Program
from mcr_egraph._pbc.rows import Rows, is_blocker_row
from mcr_egraph._replay.checks import check_order
from mcr_egraph._run.majority import with_majority
from mcr_egraph._run.pipeline import Optimized, Run
from mcr_egraph._run.stages import exactly

FUSED_FOR_LESS = 4  # T gates by which a block's word is shorter than a lone rotation's, which has fewer choices
# If fusion takes this share of the rotations from the rule, the rule is also tried by itself. What the search gains
# after it is in no estimate.
CONTESTED = 0.1


class Way(NamedTuple):
    """The exact stages, their program with its blocks gathered, the error left for the words, and who gained."""

    found: Optimized
    blocks: Blocks
    budget: float
    ledger: Ledger

    def estimate(self, cost: float) -> float:
        """The T gates in the end, if a lone rotation takes so many."""
        total = 0.0
        for (part, runs), ranges in zip(self.blocks.program.nested(), self.blocks.ranges, strict=True):
            before = np.concatenate([[0], np.cumsum(is_t(part.gates))])
            outside = before[-1] - np.diff(before[ranges]).sum()
            total += runs * (outside + cost * len(ranges) - FUSED_FOR_LESS * np.count_nonzero(np.diff(ranges) > 1))
        return total

    def credit(self, ledger: Ledger) -> None:
        ledger.add(self.ledger)
        ledger.uses.update(self.ledger.uses)
        ledger.saved.update(self.ledger.saved)
        ranges = np.concatenate(self.blocks.ranges)
        rotations = sum(int(np.count_nonzero(is_other(part.gates))) for part, _ in self.blocks.program.nested())
        ledger.uses[FUSION], ledger.saved[FUSION] = int(np.count_nonzero(np.diff(ranges) > 1)), rotations - len(ranges)


def ways_to_words(run: Run, goal: Goal, found: Optimized) -> list[Way]:
    """The one that promises the fewest T gates; or all, if the depth comes first, since only the words can tell."""
    settings = run.settings
    cost = settings.rotation_weight if settings.priced else goal.rotation_cost(found.program)
    fusing = goal.fusion and goal.budget(found.program) >= REACH * inexact_in(found.program)
    deep = settings.minimize != T_COUNT
    choices = [(found, Ledger()), *_by_majority(run, found, cost, fusing, settings.priced or deep or not fusing)]
    plain = choices[-1][0] if settings.priced else found  # what the run leaves without a goal
    most = total_slack(plain.program) + 2 * goal.budget(plain.program)
    if deep:  # words overlap in time only if their rotations stand side by side, on qubits of their own
        flat = replace(settings, strategy="merge", minimize=T_DEPTH, rotation_weight=max(cost, 2), priced=True)
        flattening = Run(flat, run.known_states, run.phases, run.stop, run.workers, Ledger(), strict=True)
        choices = [(exactly(flattening, exact), ledger) for exact, ledger in choices]
    ways = [
        Way(exact, gather(exact.program), (most - total_slack(exact.program)) / 2, ledger)
        for exact, ledger in choices
        for gather in [_fused] * fusing + [unfused] * (deep or not fusing)
    ]
    return ways if deep else [min(ways, key=lambda way: way.estimate(cost))]


def _fused(program: Program) -> Blocks:
    """The gates are read back, and must give the same PBC up to commutation."""
    blocks = fused(program)
    for (old, _), (new, _) in zip(program.nested(), blocks.program.nested(), strict=True):
        if not np.array_equal(old.gates, new.gates):
            one, other = each_with_blockers([old.gates, new.gates], old.fences)
            both, wires = compact(np.concatenate([one, other]))
            pair = [to_packed(gates, len(wires)) for gates in np.split(both, [len(one)])]
            for rows, _ in pair:  # as rotations by angles of their own, blockers can cancel too
                rows[is_blocker_row(rows), -1] = Angle(0, 1e-9).words[1]
            check_order(*pair)
    return blocks


def _by_majority(
    run: Run, found: Optimized, cost: int, sharing: bool, alone: bool
) -> Iterator[tuple[Optimized, Ledger]]:
    """With the rule where it gains more than fusion would, and then with it wherever it gains."""
    lemmas = lemmas_of([*run.settings.rules, *run.settings.planned])
    if lemmas is None or run.settings.strategy not in ("egraph", "saturate"):
        return

    contested = 0  # rotations that the rule wants, and fusion got

    def spared(rows: Rows) -> np.ndarray:
        nonlocal contested
        plan = cache(lambda mask: plan_for(rows, lemmas, cost, np.frombuffer(mask, bool)).sets)
        left = left_to_fusion(rows, lambda mask: plan(mask.tobytes()), cost + FUSED_FOR_LESS)
        contested += sum(int(left[members].sum()) for members, _ in plan(bytes(len(rows))))
        return left

    settings = replace(run.settings, rotation_weight=cost, priced=True)
    quick = settings.effort == "default" and not run.settings.priced
    if quick and not any(is_t(part.gates).any() for part, _ in found.program.nested()):
        # A search gains where the rule's T gates meet the program's own. Among themselves it only takes time.
        rules = tuple(rule for rule in settings.rules if rule.name in BASIC or not rule.shipped)
        settings = replace(settings, effort="low", passes=frozenset(), rules=rules)
    for choice in [spared] * sharing + [None]:
        if not (choice or alone or contested > CONTESTED * inexact_in(found.program)):
            return
        own = replace(run, settings=settings, ledger=Ledger())
        if (result := with_majority(own, found, cost, choice)) is not found:
            yield result, own.ledger
