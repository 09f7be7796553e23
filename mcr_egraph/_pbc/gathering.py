"""Makes rotations adjacent by commutation. The walk's `Sequence` does the same in compiled code, with an index."""

from collections.abc import Iterable, Sequence

from mcr_egraph._pbc.pauli import Pauli


def gathered(axes: Iterable[Pauli], members: Sequence[int]) -> tuple[list[int], list[int]] | None:
    """Where the rotations between the members go, as the replay has it: those before them, and those after.

    None if commutation cannot bring the members together in the order given.

    Args:
        axes: Of all rotations from the first member to the last.
        members: Positions in the whole sequence, as are those of the result.
    """
    ahead: list[int] = []
    behind: dict[int, Pauli] = {}
    passed: dict[int, Pauli] = {}  # the members so far, by their place in the order given
    for at, axis in enumerate(axes, min(members)):
        blocked = any(map(axis.anticommutes, behind.values()))
        if at in members:
            place = members.index(at)
            if blocked or any(other > place and axis.anticommutes(passed[other]) for other in passed):
                return None
            passed[place] = axis
        elif blocked or any(map(axis.anticommutes, passed.values())):
            behind[at] = axis
        else:
            ahead.append(at)
    return ahead, list(behind)
