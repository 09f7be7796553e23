"""The best of a few plans for a run of cells."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache
from itertools import groupby
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcr_egraph._checker.moves import Move, Order
from mcr_egraph._checker.sweep import is_blocker
from mcr_egraph._passes.majority.lemmas import Lemmas
from mcr_egraph._passes.majority.nest import Nester
from mcr_egraph._passes.majority.schedule import FENCE, FREE, batches, dependencies
from mcr_egraph._pbc.blockers import FENCE_UNIT
from mcr_egraph._pbc.rows import Rotation, Rows, unpack

LARGEST_SET = 243  # larger ones are split, which keeps the work linear; one of this size keeps 13% of its rotations


class Plan(NamedTuple):
    """Moves, and the sets that they use up: the positions of each, and the T gates that it gains."""

    moves: list[Move]
    sets: list[tuple[list[int], float]]

    @property
    def gain(self) -> float:
        return sum(gain for _, gain in self.sets)


class _Nest(NamedTuple):
    moves: list[Move]
    gain: float
    length: int


def plan_for(rows: Rows, lemmas: Lemmas, cost: float, spared: NDArray[np.bool_] | None = None) -> Plan:
    """Where an other rotation is worth `cost` T gates. The rows that are `spared` stay as they are."""
    cells = unpack(rows)
    fence = [cell.angle.turns // FENCE_UNIT if is_blocker(cell) else -1 - at for at, cell in enumerate(cells)]
    items = [list(own) for _, own in groupby(range(len(cells)), fence.__getitem__)]
    free = [not is_blocker(cell) and cell.angle.eighths is None for cell in cells]
    free = free if spared is None else (np.array(free, bool) & ~spared).tolist()
    counts = Counter(cell.angle for cell, own in zip(cells, free, strict=True) if own)
    if max(counts.values(), default=0) < 3:
        return Plan([], [])
    numbers = {angle: number for number, angle in enumerate(counts)}
    doubles = {numbers[angle]: numbers[double] for angle in counts if (double := angle.plus(angle)) in numbers}
    linked = {*doubles, *doubles.values()}
    numbers = {angle: number for angle, number in numbers.items() if counts[angle] > 2 or number in linked}
    kinds = [FENCE if fence[at] >= 0 else numbers.get(cells[at].angle, FREE) if free[at] else FREE for at, *_ in items]
    qubits, plans = max(axis.x | axis.z for axis, _ in cells).bit_length(), []

    @cache  # the steps of a Trotter circuit repeat
    def nested(pool: tuple[Rotation, ...]) -> _Nest:
        nester = Nester(lemmas, cost, qubits)
        length = nester.nest(pool, 0)
        return _Nest(nester.moves, nester.gain, length)

    for step in 1, -1:
        own, own_kinds = items[::step], kinds[::step]
        masks = dependencies([[cells[at].axis for at in item] for item in own], own_kinds)
        for joined in ({}, doubles) if doubles else ({},):
            found = list(batches(masks, own_kinds, joined))[::step]
            sets = [(own_kinds[batch[0]] >= 0, [at for k in batch[::step] for at in own[k]]) for batch in found]
            plans.append(_plan(cells, sets, nested))
    return max(plans, key=lambda plan: plan.gain)


def _plan(cells: list[Rotation], sets: Sequence[tuple[bool, list[int]]], nested: Callable[..., _Nest]) -> Plan:
    moves: list[Move] = [Order(0, [at for _, members in sets for at in members])]
    start, gains = 0, []
    for commuting, members in sets:
        if not commuting or len(members) < 3:
            start += len(members)
            continue
        for part in _split(members):
            nest = nested(tuple(cells[at] for at in part))
            moves += [move._replace(start=start + move.start) for move in nest.moves]
            gains += [(part, nest.gain)] * bool(nest.moves)
            start += nest.length
    return Plan(moves if gains else [], gains)


def _split(members: list[int]) -> list[list[int]]:
    parts = -(-len(members) // LARGEST_SET)
    return [members[len(members) * k // parts : len(members) * (k + 1) // parts] for k in range(parts)]
