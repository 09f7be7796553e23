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
MAX_ANGLES = 6  # distinct angles other than π/4 in a lemma: an amount fits a word
FINE, FINE_PARTS = 256**7, 32  # the last digit of an amount counts so many parts of π/4
FINE_ANGLE = Angle(T_ANGLE.turns // FINE_PARTS)
_UNITS = [256**place for place in range(MAX_ANGLES + 1)]
_LONG = 500  # axes, from which all their masks are found at once

Add = Callable[[Angle, Angle, int], Angle]  # the first plus a multiple of the second


class Rotor(NamedTuple):
    """A rotation in local coordinates.

    Its angle is an *amount*: a number in base 256 with signed digits: digit 0 counts π/4, digit j the
    window's j-th distinct other angle, and digit 7 counts π/128. Amounts add and negate as the integers do.
    """

    axis: Pauli
    amount: int = 1

    @property
    def is_clifford(self) -> bool:
        return -128 <= self.amount < 128 and self.amount % 2 == 0


def digits(amount: int) -> Iterator[int]:
    while amount:
        digit = (amount + 128) % 256 - 128
        yield digit
        amount = (amount - digit) // 256


def normal(amount: int) -> int:
    """The same angle with 0 to 31 parts of π/4, and −3 to 4 whole ones."""
    whole = (amount + FINE // 2) // FINE // FINE_PARTS
    eighths = (amount + 128) % 256 - 128
    return amount - whole * FINE_PARTS * FINE - eighths + 4 - (4 - eighths - whole) % 8


def value_of(amount: int, angles: Sequence[Angle], add: Add = Angle.plus) -> Angle:
    """The angle that an amount stands for. `angles` are π/4 and the unknowns."""
    angle = Angle(0)
    for index, digit in enumerate(digits(amount)):
        if digit:
            angle = add(angle, FINE_ANGLE if index == MAX_ANGLES + 1 else angles[index], digit)
    return angle


def cost(rotors: Iterable[Rotor]) -> int:
    return sum(not rotor.is_clifford for rotor in rotors)


class Coordinates:
    """Translates a window's rotations, given in order, to rotors and back."""

    def __init__(self, qubits: int) -> None:
        self.generators: list[Pauli] = []
        self.angles = [T_ANGLE]
        self._local: list[Pauli] = []
        self._span = Span()
        self._qubits = qubits

    def rotor(self, rotation: Rotation) -> Rotor:
        return self.rotors([rotation])[0]

    def rotors(self, rotations: Sequence[Rotation]) -> tuple[Rotor, ...]:
        """Far faster for a long window than one call of :meth:`rotor` for each."""
        axes = self._locals([rotation.axis for rotation in rotations])
        return tuple(Rotor(axis, self._amount(rotation.angle)) for axis, rotation in zip(axes, rotations, strict=True))

    def local(self, axis: Pauli) -> Pauli:
        return self._locals([axis])[0]

    def _amount(self, angle: Angle) -> int:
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

    def rotation(self, rotor: Rotor, add: Add = Angle.plus) -> Rotation:
        """The inverse of :meth:`rotor`, for any rotor in the span of the window."""
        return self.rotations([rotor], add)[0]

    def rotations(self, rotors: Sequence[Rotor], add: Add = Angle.plus) -> list[Rotation]:
        masks = [rotor.axis.x for rotor in rotors]
        if max(masks, default=0) >> len(self.generators):
            raise ValueError("an axis lies outside the span of the window")
        result = []
        for (axis, amount), local, plain in zip(
            rotors, products(self._local, masks), products(self.generators, masks), strict=True
        ):
            if local.z != axis.z:
                raise ValueError("an axis lies outside the span of the window")
            result.append(Rotation(plain.times(Pauli(), axis.phase - local.phase), self.angle(amount, add)))
        return result

    def angle(self, amount: int, add: Add = Angle.plus) -> Angle:
        return value_of(amount, self.angles, add)


@dataclass(frozen=True)
class Lemma:
    """The claim that two sequences of rotors are one unitary, up to global phase.

    Each unknown angle is the whole amount of some rotor `before`, and the first such rotors come in the order of the
    unknowns. Any other amount there relates the window's angles.

    Attributes:
        rules: What derived it.
        witnesses: More generators, after those of `before`, which `after` may use. The lemma holds for any axes that
            commute as these do.
    """

    before: tuple[Rotor, ...]
    after: tuple[Rotor, ...]
    rules: tuple[str, ...] = field(default=(), compare=False)
    witnesses: tuple[Pauli, ...] = ()

    @property
    def rank(self) -> int:
        return max(rotor.axis.x for rotor in self.before).bit_length()

    @cached_property
    def is_plain(self) -> bool:
        """Whether it asks no more of the angles than that some are π/4, and some equal."""
        return all(amount in _UNITS for _, amount in self.before)

    def unknowns(self, angles: Sequence[Angle], add: Add = Angle.plus) -> list[Angle] | None:
        """π/4 and the unknown angles, in a window whose rotations have these angles. None if they do not fit."""
        values = [T_ANGLE]
        for rotor, angle in zip(self.before, angles, strict=True):
            if rotor.amount in _UNITS[len(values) :][:1]:
                values.append(angle)
        for rotor, angle in zip(self.before, angles, strict=True):
            if (value := value_of(rotor.amount, values, add)) != angle and any(add(value, angle, -1)):
                return None
        return values

    @property
    def change(self) -> int:
        """How many more non-Clifford rotations there are after than before."""
        return cost(self.after) - cost(self.before)

    @cached_property
    def packed(self) -> NDArray[np.int64]:
        """The words that kernels read, described in ``bits.pxd``.

        A rotor there holds the first word of its mask. Beyond rank 64, the other words follow the last rotor, equally
        many for each.
        """
        generators: list[Pauli] = []
        masks, rest = [], []
        commuting = not any(rotor.axis.z for rotor in self.before)
        for index, (axis, amount) in enumerate(self.before + self.after):
            if index < len(self.before) and axis.x >> len(generators):
                generators.append(axis)
                masks.append(axis.z)
                rest.append((-1, amount))
            else:
                masks.append(axis.x)
                rest.append(((axis.phase - (0 if commuting else product(generators, axis.x).phase)) & 3, amount))
        if max(masks) >> len(generators):
            raise ValueError("an axis lies outside the span of the window")
        words = as_words(masks, len(generators)).astype(np.int64)
        rotors = np.column_stack([words[:, 0], np.array(rest, np.int64)])
        return np.concatenate([[len(self.before), len(self.after)], rotors.ravel(), words[:, 1:].ravel()])


def unpack_shape(words: Sequence[int]) -> tuple[Rotor, ...]:
    """The rotors that triples of (mask, phase, amount) stand for."""
    generators: list[Pauli] = []
    rotors = []
    for mask, phase, amount in zip(words[::3], words[1::3], words[2::3], strict=True):
        if phase < 0:
            generators.append(Pauli(1 << len(generators), mask))
        rotors.append(Rotor(generators[-1] if phase < 0 else product(generators, mask).times(Pauli(), phase), amount))
    return tuple(rotors)


def qubits_of(rotors: Iterable[Rotor]) -> int:
    return max((rotor.axis.x | rotor.axis.z | 1 for rotor in rotors), default=1).bit_length()
