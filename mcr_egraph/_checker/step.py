"""Checks one step of a certificate, and makes it."""

from mcr_egraph._checker.algebra import holds
from mcr_egraph._checker.sweep import Frame, settle
from mcr_egraph._errors import InputError
from mcr_egraph._pbc.lemma import Coordinates, Lemma
from mcr_egraph._pbc.rows import Rotation


class Rejected(Exception):
    """A line of a well-formed certificate does not hold."""

    def __init__(self, line: int, cause: str) -> None:
        super().__init__(f"line {line}: {cause}")


def apply_step(rotations: list[Rotation], frame: Frame, line: int, lemma: Lemma, positions: list[int]) -> None:
    low, high = min(positions), max(positions) + 1
    role = {position: index for index, position in enumerate(positions)}
    if high > len(rotations) or len(role) < len(positions):
        raise Rejected(line, "the step names a rotation twice, or one that is not there")
    ahead: list[Rotation] = []
    behind: list[Rotation] = []
    passed: list[int] = []
    for position in range(low, high):
        crosses = rotations[position].axis.anticommutes
        blocked = any(crosses(other.axis) for other in reversed(behind))
        crossed = [role[other] for other in passed if crosses(rotations[other].axis)]
        if position not in role:
            (behind if blocked or crossed else ahead).append(rotations[position])
        elif blocked or max(crossed, default=-1) > role[position]:
            raise Rejected(line, "commutation cannot bring these rotations together in this order")
        else:
            passed.append(position)
    coordinates = Coordinates(len(frame.xs))
    if tuple(coordinates.cell(rotations[position]) for position in positions) != lemma.before:
        raise Rejected(line, "the rotations do not have the shape of the lemma")
    try:
        result = [coordinates.rotation(cell) for cell in lemma.after]
        true = holds(lemma)
    except (IndexError, ValueError, InputError):
        true = False
    if not true:
        raise Rejected(line, "the lemma does not hold")
    rotations[low:high] = ahead + result + behind
    for at in reversed(range(low + len(ahead), low + len(ahead) + len(result))):
        rotations[at], quarters = settle(*rotations[at])
        if quarters:
            axis = rotations[at].axis
            rotations[at + 1 :] = [Rotation(p.after_push(axis, quarters), angle) for p, angle in rotations[at + 1 :]]
            frame.push(axis, quarters)
        if not any(rotations[at].angle):
            del rotations[at]
