"""The best of a few plans for a run of cells."""

from collections import Counter
from collections.abc import Callable
from functools import cache
from itertools import groupby
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcr_egraph._checker.sweep import is_blocker
from mcr_egraph._passes.majority.lemmas import Lemmas
from mcr_egraph._passes.majority.nest import Nester
from mcr_egraph._passes.majority.schedule import FENCE, FREE, batches, dependencies, in_order
from mcr_egraph._passes.majority.wiring import Unwired
from mcr_egraph._pbc.blockers import FENCE_UNIT
from mcr_egraph._pbc.rows import Rotation, Rows, unpack

LARGEST_SET = 243  # larger ones are split, which keeps the work linear; one of this size keeps 13% of its rotations


class Plan(NamedTuple):
    """Where to nest.

    Attributes:
        sets: The positions of each set, and the T gates that it gains.
        order: All positions, as sets, single rotations and fences that may follow each other in this order.
    """

    sets: list[tuple[list[int], float]]
    order: Callable[[], list[list[int]]]


def plan_for(rows: Rows, lemmas: Lemmas, cost: float, spared: NDArray[np.bool_] | None = None) -> Plan:
    """Where an other rotation is worth `cost` T gates. The rows that are `spared` stay as they are."""
    cells = unpack(rows)
    fence = [cell.angle.turns // FENCE_UNIT if is_blocker(cell) else -1 - at for at, cell in enumerate(cells)]
    items = [list(own) for _, own in groupby(range(len(cells)), fence.__getitem__)]
    free = [not is_blocker(cell) and cell.angle.eighths is None for cell in cells]
    free = free if spared is None else (np.array(free, bool) & ~spared).tolist()
    counts = Counter(cell.angle for cell, own in zip(cells, free, strict=True) if own)
    if max(counts.values(), default=0) < 3:
        return Plan([], lambda: items)
    numbers = {angle: number for number, angle in enumerate(counts)}
    doubles = {numbers[angle]: numbers[double] for angle in counts if (double := angle.plus(angle)) in numbers}
    linked = {*doubles, *doubles.values()}
    numbers = {angle: number for angle, number in numbers.items() if counts[angle] > 2 or number in linked}
    kinds = [FENCE if fence[at] >= 0 else numbers.get(cells[at].angle, FREE) if free[at] else FREE for at, *_ in items]
    qubits = max(axis.x | axis.z for axis, _ in cells).bit_length()

    @cache  # the steps of a Trotter circuit repeat
    def gain(pool: tuple[Rotation, ...]) -> float:
        nester = Nester(lemmas, cost, qubits, Unwired())
        nester.nest(pool, 0)
        return nester.gain

    plans, masks = [], {}
    for step in 1, -1:
        own, own_kinds = range(len(items))[::step], kinds[::step]
        masks[step] = dependencies([[cells[at].axis for at in items[k]] for k in own], own_kinds)
        for joined in ({}, doubles) if doubles else ({},):
            found = (batch for batch in batches(masks[step], own_kinds, joined) if own_kinds[batch[0]] >= 0)
            parts = (part for batch in found if len(batch) > 2 for part in _split([own[k] for k in batch[::step]]))
            plans.append([(part, won) for part in parts if (won := gain(tuple(cells[items[k][0]] for k in part)))])
    best = max(plans, key=lambda sets: sum(won for _, won in sets))

    def order() -> list[list[int]]:
        return [[at for k in group for at in items[k]] for group in in_order(masks[1], [part for part, _ in best])]

    return Plan([([items[k][0] for k in part], won) for part, won in best], order)


def _split(members: list[int]) -> list[list[int]]:
    parts = -(-len(members) // LARGEST_SET)
    return [members[len(members) * k // parts : len(members) * (k + 1) // parts] for k in range(parts)]
