"""Turns what the TODD and transport kernels propose into lemmas, which pass the same checks as any rewrite."""

from collections.abc import Iterable

import numpy as np

from mcr_egraph._pbc.edits import Edit
from mcr_egraph._pbc.lemma import MAX_ANGLES, MAX_RANK, Cell, Coordinates, Lemma
from mcr_egraph._pbc.pauli import Pauli, set_bits
from mcr_egraph._pbc.rows import Rows, inverse_rows, unpack, width


def parity_edit(rows: Rows, positions: list[int], parities: Iterable[int], name: str) -> Edit:
    """Replace commuting π/4 rotations by others of the same signature, and the Clifford that is left over."""
    coordinates = Coordinates(64 * width(rows))
    before = tuple(coordinates.cell(rotation) for rotation in unpack(rows[positions]))
    old = {cell.axis.x: cell for cell in before}
    new = set(parities)
    after = [cell for parity, cell in old.items() if parity in new] + [Cell(Pauli(x)) for x in sorted(new - set(old))]
    difference = [*before, *(Cell(-cell.axis) for cell in after)]
    return Edit.single(Lemma(before, (*after, *_clifford(difference, len(coordinates.generators))), (name,)), positions)


def _clifford(cells: list[Cell], rank: int) -> list[Cell]:
    """At most 2 rank + 1 Clifford rotations with the product of these π/4 rotations, whose signature is zero."""
    bits = np.array([cell.axis.x for cell in cells], np.int64)[:, None] >> np.arange(rank) & 1
    square = (bits.T * [1 - cell.axis.sign for cell in cells]) @ bits // 2  # in quarter turns
    rows = ((square & 1) << np.arange(rank)).sum(axis=1).tolist()
    linear = square.diagonal().tolist()
    result = []
    for q in range(rank):
        while rows[q]:
            # Take away a product that clears row q, or first one that puts a 1 on its diagonal.
            parity = rows[q] if rows[q] >> q & 1 else 1 << q
            for other in set_bits(parity):
                rows[other] ^= parity
                linear[other] -= 1
            result.append(Cell(Pauli(parity), 2))
    flips = sum((value >> 1 & 1) << q for q, value in enumerate(linear))
    return [*result, Cell(Pauli(flips), 4)] if flips else result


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
    if len(coordinates.generators) > MAX_RANK or len(coordinates.angles) > MAX_ANGLES + 1:
        return None
    return Edit.single(Lemma(before, tuple(map(coordinates.cell, unpack(result))), ("transport",)), positions)
