"""Compares two circuits by merging the cells of one with those of the other's inverse."""

import math
from collections import defaultdict

from mcr_egraph._checker.collector import uncollected
from mcr_egraph._checker.sums import Sums
from mcr_egraph._checker.sweep import ZERO, Frame, Sweep, is_blocker
from mcr_egraph._gf2.elimination import Span
from mcr_egraph._pbc.angles import TOLERANCE, Angle
from mcr_egraph._pbc.gates import Gates, inverse
from mcr_egraph._pbc.rows import Rotation


class _Loop(Sweep):
    """A sweep that finds the merges itself. With `forgiving`, a float within the tolerance of zero is an error."""

    def __init__(self, qubits: int, sums: Sums, forgiving: bool) -> None:
        super().__init__(qubits, sums)
        self.forgiving = forgiving
        self.lowest = 0  # the fewest cells that there have been since it was last set
        self._by_axis: dict[tuple[int, int], list[int]] = defaultdict(list)
        self._blockers: list[int] = []

    def absorb(self, cell: Rotation) -> None:
        axis, angle = cell
        if is_blocker(cell):
            self._blockers.append(len(self.cells))
            return self.cells.append(cell)
        earlier = self._by_axis[axis[:2]]
        if earlier and self.reaches(earlier[-1], axis):
            partner = self._release(earlier.pop())
            if not angle.rest and partner.angle == angle and partner.axis != axis:
                return None
            angle = self.sums.cancel(angle, partner.angle, 1 if partner.axis == axis else -1)
        elif angle.rest:
            angle = self.sums.cancel(ZERO, angle, 1)
        else:
            earlier.append(len(self.cells))
            return self.cells.append(cell)
        if self.forgiving and abs(angle.rest) <= TOLERANCE:
            self.sums.error += abs(angle.rest)
            angle = Angle(angle.turns)
        self.add(axis, angle)
        if self.cells[-1]:
            earlier.append(len(self.cells) - 1)
        else:
            self.cells.pop()

    def absorb_all(self, cells: list[Rotation], then: Frame) -> None:
        for cell in self.through_frame(cells):
            self.absorb(cell)
        self.frame.follow(then)

    def undo(self, blocker: Rotation) -> bool:
        """Take the last blocker away, if it is this one and nothing after it depends on it."""
        index = self._blockers.pop() if self._blockers else -1
        return self.reaches(index, blocker.axis) and self._release(index) == blocker

    def _release(self, index: int) -> Rotation:
        cell = self.take(index)
        if not self.cells[-1]:
            self.trim()
            if len(self.cells) < self.lowest:
                self.lowest = len(self.cells)
        return cell


@uncollected()
def cancels(cells: list[Rotation], frame: Frame, other: Gates, sums: Sums, forgiving: bool = False) -> bool | None:
    """Whether a PBC is what some gates are, with the same blockers. None if merging decides nothing."""
    qubits = len(frame.xs)
    loop = _Loop(qubits, sums, forgiving)
    loop.absorb_all(cells, frame)
    loop.lowest = len(loop.cells)
    for cell in loop.frame.cells(inverse(other)):
        if not is_blocker(cell):
            loop.absorb(cell)
        elif not loop.undo(cell):
            return None
    left = loop.live()
    if any(map(is_blocker, left)):
        return None
    if left:  # a loop is the identity from any start, so let its two ends meet as well
        cut = len(loop.live(0, loop.lowest))
        frame, loop = loop.frame, _Loop(qubits, sums, forgiving)
        loop.absorb_all(left[cut:], frame)
        loop.absorb_all(left[:cut], Frame(qubits))
    if not (left := loop.live()):
        return loop.frame.is_identity()
    span = Span()  # rotations about independent axes never make a Clifford
    if any(span.add(axis.x | axis.z << qubits) is not None for axis, _ in left):
        return None
    return False if any(_off_clifford(angle) > 2 * sums.error for _, angle in left) else None


def _off_clifford(angle: Angle) -> float:
    return math.inf if angle.symbolic else abs(math.remainder(angle.radians, math.pi / 2))
