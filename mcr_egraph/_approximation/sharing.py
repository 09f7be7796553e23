"""Divides rotations between fusion and a rule that takes whole sets of them, place by place.

A block gains unless the rule takes one of its rotations. So sets that share blocks gain more together than each does
alone, and each group of such sets is decided as a whole.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence

import numpy as np

from mcr_egraph._approximation.cover import cover
from mcr_egraph._pbc.rows import Rows, is_blocker_row, is_t_row

Sets = Sequence[tuple[Sequence[int], float]]  # the rows of each, and the T gates that the rule gains on it
Planner = Callable[[np.ndarray], Sets]  # given the rows that it must leave alone


def left_to_fusion(rows: Rows, plan: Planner, cost: float) -> np.ndarray:
    """The rows that the rule should leave alone, where a block or a rotation costs so many T gates."""
    sets, others = plan(np.zeros(len(rows), bool)), ~is_t_row(rows) & ~is_blocker_row(rows)
    if not sets:
        return np.zeros(len(rows), bool)
    anchors, owners, anyway = cover(rows), np.full(len(rows), -1), np.zeros(len(rows))
    for members, gain in plan(_fused(anchors) & others):  # what the rule gains on the rows that fusion cannot use
        anyway[list(members)] = gain / len(members)
    for number, (members, _) in enumerate(sets):
        owners[list(members)] = number
    blocks: dict[int, list[int]] = defaultdict(list)
    for row in np.flatnonzero(_fused(anchors) & others).tolist():
        blocks[anchors[row]].append(int(owners[row]))
    gains = [(gain - anyway[list(members)].sum()) / cost for members, gain in sets]
    taken = np.isin(owners, _best_sets(gains, list(blocks.values())))
    return _fused(cover(rows, taken)) & others


def _fused(anchors: np.ndarray) -> np.ndarray:
    return np.bincount(anchors, minlength=len(anchors))[anchors] > 1


def _best_sets(gains: list[float], blocks: list[list[int]]) -> list[int]:
    """Gains count in blocks. A block lists the set of each of its rotations, or −1."""
    touching: list[list[int]] = [[] for _ in gains]
    for number, block in enumerate(blocks):
        for owner in set(block) - {-1}:
            touching[owner].append(number)

    def worth(sets: list[int], among: set[int], chosen: set[int]) -> float:
        kept = (sum(owner not in chosen for owner in blocks[number]) for number in among)
        return sum(gains[each] for each in sets if each in chosen) + sum(max(count - 1, 0) for count in kept)

    def settled(group: list[int], chosen: set[int]) -> set[int]:
        waiting = list(group)
        while waiting:
            each = waiting.pop()
            before = worth([each], set(touching[each]), chosen)
            chosen ^= {each}
            if worth([each], set(touching[each]), chosen) > before + 1e-9:
                waiting += sorted({owner for number in touching[each] for owner in blocks[number]} - {-1})
            else:
                chosen ^= {each}
        return chosen

    result: list[int] = []
    seen = {-1}
    for first in range(len(gains)):
        group, among = [] if first in seen else [first], set[int]()
        seen.add(first)
        for each in group:
            among.update(touching[each])
            new = {owner for number in touching[each] for owner in blocks[number]} - seen
            seen |= new
            group += sorted(new)
        choices = [settled(group, set()), settled(group, set(group))]
        values = [worth(group, among, chosen) for chosen in choices]
        result += choices[values.index(max(values))]
    return result
