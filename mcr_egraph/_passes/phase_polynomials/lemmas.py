"""Turns what TODD proposes into lemmas, which pass the same checks as any rewrite."""

from collections.abc import Iterable

from mcr_egraph._passes.phase_polynomials.cubic import bit_matrix, masks_of, symmetric_factors
from mcr_egraph._pbc.edits import Edit
from mcr_egraph._pbc.lemma import Cell, Coordinates, Lemma
from mcr_egraph._pbc.pauli import Pauli
from mcr_egraph._pbc.rows import Rows, unpack, width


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
    bits = bit_matrix([cell.axis.x for cell in cells], rank)
    square = (bits.T * [1 - cell.axis.sign for cell in cells]) @ bits // 2  # in quarter turns
    quarters = symmetric_factors(masks_of(square))
    halves = (square.diagonal() - bit_matrix(quarters, rank).sum(axis=0)) >> 1
    return [Cell(Pauli(x), 2) for x in quarters] + [Cell(Pauli(x), 4) for x in masks_of(halves[None]) if x]
