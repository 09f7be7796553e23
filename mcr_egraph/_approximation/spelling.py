"""Writes a word's rotations as gates: T or T† and H in turn, between two Cliffords."""

from functools import cache
from typing import NamedTuple

from mcr_egraph._approximation.quaternions import HADAMARD, QUARTER, Quaternion, clifford, cliffords, conjugate, times
from mcr_egraph._approximation.shortest import Found
from mcr_egraph._pbc.angles import T_TURNS
from mcr_egraph._pbc.gates import PHASE, Gate, H


class Spelled(NamedTuple):
    """In time order: a Clifford, gates, and a Clifford."""

    first: Quaternion
    middle: tuple[Gate, ...]
    last: Quaternion

    def inverse(self) -> "Spelled":
        middle = tuple((kind, 0, -turns, 0) for kind, _, turns, _ in reversed(self.middle))
        return Spelled(conjugate(self.last), middle, conjugate(self.first))

    def gates(self, left: Quaternion, right: Quaternion) -> tuple[Gate, ...]:
        """Those of left · word · right."""
        first, last = times(self.first, right), times(left, self.last)
        if not self.middle:
            return cliffords()[clifford(times(last, first))]
        return *cliffords()[clifford(first)], *self.middle, *cliffords()[clifford(last)]


def spelled(found: Found) -> Spelled:
    axes = found.axes[::-1]
    frame = _facing(axes[0] if axes else 3)
    first, middle = clifford(times(conjugate(frame), clifford(found.clifford))), list[Gate]()
    for axis, following in zip(axes, [*axes[1:], *axes[-1:]], strict=True):
        gates, frame = _step(frame, axis, following)
        middle += gates
    return Spelled(first, tuple(middle), frame)


@cache
def _facing(axis: int) -> Quaternion:
    return next(frame for frame in cliffords() if _seen_from(frame, axis)[3])


@cache
def _seen_from(frame: Quaternion, axis: int) -> Quaternion:
    """The axis on the wire, while the Clifford `frame` is still to come."""
    return clifford(times(times(conjugate(frame), (0, axis == 1, axis == 2, axis == 3)), frame))


@cache
def _step(frame: Quaternion, axis: int, following: int) -> tuple[tuple[Gate, ...], Quaternion]:
    """The gates of a rotation whose axis is Z on the wire, and those that make the following one Z."""
    sign = round(_seen_from(frame, axis)[3])
    if following == axis:
        return ((PHASE, 0, sign * T_TURNS, 0),), frame
    if _seen_from(frame, following)[2]:  # T is T† and then S, which turns this Y into X
        frame, sign = times(frame, QUARTER if sign > 0 else conjugate(QUARTER)), -sign
    return ((PHASE, 0, sign * T_TURNS, 0), (H, 0, 0, 0)), clifford(times(frame, HADAMARD))
