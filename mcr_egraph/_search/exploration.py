"""What a task of the egraph strategy does with the passes, above low effort."""

from mcr_egraph._passes.interface import Context, Pass
from mcr_egraph._passes.sharing import share_work
from mcr_egraph._passes.trail import Trail
from mcr_egraph._passes.walk.apart import passes_of_rules
from mcr_egraph._passes.walk.descent import WALK
from mcr_egraph._search.registry import PASSES


def _chosen(context: Context) -> list[Pass]:
    return [each for each in PASSES if each.name in context.settings.passes]


def open_stretch(context: Context, trail: Trail, budget: int) -> None:
    for each in _chosen(context):
        if each.opening and not context.stopped():
            each.opening(context, trail, budget)


def begin(context: Context, trail: Trail, budget: int) -> None:
    """What each pass does best on the order of the input."""
    for each in _chosen(context):
        if each.first and not context.stopped():
            each.first(context, trail, budget)


def explore(context: Context, trail: Trail, budget: int) -> None:
    chosen = _chosen(context)
    share_work(context, trail, chosen + (passes_of_rules(context) if WALK in chosen else []), budget)


def afresh(context: Context, trail: Trail, budget: int) -> None:
    """A lane that starts from the input. A third take the first steps, and a third begin by the rules alone, whose
    small moves reach what TODD's large ones pass by."""
    way = context.chance.randrange(3)
    if way == 0:
        begin(context, trail, budget)
    elif way == 1 and WALK in _chosen(context):
        share_work(context, trail, [*passes_of_rules(context, alone=True), WALK], budget // 2)
        budget //= 2
    explore(context, trail, budget)
