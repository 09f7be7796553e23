"""The moves that strategies are made of. Each acts on a trail, and counts its work."""

import random
from collections.abc import Callable

import numpy as np

from mcr_egraph._egraph.rule import Rule
from mcr_egraph._egraph.shapes import Bench, Tally
from mcr_egraph._pbc.edits import Edit
from mcr_egraph._pbc.rows import inverse_rows
from mcr_egraph._search.antichain import commuting_set, comparable, parities
from mcr_egraph._search.cubic import as_cczs, as_parities
from mcr_egraph._search.flips import fewer_terms
from mcr_egraph._search.identities import jump_edit, parity_edit
from mcr_egraph._search.todd import MAX_RANK, todd
from mcr_egraph._search.trail import Trail
from mcr_egraph._search.transport import landing
from mcr_egraph._search.walk import Walker

PASSES = ("todd", "transport", "flips")  # what high effort adds to the rules
LOOKS = (300, 10**6, 10**6)  # how greedy TODD is


class Searcher:
    """The state of one task: its rules, its random numbers, and the work that it has done."""

    def __init__(self, rules: tuple[Rule, ...], passes: frozenset[str], seed: str, stopped: Callable[[], bool]) -> None:
        self.passes = passes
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

    def can_move(self, trail: Trail) -> bool:
        """Whether any rule applies at all, by some dozens of tries for each rotation.

        A user's rule may be long and its windows rare, so with one the answer is always yes.
        """
        if not all(rule.shipped for rule in self.bench.rules):
            return True
        patience = 2_000 * len(self.bench.plans)
        for start in range(0, max(1, len(trail) - 64), 192):
            if self.walker.moves or self.stopped():
                break
            self.walk(trail, start, 256, patience * min(256, len(trail) + 32), 0.3)
        return self.walker.moves > 0

    def slide(self, trail: Trail, size: int) -> None:
        """Slide commuting sets forward, from every rotation, each at least half of `size` far."""
        start = 0
        while start < len(trail) and not self.stopped():
            starts = size if start + size >= len(trail) else size // 2
            steps, done = self.walker.slide(trail.rows[start : start + size], starts)
            trail.apply(Edit(self.bench.lemmas, steps, start))
            start += done

    def todd(self, trail: Trail, sets: int, wander: int, budget: int) -> int:
        """Run TODD on some random commuting sets, and take its result even where it is no shorter."""
        before, related = len(trail), None
        for _ in range(sets if before and "todd" in self.passes else 0):
            if related is None:
                related = comparable(trail.rows)
                self.charge(len(trail) ** 2)
            positions, rank = commuting_set(trail.rows, related, MAX_RANK, self.draw())
            self.charge(20_000)
            if len(positions) < max(8, rank + 4):  # the least identity has 15 rotations, on 4 generators
                continue
            old = parities(trail.rows[positions])
            new, work = todd(old, rank, self.chance.choice(LOOKS), wander, budget, self.draw())
            self.charge(work // 2)
            if not np.array_equal(new, np.sort(old)) and len(set(old.tolist())) == len(old):
                trail.apply(parity_edit(trail.rows, positions.tolist(), new.tolist(), "todd"))
                self.charge(100_000 + 5_000 * len(positions))
                related = None
                self.merge(trail)
                if not len(trail):
                    break
        return before - len(trail)

    def merge(self, trail: Trail) -> None:
        self.walk(trail, 0, len(trail), 0)

    def transport(self, trail: Trail, max_terms: int, level: float) -> int:
        """Let each rotation jump to where it merges, or with probability `level` to wherever it can."""
        before, backward = len(trail), bool(level) and self.chance.random() < 0.5
        for start in self.chance.sample(range(before), before) if "transport" in self.passes else ():
            if start >= len(trail) or self.stopped():
                continue
            rows = inverse_rows(trail.rows) if backward else trail.rows
            last, landed, merges, work = landing(rows, start, max_terms, self.draw())
            self.charge(work)
            if merges or (last >= 0 and self.chance.random() < level):
                self.charge(50_000 + 5_000 * (last - start))
                if edit := jump_edit(rows, start, last, landed, backward):
                    trail.apply(edit)
                    self.merge(trail)
        return before - len(trail)

    def flips(self, trail: Trail, budget: int) -> bool:
        """Rewrite a large commuting set from a short list of CCZ gates. Returns whether that came near a gain."""
        positions, rank = commuting_set(trail.rows, comparable(trail.rows), MAX_RANK, self.draw())
        self.charge(len(trail) ** 2)
        old = parities(trail.rows[positions])
        if len(old) < max(30, 2 * rank) or len(set(old.tolist())) < len(old):
            return False
        singles, terms = as_cczs(trail.rows[positions], rank)
        if not 0 < len(terms) <= min(len(old) * 2, 400):
            return False
        length = min(budget, 1_000 * len(terms) ** 3)
        fewest = fewer_terms(np.array(terms, np.uint64), length, self.draw())
        self.charge(2 * length)
        if len(singles) + 4 * len(fewest) > len(old):
            return False
        best, limit = old, self.work + length
        while self.work < limit and not self.stopped():
            new, work = todd(as_parities(singles, fewest), rank, LOOKS[0], 2, budget, self.draw())
            self.charge(work)
            best = min(best, new, key=len)
        if len(best) < len(old):
            trail.apply(parity_edit(trail.rows, positions.tolist(), best.tolist(), "flips"))
        return True
