"""The MCR Compiler of Mori, Hakoshima and Fujii (Algorithms 1 and 2), as a baseline.

It states the MCR swaps by itself, apart from ``rules/``, but makes only those whose rule is in use. Its steps
are checked as those of any search are.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import combinations

from mcr_egraph._egraph.library import BASIC
from mcr_egraph._passes.greedy.layered import Item, Layered, Stopped
from mcr_egraph._passes.interface import Context
from mcr_egraph._passes.trail import Trail
from mcr_egraph._passes.walk.episodes import merge
from mcr_egraph._pbc.convert import t_layers
from mcr_egraph._pbc.pauli import Pauli

Layer = list[Item]
STANDARD = ("standard-mcr-minus", "standard-mcr-plus")  # for D = −ABC and D = +ABC
ENDPOINT = ("endpoint-mcr-minus", "endpoint-mcr-plus")
GREEDY_RULES = (*STANDARD, *ENDPOINT, "padding-after")
PATIENCE = (24, 100)  # least and most passes without a gain; between them, one for each T layer
PADDINGS = 3  # tried after that, each with AFTER_PADDING passes, before the compiler gives up
AFTER_PADDING = 12


def compile_greedily(context: Context, trail: Trail, budget: int) -> None:
    """Alternate the two passes, from Endpoint to Endpoint, and merge after each. Keeps the shortest sequence.

    A pass moves a rotation by one layer at most, so deep circuits need many passes before the first merge.
    """
    with suppress(Stopped):
        _alternate(context, trail)


def _alternate(context: Context, trail: Trail) -> None:
    iterations, rules = context.settings.iterations, {rule.name for rule in context.settings.rules}
    padding = {"padding-after", STANDARD[0]} <= rules
    endpoint_mcr, standard_mcr = partial(_endpoint_mcr, rules), partial(_standard_mcr, rules)
    if not set(BASIC) <= rules:  # the merging kernel needs all three, and so has not run
        merge(context, trail)
    trial, idle, done = Trail(trail.rows), 0, 0
    while len(trial) > 1 and done != iterations and not context.stopped():
        if not idle:
            patience = min(max(int(t_layers(trial.rows).max()), PATIENCE[0]), PATIENCE[1])
        stalled = idle - patience
        if iterations is None and done % 2 and stalled >= padding * PADDINGS * AFTER_PADDING:
            break
        edits = len(trial.edits)
        if done % 2 == 0:
            _sweep(context, trial, endpoint_mcr, 3)
        else:
            _sweep(
                context,
                trial,
                _padded_mcr if padding and stalled >= 0 and stalled % AFTER_PADDING < 2 else standard_mcr,
                2,
            )
        if len(trial.edits) > edits:
            merge(context, trial)
        done, idle = done + 1, idle + 1
        if len(trial) < len(trail):
            trail.extend(trial.edits)
            trial, idle = Trail(trail.rows), 0


def _sweep(context: Context, trail: Trail, rewrite: Callable[..., None], span: int) -> None:
    layered = Layered(trail.rows, context.stopped)
    for start in range(len(layered.layers) - span + 1):
        rewrite(layered, *layered.layers[start : start + span])
    trail.apply(layered.edit())


def _triples(layered: Layered, pairs: Layer, singles: Layer) -> Iterator[tuple[Item, Item, Item, Pauli]]:
    """Commuting A and B from one layer, C from the other that anticommutes with both, and the axis ABC."""
    singles = [item for item in singles if item.is_t]
    obstacles = {}
    for item in (item for item in pairs if item.is_t):
        layered.check_time()
        obstacles[item] = [c for c in singles if c.axis.anticommutes(item.axis)]
    for a, b in combinations([item for item, found in obstacles.items() if found], 2):
        layered.check_time()
        if not a.axis.anticommutes(b.axis) and a.axis.unsigned != b.axis.unsigned:
            for c in obstacles[a]:
                layered.check_time()
                if c in obstacles[b]:
                    yield a, b, c, a.axis.times(b.axis).times(c.axis)


def _on_axis(layer: Layer, axis: Pauli) -> Iterator[Item]:
    return (item for item in layer if item.axis.unsigned == axis.unsigned and item.is_t)


def _trade(left: Layer, right: Layer, leaving: Layer, coming: Layer) -> None:
    left[:] = [item for item in left if item not in leaving] + coming
    right[:] = leaving + [item for item in right if item not in coming]


def _standard_mcr(rules: set[str], layered: Layered, left: Layer, right: Layer) -> None:
    for a, b, c, abc in _triples(layered, left, right):
        for d in _on_axis(right, abc):
            if STANDARD[d.axis == abc] not in rules:
                continue
            if layered.rewrite("greedy-standard", [a, b, c, d], [c, d, a, b], a if d.axis == abc else None):
                return _trade(left, right, [a, b], [c, d])


def _endpoint_mcr(rules: set[str], layered: Layered, left: Layer, middle: Layer, right: Layer) -> None:
    for a, b, c, abc in _triples(layered, middle, left) if len(middle) == 2 else ():
        for d in _on_axis(right, abc):
            if ENDPOINT[d.axis == abc] not in rules:
                continue
            if layered.rewrite("greedy-endpoint", [c, a, b, d], [d, a, b, c], None if d.axis == abc else c):
                return _trade(left, right, [c], [d])


def _padded_mcr(layered: Layered, left: Layer, right: Layer) -> None:
    """Insert D = −ABC and its inverse after C, and swap as Standard MCR then can."""
    for a, b, c, abc in _triples(layered, left, right):
        d, undo = Item(-abc), Item(abc)
        if not any(_on_axis(right, abc)) and layered.rewrite("greedy-padding", [a, b, c], [c, d, a, b, undo]):
            return _trade(left, right, [a, b], [c, d])
