"""The MCR Compiler of Mori, Hakoshima and Fujii (Algorithms 1 and 2), as a baseline.

It states the MCR swaps by itself, apart from ``rules/``. Its steps are checked as those of any search are.
"""

from collections.abc import Callable, Iterator
from itertools import combinations

from mcr_egraph._pbc.pauli import Pauli
from mcr_egraph._search.layered import Item, Layered
from mcr_egraph._search.moves import Searcher
from mcr_egraph._search.trail import Trail

Layer = list[Item]
PATIENCE = 12  # passes without a gain, before padding is tried
PADDINGS = 3  # in a row without a gain, before the compiler gives up


def compile_greedily(searcher: Searcher, trail: Trail, budget: int, iterations: int | None, padding: bool) -> None:
    """Alternate the two passes, from Endpoint to Endpoint, and merge after each. Keeps the shortest sequence."""
    trial, idle, done = Trail(trail.rows), 0, 0
    limit = PATIENCE * (1 + PADDINGS * padding)
    while len(trial) > 1 and not searcher.stopped():
        if done == iterations or (iterations is None and idle >= limit and done % 2):
            break
        if padding and idle and idle % PATIENCE < 2 <= idle and done % 2:
            _sweep(trial, _padded_mcr, 2)
        else:
            _sweep(trial, *((_standard_mcr, 2) if done % 2 else (_endpoint_mcr, 3)))
        searcher.merge(trial)
        done, idle = done + 1, idle + 1
        if len(trial) < len(trail):
            trail.extend(trial.edits)
            trial, idle = Trail(trail.rows), 0


def _sweep(trail: Trail, rewrite: Callable[..., None], span: int) -> None:
    layered = Layered(trail.rows)
    for start in range(len(layered.layers) - span + 1):
        rewrite(layered, *layered.layers[start : start + span])
    trail.apply(layered.edit())


def _triples(pairs: Layer, singles: Layer) -> Iterator[tuple[Item, Item, Item, Pauli]]:
    """Commuting A and B from one layer, C from the other that anticommutes with both, and the axis ABC."""
    singles = [item for item in singles if item.is_t]
    blockers = {item: [c for c in singles if c.axis.anticommutes(item.axis)] for item in pairs if item.is_t}
    for a, b in combinations([item for item, found in blockers.items() if found], 2):
        if not a.axis.anticommutes(b.axis) and a.axis.unsigned != b.axis.unsigned:
            for c in blockers[a]:
                if c in blockers[b]:
                    yield a, b, c, a.axis.times(b.axis).times(c.axis)


def _on_axis(layer: Layer, axis: Pauli) -> Iterator[Item]:
    return (item for item in layer if item.axis.unsigned == axis.unsigned and item.is_t)


def _trade(left: Layer, right: Layer, leaving: Layer, coming: Layer) -> None:
    left[:] = [item for item in left if item not in leaving] + coming
    right[:] = leaving + [item for item in right if item not in coming]


def _standard_mcr(layered: Layered, left: Layer, right: Layer) -> None:
    for a, b, c, abc in _triples(left, right):
        for d in _on_axis(right, abc):
            if layered.rewrite("greedy-standard", [a, b, c, d], [c, d, a, b], a if d.axis == abc else None):
                return _trade(left, right, [a, b], [c, d])


def _endpoint_mcr(layered: Layered, left: Layer, middle: Layer, right: Layer) -> None:
    for a, b, c, abc in _triples(middle, left) if len(middle) == 2 else ():
        for d in _on_axis(right, abc):
            if layered.rewrite("greedy-endpoint", [c, a, b, d], [d, a, b, c], None if d.axis == abc else c):
                return _trade(left, right, [c], [d])


def _padded_mcr(layered: Layered, left: Layer, right: Layer) -> None:
    """Insert D = −ABC and its inverse after C, and swap as Standard MCR then can."""
    for a, b, c, abc in _triples(left, right):
        d, undo = Item(-abc), Item(abc)
        if not any(_on_axis(right, abc)) and layered.rewrite("greedy-padding", [a, b, c], [c, d, a, b, undo]):
            return _trade(left, right, [a, b], [c, d])
