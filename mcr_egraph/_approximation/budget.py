"""Spreads one error over many blocks, so that their words have few T gates in all."""

import heapq
import math
from collections.abc import Sequence
from itertools import accumulate

Costs = Sequence[tuple[int, float]]  # the T-count and the error of each word for a block, from the nearest word on


def even_share(budget: float, distances: Sequence[float], weights: Sequence[int]) -> tuple[float, float]:
    """The error for each block, and the distance up to which a block had better become its nearest Clifford.

    A word takes 3 log₂(1/ε) T gates, so equal shares are best among the blocks that need one.
    """
    pairs = sorted(zip(distances, weights, strict=True))
    spent = accumulate((distance * weight for distance, weight in pairs), initial=0.0)
    left = list(accumulate((weight for _, weight in reversed(pairs)), initial=0))[::-1]
    choices = []
    limits = [-1.0, *(distance for distance, _ in pairs)]
    for limit, following, error, count in zip(limits, [*limits[1:], math.inf], spent, left, strict=True):
        if error < budget and limit < following:
            share = (budget - error) / max(count, 1)
            choices.append((count * max(1.0, 3 * math.log2(1 / share) - 4), share, limit))
    _, share, limit = min(choices)
    return share, limit


def allotted(budget: float, costs: Sequence[Costs], counts: Sequence[int], runs: Sequence[int]) -> list[list[int]]:
    """For each kind of block, how many of its `counts` take each word. Each is run so many times.

    All start with their nearest word. Those then give way that save a T gate for the least error, while it lasts.
    """
    shares = [[count] + [0] * (len(own) - 1) for own, count in zip(costs, counts, strict=True)]
    budget -= math.fsum(own[0][1] * count * times for own, count, times in zip(costs, counts, runs, strict=True))
    moves: list[tuple[float, int, int, int]] = []

    def offer(kind: int, old: int) -> None:
        t_count, error = costs[kind][old]
        for new, (fewer, more) in enumerate(costs[kind]):
            if fewer < t_count:
                heapq.heappush(moves, ((more - error) / (t_count - fewer), kind, old, new))

    for kind in range(len(costs)):
        offer(kind, 0)
    while moves:
        _, kind, old, new = heapq.heappop(moves)
        price = (costs[kind][new][1] - costs[kind][old][1]) * runs[kind]
        moved = shares[kind][old] if price * shares[kind][old] <= budget else int(max(budget, 0) / abs(price or 1))
        if moved := min(moved, shares[kind][old]):
            shares[kind][old] -= moved
            shares[kind][new] += moved
            budget -= moved * price
            offer(kind, new)
    return shares
