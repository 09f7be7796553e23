"""Keeps gates off each qubit after the fence that closes it, so that a final measurement stays final.

The search may leave a rotation behind a measurement that it commutes with, though it acts on the measured qubit. Such
a rotation is moved back. That fails only if it has come to depend on a later fence.
"""

import numpy as np
from numpy.typing import NDArray

from mcr_egraph._errors import CheckError
from mcr_egraph._pbc.arrays import distinct
from mcr_egraph._pbc.blockers import FENCE_UNIT
from mcr_egraph._pbc.convert import to_packed
from mcr_egraph._pbc.endings import NEVER, closing_fences
from mcr_egraph._pbc.gates import BLOCKER, Gates
from mcr_egraph._pbc.program import Program
from mcr_egraph._pbc.rows import Packed, Rows, is_blocker_row, unpack, width
from mcr_egraph._run.frames import frame_of, frame_rows

Mask = NDArray[np.bool_]


def check_endings(before: Program, after: Program) -> None:
    closing = closing_fences(before)
    for qubit in np.flatnonzero(closing_fences(after)[: len(closing)] > closing)[:1]:
        raise CheckError(f"a gate was put on {before.qubits[qubit]} after its last operation")


def closes_any(gates: Gates, closing: Gates) -> bool:
    return bool(closing.min() <= gates[gates[:, 0] == BLOCKER, 2].max(initial=-1) // FENCE_UNIT)


def _is_final(blockers: Gates, closing: Gates) -> Mask:
    """Which blockers belong to a fence that blocks only qubits which have no gate after it."""
    numbers = blockers[:, 2] // FENCE_UNIT
    return ~np.isin(numbers, numbers[(closing[blockers[:, 1]] > numbers) & (blockers[:, 2] & 3 != 0)])


def inner_blockers(blockers: Gates, closing: Gates) -> int:
    """How many come before the final fences at the end, which can follow all gates."""
    return int(np.flatnonzero(~_is_final(blockers, closing)).max(initial=-1)) + 1


def safe_cuts(cells: Gates, closing: Gates) -> list[int]:
    """Where to cut these gates, one for each cell, so that no search of a part can need a closed qubit."""
    sites = np.flatnonzero(cells[:, 0] == BLOCKER)
    numbers = cells[sites, 2] // FENCE_UNIT
    closers = np.intersect1d(closing, numbers)
    obstacles = distinct(numbers[~_is_final(cells[sites], closing)])
    following = distinct(np.searchsorted(obstacles, closers))
    return list(sites[np.searchsorted(numbers, obstacles[following[following < len(obstacles)]])].tolist())


def in_time(packed: Packed, old: Gates, closing: Gates) -> Packed | None:
    """The PBC with each rotation before the fences that close its qubits, or None if there is no such order.

    It has the fences of the old gates. The final fences at its end follow all rotations.
    """
    rows, gates = packed.rotations, old[old[:, 0] == BLOCKER]
    numbers, blockers = gates[:, 2] // FENCE_UNIT, is_blocker_row(rows)
    if not len(gates):
        return packed
    own, wire = np.full(len(rows), NEVER), np.full(len(rows), -1)
    own[blockers], wire[blockers] = numbers, gates[:, 1]
    own = np.minimum.accumulate(own[::-1])[::-1]  # for each row, the first fence at it or after it
    due = own.copy()
    for qubit in np.flatnonzero(closing <= numbers[-1]).tolist():
        on_it = _against(rows, packed.frame[2 * qubit]) | _against(rows, packed.frame[2 * qubit + 1])
        if (on_it & blockers & (own >= closing[qubit]) & (wire != qubit)).any():
            return None
        due[on_it & ~blockers] = np.minimum(due[on_it & ~blockers], closing[qubit])
    at = len(rows)
    while len(late := np.flatnonzero(due[:at] < own[:at])):
        at, first = late[-1], np.searchsorted(own, due[late[-1]])
        needed = first + np.flatnonzero(_against(rows[first:at], rows[at]))
        if blockers[needed].any():
            return None
        due[needed] = np.minimum(due[needed], due[at])
    closed, frame = closing[gates[:, 1]] <= numbers, frame_of(packed.frame)
    letters = (frame.image(axis) for axis, _ in unpack(to_packed(gates[closed], len(closing)).rotations))
    if not np.array_equal(frame_rows(letters, len(closing))[:, :-2], rows[blockers][closed, :-2]):
        return None
    due[~blockers] = np.minimum(due[~blockers], numbers[inner_blockers(gates, closing) :].min(initial=NEVER))
    return Packed(rows[np.lexsort((blockers, due))], packed.frame)


def _against(rows: Rows, axis: Rows) -> Mask:
    """Which rows anticommute with the axis."""
    w = width(rows)
    crossings = np.bitwise_xor.reduce(rows[:, : 2 * w] & np.roll(axis[: 2 * w], w), axis=1)
    return np.asarray(np.bitwise_count(crossings) & 1, bool)
