"""Kernels that move the Cliffords of a circuit to its end, and that sort rotations into T layers."""

import cython
import numpy as np
from cython.cimports.mcr_egraph._pbc.bits import (
    BLOCKER,
    PHASE,
    Longs,
    Words,
    angle_at,
    angle_of,
    apply_clifford,
    blocker_axis,
    copy,
    i64,
    is_zero,
    longs,
    make_blocker,
    push_past_all,
    row_size,
    settle,
    take_clifford,
    words,
)

from mcr_egraph._pbc.blockers import is_cell
from mcr_egraph._pbc.gates import Gates
from mcr_egraph._pbc.levels import slots_of
from mcr_egraph._pbc.rows import Packed, Rows, blank_rows, identity_frame, width


def to_packed(gates: Gates, qubits: int) -> Packed:
    """The sequential PBC of a circuit whose fences, if it has any, are written as blockers."""
    result = Packed(blank_rows(int(np.count_nonzero(is_cell(gates))), qubits), identity_frame(qubits))
    w: i64 = width(result.frame)
    size: i64 = row_size(w)
    frame: Words = words(result.frame)
    row: Words = words(result.rotations)
    gate: Longs = longs(gates)
    angle = cython.declare(i64[2])
    quarters: i64 = 0
    _: i64
    for _ in range(len(gates)):
        if gate[0] == PHASE:
            angle[0], angle[1] = gate[2], gate[3]
            quarters = take_clifford(angle)
            if not is_zero(angle):
                copy(row, frame + (2 * gate[1] + 1) * size, size)
                angle_of(row, w)[0], angle_of(row, w)[1] = angle[0], angle[1]
                settle(row, w)
                row += size
        elif gate[0] == BLOCKER:
            blocker_axis(row, frame, gate, w)
            make_blocker(angle_of(row, w), gate[2])
            row += size
        apply_clifford(frame, gate, quarters, w)
        gate += 4
    return result


def settled(packed: Packed) -> Packed:
    """The same PBC with positive angles, and with the Clifford part of each angle moved into the frame."""
    rows = np.concatenate(packed)
    count: i64 = len(packed.rotations)
    w: i64 = width(rows)
    i: i64
    for i in range(count - 1, -1, -1):
        row: Words = words(rows) + i * row_size(w)
        push_past_all(row, settle(row, w), row + row_size(w), len(rows) - i - 1, w)
    return Packed(rows[:count][rows[:count, angle_at(w) :].any(axis=1)], rows[count:])


def t_layers(rows: Rows) -> Gates:
    """The T layer of each rotation, from 0: one more than that of the last layer that it anticommutes with."""
    return slots_of(rows, np.ones(len(rows), np.int64), False) // 2
