"""The rules that the walk applies apart from the paper's, each with work of its own.

Were all in one walk, a rule whose windows are slow to find would take the time of the others.
"""

from collections.abc import Iterator
from functools import partial

from mcr_egraph._egraph.nests import Nest, nest_of
from mcr_egraph._egraph.rewrites import is_path, rewrites_of
from mcr_egraph._egraph.rule import Rule
from mcr_egraph._egraph.subsets import Subsets
from mcr_egraph._passes.interface import Context, Pass
from mcr_egraph._passes.phase_polynomials.mixing import mixed_episode
from mcr_egraph._passes.trail import Trail
from mcr_egraph._passes.walk.episodes import Walk
from mcr_egraph._passes.walk.sweeps import leap, sweep
from mcr_egraph._passes.walk.wandering import wander

# An episode of a nest draws one of each.
SIZES = (76, 128, 256, 512)
PATIENCES = (15_000, 60_000, 200_000)  # work for each rotation
HEATS_AND_CLIMBS = ((0, 0), (0.02, 2), (0.1, 2), (0.1, 4))
SHARES = (0, 30, 60, 85)  # hundredths of the work that go to the paper's rules
PROBE_WORK = 8_000  # for each rotation: a few searches from it
OPENING_WORK = 60_000  # the same, as a user's nest first passes over a circuit
LEAPS = 0.25  # of the episodes of any other rule


def passes_of_rules(context: Context, alone: bool = False) -> list[Pass]:
    """One for each such rule. TODD makes every move of a shipped nest, so beside it those stay out."""
    settings, passes = context.settings, []
    todd = not alone and settings.effort != "low" and "todd" in settings.passes
    for rule in settings.rules:
        if (nest := nest_of(rule)) and _hops(context):
            first = None if rule.shipped else partial(_cover, nest)
            suits = partial(_can_move, nest) if settings.effort == "low" else partial(_long_enough, nest)
            passes += [Pass(rule.name, partial(_nest, nest), first=first, suits=suits)] * (not (rule.shipped and todd))
        elif not rule.shipped and not rule.witnesses and not rewrites_of(rule).obstacle:
            passes.append(
                Pass(rule.name, partial(_with_rule, rule), first=None if is_path(rule) else partial(_sweep, rule))
            )
    return passes


def _hops(context: Context) -> bool:
    return any(rule.name == "commute" for rule in context.settings.rules)


def _sweep(rule: Rule, context: Context, trail: Trail, budget: int) -> None:
    sweep(context, trail, rule)


def _with_rule(rule: Rule, context: Context, trail: Trail, budget: int) -> bool:
    """An episode in which the walk also looks for the windows of this rule, or else a leap by it."""
    if not is_path(rule) and context.chance.random() < LEAPS:
        return leap(context, trail, rule, budget)
    walk = context.state(Walk)
    walk.seek(rule)
    wander(context, trail, budget // (len(trail) + 32))
    walk.seek()
    return any(rule.name in lemma.rules for lemma in walk.rulebook.lemmas)


class _Kernels(dict[Nest, Subsets]):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self.context = context

    def __missing__(self, nest: Nest) -> Subsets:
        return self.setdefault(nest, Subsets(nest, self.context.draw()))


def _nest(nest: Nest, context: Context, trail: Trail, budget: int) -> bool:
    chance = context.chance
    size = chance.choice(SIZES)
    patience = min(min(size, len(trail)) * chance.choice(PATIENCES), budget)
    uphill = _uphill(context, chance.choice(HEATS_AND_CLIMBS))
    return _run(nest, context, trail, context.somewhere(trail, size), size, patience, uphill, chance.choice(SHARES))


def _starts(context: Context, trail: Trail, size: int) -> Iterator[int]:
    """Of overlapping slices from end to end, while the trail may shrink."""
    start = 0
    while not context.stopped():
        yield start
        if start + size >= len(trail):
            return
        start += size * 3 // 4


def _cover(nest: Nest, context: Context, trail: Trail, budget: int) -> None:
    size = SIZES[-1]
    for start in _starts(context, trail, size):
        _run(nest, context, trail, start, size, OPENING_WORK * min(size, len(trail) + 64), (0, 0), 0)


def _long_enough(nest: Nest, context: Context, trail: Trail) -> bool:
    return len(trail) >= nest.least


def _can_move(nest: Nest, context: Context, trail: Trail) -> bool:
    """Whether a brief look finds the nest anywhere. A user's is always worth trying."""
    size = SIZES[-2]
    work, starts = PROBE_WORK * min(size, len(trail) + 64), _starts(context, trail, size)
    probes = (_run(nest, context, trail, start, size, work, _uphill(context, (0.2, 2)), 30) for start in starts)
    return _long_enough(nest, context, trail) and (not nest.rule.shipped or any(probes))


def _uphill(context: Context, choice: tuple[float, int]) -> tuple[float, int]:
    return choice if context.settings.padding else (0, 0)


def _run(
    nest: Nest,
    context: Context,
    trail: Trail,
    start: int,
    size: int,
    patience: int,
    uphill: tuple[float, int],
    share: int,
) -> bool:
    kernel = context.state(_Kernels)[nest]
    mixed_episode(context, trail, start, size, patience, uphill, share, subsets=kernel)
    context.ledger.matches[nest.rule.name] += kernel.matches
    return kernel.matches > 0
