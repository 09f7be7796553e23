"""Lemmas: what a search proposes and a checker confirms.

Up to a Clifford, a window is its *shape*: its commutation pattern, its signed linear dependencies and which
of its angles are equal. A shape is written in local coordinates, on one qubit per independent axis: the j-th
independent axis (generator) becomes X_j, times Z_i for each earlier generator i that it anticommutes with.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcr_egraph._pbc.angles import T_ANGLE, Angle
from mcr_egraph._pbc.pauli import Pauli, Span, product, set_bits
from mcr_egraph._pbc.rows import Rotation

MAX_RANK = 62  # generators of a lemma: a mask of them fits a word
MAX_ANGLES = 6  # distinct angles other than π/4 in a lemma: a form fits a word


class Cell(NamedTuple):
    """A rotation in local coordinates.

    Its angle is a linear form, written in base 256 with signed digits: digit 0 counts π/4, and digit j the
    window's j-th distinct other angle. Forms add and negate as the integers do.
    """

    axis: Pauli
    form: int = 1

    @property
    def is_clifford(self) -> bool:
        return -128 <= self.form < 128 and self.form % 2 == 0


def digits(form: int) -> Iterator[int]:
    while form:
        digit = (form + 128) % 256 - 128
        yield digit
        form = (form - digit) // 256


def cost(cells: Iterable[Cell]) -> int:
    return sum(not cell.is_clifford for cell in cells)


class Coordinates:
    """Translates a window's rotations, given in order, to cells and back."""

    def __init__(self, qubits: int) -> None:
        self.generators: list[Pauli] = []
        self.angles = [T_ANGLE]
        self._local: list[Pauli] = []
        self._span = Span()
        self._qubits = qubits

    def cell(self, rotation: Rotation) -> Cell:
        axis, angle = rotation
        if angle not in self.angles:
            self.angles.append(angle)
        return Cell(self.local(axis), 256 ** self.angles.index(angle))

    def local(self, axis: Pauli) -> Pauli:
        mask = self._span.add(axis.x | axis.z << self._qubits)
        if mask is not None:
            return product(self._local, mask).times(Pauli(), axis.phase - product(self.generators, mask).phase)
        earlier = sum(axis.anticommutes(other) << i for i, other in enumerate(self.generators))
        self._local.append(Pauli(1 << len(self.generators), earlier))
        self.generators.append(axis)
        return self._local[-1]

    def rotation(self, cell: Cell) -> Rotation:
        """The inverse of :meth:`cell`, for any cell in the span of the window."""
        local = product(self._local, cell.axis.x)
        if local.z != cell.axis.z:
            raise ValueError("an axis lies outside the span of the window")
        angle = Angle(0)
        for index, digit in enumerate(digits(cell.form)):
            angle = angle.plus(self.angles[index], digit)
        return Rotation(product(self.generators, cell.axis.x).times(Pauli(), cell.axis.phase - local.phase), angle)


@dataclass(frozen=True)
class Lemma:
    """The claim that two sequences of cells are one unitary, up to global phase."""

    before: tuple[Cell, ...]
    after: tuple[Cell, ...]
    rules: tuple[str, ...] = field(default=(), compare=False)  # what derived it

    @property
    def rank(self) -> int:
        return max(cell.axis.x for cell in self.before).bit_length()

    @property
    def change(self) -> int:
        """How many more non-Clifford rotations there are after than before."""
        return cost(self.after) - cost(self.before)

    @cached_property
    def packed(self) -> NDArray[np.int64]:
        """The form that kernels read, described in ``bits.pxd``."""
        generators: list[Pauli] = []
        words = [len(self.before), len(self.after)]
        commuting = not any(cell.axis.z for cell in self.before)
        for index, (axis, form) in enumerate(self.before + self.after):
            if index < len(self.before) and axis.x >> len(generators):
                generators.append(axis)
                words += axis.z, -1, form
            else:
                phase = 0 if commuting else product(generators, axis.x).phase
                words += axis.x, (axis.phase - phase) & 3, form
        return np.array(words, np.int64)


def unpack_shape(words: Sequence[int]) -> tuple[Cell, ...]:
    """The cells that triples of (mask, phase, form) stand for."""
    generators: list[Pauli] = []
    cells = []
    for mask, phase, form in zip(words[::3], words[1::3], words[2::3], strict=True):
        if phase < 0:
            generators.append(Pauli(1 << len(generators), mask))
        cells.append(Cell(generators[-1] if phase < 0 else product(generators, mask).times(Pauli(), phase), form))
    return tuple(cells)


def qubits_of(cells: Iterable[Cell]) -> int:
    return max((q + 1 for cell in cells for q in set_bits(cell.axis.x | cell.axis.z)), default=1)
