"""All that a pass and the schedule know of each other.

A pass takes its random numbers from the context, adds counts to ``context.work``, asks ``context.stopped()`` in long
loops, and leaves rows alone for which ``is_blocker_row`` holds. It makes a step by
``trail.apply(Edit.single(lemma, positions))``. To try something that may not gain, it works on ``Trail(trail.rows)``,
and keeps that by ``trail.extend(trial.edits)``.
"""

import random
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from mcr_egraph._passes.ledger import Ledger
from mcr_egraph._passes.settings import Settings
from mcr_egraph._passes.trail import Trail

State = TypeVar("State")

LONGEST_CALL = 50_000_000  # work of a kernel between two looks at the clock


class Context:
    """What the passes of one task share.

    Attributes:
        settings: The options of the run.
        chance: The only source of random numbers.
        stopped: Whether the time is up or Ctrl-C was pressed. A pass asks at least every tenth of a second.
        work: What the passes have done, in units of a nanosecond or two. They add counts to it, never times.
        ledger: Where they note their windows, moves and saturations.
    """

    def __init__(self, settings: Settings, seed: str, stopped: Callable[[], bool]) -> None:
        self.settings = settings
        self.chance = random.Random(seed)
        self.stopped = stopped
        self.work = 0
        self.ledger = Ledger()
        self._states: dict[Any, Any] = {}

    def draw(self) -> int:
        """A seed for a kernel."""
        return self.chance.getrandbits(64)

    def state(self, make: Callable[["Context"], State]) -> State:
        """What a pass keeps from one episode to the next. It is made when first asked for."""
        if make not in self._states:
            self._states[make] = make(self)
        return self._states[make]

    def cost(self, trail: Trail) -> int:
        """What the search minimises."""
        return trail.cost(self.settings.search_weight)

    def somewhere(self, trail: Trail, size: int) -> int:
        """The start of a random slice. Those at the ends count more, so that all rotations get their turn."""
        last = max(0, len(trail) - size)
        return max(0, min(self.chance.randint(-size // 4, last + size // 4), last))


Method = Callable[[Context, Trail, int], object]  # changes a trail, with about so much work


@dataclass(frozen=True)
class Pass:
    """A way to shorten a trail, as ``_search/registry.py`` lists it.

    Attributes:
        name: For `without`, and for the statistics, which take it from the pass's lemmas.
        episode: One try, which the schedule repeats. It returns False if more of them seem useless.
        opening: What to do once on each whole stretch, before it is cut into regions.
        first: What to do once on each region, before episodes have changed the order of the input.
        share: Its claim on the work while no pass gains, in T gates that it is taken to have just saved.
        suits: Whether episodes are worth trying on this trail at all.
    """

    name: str
    episode: Callable[[Context, Trail, int], bool] | None = None
    opening: Method | None = None
    first: Method | None = None
    share: float = 1
    suits: Callable[[Context, Trail], bool] = lambda context, trail: True
