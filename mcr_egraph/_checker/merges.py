"""Checks one round of the merges that a certificate claims, and makes them."""

from collections.abc import Iterable
from functools import lru_cache

from mcr_egraph._checker.certificate import Round
from mcr_egraph._checker.step import Rejected
from mcr_egraph._checker.sweep import ZERO, Sweep, is_blocker
from mcr_egraph._pbc.angles import Angle
from mcr_egraph._pbc.blockers import IDENTITY, ZEROED
from mcr_egraph._pbc.pauli import Pauli
from mcr_egraph._pbc.rows import Rotation

_exact_sum = lru_cache(maxsize=256)(Angle.plus)


def merge_round(sweep: Sweep, cells: Iterable[Rotation], claimed: Round) -> None:
    """Give the cells, which are settled and seen through the sweep's frame as they come, to the sweep."""
    merges, state = dict(claimed.merges), _State() if claimed.known else None
    for index, cell in enumerate(cells):
        if state:
            state.meet(cell)
        if index in merges:
            sweep.add(cell.axis, _merged(sweep, state, cell, *merges.pop(index)))
        else:
            sweep.cells.append(cell)
    for line, _ in merges.values():
        raise Rejected(line, "the circuit has no such rotation")


def _merged(sweep: Sweep, state: "_State | None", cell: Rotation, line: int, partner: int | None) -> Angle:
    """The angle of the next cell, once it has taken in its partner or been dropped."""
    (axis, angle), index = cell, len(sweep.cells)
    earlier = cell if partner is None else sweep.cells[partner] if partner < index else None
    if earlier is None or is_blocker(cell) or is_blocker(earlier):
        raise Rejected(line, "the circuit has no such rotation")
    if partner is None:
        if not (state and state.sign(axis)):
            raise Rejected(line, f"the axis of rotation {index} is no stabilizer")
        return ZERO
    if state:
        sign = state.relative_sign(earlier.axis, partner, axis)
    else:
        sign = sweep.reaches(partner, axis) * (1 if earlier.axis == axis else -1)
    if not sign:
        raise Rejected(line, f"rotation {partner} cannot merge into rotation {index}")
    other = sweep.take(partner).angle
    return sweep.sums.add(angle, other, sign) if angle.rest or other.rest else _exact_sum(angle, other, sign)


class _State:
    """The axes that stabilize the state, from resets; and each cell's axis, with the stabilizer that it ended."""

    def __init__(self) -> None:
        self.stabilizers: list[tuple[Pauli, int, int]] = []  # each with a bit of its X or Z part that no later one has
        self.cells: list[tuple[Pauli, Pauli | None]] = []
        self._xs = self._zs = 0  # no stabilizer has another bit

    def meet(self, cell: Rotation) -> None:
        flags, ended = cell.angle.turns if is_blocker(cell) else 0, None
        a, b, _ = cell.axis
        tested = enumerate(self.stabilizers if a & self._zs | b & self._xs and not flags & IDENTITY else ())
        for k in reversed([k for k, ((x, z, _), _, _) in tested if (a & z ^ b & x).bit_count() & 1]):
            stabilizer, x, z = self.stabilizers[k]
            if ended is None:
                ended = self.stabilizers.pop(k)[0]
            else:
                self.stabilizers[k] = stabilizer.times(ended), x, z
        self.cells.append((cell.axis, ended))
        if flags & ZEROED and any((new := self._reduced(cell.axis)).unsigned):
            self.stabilizers.append((new, new.x & -new.x, 0 if new.x else new.z & -new.z))
            self._xs, self._zs = self._xs | new.x, self._zs | new.z

    def _reduced(self, axis: Pauli) -> Pauli:
        a, b, _ = axis
        for stabilizer, x, z in self.stabilizers:
            if a & x if x else b & z:
                a, b, _ = axis = axis.times(stabilizer)
        return axis

    def sign(self, axis: Pauli) -> int:
        """The eigenvalue of the state, or 0 if it is not known to have one."""
        return {Pauli(): 1, -Pauli(): -1}.get(self._reduced(axis), 0)

    def relative_sign(self, earlier: Pauli, index: int, axis: Pauli) -> int:
        """The sign with which the cell at an index, carried up to the last, acts as this axis does; or 0."""
        for later, ended in self.cells[index + 1 :]:
            if earlier.anticommutes(later):
                if ended is None:
                    return 0
                earlier = earlier.times(ended)
        return self.sign(earlier.times(axis))
