"""Looks a sequence of rotations up in an e-graph, in whichever order and Clifford form the graph holds it."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

from mcr_egraph._egraph.graph import Graph
from mcr_egraph._egraph.terms import Term
from mcr_egraph._pbc.angles import Angle
from mcr_egraph._pbc.lemma import Rotor
from mcr_egraph._pbc.rows import Rotation

Rotations = tuple[Rotation, ...]


class Found(NamedTuple):
    """The sequence equals the rotations of `term`, and then `cliffords`."""

    term: Term
    cliffords: Rotations


def look_up(
    graph: Graph, meaning: Callable[[Rotor], Rotation], sequence: Sequence[Rotation], hops: bool
) -> Found | None:
    """Compares true angles and not amounts, as a sum of angles may happen to be π/4 or a Clifford."""
    rotation = cache(meaning)

    @cache
    def follow(index: int, rest: Rotations, split: bool) -> Found | None:
        if not index:
            return None if rest else Found((), ())
        for rotor, tail in graph.classes[index]:
            if taken := _take(rotation(rotor), rest, hops):
                clifford, others = taken
                quarters = (clifford.angle.eighths or 0) // 2
                if quarters and not split:
                    continue
                turned = tuple(Rotation(axis.after_push(clifford.axis, quarters), angle) for axis, angle in others)
                if found := follow(tail, turned, split):
                    return Found((rotor, *found.term), found.cliffords + (clifford,) * bool(quarters))
        return None

    tries = (follow(root, tuple(sequence), split) for split in (False, True) for root in graph.roots)
    return next(filter(None, tries), None)


def common_terms(one: Graph, other: Graph, meaning: Callable[[Rotor], Rotation]) -> tuple[Term, Term] | None:
    """A term of each graph, such that the two differ only in where Cliffords were split off."""

    @cache
    def follow(first: int, second: int, cliffords: Rotations) -> tuple[Term, Term] | None:
        """The second class is seen after these Cliffords have passed it."""
        if not first or not second:
            return None if first or second else ((), ())
        wanted = {rotor.axis.unsigned: None for rotor, _ in one.classes[first]}
        for theirs, their_tail in other.classes[second]:
            axis, angle = meaning(theirs)
            for clifford in cliffords:
                axis = axis.after_push(clifford.axis, (clifford.angle.eighths or 0) // 2)
            for own, own_tail in one.classes[first] if axis.unsigned in wanted else ():
                taken = _take(meaning(own), (Rotation(axis, angle),), False)
                found = (
                    taken and not taken[1] and follow(own_tail, their_tail, cliffords + taken[:1] * any(taken[0].angle))
                )
                if found:
                    return (own, *found[0]), (theirs, *found[1])
        return None

    return next(filter(None, (follow(first, second, ()) for first in one.roots for second in other.roots)), None)


def _take(wanted: Rotation, sequence: Rotations, hops: bool) -> tuple[Rotation, Rotations] | None:
    """Write the sequence as `wanted`, a Clifford, and the others, if that can be done."""
    if not any(wanted.axis.unsigned):
        return Rotation(wanted.axis, Angle(0)), sequence
    if _is_clifford(wanted.angle):
        return Rotation(-wanted.axis, wanted.angle), sequence
    for at, (axis, angle) in enumerate(sequence if hops else sequence[:1]):
        if axis.anticommutes(wanted.axis):
            break
        if axis.unsigned == wanted.axis.unsigned:
            left = angle.plus(wanted.angle, -1 if axis == wanted.axis else 1)
            if _is_clifford(left):
                return Rotation(axis, left), sequence[:at] + sequence[at + 1 :]
    return None


def _is_clifford(angle: Angle) -> bool:
    return angle.eighths is not None and angle.eighths % 2 == 0
