"""What a run did, rule by rule."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class RuleStatistics:
    """What one rule did.

    Attributes:
        matches: Its matches in the e-graphs, in which each shape of window counts once.
        uses: The kept steps that it took part in.
        saved: The rotations that went thanks to it. A gain counts for the rarest rule among the steps before it.
    """

    matches: int
    uses: int
    saved: int


@dataclass(frozen=True)
class Statistics:
    """What a run did.

    Attributes:
        rules: The figures of each rule and pass, by name.
        windows: Windows that the search found.
        shapes: Distinct shapes among them that egglog saturated.
        cache_hits: Windows that needed no new saturation.
        e_nodes: E-nodes in all those e-graphs.
        budgets_hit: Saturations that the budget ended.
        moves: Rewrites that the search made, kept or not.
        seconds: The time of the whole call.
        history: Pairs of seconds and non-Clifford rotations, at the start and after each kept gain.
        stopped: ``"time limit"`` or ``"interrupt"`` if that ended the search, and else None.
        messages: Remarks for the user, such as that a rule never saturates.
    """

    rules: Mapping[str, RuleStatistics]
    windows: int
    shapes: int
    cache_hits: int
    e_nodes: int
    budgets_hit: int
    moves: int
    seconds: float
    history: tuple[tuple[float, int], ...]
    stopped: str | None
    messages: tuple[str, ...]
