"""Lets rotations jump to where the kernel finds that they land, and states each jump as a lemma."""

import numpy as np

from mcr_egraph._passes.interface import LONGEST_CALL, Context, Pass
from mcr_egraph._passes.trail import Trail
from mcr_egraph._passes.transport.landing import Carrier
from mcr_egraph._passes.walk.episodes import merge
from mcr_egraph._pbc.edits import Edit
from mcr_egraph._pbc.lemma import Coordinates, Lemma
from mcr_egraph._pbc.rows import Rows, inverse_rows, is_t_row, unpack, width

LEMMA_WORK, ROW_WORK = 60_000, 3_000  # of Python, to state a jump, and for each row that it passes
FIRST_TERMS = (32, 256, 4096)  # a sweep costs as much as its sums are long, so longer ones follow only a gain
FIRST_SIZE = 512  # rotations; the sums of longer jumps are out of reach
THOROUGH = 12  # budgets for the longest jumps first, above the default effort: their proofs also take seconds

# An episode draws one of each.
SIZES = (64, 128, 256)
TERMS = (16, 16, 64, 256, 1024)
LEVELS = (0, 5, 20)  # hundredths of the jumps that merge nothing, but may clear the way


def _make(context: Context, trail: Trail, rows: Rows, start: int, last: int, landed: Rows, backward: bool) -> bool:
    context.work += LEMMA_WORK + ROW_WORK * (last - start)
    if edit := jump_edit(rows, start, last, landed, backward):
        trail.apply(edit)
        merge(context, trail)
    return edit is not None


def sweep(context: Context, trail: Trail, terms: int, budget: int, level: int = 0, backward: bool = False) -> bool:
    """Let each rotation in turn jump, as :meth:`Carrier.next_jump` finds. Returns whether any went."""
    before, start, limit = len(trail), 0, context.work + budget
    carrier = Carrier(trail.rows, terms, context.draw())
    while start < len(trail) and context.work < limit and not context.stopped():
        rows = inverse_rows(trail.rows) if backward else trail.rows
        start, last, landed = carrier.next_jump(rows, start, level, min(limit - context.work, LONGEST_CALL))
        context.work, carrier.work = context.work + carrier.work, 0
        if last >= 0:
            length = len(trail)
            _make(context, trail, rows, start, last, landed, backward)
            start += len(trail) == length
    return len(trail) < before


def longest_first(context: Context, trail: Trail, budget: int) -> None:
    """A short jump may spoil a long one around it. Looking at all of them before each is slower, and spoils none."""
    carrier, limit = Carrier(trail.rows, FIRST_TERMS[-1], context.draw()), context.work + budget
    while context.work < limit:
        jumps, start = [], 0
        while start < len(trail) and context.work < limit and not context.stopped():
            start, last, landed = carrier.next_jump(trail.rows, start, 0, LONGEST_CALL)
            context.work, carrier.work = context.work + carrier.work, 0
            jumps += [(start, last, landed)] * (last >= 0)
            start += last >= 0
        jumps.sort(key=lambda jump: jump[0] - jump[1])
        if not any(_make(context, trail, trail.rows, *jump, False) for jump in jumps):
            return


def jump_first(context: Context, trail: Trail, budget: int) -> None:
    """The long jumps that only the order of the input shows, in slices."""
    if len(trail) <= FIRST_SIZE and context.settings.effort != "default":
        longest_first(context, trail, THOROUGH * budget)
    share, start = budget // max(len(trail), 1), 0
    while start < len(trail) and not context.stopped():
        trial = Trail(trail.rows[start : start + FIRST_SIZE])
        length = len(trial)
        limit = context.work + share * length
        for terms in FIRST_TERMS:
            before = len(trial)
            while sweep(context, trial, terms, limit - context.work):
                pass
            if len(trial) == before:
                break
        trail.extend(trial.edits, start)
        start += len(trial)


def jump(context: Context, trail: Trail, budget: int) -> bool:
    """Make some level jumps on a slice, then those that merge."""
    chance = context.chance
    size, terms, level = chance.choice(SIZES), chance.choice(TERMS), chance.choice(LEVELS)
    start, backward = context.somewhere(trail, size), chance.random() < 0.5
    trial = Trail(trail.rows[start : start + size])
    before = context.cost(trial)
    if level:
        sweep(context, trial, TERMS[0], budget // 2, level, backward)
    sweep(context, trial, terms, budget)
    if context.cost(trial) < before:
        trail.extend(trial.edits, start)
    return True


def jump_edit(rows: Rows, start: int, last: int, landed: Rows, backward: bool) -> Edit | None:
    """Let a rotation jump all up to `last` that depends on it. If `backward`, the rows are the inverse's."""
    rotations = unpack(rows[start : last + 1])
    members = [0]
    for index, (axis, _) in enumerate(rotations):
        if any(axis.anticommutes(rotations[member].axis) for member in reversed(members)):
            members.append(index)
    positions = [start + member for member in members]
    window, result = rows[positions], np.concatenate([rows[positions[1:]], landed])
    if not is_t_row(window[1:]).all():
        return None
    if backward:
        window, result = inverse_rows(window), inverse_rows(result)
        positions = [len(rows) - 1 - position for position in reversed(positions)]
    rotors = Coordinates(64 * width(rows)).rotors(unpack(np.concatenate([window, result])))
    return Edit.single(Lemma(rotors[: len(window)], rotors[len(window) :], ("transport",)), positions)


TRANSPORT = Pass("transport", jump, first=jump_first, share=0.5)
