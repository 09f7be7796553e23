"""Keeps account of what each rule did in a run, and when."""

import time
from collections import Counter
from itertools import accumulate

from mcr_egraph._egraph.library import BASIC
from mcr_egraph._egraph.shapes import Saturation, Shape
from mcr_egraph._pbc.edits import Edit


class Ledger:
    """The account of a run, or of one task of it. `Statistics` is what the user sees of it.

    A swap alone saves nothing, so each new low counts for the rarest rule among the steps that led to it.

    Attributes:
        windows: Windows that the search found.
        moves: Rewrites that it made, kept or not.
        shapes: The figures of each saturation, by its shape and whether it might go uphill.
        matches: Those of each rule outside e-graphs.
        uses: The kept steps of each rule or pass.
        saved: The rotations that each removed.
        remarks: On the options of the run.
    """

    def __init__(self) -> None:
        self.started = time.time()
        self.windows = 0
        self.moves = 0
        self.shapes: dict[tuple[Shape, bool], Saturation] = {}
        self.matches: Counter[str] = Counter()
        self.uses: Counter[str] = Counter()
        self.saved: Counter[str] = Counter()
        self.remarks: list[str] = []
        self._history: list[tuple[float, int]] = []
        self._gains: list[tuple[float, int]] = []
        self._recent: Counter[str] = Counter()  # the rules used since the last low
        self._cause = "merge"
        self._excess = 0  # rotations above that low

    def add(self, task: "Ledger") -> None:
        """Take in what a task tried. What was kept of it comes through :meth:`enter`."""
        self.windows += task.windows
        self.moves += task.moves
        self.shapes |= task.shapes
        self.matches += task.matches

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

    def history(self) -> tuple[tuple[float, int], ...]:
        """Seconds and rotations, after three marks: of the input, of the merged circuit, and of the result."""
        first, (merged_at, merged), last = self._history
        gains = sorted(self._gains)
        counts = accumulate((change for _, change in gains), initial=merged)
        times = [merged_at, *(min(max(merged_at, found), last[0]) for found, _ in gains)]
        return (0.0, first[1]), *dict(zip(times, counts, strict=True)).items(), last
