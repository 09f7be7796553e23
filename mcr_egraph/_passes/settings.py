"""What the user chose for a search. :func:`mcr_egraph._search.options.choose_settings` checks and makes it."""

from dataclasses import dataclass

from mcr_egraph._egraph.rule import Rule
from mcr_egraph._passes.functions.function import Function

T_COUNT, T_DEPTH, T_LAYERS = GOALS = "t-count", "t-depth", "t-layers"

BLOCKS, EQUAL_ANGLES = "two-qubit-blocks", "equal-angles"  # the numerical passes, which run before the search
MAJORITY = "majority"  # the rule that runs after it
_NEVER = 1 << 20  # T gates


@dataclass(frozen=True)
class Settings:
    """The options of `optimize` that bear on the search.

    Attributes:
        rules: The declared rules in use.
        passes: The names of the passes that are not switched off.
        rotation_weight: How many T gates another rotation is worth; 1 also if that is not `priced`.
        planned: The rules in use that only a planner applies, in a stage of their own.
        functions: The user's own passes. They run in the caller's thread, so no task carries them.
        minimize: One of the goals. The T-count comes second to the others.
    """

    rules: tuple[Rule, ...]
    passes: frozenset[str] = frozenset()
    strategy: str = "egraph"
    effort: str = "default"
    seed: int = 0
    iterations: int | None = None
    padding: bool = True
    layers: int | None = None
    node_limit: int | None = None
    rotation_weight: int = 1
    minimize: str = T_COUNT
    priced: bool = False
    planned: tuple[Rule, ...] = ()
    functions: tuple[Function, ...] = ()

    @property
    def search_weight(self) -> int:
        """Without a price, no number of T gates pays for one more of the other rotations."""
        return self.rotation_weight if self.priced else _NEVER
