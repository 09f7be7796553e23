"""Blockers as the search sees them: chained, so that each fence stays whole and in its place among the others.

A fence with the blockers B becomes B·Z, X, B·Z, where X and Z act on one more qubit. The fence itself stands at
that X. Whatever gets between the two copies commutes with all of B, so it may be on either side.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcr_egraph._errors import CheckError
from mcr_egraph._pbc.blockers import FENCE_UNIT, WALL
from mcr_egraph._pbc.gates import Gates
from mcr_egraph._pbc.rows import Packed, Rows, blank_rows, is_blocker_row, width
from mcr_egraph._run.idle import commute_with_all

Mask = NDArray[np.bool_]


class Stretch(NamedTuple):
    """Chained rows that are searched together, and the position of each among the cells of its circuit."""

    rows: Rows
    cells: Gates


def fence_numbers(rows: Rows) -> Gates:
    return rows[:, -2].astype(np.int64) // FENCE_UNIT


def stretches_of(rows: Rows, qubits: int) -> tuple[list[Stretch], Mask]:
    """Cut a circuit at each wall, and where a fence blocks everything. Also marks the blockers that block nothing."""
    blockers = is_blocker_row(rows)
    idle = blockers.copy()
    if idle.any():
        idle[blockers] = commute_with_all(rows[blockers], rows[~blockers])
    rotations, active = np.flatnonzero(~blockers), np.flatnonzero(blockers & ~idle)
    _, firsts, sizes = np.unique(fence_numbers(rows[blockers]), return_index=True, return_counts=True)
    heads = np.flatnonzero(blockers)[firsts]
    walls = heads[(sizes == 2 * qubits) | (rows[heads, -2] & np.uint64(WALL) != 0)]
    result = []
    for group in np.split(rotations, np.searchsorted(rotations, walls)):
        if len(group) > 1:
            start, stop = group[0], group[-1] + 1
            if len(walls) and np.searchsorted(active, start) < np.searchsorted(active, stop):
                idle[start:stop] = blockers[start:stop] & commute_with_all(rows[start:stop], rows[group])
            cells = _layout(rows[start:stop], idle[start:stop])[0] + start
            result.append(Stretch(chained(rows[start:stop], idle[start:stop], qubits), cells))
    return result, idle


def _layout(rows: Rows, idle: Mask) -> tuple[Gates, Gates]:
    """For each chained row, the row that it comes from, and its role: first copy 0, marker 1, second copy 2."""
    blockers = is_blocker_row(rows)
    plain, active = np.flatnonzero(~blockers), np.flatnonzero(blockers & ~idle)
    _, firsts, owners = np.unique(fence_numbers(rows[active]), return_index=True, return_inverse=True)
    heads = active[firsts]
    sources = np.concatenate([plain, active, heads, active])
    roles = np.repeat([0, 0, 1, 2], [len(plain), len(active), len(heads), len(active)])
    order = np.lexsort((sources, roles, np.concatenate([plain, heads[owners], heads, heads[owners]])))
    return sources[order], roles[order]


def resized(rows: Rows, qubits: int) -> Rows:
    result = blank_rows(len(rows), qubits)
    old, new = width(rows), width(result)
    both = min(old, new)
    result[:, :both], result[:, new : new + both], result[:, -3:] = (
        rows[:, :both],
        rows[:, old : old + both],
        rows[:, -3:],
    )
    return result


def chained(rows: Rows, idle: Mask, qubits: int) -> Rows:
    if np.array_equal(idle, is_blocker_row(rows)):
        return rows[~idle] if idle.any() else rows
    sources, roles = _layout(rows, idle)
    result = resized(rows[sources], qubits + 1)
    word, link = qubits // 64, np.uint64(1 << qubits % 64)
    result[is_blocker_row(result), width(result) + word] |= link
    result[roles == 1, :-2] = 0
    result[roles == 1, word] = link
    return result


def linked(packed: Packed, idle: Mask) -> Packed:
    """A PBC with the positions that the steps of its patch count."""
    rows = chained(packed.rotations, idle, len(packed.frame) // 2)
    return Packed(
        rows,
        packed.frame if rows.shape[1] == packed.frame.shape[1] else resized(packed.frame, len(packed.frame) // 2 + 1),
    )


def unchained(packed: Packed, original: Rows, idle: Mask) -> Packed:
    """The inverse of :func:`chained` after a search. An idle fence goes just before the next fence, or to the end."""
    rows, qubits = packed.rotations.copy(), len(packed.frame) // 2
    blockers, fences = is_blocker_row(rows), original[is_blocker_row(original)]
    if not len(fences):
        return packed
    markers = copies = np.zeros(0, np.int64)
    if blockers.any():
        word, link = qubits // 64, np.uint64(1 << qubits % 64)
        markers, copies = np.flatnonzero(rows[:, word] & link), np.flatnonzero(rows[:, width(rows) + word] & link)
        rows[copies, width(rows) + word] ^= link
    rows, active = resized(rows, qubits), ~idle[is_blocker_row(original)]
    if len(copies) != 2 * np.count_nonzero(active) or len(copies) + len(markers) != np.count_nonzero(blockers):
        raise CheckError("the search changed the fences")
    fences[active] = rows[copies[np.argsort(rows[copies, -2])[::2]]]
    places = np.append(markers, len(rows))[np.searchsorted(fence_numbers(rows[markers]), fence_numbers(fences))]
    order = np.argsort(np.concatenate([np.flatnonzero(~blockers), places]), kind="stable")
    return Packed(np.concatenate([rows[~blockers], fences])[order], resized(packed.frame, qubits))
