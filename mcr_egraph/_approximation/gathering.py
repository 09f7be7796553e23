"""Kernel: moves the rotations of each block to its anchor, where they stand on one qubit. The phase stays exact."""

import cython
import numpy as np
from cython.cimports.mcr_egraph._pbc.bits import (
    BLOCKER,
    CX,
    CZ,
    PHASE,
    H,
    Longs,
    Words,
    X,
    anticommute,
    apply_clifford,
    copy,
    i64,
    is_clifford,
    longs,
    multiply,
    phase_at,
    rest_of,
    row_size,
    take_clifford,
    words,
)

from mcr_egraph._pbc.angles import PI
from mcr_egraph._pbc.arrays import distinct
from mcr_egraph._pbc.blockers import is_cell
from mcr_egraph._pbc.gates import Gate, Gates, gate_array, inverse
from mcr_egraph._pbc.rows import Rows, blank_rows, identity_frame, width


def gathered(gates: Gates, qubits: int, rows: Rows, anchors: Gates) -> tuple[Gates, Gates]:
    """The new gates, and for each the number of its block, or −1.

    The rows are those of the gates, in which no T gate holds a Clifford. Around a block stand controlled Paulis
    that leave the anchor's axis as it is, and take the plane's second axis off all other qubits.
    """
    sites = np.flatnonzero(is_cell(gates))
    moved = np.flatnonzero(anchors != np.arange(len(anchors)))
    blocks: dict[int, list[int]] = {home: [home] for home in distinct(anchors[moved]).tolist()}
    for member in moved.tolist():
        blocks[anchors[member]].append(member)
    frame, repeats = identity_frame(qubits), np.ones(len(gates), np.int64)
    pieces: list[Gates] = []
    marks: list[int] = []
    done = 0
    for number, (home, members) in enumerate(blocks.items()):
        _apply(frame, gates[done : sites[home]])
        done, qubit = sites[home], gates[sites[home], 1]
        members.sort()
        around = gate_array(_isolating(frame, qubit, rows[members]))
        _apply(frame, around)
        inner = gate_array(_on_wire(frame, qubit, rows[members], gates[sites[members]]))
        pieces += around, inner, inverse(around)
        _apply(frame, pieces[len(pieces) - 1])
        marks += [-1] * len(around) + [number] * len(inner) + [-1] * len(around)
        repeats[sites[members]] = 0
        repeats[done] = 2 * len(around) + len(inner)
    result, new = np.repeat(gates, repeats, axis=0), np.repeat(repeats != 1, repeats)
    numbers = np.full(len(result), -1)
    result[new], numbers[new] = np.concatenate([gate_array(), *pieces]), marks
    return result, numbers


def _apply(frame: Rows, gates: Gates) -> None:
    w: i64 = width(frame)
    data: Words = words(frame)
    gate: Longs = longs(gates)
    angle = cython.declare(i64[2])
    _: i64
    for _ in range(len(gates)):
        angle[0], angle[1] = gate[2], gate[3]
        if gate[0] != BLOCKER and (gate[0] != PHASE or is_clifford(angle)):
            apply_clifford(data, gate, take_clifford(angle) if gate[0] == PHASE else 0, w)
        gate += 4


def _isolating(frame: Rows, qubit: i64, members: Rows) -> list[Gate]:
    w: i64 = width(frame)
    size: i64 = row_size(w)
    data: Words = words(frame)
    second: Words = words(members)
    gates: list[Gate] = []
    q: i64
    while not anticommute(second, data + (2 * qubit + 1) * size, w):
        second += size
    for q in range(len(frame) // 2):
        x: cython.bint = anticommute(second, data + (2 * q + 1) * size, w)
        z: cython.bint = anticommute(second, data + 2 * q * size, w)
        if q != qubit and (x or z):
            gates += [(PHASE, q, PI // 2, 0)] * (x and z) + [(CX if x else CZ, qubit, q, 0)]
    return gates


def _on_wire(frame: Rows, qubit: i64, members: Rows, originals: Gates) -> list[Gate]:
    """Each original gate, between Cliffords that turn Z into its axis, sign included."""
    w: i64 = width(frame)
    size: i64 = row_size(w)
    wire: Words = words(frame) + 2 * qubit * size
    scratch = blank_rows(1, len(frame) // 2)
    axis: Words = words(scratch)
    gates: list[Gate] = []
    k: i64
    for k in range(len(members)):
        row: Words = words(members) + k * size
        angle: Longs = longs(originals) + 4 * k + 2
        x: cython.bint = anticommute(row, wire + size, w)
        y: cython.bint = x and anticommute(row, wire, w)
        copy(axis, wire if x else wire + size, size)
        if y:
            multiply(axis, wire + size, 1, w)
        negated: cython.bint = rest_of(angle) < 0 or (angle[1] == 0 and angle[0] < 0)  # as the row's axis then is
        turn = [(H, qubit, 0, 0)] * x + [(X, qubit, 0, 0)] * ((axis[phase_at(w)] != row[phase_at(w)]) != negated)
        gates += [(PHASE, qubit, -PI // 2, 0)] * y + turn
        gates += [(PHASE, qubit, angle[0], angle[1]), *turn[::-1]] + [(PHASE, qubit, PI // 2, 0)] * y
    return gates
