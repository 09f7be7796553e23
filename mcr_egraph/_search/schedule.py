"""Cuts circuits into regions, hands out the tasks of a strategy, and collects their edits as patches."""

import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from mcr_egraph._passes.interface import Method
from mcr_egraph._passes.ledger import Ledger
from mcr_egraph._passes.nullity import independent
from mcr_egraph._passes.settings import Settings
from mcr_egraph._passes.trail import Trail
from mcr_egraph._pbc.edits import Patch, record
from mcr_egraph._pbc.rows import Packed, Rows
from mcr_egraph._replay.steps import apply_edit
from mcr_egraph._search.exploration import exploration_share, explore, open_up
from mcr_egraph._search.registry import STRATEGIES
from mcr_egraph._search.tasks import Task, perform
from mcr_egraph._workers import Stop, Workers

REGION = 16_384  # rotations; no rewrite crosses from one region to the next, which keeps the time linear
WHOLE = 512  # up to this length a region is explored by several seeds, and beyond it in slices
SEEDS = 4
GENERATIONS = 12
PATIENCE = 5  # generations without a gain
SLICES = (1100, 256, 384, 192)  # by generation


def search(
    stretches: Sequence[Rows],
    settings: Settings,
    stop: Stop,
    workers: Workers,
    ledger: Ledger,
    progress: Callable[[int], None] | None = None,
    checkpoint: Callable[[list[list[Patch]]], None] | None = None,
) -> list[list[Patch]]:
    """For the rows of each stretch, the patches that shorten it.

    Args:
        stretches: Merged rotations, which may hold blockers.
        settings: The strategy and its options.
        stop: Ends the search early, with the best so far.
        workers: Where tasks run.
        ledger: Takes the counts of windows, moves and saturations.
        progress: Hears the number of rotations whenever that falls.
        checkpoint: At max effort, gets the best patches so far from time to time.
    """
    method = STRATEGIES[settings.strategy]
    if method is None:
        return [[] for _ in stretches]
    return _Search(settings, stop, workers, ledger, progress).patches(
        stretches, method, settings.effort in ("high", "max")
    )


def descent_budget(rotations: int) -> int:
    """The work for a whole circuit: brief for small ones, and linear for large ones."""
    return max(min(rotations * 6_000_000, 600_000_000), rotations * 120_000)


@dataclass
class _Region:
    stretch: int
    start: int
    rows: Rows
    trails: list[Trail]
    idle: int = 0

    @property
    def best(self) -> Trail:
        return min(self.trails, key=len)

    def select(self, before: list[int]) -> None:
        """After a generation: the best seed goes on, as do those that still gain. The others start anew."""
        best = self.best
        self.idle = self.idle + 1 if len(best) == min(before) else 0
        others = [(trail, length) for trail, length in zip(self.trails, before, strict=True) if trail is not best]
        self.trails = [best]
        if len(self.rows) <= WHOLE:
            others.sort(key=lambda other: len(other[0]))
            self.trails += [trail for trail, length in others[:-1] if len(trail) < length]
            self.trails += [Trail(self.rows) for _ in range(SEEDS - len(self.trails))]


@dataclass
class _Search:
    """One run of the search over the stretches of a circuit."""

    settings: Settings
    stop: Stop
    workers: Workers
    ledger: Ledger
    progress: Callable[[int], None] | None
    _count: int = 0  # rotations, as last reported

    def patches(self, stretches: Sequence[Rows], method: Method, high: bool) -> list[list[Patch]]:
        """For each stretch, the patches that shorten it."""
        regions = [
            _Region(index, start, rows[start:stop], [Trail(rows[start:stop])])
            for index, rows in enumerate(stretches)
            if not independent(rows)
            for start, stop in pairwise(_cuts(len(rows), REGION))
        ]
        total = sum(len(region.rows) for region in regions)
        share = descent_budget(total) // max(total, 1)
        self._count = sum(map(len, stretches))
        self._report(0)
        self.stop.report = self._report  # only while no two tasks work on the same rotations
        self._run("", [(method, region.best, 0, len(region.rows)) for region in regions], share)
        self.stop.report = lambda gain: None
        self._count = sum(map(len, stretches))
        self._report(sum(len(region.rows) - len(region.best) for region in regions))
        if high:
            self._explore(regions, exploration_share(total))
        result: list[list[Patch]] = [[] for _ in stretches]
        for region in regions:
            result[region.stretch] += _as_patches(region)
        return result

    def _report(self, gain: int) -> None:
        self._count -= gain
        if self.progress:
            self.progress(self._count)

    def _explore(self, regions: list[_Region], share: int) -> None:
        chance = random.Random(self.settings.seed)
        for region in regions:
            # The walk hides long jumps, so every other seed starts again from the input.
            count = SEEDS if len(region.rows) <= WHOLE else 2
            region.trails = [_copy(region.best) if index % 2 else Trail(region.rows) for index in range(count)]
        for generation in range(GENERATIONS):
            active = [region for region in regions if region.idle < PATIENCE and not independent(region.best.rows)]
            lengths = [[len(trail) for trail in region.trails] for region in active]
            pieces = [
                (explore if trail.edits else open_up, trail, start, stop)
                for region in active
                for trail in region.trails
                for start, stop in pairwise(_slices(len(trail), SLICES[generation % len(SLICES)], chance))
            ]
            self._run(generation, pieces, share)
            for region, before in zip(active, lengths, strict=True):
                self._report(min(before) - len(region.best))
                region.select(before)

    def _run(self, round_name: object, pieces: Sequence[tuple[Method, Trail, int, int]], share: int) -> None:
        """Search slices of trails, each with `share` work for a rotation, and extend the trails."""
        tasks = [
            Task(
                method,
                trail.rows[start:stop],
                share * (stop - start),
                self.settings,
                f"{self.settings.seed}/{round_name}/{index}",
                self.stop,
            )
            for index, (method, trail, start, stop) in enumerate(pieces)
        ]
        heavy = sum(task.budget for task in tasks) > 1_000_000_000 and not self.stop()
        outcomes = dict(self.workers.each(perform, tasks, heavy))
        for index, (_, trail, start, _) in reversed(list(enumerate(pieces))):  # so that no start has moved yet
            edits, ledger = outcomes[index]
            trail.extend(edits, start)
            self.ledger.add(ledger)


def _copy(trail: Trail) -> Trail:
    twin = Trail(trail.rows)
    twin.edits = list(trail.edits)
    return twin


def _cuts(length: int, size: int) -> list[int]:
    parts = -(-length // size)
    return [length * part // parts for part in range(parts + 1)]


def _slices(length: int, size: int, chance: random.Random) -> list[int]:
    if length <= max(size, WHOLE):
        return [0, length]
    return [0, *range(chance.randint(size // 4, size), length - size // 4, size), length]


def _as_patches(region: _Region) -> list[Patch]:
    patches: list[Patch] = []
    packed = Packed(region.rows, region.rows[:0])
    for edit in region.best.edits:
        replayed = apply_edit(packed, edit)
        record(patches, edit, replayed.first, replayed.stop, len(replayed.packed.rotations) - len(packed.rotations))
        packed = replayed.packed
    return [
        Patch(region.start + patch.start, region.start + patch.stop, patch.length, patch.edits)
        for patch in patches
        if patch.change < 0
    ]
