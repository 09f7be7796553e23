"""Finds the left side of a rule among rotations: in any order of those that commute, and in any Clifford form.

The search sees no signs. It follows the guards, looks products up by their axis, and tries with and without a quarter
turn split off each rotation that could turn a later one. :func:`instantiate` then settles signs and angles.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from mcr_egraph._egraph.angle_cases import angle_cases
from mcr_egraph._egraph.forms import instantiate
from mcr_egraph._egraph.rule import Rule
from mcr_egraph._egraph.structure import structure_of
from mcr_egraph._gf2.elimination import Span
from mcr_egraph._gf2.matrices import combination, set_bits
from mcr_egraph._pbc.angles import BLOCKER_REST, T_ANGLE
from mcr_egraph._pbc.lemma import Lemma, Rotor, qubits_of
from mcr_egraph._pbc.rows import Rotation

LOOK_WORK, LEMMA_WORK = 1_500, 150_000  # of Python, for a candidate and for a whole window


class Found(NamedTuple):
    members: tuple[int, ...]  # positions, in the order of the lemma
    lemma: Lemma


class Index:
    """Some hundreds of rotations, and blockers. A set of them is a bit mask.

    Attributes:
        entries: For each, the bits of its axis, above the mask of those that it anticommutes with. Both are linear.
        before, after: All that must precede, and follow, each.
        work: What the searches have done. They end once it passes `limit`.
    """

    def __init__(self, rotations: Sequence[Rotation], hops: bool, limit: int) -> None:
        self.rotations, self.hops, self.limit = rotations, hops, limit
        count, qubits = len(rotations), qubits_of(Rotor(axis) for axis, _ in rotations)
        self.count, self.work = count, 4 * count * LOOK_WORK
        columns = [0] * 2 * qubits
        self.places: dict[int, int] = defaultdict(int)
        for at, (axis, _) in enumerate(rotations):
            self.places[axis.x | axis.z << qubits] |= 1 << at
            for bit in set_bits(axis.z | axis.x << qubits):
                columns[bit] |= 1 << at
        vectors = [axis.x | axis.z << qubits for axis, _ in rotations]
        self.entries = [vector << count | combination(columns, vector) for vector in vectors]
        self.usable = sum((angle.rest != BLOCKER_REST) << at for at, (_, angle) in enumerate(rotations))
        self.ts = sum((angle == T_ANGLE) << at for at, (_, angle) in enumerate(rotations))
        self.before, self.after = [0] * count, [0] * count
        ordered = [(entry if hops else -1) & (1 << count) - 1 for entry in self.entries]
        for at in range(count):
            while missing := ordered[at] & (1 << at) - 1 & ~self.before[at]:
                self.before[at] |= self.before[missing.bit_length() - 1] | 1 << missing.bit_length() - 1
        for at in reversed(range(count)):
            while missing := ordered[at] & -2 << at & ~self.after[at]:
                self.after[at] |= self.after[(missing & -missing).bit_length() - 1] | missing & -missing

    @property
    def spent(self) -> bool:
        return self.work > self.limit


class _Step(NamedTuple):
    """How to find one rotor. Masks are of the generators that the earlier steps found."""

    rotor: int
    factors: int | None  # None for a new generator
    anticommuting: int
    commuting: int
    turns: bool  # whether a Clifford that is split off it can turn a later rotor
    is_t: bool | None


@lru_cache(maxsize=1024)
def _steps(rule: Rule, hops: bool) -> list[_Step]:
    """An order that commutation allows, in which products come as early as they can."""
    axes, relations = structure_of(rule)
    cases, left = angle_cases(rule).amounts, list(range(rule.size))
    generators: list[int] = []
    steps = []

    def factors(rotors: list[int], others: list[int]) -> list[int | None]:
        span = Span()
        for rotor in rotors:
            span.add(axes[rotor])
        masks = [span.add(axes[other]) for other in others]
        return [None if mask is None or mask >> len(rotors) else mask for mask in masks]

    def merit(rotor: int) -> tuple[bool, int, bool]:
        if factors(generators, [rotor]) != [None]:
            return True, 0, False
        brought = sum(mask is not None for mask in factors([*generators, rotor], left))
        return False, brought, any(relations[other, rotor] for other in generators)

    while left:
        free = [rotor for at, rotor in enumerate(left) if all(relations[other, rotor] == 0 for other in left[:at])]
        left.remove(rotor := max(free, key=merit) if hops else left[0])
        known = [relations[other, rotor] for other in generators]
        masks = (sum((each == kind) << at for at, each in enumerate(known)) for kind in (1, 0))
        turns = not rule.as_written and any(relations[rotor, other] != 0 for other in left)
        is_t = all(abs(case[rotor]) < 8 for case in cases) or None
        steps.append(_Step(rotor, *factors(generators, [rotor]), *masks, turns, is_t))  # type: ignore[call-arg,arg-type]
        generators += [rotor] * (steps[-1].factors is None)
    return steps


def matches(rule: Rule, index: Index, roots: int = -1) -> Iterator[Found]:
    """The windows where a rewrite applies, and whose search starts at one of the `roots`."""
    steps, seen, members = _steps(rule, index.hops), set(), [0] * rule.size
    entries, count = index.entries, index.count

    def extend(depth: int, images: list[int], taken: int, earlier: int, later: int) -> Iterator[tuple[int, ...]]:
        """`images` are the entries that the rule's generators have for the rotations still to come."""
        if depth == len(steps):
            yield tuple(members)
            return
        rotor, factors, anticommuting, commuting, turns, is_t = steps[depth]
        options = (index.ts if is_t else index.usable) & ~taken & ~earlier & (-1 if depth else roots)
        if factors is not None:
            options &= index.places.get(combination(images, factors) >> count, 0)
        for at, image in enumerate(images if factors is None else ()):
            options &= image if anticommuting >> at & 1 else ~image if commuting >> at & 1 else -1
        for at in set_bits(options):
            index.work += LOOK_WORK
            if index.before[at] & later & ~taken or index.spent:
                continue
            members[rotor], own = at, [*images, entries[at]] if factors is None else images
            rest = taken | 1 << at, earlier | index.before[at], later | index.after[at]
            yield from extend(depth + 1, own, *rest)
            if turns and (turned := [image ^ entries[at] if image >> at & 1 else image for image in own]) != own:
                yield from extend(depth + 1, turned, *rest)

    for window in extend(0, [], 0, 0, 0):
        if window not in seen:
            seen.add(window)
            index.work += LEMMA_WORK
            if lemma := instantiate(rule, [index.rotations[at] for at in window]):
                yield Found(window, lemma)
