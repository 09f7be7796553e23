"""Carries a plan out on the old gates. Cliffords and fences stay, and so does each rotation that need not wait."""

from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np

from mcr_egraph._checker.moves import Move, Order
from mcr_egraph._gf2.matrices import combination
from mcr_egraph._passes.majority.lemmas import Lemmas
from mcr_egraph._passes.majority.nest import Nester
from mcr_egraph._passes.majority.plan import Plan
from mcr_egraph._passes.majority.wiring import Wiring
from mcr_egraph._pbc.blockers import is_cell
from mcr_egraph._pbc.convert import to_packed
from mcr_egraph._pbc.gates import BLOCKER, Gates, compact, inverse
from mcr_egraph._pbc.pauli import Pauli
from mcr_egraph._pbc.rows import Rotation, unpack
from mcr_egraph._synthesis.tidy import tidy


def carried_out(plan: Plan, old: Gates, lemmas: Lemmas, cost: float) -> tuple[list[Move], Gates]:
    """The moves of a plan for the cells of these gates, and gates for what the moves make of them."""
    qubits = len(compact(old)[1])
    sites, order, wiring = np.flatnonzero(is_cell(old)), plan.order(), Wiring(lemmas.majority, qubits)
    nester, start, done = Nester(lemmas, cost, qubits, wiring), 0, 0
    nester.moves.append(Order(0, [at for group in order for at in group]))
    places, kept = list(_places(order, sites.tolist(), old)), np.ones(len(old), bool)
    kept[sites[[at for group, place in zip(order, places, strict=True) if place is not None for at in group]]] = False
    for place, pairs in groupby(zip(places, order, strict=True), lambda pair: pair[0]):
        groups = [group for _, group in pairs]
        if place is None:
            start += sum(map(len, groups))
            continue
        wiring.emit(old[done:place][kept[done:place]])
        seen, done = _as_seen(old, sites[[at for group in groups for at in group]].tolist(), place), place
        for group in groups:
            start = nester.nest([seen[sites[at]] for at in group], start)
    return nester.moves, tidy(np.concatenate([*wiring.pieces, old[done:][kept[done:]]]), qubits)


def _places(order: Sequence[list[int]], sites: list[int], old: Gates) -> Iterator[int | None]:
    """For each group, the gate before which it is made; or None if it keeps its own gates."""
    fences = iter([*(sites[group[0]] for group in order if old[sites[group[0]], 0] == BLOCKER), len(old)])
    reached, fence = 0, next(fences)
    for group in order:
        site = sites[group[0]]
        if site == fence:
            reached, fence = sites[group[-1]] + 1, next(fences)
            yield None
        elif len(group) == 1 and reached <= site < fence:
            reached = site + 1
            yield None
        else:
            reached = min(max(reached, site), fence)
            yield reached


def _as_seen(old: Gates, sites: list[int], place: int) -> dict[int, Rotation]:
    """The rotations at these sites, on the qubits as they are before the gate at `place`."""
    seen = {}
    first, stop = min(*sites, place), max(max(sites) + 1, place)
    for gates, own, forward in (
        (old[place:stop], range(place, stop), True),
        (inverse(old[first:place]), range(place - 1, first - 1, -1), False),
    ):
        wanted = np.isin(own, sites)
        if wanted.any():
            gates, wires = compact(gates[wanted | ~is_cell(gates)])
            bits, rotations = [1 << wire for wire in wires.tolist()], unpack(to_packed(gates, len(wires)).rotations)
            for site, ((x, z, phase), angle) in zip(np.array(own)[wanted].tolist(), rotations, strict=True):
                axis = Pauli(combination(bits, x), combination(bits, z), phase)
                seen[site] = Rotation(axis if forward else -axis, angle)
    return seen
