"""Leaves out the blockers that wide fences repeat, so that a circuit has about as many blockers as gates.

While no gate touches a qubit, all that the fences do to it commutes with the gates between them. So it can be done
at the last fence of each kind, and the others need no blockers there. That holds for two circuits that both leave the
qubit alone, and a run keeps it so by synthesizing nothing across these fences.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mcr_egraph._pbc.gates import FENCE, Gates, is_two_qubit

WIDE = 16  # a wide fence has more blockers than this
MANY = 1 << 16  # blockers of wide fences in a circuit, up to which all are kept


class Group(NamedTuple):
    """The blockers of one fence: the qubit of each, its letter and flags, and a bit for what the fence does there."""

    qubits: Gates
    codes: Gates
    kinds: Gates


def thinned(groups: list[Group], circuits: Sequence[Gates]) -> dict[int, Group]:
    """What is left of the wide fences, by their positions. Nothing, unless they have many and lose half of them."""
    wide = [at for at, group in enumerate(groups) if len(group.qubits) > WIDE]
    total = sum(len(groups[at].qubits) for at in wide)
    if total <= MANY:
        return {}
    touches = [_touches(gates, wide) for gates in circuits]
    width = max(int(array.max(initial=0)) for array in [*(g.qubits for g in groups), *(q for q, _ in touches)]) + 1
    later = np.zeros(width, np.int64)  # the kinds that follow on each qubit, before anything else touches it
    result: dict[int, Group] = {}
    for at in reversed(range(len(groups))):
        group = groups[at]
        if len(group.qubits) <= WIDE:
            later[group.qubits] = 0
            continue
        for qubits, cuts in touches:
            gap = len(wide) - len(result)
            later[qubits[cuts[gap] : cuts[gap + 1]]] = 0
        kept = np.flatnonzero(later[group.qubits] & group.kinds == 0)
        result[at] = Group(*(part[kept] for part in group))
        later[result[at].qubits] |= result[at].kinds
    return result if 2 * sum(len(group.qubits) for group in result.values()) <= total else {}


def _touches(gates: Gates, wide: list[int]) -> tuple[Gates, list[int]]:
    """Two qubits for each gate, and where those before, between and after the wide fences start."""
    fences = gates[:, 0] == FENCE
    qubits = np.column_stack([gates[:, 1], np.where(is_two_qubit(gates), gates[:, 2], gates[:, 1])])[~fences]
    before = np.flatnonzero(fences)[wide] - wide
    return qubits.ravel(), [0, *(2 * before).tolist(), qubits.size]
