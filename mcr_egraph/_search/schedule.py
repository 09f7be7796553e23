"""The entry to the search: hands out its tasks, round by round, and collects their edits as patches."""

import random
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import count, pairwise
from typing import NamedTuple

from mcr_egraph._passes.functions.sweep import consult
from mcr_egraph._passes.interface import Context, Method
from mcr_egraph._passes.ledger import Ledger
from mcr_egraph._passes.nullity import independent
from mcr_egraph._passes.settings import T_COUNT, Settings
from mcr_egraph._passes.shallow.cost import is_worse
from mcr_egraph._passes.shallow.episodes import flatten
from mcr_egraph._passes.trail import Trail, rotation_count
from mcr_egraph._pbc.edits import Patch
from mcr_egraph._pbc.rows import Rows
from mcr_egraph._search.efforts import (
    EFFORTS,
    FLATTENINGS,
    MOST_FLATTENED,
    Flattening,
    Stage,
    descent_budget,
    round_work,
)
from mcr_egraph._search.exploration import afresh, begin, explore, open_stretch
from mcr_egraph._search.regions import Region, cut, patches_of
from mcr_egraph._search.registry import STRATEGIES
from mcr_egraph._search.reports import Checkpoints, Progress
from mcr_egraph._search.tasks import Piece, perform, tasks_for
from mcr_egraph._workers import Stop, Workers

REGION = 16_384  # rows; no rewrite crosses from one region to the next, which keeps the time linear
WHOLE = 512  # up to this length a circuit is explored in several lanes, and beyond it in slices
SLICES = (512, 384, 1100, 256)  # by round, so that the cuts of one round lie inside the slices of the next
TURNS = 4  # of a strategy and the user's functions, while these gain
WORTH_PROCESSES = 1_000_000_000  # work that pays for starting them
BEYOND_THREADS = 20_000_000_000  # and that does even where threads would serve, as those share one lock in Python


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
    run = _Search(stretches, settings, stop, workers, ledger, Progress(sum(map(rotation_count, stretches)), progress))
    stages = EFFORTS[settings.effort] if settings.strategy == "egraph" else ()
    if stages:
        run.open()
    run.descend(begin if stages else method, round_work if stages else descent_budget)
    checkpoints = Checkpoints(checkpoint if settings.effort == "max" else None, run.patches)
    flattening = settings.minimize != T_COUNT and settings.strategy == "egraph"
    for stage, effort in zip(stages or [None], FLATTENINGS, strict=False):
        if flattening and effort.rounds is None:  # it ends only where one level is left, and the T-count goes on
            run.flatten(effort, checkpoints)
        if stage:
            run.explore(stage, checkpoints)
        if flattening and effort.rounds is not None:
            run.flatten(effort, checkpoints)
    return run.patches()


class _Slice(NamedTuple):
    method: Method
    trail: Trail
    start: int
    stop: int


