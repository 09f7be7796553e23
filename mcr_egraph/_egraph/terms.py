"""Terms: sequences of cells, which the e-graph takes as equal if they differ only by a Clifford at the end."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from mcr_egraph._gf2.elimination import Span
from mcr_egraph._pbc.lemma import Cell, Lemma, digits
from mcr_egraph._pbc.pauli import Pauli, product

Term = tuple[Cell, ...]
BASE = 256  # of a form's digits
ANGLES = BASE // 2  # a positive form from here on holds an unknown angle, and one below counts π/4


class Settled(NamedTuple):
    """Rotations, none of them Clifford and each by a positive angle, then Clifford ones."""

    term: Term
    cliffords: Term


def settled(cells: Iterable[Cell], all_plus: bool = False) -> Settled:
    """Move the Cliffords to the end. With `all_plus`, also split one off each T that has a minus sign."""
    term: list[Cell] = []
    pushed: list[Cell] = []
    for axis, form in cells:
        for clifford in pushed:
            axis = axis.after_push(clifford.axis, clifford.form // 2)
        if axis.sign == 2 if all_plus and abs(form) < ANGLES else form < 0:
            axis, form = -axis, -form
        if not any(axis.unsigned):
            continue
        if form < ANGLES:
            if form // 2 % 4:
                pushed.append(Cell(axis, form // 2 % 4 * 2))
            form %= 2
        if form:
            term.append(Cell(axis, form))
    return Settled(tuple(term), tuple(reversed(pushed)))


def inverse(cells: Sequence[Cell]) -> Term:
    return tuple(Cell(-axis, form) for axis, form in reversed(cells))


def in_layers(cells: Iterable[Cell]) -> Term:
    """The one order that all commuted forms share: by T layer, then by value."""
    placed: list[tuple[int, Cell]] = []
    for cell in cells:
        crosses = cell.axis.anticommutes
        placed.append((max((depth + 1 for depth, other in placed if crosses(other.axis)), default=0), cell))
    return tuple(cell for _, cell in sorted(placed))


def up_to_clifford(cells: Iterable[Cell]) -> Term:
    """What all forms share that differ only in their order and in where Cliffords were split off."""
    return in_layers(settled(cells, all_plus=True).term)


def can_merge(cells: Sequence[Cell]) -> bool:
    """Whether two rotations on one axis have nothing between them that anticommutes."""
    for i, first in enumerate(cells):
        for second in cells[i + 1 :]:
            if first.axis.anticommutes(second.axis):
                break
            if first.axis.unsigned == second.axis.unsigned:
                return True
    return False


@lru_cache(maxsize=1 << 14)
def as_lemma(before: Term, after: Term, *rules: str) -> Lemma | None:
    """An equation in the coordinates of its left side, or None if the right one has axes or angles of its own."""
    span, qubits = Span(), max((cell.axis.x | cell.axis.z for cell in (*before, *after)), default=0).bit_length()
    old: list[Pauli] = []  # the generators, as they are given and in the new coordinates
    new: list[Pauli] = []
    units, cells = [0], []
    for index, (axis, form) in enumerate((*before, *after)):
        mask = span.add(axis.x | axis.z << qubits)
        parts = [(place, digit) for place, digit in enumerate(digits(form)) if digit]
        fresh = [place for place, _ in parts if place not in units]
        if index >= len(before) and (mask is None or fresh):
            return None
        if mask is None:
            mask = 1 << len(old)
            new.append(Pauli(mask, sum(axis.anticommutes(other) << at for at, other in enumerate(old))))
            old.append(axis)
        units += fresh
        local = product(new, mask).times(Pauli(), axis.phase - product(old, mask).phase)
        cells.append(Cell(local, sum(digit * BASE ** units.index(place) for place, digit in parts)))
    return Lemma(tuple(cells[: len(before)]), tuple(cells[len(before) :]), rules) if before else None


def is_shape(cells: Iterable[Cell]) -> bool:
    """Whether each angle is π/4 or a single unknown, as in a circuit."""
    return all(cell.form > 0 and sum(map(abs, digits(cell.form))) == 1 for cell in cells)
