"""Terms: sequences of rotors, which the e-graph takes as equal if they differ only by a Clifford at the end."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from mcr_egraph._gf2.elimination import Span
from mcr_egraph._pbc.angles import T_ANGLE, Angle
from mcr_egraph._pbc.lemma import FINE, MAX_ANGLES, Lemma, Rotor, digits, normal, value_of
from mcr_egraph._pbc.pauli import Pauli, product
from mcr_egraph._pbc.rows import Rotation

Term = tuple[Rotor, ...]
BASE = 256  # of an amount's digits
ANGLES = BASE // 2  # a positive amount from here on holds an unknown angle, and one below counts π/4
UNRELATED = (T_ANGLE, *(Angle(BASE**place) for place in range(MAX_ANGLES)))  # no amount of these is a Clifford


class Settled(NamedTuple):
    """Rotations, none of them Clifford and each by a positive angle, then Clifford ones."""

    term: Term
    cliffords: Term


def settled(rotors: Iterable[Rotor], all_plus: bool = False) -> Settled:
    """Move the Cliffords to the end. With `all_plus`, also split one off each T that has a minus sign."""
    term: list[Rotor] = []
    pushed: list[Rotor] = []
    for axis, amount in rotors:
        for clifford in pushed:
            axis = axis.after_push(clifford.axis, clifford.amount // 2)
        if axis.sign == 2 if all_plus and abs(amount) < ANGLES else amount < 0:
            axis, amount = -axis, -amount
        if not any(axis.unsigned):
            continue
        if amount < ANGLES:
            if amount // 2 % 4:
                pushed.append(Rotor(axis, amount // 2 % 4 * 2))
            amount %= 2
        if amount:
            term.append(Rotor(axis, amount))
    return Settled(tuple(term), tuple(reversed(pushed)))


def substituted(amount: int, units: Sequence[int]) -> int:
    """With the given amounts in place of the unknowns. The first stands for π/4, and is 1."""
    total = 0
    for place, digit in enumerate(digits(amount)):
        for _ in range(abs(digit)):  # one at a time, so that no digit overflows
            total = normal(total + (FINE if BASE**place == FINE else units[place]) * (1 if digit > 0 else -1))
    return total


def placed(lemma: Lemma, window: Sequence[Rotor]) -> Term:
    """The other side of a lemma, in the coordinates of the rotors that it is applied to."""
    own: list[Pauli] = []  # the generators, in the lemma and in the window
    theirs: list[Pauli] = []
    units = [1]
    for (axis, amount), rotor in zip(lemma.before, window, strict=True):
        if axis.x >> len(own):
            own.append(axis)
            theirs.append(rotor.axis)
        units += [rotor.amount] * (amount == BASE ** len(units) < FINE)
    return tuple(
        Rotor(
            product(theirs, axis.x).times(Pauli(), axis.phase - product(own, axis.x).phase), substituted(amount, units)
        )
        for axis, amount in lemma.after
    )


def rotations_of(rotors: Iterable[Rotor], angles: Sequence[Angle] = UNRELATED) -> list[Rotation]:
    return [Rotation(axis, T_ANGLE if amount == 1 else value_of(amount, angles)) for axis, amount in rotors]


def inverse(rotors: Sequence[Rotor]) -> Term:
    return tuple(Rotor(-axis, amount) for axis, amount in reversed(rotors))


def in_layers(rotors: Iterable[Rotor]) -> Term:
    """The one order that all commuted terms share: by T layer, then by value."""
    placed: list[tuple[int, Rotor]] = []
    for rotor in rotors:
        crosses = rotor.axis.anticommutes
        placed.append((max((depth + 1 for depth, other in placed if crosses(other.axis)), default=0), rotor))
    return tuple(rotor for _, rotor in sorted(placed))


def up_to_clifford(rotors: Iterable[Rotor]) -> Term:
    """What all terms share that differ only in their order and in where Cliffords were split off."""
    return in_layers(settled(rotors, all_plus=True).term)


def can_merge(rotors: Sequence[Rotor]) -> bool:
    """Whether two rotations on one axis have nothing between them that anticommutes."""
    for i, first in enumerate(rotors):
        for second in rotors[i + 1 :]:
            if first.axis.anticommutes(second.axis):
                break
            if first.axis.unsigned == second.axis.unsigned:
                return True
    return False


@lru_cache(maxsize=1 << 14)
def as_lemma(before: Term, after: Term, *rules: str) -> Lemma | None:
    """An equation in the coordinates of its left side, or None if the right one has axes or angles of its own."""
    span, qubits = Span(), max((rotor.axis.x | rotor.axis.z for rotor in (*before, *after)), default=0).bit_length()
    old: list[Pauli] = []  # the generators, as they are given and in the new coordinates
    new: list[Pauli] = []
    units, rotors = [0], []
    for index, (axis, amount) in enumerate((*before, *after)):
        mask = span.add(axis.x | axis.z << qubits)
        parts = [(place, digit) for place, digit in enumerate(digits(amount)) if digit]
        fresh = [place for place, _ in parts if place not in units and BASE**place != FINE]
        if index >= len(before) and (mask is None or fresh):
            return None
        if mask is None:
            mask = 1 << len(old)
            new.append(Pauli(mask, sum(axis.anticommutes(other) << at for at, other in enumerate(old))))
            old.append(axis)
        units += fresh
        local = product(new, mask).times(Pauli(), axis.phase - product(old, mask).phase)
        own = (digit * BASE ** (units.index(place) if place in units else place) for place, digit in parts)
        rotors.append(Rotor(local, sum(own)))
    return Lemma(tuple(rotors[: len(before)]), tuple(rotors[len(before) :]), rules) if before else None


def is_shape(rotors: Iterable[Rotor]) -> bool:
    """Whether each angle is π/4 or a single unknown, as in a circuit."""
    return all(
        rotor.amount > 0 and rotor.amount != FINE and sum(map(abs, digits(rotor.amount))) == 1 for rotor in rotors
    )
