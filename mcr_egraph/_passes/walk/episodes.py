"""The walk as other modules use it: episodes, slides and merging on a trail."""

from collections.abc import Sequence

from mcr_egraph._egraph.plans import plans_for
from mcr_egraph._egraph.rule import Rule
from mcr_egraph._egraph.shapes import Rulebook
from mcr_egraph._passes.interface import LONGEST_CALL, Context
from mcr_egraph._passes.trail import Trail
from mcr_egraph._passes.walk.walker import Walker
from mcr_egraph._pbc.edits import Edit
from mcr_egraph._pbc.gates import Gates
from mcr_egraph._pbc.lemma import Lemma

EPISODE_WORK = 15_000  # of Python, around each call of the kernel
PROBE_SIZE, PROBE_STEP = 256, 192  # slices that overlap by more than any window is long
PROBE_WORK = 2_000  # for each plan and rotation: some dozens of tries
PROBE_HEAT = 0.3


class Walk:
    """The walker of one task, from ``context.state(Walk)``."""

    def __init__(self, context: Context) -> None:
        self.context = context
        self.rulebook = Rulebook(context.settings.rules, context.ledger.shapes)
        self.walker = Walker(self.rulebook, context.draw(), context.settings.search_weight)
        self.moved = False
        if context.settings.strategy == "egraph":  # which gives a user's rules work of their own
            self.seek()

    def seek(self, *own: Rule) -> None:
        """From now on, look for the windows of the shipped rules and of these."""
        self.walker.seek(plans_for((*(rule for rule in self.rulebook.rules if rule.shipped), *own)))

    def apply(self, trail: Trail, steps: Gates, start: int, others: Sequence[Lemma] = ()) -> int:
        """Count what the walker did, and make its steps. Lemmas that are not of the rules are numbered after those."""
        work, windows, moves = self.walker.take_counts()
        self.context.work += work + EPISODE_WORK
        self.context.ledger.windows += windows
        self.context.ledger.moves += moves
        self.moved |= moves > 0
        return trail.apply(Edit([*self.rulebook.lemmas, *others] if others else self.rulebook.lemmas, steps, start))

    def episode(self, trail: Trail, start: int, size: int, patience: int, heat: float = 0, climb: int = 0) -> int:
        """One run of :meth:`Walker.anneal` on a slice. Returns how many rotations went."""
        steps = self.walker.anneal(trail.rows[start : start + size], patience, heat, climb)
        return self.apply(trail, steps, start)

    def slide(self, trail: Trail, size: int) -> None:
        """Slide commuting sets forward, from every rotation, each at least half of `size` far."""
        start = 0
        while start < len(trail) and not self.context.stopped():
            starts = size if start + size >= len(trail) else size // 2
            steps, done = self.walker.slide(trail.rows[start : start + size], starts, LONGEST_CALL)
            self.apply(trail, steps, start)
            start += done


def merge(context: Context, trail: Trail) -> None:
    """Merge whatever commutation can bring together."""
    context.state(Walk).episode(trail, 0, len(trail), 0)


def can_move(context: Context, trail: Trail) -> bool:
    """Whether any rule applies at all. A user's rule may be long and its windows rare, so with one, always yes."""
    walk = context.state(Walk)
    if not all(rule.shipped for rule in context.settings.rules):
        return True
    patience = PROBE_WORK * len(walk.rulebook.plans)
    for start in range(0, max(1, len(trail) - (PROBE_SIZE - PROBE_STEP)), PROBE_STEP):
        if walk.moved or context.stopped():
            break
        walk.episode(trail, start, PROBE_SIZE, patience * min(PROBE_SIZE, len(trail) + 32), PROBE_HEAT)
    return walk.moved
