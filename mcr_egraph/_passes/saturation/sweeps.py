"""The kinds of sweep over a whole trail, slice by slice."""

from collections.abc import Callable
from itertools import count

from mcr_egraph._egraph.saturate import SMALL
from mcr_egraph._passes.interface import LONGEST_CALL, Context
from mcr_egraph._passes.nullity import independent
from mcr_egraph._passes.saturation import sought
from mcr_egraph._passes.saturation.graphs import Graphs
from mcr_egraph._passes.saturation.sweeper import Sweeper
from mcr_egraph._passes.shallow.episodes import flatten
from mcr_egraph._passes.shallow.gauge import Gauge
from mcr_egraph._passes.trail import Trail
from mcr_egraph._passes.walk.episodes import Walk
from mcr_egraph._pbc.rows import width

LAYERS = 6  # the gains seen lie within four, and a padded window takes more
LEAST, NARROW, WIDE = 5, 6, 8  # rotations: the fewest that gain by MCR; as many as have recurring shapes; more
SLICE, OVERLAP = 320, 32  # rotations that are indexed at once
CARRY, LONGEST_CARRY = 1024, 4096  # the same for carrying: for each word of an axis, as a wide circuit has long layers

CARRY_GRAPHS, WIDE_GRAPHS, PLATEAU_GRAPHS = 0.2, 0.1, 0.35  # work for new e-graphs, beside each unit of the budget
LEAST_GRAPHS = 100_000_000  # once in a task: a short circuit has few windows, but their shapes cost no less
REWARD = 400_000  # more work on the plateau for each rotation removed
ROUNDS = 12  # that even a large circuit gets there
STILL = 3  # rounds without a move, after which none is expected

# Rounds on the plateau go through these in turn, since no one choice suits all circuits.
WINDOWS = (NARROW, NARROW, 0, NARROW, 0, 0, NARROW, 0)  # 0 for the cores alone, whose moves are the quickest
SIZES = (96, 48, 192)
PATIENCES = (3_000, 30_000, 100_000, 30_000)  # work for each rotation
RARITIES = (50, 10, 20, 5, 10)  # of padding
CLIMBS = (2, 4, 4, 2, 4, 2, 4)


class Sweeps:
    """The sweeps of one task, from ``context.state(Sweeps)``, with the e-graphs that they share."""

    def __init__(self, context: Context) -> None:
        self.context, settings = context, context.settings
        longest = max((rule.size for rule in settings.rules if not rule.identity), default=0)
        self.layers = settings.layers or max(LAYERS, longest + 2)
        self.nodes = settings.node_limit or SMALL.nodes
        context.chance.seed(0)  # it only decides ties, and so the result is the same for every seed
        self.walk = Walk(context)
        self.walk.rulebook.limit(min(self.nodes, SMALL.nodes))
        self.graphs = Graphs(context, self.walk.rulebook, self.nodes)
        self.least = LEAST_GRAPHS

    def carry(self, trail: Trail, budget: int) -> None:
        """Carry each rotation forward, at least half a slice far, and keep the steps that lead to a gain."""
        sweeper, start = self._sweeper(NARROW, CARRY_GRAPHS * budget), 0
        size = min(LONGEST_CARRY, CARRY * width(trail.rows))
        while start < len(trail) and not self.context.stopped():
            starts = size if start + size >= len(trail) else size // 2
            steps, done = sweeper.carry(trail.rows[start : start + size], starts, LONGEST_CALL)
            self.walk.apply(trail, steps, start)
            start += done

    def gain(self, trail: Trail, budget: int) -> None:
        """Take what single windows gain. A sweep that gains is repeated, with work for e-graphs anew."""
        work, self.least = max(WIDE_GRAPHS * budget, self.least), 0
        for size in LEAST, WIDE, 2 * self.layers:
            while self.sweep(trail, size, work):
                pass

    def sweep(self, trail: Trail, size: int, work: float) -> int:
        """One sweep for gains, with so much work for new e-graphs. Returns how many rotations went."""
        sweeper = self._sweeper(size, work)
        return self._in_slices(trail, lambda part: self.walk.apply(part, sweeper.gain(part.rows), 0))

    def explore(self, trail: Trail, budget: int) -> int:
        """Rounds on the plateau, where only the steps up to a new low are kept. Returns how many rotations went."""
        context, length, still = self.context, len(trail), 0
        sweeper, limit = self._sweeper(NARROW, PLATEAU_GRAPHS * budget), context.work + budget
        most = budget // max(length, 1) // ROUNDS

        def episode(part: Trail) -> None:
            patience = min(size, len(part) + OVERLAP) * min(most, PATIENCES[turn % len(PATIENCES)])
            rarity, climb = RARITIES[turn % len(RARITIES)], CLIMBS[turn % len(CLIMBS)]
            self.walk.apply(part, sweeper.explore(part.rows, patience, rarity, climb), 0)

        iterations, gained = context.settings.iterations, True
        for turn in count() if iterations is None else range(iterations):
            spent = context.work > limit + REWARD * (length - len(trail))
            if spent or still == STILL or context.stopped() or (gained and independent(trail.rows)):
                break
            size, sweeper.size, moves = SIZES[turn % len(SIZES)], WINDOWS[turn % len(WINDOWS)], context.ledger.moves
            gained = self._in_slices(trail, episode, size, size * (2 + turn % 4) // 12) > 0  # other cuts each time
            still = (still + 1) * (context.ledger.moves == moves)
        return length - len(trail)

    def seek(self, trail: Trail, budget: int) -> int:
        """Take what the rules without a plan gain. Returns how many rotations went."""
        each, limits = budget // max(len(trail), 1), (self.layers, self.graphs.budget)
        return self._in_slices(trail, lambda part: sought.sweep(self.context, part, each * len(part), *limits))

    def flatten(self, trail: Trail, budget: int, most: int) -> None:
        """Explore for the fewest layers or stages, at a cost of no more than `most` T gates."""
        sweeper = self._sweeper(NARROW, PLATEAU_GRAPHS * budget)

        def episode(part: Trail, start: int, size: int, patience: int, uphill: tuple[float, int], gauge: Gauge) -> None:
            steps = sweeper.explore(part.rows[start : start + size], patience, round(1 / uphill[0]), uphill[1], gauge)
            self.walk.apply(part, steps, start)

        if self.context.settings.iterations != 0:
            flatten(most, self.context, trail, budget, episode)

    def _sweeper(self, size: int, work: float) -> Sweeper:
        """One that may spend so much more on new e-graphs; or more still, where those may be larger."""
        self.graphs.allowance = min(self.graphs.allowance, 0) + int(work * max(1, self.nodes / SMALL.nodes))
        return Sweeper(self.walk.walker, self.graphs, size, self.layers)

    def _in_slices(
        self, trail: Trail, search: Callable[[Trail], object], size: int = SLICE, overlap: int = OVERLAP
    ) -> int:
        """Search overlapping slices, one after the other. Returns how many rotations went."""
        before, start = len(trail), 0
        while start < len(trail) and not self.context.stopped():
            part, last = Trail(trail.rows[start : start + size]), start + size >= len(trail)
            search(part)
            trail.extend(part.edits, start)
            start += len(part) if last else max(1, len(part) - overlap)
        return before - len(trail)
