"""What a run did, rule by rule."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

from mcr_egraph._egraph.rule import Rule
from mcr_egraph._passes.ledger import Ledger


@dataclass(frozen=True)
class RuleStatistics:
    """What one rule did.

    Attributes:
        matches: Its matches in the e-graphs, in which each shape of window counts once, and those found beside them.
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


def summarize(ledger: Ledger, rules: tuple[Rule, ...], stopped: str | None) -> Statistics:
    history = ledger.history()
    matches = sum((shape.matches for shape in ledger.shapes.values()), Counter(ledger.matches))
    restless = {name for (_, uphill), shape in ledger.shapes.items() if not uphill for name in shape.unsaturated}
    messages = [
        f"rule {rule.name} {'grows its term, so it never saturates' if rule.uphill else 'was still matching'}: "
        "the e-graph stopped at its budget"
        for rule in rules
        if not rule.shipped and (rule.name in restless or (rule.uphill and matches[rule.name]))
    ]
    idle = dict.fromkeys(
        rule.name
        for rule in rules
        if not (rule.shipped or rule.witnesses or matches[rule.name] or ledger.uses[rule.name])
    )
    messages += [
        f"rule {name} matched nowhere" for name in idle if not any(f"rule {name} " in text for text in ledger.remarks)
    ]
    messages += [
        f"rule {rule.name} had no effect: the egraph and saturate strategies apply a rule with a witness where that "
        "lowers the cost, and trade T gates for other rotations only with --rotation-cost (rotation_cost= in Python)"
        for rule in rules
        if rule.witnesses and not ledger.uses[rule.name]
    ]
    names = dict.fromkeys([*(rule.name for rule in rules), *sorted(+ledger.uses)])
    return Statistics(
        rules={name: RuleStatistics(matches[name], ledger.uses[name], ledger.saved[name]) for name in names},
        windows=ledger.windows,
        shapes=len(ledger.shapes),
        cache_hits=ledger.windows - len(ledger.shapes),
        e_nodes=sum(shape.nodes for shape in ledger.shapes.values()),
        budgets_hit=sum(bool(shape.unsaturated) for shape in ledger.shapes.values()),
        moves=ledger.moves,
        seconds=history[-1][0],
        history=history,
        stopped=stopped,
        messages=(*ledger.remarks, *messages),
    )
