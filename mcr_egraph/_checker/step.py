"""Checks one step of a certificate, and makes it."""

from itertools import combinations

from mcr_egraph._checker.algebra import scalar
from mcr_egraph._checker.sweep import ZERO, Frame, as_rotation, settle
from mcr_egraph._errors import InputError
from mcr_egraph._gf2.elimination import independent
from mcr_egraph._pbc.angles import BLOCKER_REST, PI, Angle
from mcr_egraph._pbc.lemma import Add, Coordinates, Lemma, Rotor
from mcr_egraph._pbc.pauli import Pauli
from mcr_egraph._pbc.rows import Rotation

_MANY = 32  # axes, from which a basis stands for them


class Rejected(Exception):
    """A line of a well-formed certificate does not hold."""

    def __init__(self, line: int, cause: str) -> None:
        super().__init__(f"line {line}: {cause}")


def apply_step(
    rotations: list[Rotation], frame: Frame, line: int, lemma: Lemma, positions: list[int], add: Add = Angle.plus
) -> Angle:
    """Put the other side of a lemma in place of the rotations at the positions, and push its Cliffords into the frame.

    Returns the global phase φ: with every rotation and every push read as a phase gate, the old rotations are
    e^{iφ} times the new ones followed by the pushes. `add` makes each sum of angles.
    """
    low, high = min(positions), max(positions) + 1
    if high > len(rotations) or len(set(positions)) < len(positions):
        raise Rejected(line, "the step names a rotation twice, or one that is not there")
    window = [rotations[position] for position in positions]
    if any(angle.rest == BLOCKER_REST for _, angle in window):
        raise Rejected(line, "the step names a fence as a rotation")
    coordinates = Coordinates(len(frame.xs))
    shape = coordinates.rotors(window)
    sides = bystanders(rotations, positions, low, high)
    if sides is None or (any(rotor.axis.z for rotor in shape) and _reorders(window, positions)):
        raise Rejected(line, "commutation cannot bring these rotations together in this order")
    try:
        if not fits(coordinates, shape, window, lemma, add):
            raise Rejected(line, "the rotations do not have the shape of the lemma")
        result, phase = coordinates.rotations(lemma.after, add), coordinates.angle(scalar(lemma))
    except (IndexError, ValueError, InputError):
        raise Rejected(line, "the lemma does not hold") from None
    rotations[low:high] = sides[0] + result + sides[1]
    first = low + len(sides[0])
    for at in reversed(range(first, first + len(result))):
        phase = settle_in_place(rotations, at, frame, phase)
    return phase


def fits(coordinates: Coordinates, shape: tuple[Rotor, ...], window: list[Rotation], lemma: Lemma, add: Add) -> bool:
    """Whether a window of this shape is the lemma's left side. The coordinates then have its unknown angles."""
    if shape != lemma.before or not lemma.is_plain:
        same = [rotor.axis for rotor in shape] == [rotor.axis for rotor in lemma.before]
        coordinates.angles = (same and lemma.unknowns([angle for _, angle in window], add)) or []
    return bool(coordinates.angles)


def bystanders(
    rotations: list[Rotation], positions: list[int], low: int, high: int
) -> tuple[list[Rotation], list[Rotation]] | None:
    """The rotations among the members that move before them, and those that must move behind. None if one cannot."""
    ahead: list[Rotation] = []
    behind: list[Rotation] = []
    passed: list[Pauli] = []  # the members so far, and what waits behind them
    waiting: list[Pauli] = []
    members, limit = set(positions), _MANY
    for position in range(low, high) if high - low > len(members) else ():
        cell = rotations[position]
        x, z, _ = axis = cell[0]
        if position in members:
            for a, b, _ in waiting:
                if (a & z ^ b & x).bit_count() & 1:
                    return None
            passed.append(axis)
        else:
            for a, b, _ in reversed(passed):
                if (a & z ^ b & x).bit_count() & 1:
                    behind.append(cell)
                    passed.append(axis)
                    waiting.append(axis)
                    break
            else:
                ahead.append(cell)
        if len(passed) > limit:
            passed, waiting = basis(passed), basis(waiting)
            limit = _MANY + 3 * len(passed) // 2
    return ahead, behind


def basis(axes: list[Pauli]) -> list[Pauli]:
    """Some of the axes: what commutes with these commutes with all."""
    width = max((axis.x for axis in axes), default=0).bit_length()
    return [axes[index] for index in independent(x | z << width for x, z, _ in axes)]


def _reorders(window: list[Rotation], positions: list[int]) -> bool:
    """Whether two members that anticommute are named against their order."""
    pairs = combinations(zip(positions, window, strict=True), 2) if positions != sorted(positions) else ()
    return any(early > late and one.axis.anticommutes(other.axis) for (early, one), (late, other) in pairs)


def settle_in_place(rotations: list[Rotation], at: int, frame: Frame, phase: Angle) -> Angle:
    """Make one angle positive, and move its Clifford part into the frame. Returns the phase with what that adds."""
    old = rotations[at]
    rotations[at], quarters = settle(*old)
    axis, angle = rotations[at]
    if axis != old.axis:  # the phase gate about A by θ is e^{iθ} times that about −A by −θ
        phase = phase.plus(old.angle)
    if quarters and any(axis.unsigned):
        x, z, _ = axis
        for later in range(at + 1, len(rotations)):
            a, b, _ = rotations[later][0]
            if (a & z ^ b & x).bit_count() & 1:
                other, own = rotations[later]
                rotations[later] = as_rotation((axis.times(other, quarters) if quarters & 1 else -other, own))
        frame.push(axis, quarters)
    elif axis.phase:  # about −1 the Clifford part is a number, and about +1 it is nothing
        phase = phase.plus(Angle(PI // 2), quarters)
    if angle == ZERO:
        del rotations[at]
    return phase
