"""The parts of a stretch that are searched apart, the lanes of each, and the patches that come of them."""

import random
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from mcr_egraph._passes.nullity import independent
from mcr_egraph._passes.settings import T_COUNT, T_LAYERS, Settings
from mcr_egraph._passes.shallow.cost import cost
from mcr_egraph._passes.trail import Trail
from mcr_egraph._pbc.edits import Patch, record
from mcr_egraph._pbc.rows import Rows, is_blocker_row, is_t_row
from mcr_egraph._search.efforts import Stage

SLIGHT = 600  # a round that saves less than one rotation in so many counts as idle


class Region:
    """Rotations from `start` on, and searches of them side by side: the *lanes*.

    Attributes:
        lanes: A trail for each. The first is the best, except during a round.
        idle: Rounds since the last gain that was more than slight.
        past: The input, and each trail that was once the best.
        flat: The lanes of the search for few layers or stages, with the best first.
    """

    def __init__(self, start: int, rows: Rows, settings: Settings) -> None:
        self.start, self.rows, self.settings = start, rows, settings
        self.flat = [Trail(rows)] if settings.minimize != T_COUNT else []
        self._rival = Trail(rows)  # the shallowest lane that ended a round as cheap as the best
        self.lanes = [Trail(rows)]
        self.past = [Trail(rows)]
        self.idle = 0
        self._costs: list[int] = []

    @property
    def best(self) -> Trail:
        return min(self.lanes, key=self._cost)

    def _cost(self, trail: Trail) -> int:
        return trail.cost(self.settings.search_weight)

    @property
    def result(self) -> Trail:
        """The best for the goal. Where that is the T-count, the T layers break ties."""
        if self.flat:
            return min([*self.flat, self.best], key=self.price)
        tied = self._rival.edits and self._cost(self._rival) == self._cost(self.best)
        return min(self.best, self._rival, key=self._layers) if tied else self.best

    def price(self, trail: Trail) -> tuple[int, int]:
        return cost(trail.rows, self.settings)

    def _layers(self, trail: Trail) -> tuple[int, int]:
        """A stage more or less seldom shows in the default's gates, where another lane can cost many more of them."""
        return cost(trail.rows, replace(self.settings, minimize=T_LAYERS))

    def goes_on(self, stage: Stage) -> bool:
        patient = stage.patience is None or self.idle < stage.patience // (1 if self.best.edits else 3)
        return patient and not independent(self.best.rows)

    def fill(self, lanes: int, restarts: bool, chance: random.Random) -> None:
        """Before a round. Gains hide others, so with `restarts` most new lanes go back to an earlier sequence."""
        best = self.lanes[0]
        if restarts and self._cost(best) < self._cost(self.past[-1]):
            self.past.append(best.copy())
        while len(self.lanes) < lanes:
            sources = [self.past[0], self.past[0], chance.choice(self.past), best]
            self.lanes.append((chance.choice(sources) if restarts else self.past[0] if self.idle else best).copy())
        self._costs = [self._cost(lane) for lane in self.lanes]

    def select(self, stage: Stage) -> None:
        """After a round: the best lane goes on, and with restarts those that still gain, but for the worst."""
        best = self.best
        tied = [lane for lane in (self._rival, *self.lanes) if self._cost(lane) == self._cost(best)]
        if len(self.lanes) > 1 and len(tied) > 1:
            self._rival = min(tied, key=self._layers).copy()
        slight = (min(self._costs) - self._cost(best)) * SLIGHT <= len(best)
        self.idle = self.idle + (1 if len(self.lanes) > 1 else stage.alone) if slight else 0
        ranked = sorted(zip(self.lanes, self._costs, strict=True), key=lambda lane: self._cost(lane[0]))
        self.lanes = [best, *(lane for lane, cost in ranked[1:-1] if stage.restarts and self._cost(lane) < cost)]


def cut(rows: Rows, size: int, settings: Settings) -> list[Region]:
    """Regions of equal length, at most `size`."""
    parts = -(-len(rows) // size)
    cuts = [len(rows) * part // max(parts, 1) for part in range(parts + 1)]
    return [Region(start, rows[start:stop], settings) for start, stop in pairwise(cuts)]


def patches_of(opened: Trail, regions: Sequence[Region]) -> list[Patch]:
    """The patches of a stretch, from the edits of the whole and then those of the regions that it was cut into."""
    patches: list[Patch] = []
    _record(patches, opened, 0)
    for region in reversed(regions):  # so that no start has moved yet
        own = patches if opened.edits else []  # apart where they cannot overlap, as recording is quadratic
        _record(own, region.result, region.start)
        patches = own if opened.edits else own + patches
    by_length = all(
        not region.flat and (is_t_row(region.rows) | is_blocker_row(region.rows)).all() for region in regions
    )
    return [patch for patch in patches if patch.change < 0 or not by_length]


def _record(patches: list[Patch], trail: Trail, start: int) -> None:
    for edit, (first, stop, change) in zip(trail.edits, trail.reaches, strict=True):
        record(patches, edit.shifted(start), start + first, start + stop, change)
