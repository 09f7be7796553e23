"""Keeps account of what each rule did in a run, and when."""

import time
from collections import Counter
from itertools import accumulate

from mcr_egraph._egraph.library import BASIC
from mcr_egraph._egraph.rule import Rule
from mcr_egraph._egraph.shapes import Tally
from mcr_egraph._pbc.edits import Edit
from mcr_egraph._run.statistics import RuleStatistics, Statistics


class Ledger:
    """A swap alone saves nothing, so each new low counts for the rarest rule among the steps that led to it."""

    def __init__(self) -> None:
        self.started = time.time()
        self.uses: Counter[str] = Counter()
        self.saved: Counter[str] = Counter()
        self._history: list[tuple[float, int]] = []
        self._gains: list[tuple[float, int]] = []
        self._recent: Counter[str] = Counter()  # the rules used since the last low
        self._cause = "merge"
        self._excess = 0  # rotations above that low

    def mark(self, rotations: int) -> None:
        """Note how many rotations there are now."""
        self._history.append((time.time() - self.started, rotations))

    def enter(self, edit: Edit, used: list[list[int]]) -> None:
        """Note the steps of a kept edit: each one's lemma, and the change that it made."""
        for index, change in used:
            rules = edit.lemmas[index].rules
            self.uses.update(rules)
            self._recent.update(rule for rule in rules if rule not in BASIC)
            self._excess += change
            if self._excess < 0:
                self._cause = min(reversed(self._recent), key=self._recent.__getitem__, default=self._cause)
                self.saved[self._cause] -= self._excess
                self._gains.append((edit.found_at - self.started, self._excess))
                self._recent, self._excess = Counter(), 0

    def statistics(self, rules: tuple[Rule, ...], tally: Tally, stopped: str | None) -> Statistics:
        """After three marks: of the input, of the merged circuit, and of the result."""
        first, (merged_at, merged), last = self._history
        gains = sorted(self._gains)
        counts = accumulate((change for _, change in gains), initial=merged)
        times = [merged_at, *(min(max(merged_at, found), last[0]) for found, _ in gains)]
        matches = sum((shape.matches for shape in tally.shapes.values()), Counter[str]())
        restless = {name for (_, uphill), shape in tally.shapes.items() if not uphill for name in shape.unsaturated}
        messages = [
            f"rule {rule.name} {'grows its term, so it never saturates' if rule.uphill else 'was still matching'}: "
            "the e-graph stopped at its budget"
            for rule in rules
            if not rule.shipped and (rule.name in restless or (rule.uphill and matches[rule.name]))
        ]
        names = dict.fromkeys([*(rule.name for rule in rules), *sorted(+self.uses)])
        return Statistics(
            rules={name: RuleStatistics(matches[name], self.uses[name], self.saved[name]) for name in names},
            windows=tally.windows,
            shapes=len(tally.shapes),
            cache_hits=tally.windows - len(tally.shapes),
            e_nodes=sum(shape.nodes for shape in tally.shapes.values()),
            budgets_hit=sum(bool(shape.unsaturated) for shape in tally.shapes.values()),
            moves=tally.moves,
            seconds=last[0],
            history=((0.0, first[1]), *dict(zip(times, counts, strict=True)).items(), last),
            stopped=stopped,
            messages=tuple(messages),
        )
