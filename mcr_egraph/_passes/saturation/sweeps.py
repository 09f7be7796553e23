"""A sweep takes a window from each rotation in turn: it saturates it, extracts a term, and splices that in."""

from enum import Enum

from mcr_egraph._egraph.plans import all_anticommute
from mcr_egraph._egraph.saturate import Budget
from mcr_egraph._egraph.terms import Term
from mcr_egraph._passes.interface import Context
from mcr_egraph._passes.saturation.choices import Choices, Preference, choices_of
from mcr_egraph._passes.saturation.splice import spliced
from mcr_egraph._passes.saturation.windows import Windows
from mcr_egraph._passes.trail import Trail
from mcr_egraph._passes.walk.episodes import merge
from mcr_egraph._pbc.lemma import Coordinates
from mcr_egraph._pbc.rows import unpack

NODE_LIMIT = 3_000  # most gains show within a tenth of this
LEVEL_SHARE = 8  # a graph that is read whole gets one part in so many of the limit
CLIMB, PAD_EVERY = 8, 9  # padding: up to so many rotations above the best, at one rotation in so many

# Work, in the schedule's units.
VISIT, GROWTH = 40_000, 50_000  # for each rotation of a sweep, and of a window
GRAPH, ROW = 8_000_000, 12_000  # for each saturation, and each row of egglog's tables
SPLICE, INDEX = 500_000, 7_000  # for each splice, and each rotation that is then indexed anew


class Aim(Enum):
    GAIN = "a shorter term"
    LEVEL = "that, or else another of the same length"
    PAD = "a padded term"


class Sweeper:
    """Works on a trial copy of a trail, and keeps the steps up to each new low.

    Attributes:
        idle: Splices since the last gain.
    """

    def __init__(self, context: Context, trail: Trail, layers: int, work: int) -> None:
        self.context, self.kept, self.layers = context, trail, layers
        self.limit = context.work + work
        self.rules = context.settings.rules
        self.hops = any(rule.name == "commute" for rule in self.rules)
        self.connected = self.hops and all_anticommute(self.rules)
        self.preference = Preference()
        self.idle = self.taken = 0
        self.go_back()

    def done(self) -> bool:
        return self.context.work > self.limit or self.context.stopped()

    def go_back(self) -> None:
        """To the shortest sequence so far."""
        self.trial = Trail(self.kept.rows)
        self.windows = Windows(self.trial.rows, self.hops, self.connected)

    def sweep(self, aim: Aim, size: int, turn: int = 0) -> int:
        """Returns how many rotations went."""
        before, first = len(self.kept), 0
        while first < len(self.trial) and not self.done():
            positions = self._window(aim, first, size, turn)
            length, first = len(self.kept), first + 1
            if positions:
                self._rewrite(aim, positions)
            if len(self.kept) < length:
                first = max(0, min(positions) - 2)
        return before - len(self.kept)

    def _window(self, aim: Aim, first: int, size: int, turn: int) -> list[int]:
        self.context.work += VISIT
        if aim is Aim.PAD and (len(self.trial) > len(self.kept) + CLIMB or (first + turn) % PAD_EVERY):
            return []
        cores = (
            [(first,)] if aim is Aim.GAIN else (self.windows.triples if aim is Aim.PAD else self.windows.cores)(first)
        )
        if not cores:
            return []
        self.taken += 1
        core = cores[self.taken % len(cores)]
        if aim is Aim.PAD:
            return sorted(core) if self.layers > 1 and self.windows.convex(core) else []
        self.context.work += GROWTH * size
        return self.windows.grown(core, size, self.layers, turn)

    def _choices(self, aim: Aim, shape: Term) -> Choices:
        nodes = self.context.settings.node_limit or NODE_LIMIT
        budget = Budget(
            nodes // LEVEL_SHARE if aim is Aim.LEVEL else nodes, padding=aim is Aim.PAD, until_gain=aim is Aim.GAIN
        )
        self.context.ledger.windows += 1
        known = self.context.state(_Known)  # so that the work does not depend on what this process has cached
        if (shape, budget) not in known:
            found = known[shape, budget] = choices_of(self.rules, shape, budget)
            self.context.ledger.shapes[shape, budget.padding] = found.figures
            self.context.work += GRAPH + ROW * found.figures.work
        return known[shape, budget]

    def _rewrite(self, aim: Aim, positions: list[int]) -> None:
        coordinates = Coordinates(self.windows.qubits)
        choices = self._choices(aim, coordinates.rotors(unpack(self.windows.rows[positions])))
        if not choices.terms:
            return
        chain = choices.chain(self.preference.choose(choices.terms, self.windows, positions, coordinates))
        if not chain:
            return
        after = spliced(self.trial, positions, chain)
        self.trial.rows, self.trial.edits = after.rows, self.trial.edits + after.edits
        self.context.ledger.moves += len(after.edits)
        self.context.work += SPLICE + INDEX * len(self.trial)
        merge(self.context, self.trial)
        self.idle += 1
        if len(self.trial) < len(self.kept):
            self.kept.extend(self.trial.edits)
            self.trial, self.idle = Trail(self.kept.rows), 0
        self.windows = Windows(self.trial.rows, self.hops, self.connected)


class _Known(dict[tuple[Term, Budget], Choices]):
    def __init__(self, context: Context) -> None:
        super().__init__()
