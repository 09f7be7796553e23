"""Terms: sequences of cells, which the e-graph takes as equal if they differ only by a Clifford at the end."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from mcr_egraph._pbc.lemma import Cell, Coordinates, Lemma, digits, qubits_of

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


def as_lemma(before: Sequence[Cell], after: Sequence[Cell], *rules: str) -> Lemma | None:
    """An equation in the coordinates of its left side, or None if the right one has axes or angles of its own."""
    coordinates = Coordinates(qubits_of([*before, *after]))
    axes = [coordinates.local(cell.axis) for cell in before]
    units = list(dict.fromkeys([0, *(at for cell in before for at, digit in enumerate(digits(cell.form)) if digit)]))
    rank = len(coordinates.generators)
    axes += [coordinates.local(cell.axis) for cell in after]
    parts = [[(at, digit) for at, digit in enumerate(digits(cell.form)) if digit] for cell in (*before, *after)]
    if not before or len(coordinates.generators) > rank or any(at not in units for part in parts for at, _ in part):
        return None
    forms = (sum(digit * BASE ** units.index(at) for at, digit in part) for part in parts)
    cells = tuple(map(Cell, axes, forms))
    return Lemma(cells[: len(before)], cells[len(before) :], rules)


def is_shape(cells: Iterable[Cell]) -> bool:
    """Whether each angle is π/4 or a single unknown, as in a circuit."""
    return all(cell.form > 0 and sum(map(abs, digits(cell.form))) == 1 for cell in cells)
