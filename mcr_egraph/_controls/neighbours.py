"""Orders the controls of each joint and picks the qubits that it borrows, so that neighbours cancel.

A Z under many controls is W V W† V†, or its inverse. Two neighbours that turn their V to each other cancel as far
as their first controls and their borrowed qubits agree: up to half of their T gates. Where two W meet, the T gates
on the qubits that they share merge.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcr_egraph._controls.joints import HALF_TURN, Joint
from mcr_egraph._controls.phases import spares, useful

Marks = NDArray[np.bool_]


class Site(NamedTuple):
    """A joint that may borrow, and what happens since the site before it.

    Attributes:
        position: Its place among the gates of the program.
        changed: The qubits on which something that is not diagonal acts in between.
        touched: The qubits on which anything acts in between.
    """

    joint: Joint
    position: int
    changed: set[int]
    touched: set[int]


class Choice(NamedTuple):
    qubits: Sequence[int]
    borrowed: Sequence[int]
    backwards: bool


def choose(sites: list[Site], pool: Callable[[int], Sequence[Marks]], width: int) -> list[Choice]:
    """How to lay out each site.

    Args:
        sites: In time order.
        pool: For a position, the qubits that may be borrowed: gladly, if that saves gates, and as a last resort.
        width: The number of qubits.
    """
    shared = [[], *(_shared(sites[i - 1].joint, sites[i]) for i in range(1, len(sites))), []]
    firsts = _pairs(sites, shared, width)
    uses: dict[int, list[int]] = defaultdict(lambda: [len(sites)])  # the sites that need each qubit, last first
    for index in range(len(sites) - 1, -1, -1):
        for qubit in (*sites[index].joint.qubits, *sites[index].touched):
            uses[qubit].append(index)
    needed = np.full(width, len(sites))
    for qubit, indices in uses.items():
        needed[qubit] = indices[-1]
    choices: list[Choice] = []
    held: Sequence[int] = []
    for index, site in enumerate(sites):
        for qubit in (*site.joint.qubits, *site.touched):
            uses[qubit].pop()
            needed[qubit] = uses[qubit][-1]
        second, partner = index - 1 in firsts, sites[index + 1] if index in firsts else None
        kept = held if second else [qubit for qubit in held[:1] if qubit not in site.touched]
        held = _borrowed(site.joint, kept, partner, needed, pool(site.position))
        if second:
            lead = list(filter(set(shared[index]).__contains__, choices[-1].qubits))
            order = _ordered(site.joint, lead, shared[index + 1])
        elif partner:
            ends = {*shared[index], *shared[index + 2]}
            order = _ordered(site.joint, sorted(shared[index + 1], key=ends.__contains__), shared[index])
        else:
            order = _ordered(site.joint, [], shared[index])
        choices.append(Choice(order, held, second))
    return choices


def _is_z(joint: Joint) -> bool:
    return joint.angle == HALF_TURN and not joint.centred


def _shared(before: Joint, site: Site) -> list[int]:
    """The qubits that two neighbours see in the same way, and that nothing disturbs in between."""
    after = site.joint
    if not (_is_z(before) and _is_z(after)):
        return []
    targets = [joint.qubits[-1] for joint in (before, after) if joint.flips]
    common = set(before.qubits) - (before.negative ^ after.negative) - set(targets) - site.changed
    if len(targets) == 2 and targets[0] == targets[1] and targets[0] not in site.touched:
        common.add(targets[0])
    return sorted(common.intersection(after.qubits))


def _pairs(sites: list[Site], shared: list[list[int]], width: int) -> set[int]:
    """The sites that turn their V to the next: the matching along the sequence that shares the most."""
    best = [0, 0]  # best[i + 1] is the most for the sites up to i
    for index in range(1, len(sites)):
        before, after = sites[index - 1].joint, sites[index].joint
        room = width - len({*before.qubits, *after.qubits, *sites[index].touched})
        sizes = [min(len(joint.qubits) - 2, 2 * (width - len(joint.qubits)) + 1) for joint in (before, after)]
        gain = (
            _saving(sizes, min(len(shared[index]), 2 * room + 1)) if room > 0 and _is_z(before) and _is_z(after) else 0
        )
        best.append(max(best[-1], best[-2] + gain))
    firsts, index = set(), len(sites) - 1
    while index > 0:
        if best[index + 1] > best[index]:
            firsts.add(index - 1)
            index -= 1
        index -= 1
    return firsts


def _saving(sizes: list[int], shared: int) -> int:
    """The T gates that go where two V meet, on so many controls each: all if they are equal, else their outer ones."""
    if sizes[0] == sizes[1] <= shared:
        return 8 * (sizes[0] - 1)
    return 2 + 4 * min(shared, min(sizes) // 2 * 2 - 1)


def _ordered(joint: Joint, lead: list[int], tail: list[int]) -> Sequence[int]:
    """The qubits of a Z: those for V to share first, and those for W to share last."""
    if not _is_z(joint):
        return joint.qubits
    first, last = set(lead), set(tail)
    return [*lead, *sorted((qubit for qubit in joint.qubits if qubit not in first), key=last.__contains__)]


def _borrowed(
    joint: Joint, kept: Sequence[int], partner: Site | None, needed: NDArray[np.int64], pool: Sequence[Marks]
) -> list[int]:
    """Those of the site before, if they are still idle; then those that stay idle longest."""
    gladly, allowed, reluctantly = pool
    worth = needed + gladly * (needed.max() + 1)
    bonus = int(worth.max()) + 1
    worth[list(kept)] = bonus + np.arange(len(kept), 0, -1)
    if partner:
        worth[list({*partner.joint.qubits, *partner.touched})] = 0
    worth = np.where(allowed, worth + 2, reluctantly)
    worth[list(joint.qubits)] = 0
    count = how_many(joint, int(np.count_nonzero(worth > 1)), int(np.count_nonzero(worth)))
    return np.argsort(-worth, kind="stable")[:count].tolist()


def borrows(joint: Joint) -> bool:
    return len(joint.qubits) > 2 and useful(len(joint.qubits), joint.angle, joint.centred) > 0


def how_many(joint: Joint, allowed: int, possible: int) -> int:
    """It borrows more qubits than are allowed only to stay in Clifford+T."""
    count = min(useful(len(joint.qubits), joint.angle, joint.centred), allowed)
    least = 0 if joint.centred else spares(len(joint.qubits), joint.angle) or 0
    return least if count < least <= possible else count
