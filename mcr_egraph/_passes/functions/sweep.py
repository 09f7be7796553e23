"""Shows a trail to the user's functions, and keeps each result that gains, at once or after merging."""

from collections.abc import Iterable

from mcr_egraph._egraph.matching import Index
from mcr_egraph._passes.functions.function import Function
from mcr_egraph._passes.functions.windows import LONG, large_windows, small_windows
from mcr_egraph._passes.interface import Context
from mcr_egraph._passes.trail import Trail
from mcr_egraph._passes.walk.episodes import merge
from mcr_egraph._pbc.edits import Edit
from mcr_egraph._pbc.lemma import Coordinates
from mcr_egraph._pbc.rows import Rotation, unpack, width

SIZE, OVERLAP = 256, 64  # of the slices that windows lie in


def consult(context: Context, trail: Trail, functions: Iterable[Function]) -> bool:
    """Returns whether any of them gained."""
    edits = len(trail.edits)
    for function in functions:
        start = 0
        while not context.stopped():
            part, last = Trail(trail.rows[start : start + SIZE]), start + SIZE >= len(trail)
            _sweep(context, part, function)
            trail.extend(part.edits, start)
            if last:
                break
            start += max(0, len(part) - OVERLAP)
    return len(trail.edits) > edits


def _sweep(context: Context, trail: Trail, function: Function) -> None:
    hops, start = any(rule.name == "commute" for rule in context.settings.rules), 0
    while len(trail) and not context.stopped():
        index = Index(unpack(trail.rows), hops, 0)
        if any(_gains(context, trail, function, index, members) for members in large_windows(index)):
            continue
        while not any(_gains(context, trail, function, index, members) for members in small_windows(index, start)):
            start += 1
            if start >= len(trail) or context.stopped():
                return
        start = max(0, start - LONG[0])


def _gains(context: Context, trail: Trail, function: Function, index: Index, members: list[int]) -> bool:
    if context.stopped():
        return False
    window = [index.rotations[at] for at in members]
    rotors = Coordinates(64 * width(trail.rows)).rotors(window)
    shape = tuple(Rotation(rotor.axis, angle) for rotor, (_, angle) in zip(rotors, window, strict=True))
    answer = function.answer(window, shape)
    if answer is None:
        return False
    trial = Trail(trail.rows)
    trial.apply(Edit.single(answer.lemma, [members[at] for at in answer.members]))
    merge(context, trial)
    gains = context.cost(trial) < context.cost(trail)
    trail.extend(trial.edits if gains else ())
    return gains
