"""Takes away what two equal sequences share at their ends, so that only what changed has to be proved."""

from collections.abc import Sequence

from mcr_egraph._checker.sweep import settle
from mcr_egraph._pbc.angles import Angle
from mcr_egraph._pbc.cliffords import QUARTER, as_rotations, frame_of
from mcr_egraph._pbc.rows import Rotation


def trimmed(before: Sequence[Rotation], after: Sequence[Rotation], qubits: int) -> tuple[list[int], list[Rotation]]:
    """The positions that are left of `before`, and what is left of `after`, which may hold Cliffords.

    What is left is equal if and only if the two were. Commutation can bring those positions together.
    """
    left, right = dict(enumerate(before)), list(after)
    for _ in range(2):  # the back is the front of the inverse
        right = _without_front(left, right)
        left, right = dict(zip(reversed(left), _inverse(list(left.values())), strict=True)), _inverse(right)
    term, cliffords = _settled(right)
    return list(left), term + as_rotations(frame_of(cliffords, qubits))


def _inverse(rotations: Sequence[Rotation]) -> list[Rotation]:
    return [Rotation(-axis, angle) for axis, angle in reversed(rotations)]


def _without_front(left: dict[int, Rotation], right: list[Rotation]) -> list[Rotation]:
    """Deletes from `left` each rotation that both sides can begin with, up to a Clifford."""
    term, cliffords = _settled(right)
    for position, (axis, angle) in list(left.items()):
        earlier = list(left.values())[: list(left).index(position)]
        at = next((at for at, other in enumerate(term) if other.axis.unsigned == axis.unsigned), None)
        if at is None or any(axis.anticommutes(other.axis) for other in (*earlier, *term[:at])):
            continue
        rest = Angle(0).plus(term[at].angle, 1 if term[at].axis == axis else -1).plus(angle, -1)
        if rest.eighths is not None and rest.eighths % 2 == 0:
            del left[position], term[at]
            if rest.eighths:
                term, split = _settled([Rotation(axis, rest), *term])
                cliffords = split + cliffords
    return term + cliffords


def _settled(rotations: Sequence[Rotation]) -> tuple[list[Rotation], list[Rotation]]:
    """Rotations that are no Cliffords, and then those that are."""
    term: list[Rotation] = []
    pushed: list[Rotation] = []
    for axis, angle in rotations:
        for clifford in pushed:
            axis = axis.after_push(clifford.axis, clifford.angle.turns // QUARTER.turns)
        rotation, quarters = settle(axis, angle)
        term += [rotation] * any(rotation.angle)
        pushed += [Rotation(rotation.axis, Angle(0).plus(QUARTER, quarters))] * bool(quarters)
    return term, pushed[::-1]
