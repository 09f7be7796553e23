"""The moves that strategies are made of. Each acts on a trail, and counts its work."""

import random
from collections.abc import Callable

from mcr_egraph._egraph.rule import Rule
from mcr_egraph._egraph.shapes import Bench, Tally
from mcr_egraph._pbc.edits import Edit
from mcr_egraph._search.trail import Trail
from mcr_egraph._search.walk import Walker


class Searcher:
    """The state of one task: its rules, its random numbers, and the work that it has done."""

    def __init__(self, rules: tuple[Rule, ...], seed: str, stopped: Callable[[], bool]) -> None:
        self.bench = Bench(rules)
        self.chance = random.Random(seed)
        self.walker = Walker(self.bench, self.draw())
        self.stopped = stopped

    def draw(self) -> int:
        return self.chance.getrandbits(64)

    @property
    def work(self) -> int:
        return self.walker.work

    def charge(self, work: int) -> None:
        self.walker.work += work

    def tally(self) -> Tally:
        return Tally(self.walker.finder.windows, self.walker.moves, self.bench.tally.shapes)

    def somewhere(self, trail: Trail, size: int) -> int:
        """The start of a random stretch. Those at the ends count more, so that all rotations get their turn."""
        last = max(0, len(trail) - size)
        return max(0, min(self.chance.randint(-size // 4, last + size // 4), last))

    def walk(
        self, trail: Trail, start: int, size: int, patience: int, heat: float = 0, climb: int = 0, drift: bool = False
    ) -> int:
        """One episode of :meth:`Walker.anneal` on a stretch. Returns how many rotations went."""
        steps = self.walker.anneal(trail.rows[start : start + size], patience, heat, climb, drift)
        self.charge(15_000)
        return trail.apply(Edit(self.bench.lemmas, steps, start))

    def slide(self, trail: Trail, size: int) -> None:
        """Slide commuting sets forward, from every rotation, each at least half of `size` far."""
        start = 0
        while start < len(trail) and not self.stopped():
            starts = size if start + size >= len(trail) else size // 2
            steps, done = self.walker.slide(trail.rows[start : start + size], starts)
            trail.apply(Edit(self.bench.lemmas, steps, start))
            start += done
