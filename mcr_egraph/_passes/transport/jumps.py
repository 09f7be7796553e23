"""Lets rotations jump to where the kernel finds that they land, and states each jump as a lemma."""

import numpy as np

from mcr_egraph._passes.interface import Context
from mcr_egraph._passes.trail import Trail
from mcr_egraph._passes.transport.landing import landing
from mcr_egraph._passes.walk.episodes import merge
from mcr_egraph._pbc.edits import Edit
from mcr_egraph._pbc.lemma import MAX_RANK, Coordinates, Lemma
from mcr_egraph._pbc.rows import Rows, inverse_rows, unpack, width

LEMMA_WORK, CELL_WORK = 50_000, 5_000  # of Python, to state a jump


def jump_all(context: Context, trail: Trail, max_terms: int, level: float) -> int:
    """Let each rotation jump to where it merges, or with probability `level` to wherever it can."""
    chance = context.chance
    before, backward = len(trail), bool(level) and chance.random() < 0.5
    for start in chance.sample(range(before), before) if "transport" in context.settings.passes else ():
        if start >= len(trail) or context.stopped():
            continue
        rows = inverse_rows(trail.rows) if backward else trail.rows
        last, landed, merges, work = landing(rows, start, max_terms, context.draw())
        context.work += work
        if merges or (last >= 0 and chance.random() < level):
            context.work += LEMMA_WORK + CELL_WORK * (last - start)
            if edit := jump_edit(rows, start, last, landed, backward):
                trail.apply(edit)
                merge(context, trail)
    return before - len(trail)


def jump_edit(rows: Rows, start: int, last: int, landed: Rows, backward: bool) -> Edit | None:
    """Let a rotation jump all up to `last` that depends on it. If `backward`, the rows are the inverse's."""
    rotations = unpack(rows[start : last + 1])
    members = [0]
    for index, (axis, _) in enumerate(rotations):
        if any(axis.anticommutes(rotations[member].axis) for member in reversed(members)):
            members.append(index)
    positions = [start + member for member in members]
    window, result = rows[positions], np.concatenate([rows[positions[1:]], landed])
    if backward:
        window, result = inverse_rows(window), inverse_rows(result)
        positions = [len(rows) - 1 - position for position in reversed(positions)]
    coordinates = Coordinates(64 * width(rows))
    before = tuple(map(coordinates.cell, unpack(window)))
    if len(coordinates.generators) > MAX_RANK or any(cell.form != 1 for cell in before):
        return None
    return Edit.single(Lemma(before, tuple(map(coordinates.cell, unpack(result))), ("transport",)), positions)
