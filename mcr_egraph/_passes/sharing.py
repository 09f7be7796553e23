"""Shares work among passes, or among rules, by what each gains."""

from collections.abc import Sequence
from dataclasses import dataclass

from mcr_egraph._passes.interface import Context, Pass
from mcr_egraph._passes.nullity import independent
from mcr_egraph._passes.trail import Trail

EPISODES = 8  # an episode gets so small a part of the budget
TURN_WORK = 30_000  # of Python, around an episode
MEMORY = 0.9  # what a gain leaves of the weight of all before it
SETBACK = 8  # how many times its work counts, for an episode that saw no prospect


@dataclass
class _Account:
    of: Pass
    gain: float = 0
    work: float = 0

    @property
    def claim(self) -> float:
        return (self.gain + self.of.share) / (self.work + 1)


def share_work(context: Context, trail: Trail, passes: Sequence[Pass], budget: int) -> None:
    """Give each pass work in proportion to its recent gains plus its share."""
    accounts = [_Account(each) for each in passes if each.episode and each.suits(context, trail)]
    limit, cost = context.work + budget, context.cost(trail)
    while accounts and context.work < limit and not context.stopped():
        account, work = max(accounts, key=lambda account: account.claim), context.work
        assert account.of.episode
        promising = account.of.episode(context, trail, budget // EPISODES)
        context.work += TURN_WORK
        account.work += (context.work - work) * (1 if promising else SETBACK)
        gain, cost = cost - context.cost(trail), context.cost(trail)
        if gain > 0:
            if independent(trail.rows):
                return
            for other in accounts:
                other.gain, other.work = other.gain * MEMORY, other.work * MEMORY
            account.gain += gain
