"""Makes steps by a short lemma quickly, once ``apply_step`` has proved that lemma at its first use.

The generators of a lemma obey no relation but their pattern of commutation. So the lemma holds for any axes with
that pattern, and for any angles: a later step need only compare the pattern, the products and the equal angles.
"""

from functools import cache
from itertools import combinations
from typing import NamedTuple

from mcr_egraph._checker.step import apply_step, bystanders, settle_in_place
from mcr_egraph._checker.sweep import ZERO, Frame, as_rotation
from mcr_egraph._gf2.matrices import combination
from mcr_egraph._pbc.angles import BLOCKER_REST, T_ANGLE, Angle
from mcr_egraph._pbc.lemma import FINE, Add, Lemma, digits
from mcr_egraph._pbc.pauli import Pauli, product
from mcr_egraph._pbc.rows import Rotation

MAX_MEMBERS = 64  # a plan lists pairs of them
_ONLY_T = [T_ANGLE]


class _Plan(NamedTuple):
    """A lemma in terms of the members of its window. A mask and a power of i stand for a product of their axes."""

    kinds: list[int]  # for each member, the digit of its angle
    firsts: list[int]  # for each digit from 1, the first member that has it
    pattern: list[tuple[int, int, bool]]  # each two generators, and whether they anticommute
    ordered: list[tuple[int, int]]  # the members that anticommute
    relations: list[tuple[int, int, int]]  # each other member, as a product
    results: list[int | tuple[int, int, int]]  # a member, or a product and an amount
    plain: tuple[Angle, ...]  # the angles of the members, if all are π/4


class Planner:
    """Makes steps as ``apply_step`` does, which also gets each step that does not fit its plan."""

    def __init__(self, add: Add) -> None:
        self._add = add
        self._plans: dict[int, tuple[Lemma, _Plan | None]] = {}  # by identity, since a lemma is slow to hash

    def apply(self, rotations: list[Rotation], frame: Frame, line: int, lemma: Lemma, positions: list[int]) -> None:
        known = self._plans.get(id(lemma))
        if not (known and known[1] and self._made(known[1], rotations, frame, positions)):
            apply_step(rotations, frame, line, lemma, positions, self._add)
            self._plans[id(lemma)] = (lemma, known[1] or _plan(lemma)) if known else (lemma, None)

    def _made(self, plan: _Plan, rotations: list[Rotation], frame: Frame, positions: list[int]) -> bool:
        kinds, firsts, pattern, ordered, relations, results, plain = plan
        rising = sorted(positions)
        low, high = rising[0], rising[-1] + 1
        if high > len(rotations) or not len(positions) == len(set(positions)) == len(kinds):
            return False
        window = [rotations[position] for position in positions]
        axes, found = zip(*window)  # noqa: B905
        angles = [T_ANGLE, *(found[member] for member in firsts)] if firsts else _ONLY_T
        if found != (plain or tuple(angles[kind] for kind in kinds)):
            return False
        if firsts and any(angle.rest == BLOCKER_REST for angle in angles):
            return False
        for i, j, odd in pattern:
            (x, z, _), (a, b, _) = axes[i], axes[j]
            if (a & z ^ b & x).bit_count() & 1 != odd:
                return False
        for i, j in ordered if positions != rising else ():
            if positions[i] > positions[j]:
                return False
        for member, mask, phase in relations:
            if product(axes, mask, phase) != axes[member]:
                return False
        sides = bystanders(rotations, positions, low, high) if high - low > len(kinds) else ([], [])
        if sides is None:
            return False
        new, unsettled = sides[0], []
        for result in results:
            if isinstance(result, int):
                new.append(window[result])
                continue
            mask, phase, amount = result
            if amount != 1:
                unsettled.append(low + len(new))
            angle = T_ANGLE if amount == 1 else self._angle(amount, angles)
            new.append(as_rotation((product(axes, mask, phase), angle)))
        rotations[low:high] = new + sides[1]
        for at in reversed(unsettled):
            settle_in_place(rotations, at, frame, ZERO)
        return True

    def _angle(self, amount: int, angles: list[Angle]) -> Angle:
        if -128 <= amount < 128:
            return _eighths(amount)
        angle = ZERO
        for index, digit in enumerate(digits(amount)):
            angle = self._add(angle, angles[index], digit) if index else _eighths(digit)
        return angle


@cache
def _eighths(count: int) -> Angle:
    return ZERO.plus(T_ANGLE, count)


def _plan(lemma: Lemma) -> _Plan | None:
    """Of a true lemma whose left side is the shape of a window. None if it is long, or more than a plan holds."""
    before, after = lemma.before, lemma.after
    if len(before) > MAX_MEMBERS or not lemma.is_plain or any(abs(amount) > FINE // 2 for _, amount in after):
        return None
    axes = [rotor.axis for rotor in before]
    generators: list[int] = []
    for member, axis in enumerate(axes):
        if axis.x >> len(generators):
            generators.append(member)
    units = [1 << member for member in generators]

    def as_product(axis: Pauli) -> tuple[int, int]:
        mask = combination(units, axis.x & (1 << len(units)) - 1)
        return mask, axis.phase - product(axes, mask).phase & 3

    if any(product(axes, *as_product(axis)) != axis for axis, _ in after):
        return None
    kinds = [amount.bit_length() // 8 for _, amount in before]
    return _Plan(
        kinds,
        [kinds.index(kind) for kind in range(1, max(kinds) + 1)],
        [(i, j, axes[i].anticommutes(axes[j])) for i, j in combinations(generators, 2)],
        [(i, j) for i, j in combinations(range(len(axes)), 2) if axes[i].anticommutes(axes[j])],
        [(member, *as_product(axis)) for member, axis in enumerate(axes) if member not in generators],
        [before.index(rotor) if rotor in before else (*as_product(rotor.axis), rotor.amount) for rotor in after],
        () if any(kinds) else (T_ANGLE,) * len(kinds),
    )
