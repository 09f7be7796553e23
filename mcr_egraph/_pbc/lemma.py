"""Lemmas: what a search proposes and a checker confirms.

Up to a Clifford, a window is its *shape*: its commutation pattern, its signed linear dependencies and which
of its angles are equal. A shape is written in local coordinates, on one qubit per independent axis: the j-th
independent axis (generator) becomes X_j, times Z_i for each earlier generator i that it anticommutes with.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcr_egraph._gf2.elimination import Span, expressed
from mcr_egraph._gf2.matrices import as_words
from mcr_egraph._pbc.angles import T_ANGLE, Angle
from mcr_egraph._pbc.pauli import Pauli, product, products
from mcr_egraph._pbc.rows import Rotation

MAX_RANK = 62  # of a shape whose masks fit one signed word each; a lemma may have any rank
MAX_ANGLES = 6  # distinct angles other than π/4 in a lemma: a form fits a word
_LONG = 500  # axes, from which all their masks are found at once

Add = Callable[[Angle, Angle, int], Angle]  # the first plus a multiple of the second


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
        return self.cells([rotation])[0]

    def cells(self, rotations: Sequence[Rotation]) -> tuple[Cell, ...]:
        """Far faster for a long window than one call of :meth:`cell` for each."""
        axes = self._locals([rotation.axis for rotation in rotations])
        return tuple(Cell(axis, self._form(rotation.angle)) for axis, rotation in zip(axes, rotations, strict=True))

    def local(self, axis: Pauli) -> Pauli:
        return self._locals([axis])[0]

    def _form(self, angle: Angle) -> int:
        if angle not in self.angles:
            self.angles.append(angle)
        return int(256 ** self.angles.index(angle))

    def _locals(self, axes: list[Pauli]) -> list[Pauli]:
        if len(axes) < _LONG:
            masks = [self._mask(axis) for axis in axes]
        else:
            known = len(self.generators)
            indices, masks = expressed([axis.x | axis.z << self._qubits for axis in self.generators + axes])
            del masks[:known]
            for index in indices[known:]:
                self._mask(axes[index - known])
        return [
            Pauli(local.x, local.z, (local.phase + axis.phase - plain.phase) & 3)
            for axis, local, plain in zip(
                axes, products(self._local, masks), products(self.generators, masks), strict=True
            )
        ]

    def _mask(self, axis: Pauli) -> int:
        """The generators whose product is the axis up to a phase, after making it one if there are none."""
        mask = self._span.add(axis.x | axis.z << self._qubits)
        if mask is None:
            mask = 1 << len(self.generators)
            self._local.append(Pauli(mask, sum(axis.anticommutes(g) << i for i, g in enumerate(self.generators))))
            self.generators.append(axis)
        return mask

    def rotation(self, cell: Cell, add: Add = Angle.plus) -> Rotation:
        """The inverse of :meth:`cell`, for any cell in the span of the window."""
        return self.rotations([cell], add)[0]

    def rotations(self, cells: Sequence[Cell], add: Add = Angle.plus) -> list[Rotation]:
        masks = [cell.axis.x for cell in cells]
        if max(masks, default=0) >> len(self.generators):
            raise ValueError("an axis lies outside the span of the window")
        result = []
        for (axis, form), local, plain in zip(
            cells, products(self._local, masks), products(self.generators, masks), strict=True
        ):
            if local.z != axis.z:
                raise ValueError("an axis lies outside the span of the window")
            result.append(Rotation(plain.times(Pauli(), axis.phase - local.phase), self.angle(form, add)))
        return result

    def angle(self, form: int, add: Add = Angle.plus) -> Angle:
        angle = Angle(0)
        for index, digit in enumerate(digits(form)):
            angle = add(angle, self.angles[index], digit)
        return angle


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
        """The form that kernels read, described in ``bits.pxd``.

        A cell there holds the first word of its mask. Beyond rank 64, the other words follow the last cell, equally
        many for each.
        """
        generators: list[Pauli] = []
        masks, rest = [], []
        commuting = not any(cell.axis.z for cell in self.before)
        for index, (axis, form) in enumerate(self.before + self.after):
            if index < len(self.before) and axis.x >> len(generators):
                generators.append(axis)
                masks.append(axis.z)
                rest.append((-1, form))
            else:
                masks.append(axis.x)
                rest.append(((axis.phase - (0 if commuting else product(generators, axis.x).phase)) & 3, form))
        if max(masks) >> len(generators):
            raise ValueError("an axis lies outside the span of the window")
        words = as_words(masks, len(generators)).astype(np.int64)
        cells = np.column_stack([words[:, 0], np.array(rest, np.int64)])
        return np.concatenate([[len(self.before), len(self.after)], cells.ravel(), words[:, 1:].ravel()])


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
    return max((cell.axis.x | cell.axis.z | 1 for cell in cells), default=1).bit_length()
