"""Kernels that move the Cliffords of a circuit to its end, and that sort rotations into T layers."""

import cython
import numpy as np
from cython.cimports.mcr_egraph._pbc.bits import (
    BLOCKER,
    CX,
    CZ,
    FENCE,
    PHASE,
    Longs,
    Words,
    angle_at,
    angle_of,
    anticommute,
    apply_clifford,
    blocker_axis,
    copy,
    i64,
    is_clifford,
    is_zero,
    longs,
    make_blocker,
    or_into,
    push_past_all,
    row_size,
    settle,
    take_clifford,
    words,
)

from mcr_egraph._pbc.blockers import is_cell
from mcr_egraph._pbc.gates import Gates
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
    count: i64 = len(rows)
    w: i64 = width(rows)
    size: i64 = row_size(w)
    result, links = np.zeros(count, np.int64), np.zeros((2, count), np.int64)
    supports = np.zeros((count, 2 * w), np.uint64)  # the OR of each layer's axes
    layer_of: Longs = longs(result)
    newest: Longs = longs(links)
    older: Longs = newest + count
    support: Words = words(supports)
    data: Words = words(rows)
    layers: i64 = 0
    i: i64
    k: i64
    for i in range(count):
        row: Words = data + i * size
        layer: i64 = layers
        while layer > 0:
            seen: Words = support + (layer - 1) * 2 * w
            j: i64 = -1
            for k in range(w):
                if (seen[k] & row[w + k]) | (seen[w + k] & row[k]):
                    j = newest[layer - 1]
            while j >= 0 and not anticommute(row, data + j * size, w):
                j = older[j]
            if j >= 0:
                break
            layer -= 1
        older[i] = newest[layer] if layer < layers else -1
        newest[layer] = i
        layer_of[i] = layer
        layers = max(layers, layer + 1)
        or_into(support + layer * 2 * w, row, 2 * w)
    return result


def t_depth(gates: Gates, qubits: int) -> int:
    """The most T gates on any path along the wires. A fence spans all wires."""
    depths = np.zeros(qubits + 1, np.int64)
    depth: Longs = longs(depths)
    gate: Longs = longs(gates)
    floor: i64 = 0
    deepest: i64 = 0
    _: i64
    for _ in range(len(gates)):
        if gate[0] == FENCE:
            floor = deepest
        elif gate[0] in (CX, CZ):
            depth[gate[1]] = depth[gate[2]] = max(depth[gate[1]], depth[gate[2]])
        elif gate[0] == PHASE and not is_clifford(gate + 2):
            angle = cython.declare(i64[2])
            angle[0], angle[1] = 2 * gate[2], gate[3]
            depth[gate[1]] = max(depth[gate[1]], floor) + is_clifford(angle)
            deepest = max(deepest, depth[gate[1]])
        gate += 4
    return deepest
