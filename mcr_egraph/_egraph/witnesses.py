"""Applies a rule that has witnesses: finds its left side, and solves its guards for axes on the same qubits."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import chain, islice
from typing import NamedTuple

from mcr_egraph._egraph.angle_cases import angle_cases
from mcr_egraph._egraph.forms import instantiate
from mcr_egraph._egraph.matching import LEMMA_WORK, LOOK_WORK, Index, matches
from mcr_egraph._egraph.rule import Rule, evaluate, factors, last_rotor
from mcr_egraph._egraph.terms import ANGLES, Term, placed
from mcr_egraph._gf2.elimination import Span, solve
from mcr_egraph._gf2.matrices import set_bits, transposed
from mcr_egraph._pbc.angles import T_TURNS, Angle
from mcr_egraph._pbc.lemma import Lemma, Rotor, qubits_of
from mcr_egraph._pbc.pauli import Pauli

TRIED = 16  # axes for one witness, where the first leaves none for a later one
UNUSED = -1  # the age of a rotation that is to stay as it is


class Placement(NamedTuple):
    members: tuple[int, ...]  # positions, in the order of the lemma
    lemma: Lemma
    witnesses: tuple[Pauli, ...] = ()  # an axis for each of the lemma's


def placements(rule: Rule, index: Index, ages: Sequence[int], hints: Sequence[Pauli] = ()) -> Iterator[Placement]:
    """The matches among the rotations of the least ages first, which keeps the results of a rule apart.

    Each comes with witnesses that commute with as many other rotations as they can, and then with those of the
    `hints` that fit. The index serves no other search until this one has ended.
    """
    qubits = qubits_of(map(Rotor, [*(axis for axis, _ in index.rotations), *hints]))
    for members, left in _left_sides(rule, index, ages):
        window = [index.rotations[at] for at in members]
        pattern = placed(left, [Rotor(axis, 0) for axis, _ in window])[: rule.size]
        nearest = sorted(range(index.count), key=lambda at: min(abs(at - member) for member in members))
        others = [index.rotations[at].axis for at in nearest]
        index.work += LEMMA_WORK + (index.count + len(hints)) * LOOK_WORK
        own = islice(_witnesses(rule, pattern, others, qubits, None), 1)
        for axes in chain(own, _witnesses(rule, pattern, others, qubits, hints) if hints else ()):
            index.work += LEMMA_WORK
            if index.spent:
                return
            if lemma := instantiate(rule, window, axes):
                span = Span()
                for axis, _ in window:
                    span.add(_vector(axis, qubits))
                yield Placement(members, lemma, tuple(a for a in axes if span.add(_vector(a, qubits)) is None))


def result_of(lemma: Lemma, window: Term, witnesses: Sequence[Pauli]) -> Term:
    """The other side of a lemma, in the coordinates of a window and its witnesses."""
    whole = replace(lemma, before=(*lemma.before, *(Rotor(axis, 0) for axis in lemma.witnesses)))
    return placed(whole, [*window, *(Rotor(axis, 0) for axis in witnesses)])


def equals(angles: Sequence[Angle]) -> list[int]:
    """The masks of the angles that are equal up to sign and quarter turns, but for the multiples of π/4."""
    masks: dict[object, int] = defaultdict(int)
    for at, angle in enumerate(angles):
        if angle.symbolic:
            masks[frozenset((turns % (2 * T_TURNS), rest) for turns, rest in (angle, angle.scaled(-1)))] |= 1 << at
        elif angle.eighths is None:
            masks[f"{abs(math.remainder(angle.radians, math.pi / 2)):.8g}"] |= 1 << at
    return list(masks.values())


@lru_cache(maxsize=1024)
def _left_side(rule: Rule) -> Rule:
    """The rule that leaves this one's left side as it is. Its lemmas show the Clifford form that matched."""
    result = tuple((("axis", at), ("amount", at)) for at in range(rule.size))
    guards = tuple(guard for guard in rule.guards if last_rotor(guard) < rule.size)
    return replace(rule, guards=guards, result=result, witnesses=0)


def _left_sides(rule: Rule, index: Index, ages: Sequence[int]) -> Iterator[tuple[tuple[int, ...], Lemma]]:
    """A rule of one unknown angle is sought among equals alone. The shipped one would only add to T gates."""
    usable, ts = index.usable, index.ts
    cases = angle_cases(rule).amounts
    groups = [usable]
    if len({amount for case in cases for amount in case if abs(amount) >= ANGLES}) == 1:
        fixed = any(abs(amount) < ANGLES for case in cases for amount in case)
        groups = [mask | ts * fixed for mask in equals([angle for _, angle in index.rotations])]
        groups += [ts] * (not rule.shipped)
    for age in sorted(set(ages) - {UNUSED}):
        allowed = usable & sum(1 << at for at, own in enumerate(ages) if UNUSED < own <= age)
        for group in (group & allowed for group in groups):
            if group.bit_count() < rule.size or all(ages[at] < age for at in set_bits(group)):
                continue
            index.usable, index.ts = group, ts & group
            found = matches(_left_side(rule), index)
            yield from (match for match in found if any(ages[at] == age for at in match.members))
    index.usable, index.ts = usable, ts


def _witnesses(
    rule: Rule, known: Term, others: Sequence[Pauli], qubits: int, hints: Sequence[Pauli] | None
) -> Iterator[tuple[Pauli, ...]]:
    """The ways to go on from the left side and the first witnesses: with hints, or else with solutions."""
    if len(known) == rule.size + rule.witnesses:
        yield tuple(axis for axis, _ in known[rule.size :])
        return
    guards = rule.guards_at(len(known))
    for axis in islice(_solutions(rule, known, others, qubits), TRIED) if hints is None else hints:
        longer = (*known, Rotor(axis, 0))
        if all(evaluate(guard, longer) for guard in guards):
            yield from _witnesses(rule, longer, others, qubits, hints)


def _solutions(rule: Rule, known: Term, others: Sequence[Pauli], qubits: int) -> Iterator[Pauli]:
    """Axes for the next witness. Commutation is linear in it, so each guard is one equation. The identity is last."""
    needed: list[tuple[int, int]] = []
    without = (*known, Rotor(Pauli(), 0))
    for head, *sides in rule.guards_at(len(known)):
        if head.endswith("commutes"):
            one, other = (evaluate(side, without) for side in sides)
            in_one, in_other = (factors(side) >> len(known) for side in sides)
            vector = _vector(one, qubits) * in_other ^ _vector(other, qubits) * in_one
            needed.append((vector, (head == "anticommutes") ^ one.anticommutes(other)))
    wished = [(_vector(axis, qubits), 0) for axis in others]
    seen = {0}
    for extra in chain([[]], ([(1 << bit, value)] for value in (1, 0) for bit in range(2 * qubits))):
        span = Span()
        for vector, _ in needed + extra:
            span.add(vector)
        vectors, values = zip((0, 0), *needed, *extra, *(w for w in wished if span.add(w[0]) is None), strict=True)
        if (images := solve(vectors, values, 2 * qubits)) is None and not extra:
            return
        if images and (vector := transposed(images, 1)[0]) not in seen:
            seen.add(vector)
            x, z = vector >> qubits, vector & (1 << qubits) - 1
            yield Pauli(x, z, (x & z).bit_count() & 3)
    yield Pauli()


def _vector(axis: Pauli, qubits: int) -> int:
    return axis.x | axis.z << qubits