class _Search:
    """One run. Equal stretches, as the bodies of a program often are, are searched once."""

    def __init__(
        self,
        stretches: Sequence[Rows],
        settings: Settings,
        stop: Stop,
        workers: Workers,
        ledger: Ledger,
        progress: Progress,
    ) -> None:
        self.settings, self.functions = replace(settings, functions=()), settings.functions
        self.stop, self.workers, self.ledger, self.progress = stop, workers, ledger, progress
        self.names = [(rows.shape, rows.tobytes()) for rows in stretches]
        distinct = dict(zip(self.names, stretches, strict=True))
        self.opened = {name: Trail(rows) for name, rows in distinct.items() if self.functions or not independent(rows)}
        self.regions: dict[object, list[Region]] = {}
        self.total = sum(rotation_count(trail.rows) for trail in self.opened.values())
        self.shown: dict[Region, Rows] = {}  # what the user's functions last saw
        self.rounds = count()
        self.chance = random.Random(settings.seed)

    def all_regions(self) -> list[Region]:
        return [region for regions in self.regions.values() for region in regions]

    def patches(self) -> list[list[Patch]]:
        found = {name: patches_of(trail, self.regions[name]) for name, trail in self.opened.items()}
        return [found.get(name, []) for name in self.names]

    def open(self) -> None:
        """Run the passes that need a whole stretch."""
        slices = [_Slice(open_stretch, trail, 0, len(trail)) for trail in self.opened.values()]
        given = [trail.rows for trail in self.opened.values()]
        self.run("opening", slices, round_work(self.total))
        for (name, trail), rows in zip(self.opened.items(), given, strict=True):
            if trail.edits and is_worse(trail.rows, rows, self.settings):
                self.opened[name] = Trail(rows)
        self.total = sum(rotation_count(trail.rows) for trail in self.opened.values())

    def descend(self, method: Method, work: Callable[[int], int]) -> None:
        """Cut the regions, and give each to the method: once, and again after each gain of the user's functions."""
        self.regions = {name: cut(trail.rows, REGION, self.settings) for name, trail in self.opened.items()}
        self.report()
        self.consult()
        for turn in range(TURNS):
            with self.progress.listening(self.stop):  # no two of these tasks work on the same rotations
                slices = [_Slice(method, region.best, 0, len(region.best)) for region in self.all_regions()]
                self.run(f"turn {turn}" if turn else "", slices, work(self.total))
            self.report()
            if not self.consult():
                return

    def consult(self) -> bool:
        """Show the user's functions each best sequence that is new. Returns whether they gained."""
        context, gained = Context(self.settings, f"{self.settings.seed}/functions", self.stop), False
        for region in self.all_regions() if self.functions else ():
            if self.shown.get(region) is not region.best.rows:
                gained |= consult(context, region.best, self.functions)
                self.shown[region] = region.best.rows
                self.report()
        self.ledger.add(context.ledger)
        return gained

    def explore(self, stage: Stage, checkpoints: Checkpoints) -> None:
        for region in self.all_regions():
            region.idle = 0
        overtime = stage.overtime if self.total <= WHOLE else 0
        for _ in count() if stage.rounds is None else range(stage.rounds + overtime):
            active = [region for region in self.all_regions() if region.goes_on(stage)]
            if not active or self.stop():
                return
            checkpoints.offer(self.progress.count)
            number = next(self.rounds)
            lanes = stage.lanes if sum(len(region.best) for region in active) <= WHOLE else 1
            for region in active:
                region.fill(lanes, stage.restarts, self.chance)
            slices = [
                _Slice(afresh if index and not lane.edits and stage.restarts else explore, lane, start, stop)
                for region in active
                for index, lane in enumerate(region.lanes)
                for start, stop in pairwise(self.cuts(len(lane), SLICES[number % len(SLICES)]))
            ]
            self.run(number, slices, stage.work(self.total, lanes))
            for region in active:
                region.select(stage)
            self.report()
            self.consult()

    def flatten(self, effort: Flattening, checkpoints: Checkpoints) -> None:
        """Anneal from the shortest sequence and from the input; in every third round, twice from the better."""
        regions, crowd = self.all_regions(), -(-self.total // MOST_FLATTENED)
        for region in regions:
            region.flat = sorted([region.best.copy(), *region.flat[:1]], key=region.price)
        regions = [region for region in regions if region.price(region.flat[0])[0] > 1]
        prices: list[list[list[tuple[int, int]]]] = []
        work = max(1, effort.scale // max(crowd, 1)) * round_work(self.total)
        for number in count() if effort.rounds is None else range(max(1, effort.rounds // max(crowd, 1))):
            prices.append([[region.price(lane) for lane in region.flat] for region in regions])
            if not regions or self.stop() or (effort.rounds and prices.count(prices[-1]) > max(1, effort.rounds // 3)):
                return
            checkpoints.offer([own[0] for own in prices[-1]])
            slices = []
            for region in regions:
                if number % 3 == 2:
                    region.flat[1] = region.flat[0].copy()
                elif number % 6 == 3 and effort != FLATTENINGS[0]:
                    region.flat[1] = self.chance.choice([region.best, *region.past]).copy()
                most = Trail(region.rows).cost(self.settings.search_weight)
                slices += [_Slice(partial(flatten, most), lane, 0, len(lane)) for lane in region.flat]
            self.run(f"flat {next(self.rounds)}", slices, work)
            for region in regions:
                region.flat.sort(key=region.price)

    def cuts(self, length: int, size: int) -> list[int]:
        if length <= WHOLE:
            return [0, length]
        size = min(size, length // 2)
        return [0, *range(self.chance.randint(size // 4, size), length - size // 4, size), length]

    def run(self, name: object, slices: Sequence[_Slice], work: int) -> None:
        """Search slices of trails, each with its rotations' share of the work, and extend the trails."""
        share = work // max(self.total, 1)
        rows = [each.trail.rows[each.start : each.stop] for each in slices]
        pieces = [Piece(each.method, own, share * rotation_count(own)) for each, own in zip(slices, rows, strict=True)]
        tasks = tasks_for(pieces, self.settings, name, self.stop)
        threads = self.settings.strategy == "egraph"  # whose kernels leave Python's lock
        heavy = sum(piece.budget for piece in pieces) > (BEYOND_THREADS if threads else WORTH_PROCESSES)
        done = self.workers.each(perform, tasks, heavy and not self.stop(), threads=threads, tick=self.progress.tell)
        found = []
        for _, (edits, ledger) in sorted(done, key=lambda outcome: outcome[0]):
            found += edits
            self.ledger.add(ledger)
        for each, own in zip(reversed(slices), reversed(found), strict=True):  # so that no start has moved yet
            each.trail.extend(own, each.start)

    def report(self) -> None:
        saved = {
            name: sum(-reach.change for reach in trail.reaches)
            + sum(len(region.rows) - len(region.best) for region in self.regions[name])
            for name, trail in self.opened.items()
        }
        self.progress.settle(sum(saved.get(name, 0) for name in self.names))
