"""Kernel that merges rotations on one axis wherever pairwise commutation brings them together."""

import cython
import numpy as np
from cython.cimports.mcr_egraph._pbc.bits import (
    BLOCKER,
    PHASE,
    Longs,
    Words,
    add_angle,
    apply_clifford,
    axis_hash,
    bit,
    blocker_axis,
    copy,
    equal,
    flip,
    i64,
    is_clifford,
    is_zero,
    longs,
    lowest,
    note_flip,
    phase_at,
    row_size,
    take_clifford,
    u64,
    words,
)

from mcr_egraph._pbc.angles import Angle
from mcr_egraph._pbc.blockers import is_cell
from mcr_egraph._pbc.gates import Gates, split_cliffords
from mcr_egraph._pbc.rows import blank_rows, identity_frame, width


@cython.final
@cython.cclass
class _Columns:
    """The axes so far, transposed, so that one XOR tests 64 of them for commutation."""

    w: i64
    blocks: i64
    groups: i64
    arrays: list
    columns: Words  # [bit of the axis][block of 64 rotations]
    used: Words  # [bit of the axis][group of 64 blocks]: which blocks are not zero
    live: Words
    probes: Longs

    def __init__(self, count: i64, w: i64) -> None:
        self.w = w
        self.blocks = count // 64 + 1
        self.groups = self.blocks // 64 + 1
        sizes = 128 * w * self.blocks, 128 * w * self.groups, self.blocks, 128 * w
        self.arrays = [np.zeros(size, np.uint64) for size in sizes]
        self.columns = words(self.arrays[0])
        self.used = words(self.arrays[1])
        self.live = words(self.arrays[2])
        self.probes = longs(self.arrays[3])

    @cython.cfunc
    def add(self, axis: Words, index: i64) -> cython.void:
        k: i64
        for k in range(2 * self.w):
            word: u64 = axis[k]
            while word:
                column: i64 = 64 * k + lowest(word)
                self.columns[column * self.blocks + (index >> 6)] |= bit(index)
                self.used[column * self.groups + (index >> 12)] |= bit(index >> 6)
                word &= word - 1
        flip(self.live, index)

    @cython.cfunc
    def blocked(self, axis: Words, first: i64, last: i64) -> cython.bint:
        """Whether a live rotation after `first`, up to `last`, anticommutes with the axis."""
        count: i64 = 0
        k: i64
        group: i64
        for k in range(2 * self.w):
            word: u64 = axis[(k + self.w) % (2 * self.w)]  # X meets Z, and Z meets X
            while word:
                self.probes[count] = 64 * k + lowest(word)
                count += 1
                word &= word - 1
        for group in range(first >> 12, (last >> 12) + 1):
            candidates: u64 = 0
            for k in range(count):
                candidates |= self.used[self.probes[k] * self.groups + group]
            if group == first >> 12:
                candidates &= ~(bit(first >> 6) - 1)
            while candidates:
                block: i64 = 64 * group + lowest(candidates)
                candidates &= candidates - 1
                hits: u64 = 0
                for k in range(count if self.live[block] else 0):
                    hits ^= self.columns[self.probes[k] * self.blocks + block]
                if block == first >> 6:
                    hits &= ~(bit(first) - 1)
                if hits & self.live[block]:
                    return True
        return False


def merge(gates: Gates, qubits: int) -> tuple[Gates, Gates, Angle]:
    """Add each rotation's angle to the next one on its axis, where nothing between anticommutes.

    One pass reaches the fixed point. Only angles change, so the gates keep their places.

    Returns:
        The gates; for each rotation or blocker of the input the number of the earlier one that it absorbed, or −1;
        and the global phase that the new gates lack.
    """
    result = gates.copy()
    count: i64 = np.count_nonzero(is_cell(gates))
    frame_rows, axis_rows = identity_frame(qubits), blank_rows(count, qubits)
    w: i64 = width(frame_rows)
    size: i64 = row_size(w)
    slots: i64 = 2 << int(count).bit_length()
    partners, notes, buckets = np.full(count, -1), np.zeros((2, count), np.int64), np.full(slots, -1)
    partner: Longs = longs(partners)
    site: Longs = longs(notes)
    chain: Longs = site + count
    bucket: Longs = longs(buckets)  # the live rotations by the hash of their axis, newest first
    frame: Words = words(frame_rows)
    axes: Words = words(axis_rows)
    data: Longs = longs(result)
    columns: _Columns = _Columns(count, w)
    angle = cython.declare(i64[2])
    phase = cython.declare(i64[2])
    phase[0] = phase[1] = 0
    j: i64 = 0
    g: i64
    for g in range(len(gates)):
        gate: Longs = data + 4 * g
        quarters: i64 = 0
        if gate[0] == BLOCKER:
            blocker_axis(axes + j * size, frame, gate, w)
            columns.add(axes + j * size, j)
            j += 1
        elif gate[0] == PHASE and not is_clifford(gate + 2):
            axis: Words = axes + j * size
            copy(axis, frame + (2 * gate[1] + 1) * size, size)
            head: Longs = bucket + (axis_hash(axis, w) & (slots - 1))
            link: Longs = head
            while link[0] >= 0 and not equal(axes + link[0] * size, axis, 2 * w):
                link = chain + link[0]
            i: i64 = link[0]
            if i >= 0 and not columns.blocked(axis, i, j):
                earlier: Longs = data + 4 * site[i] + 2
                angle[0], angle[1] = earlier[0], earlier[1]
                take_clifford(angle)  # that part is in the frame already, so it stays
                opposite: cython.bint = axes[i * size + phase_at(w)] != axis[phase_at(w)]
                add_angle(gate + 2, angle, -1 if opposite else 1)
                note_flip(phase, angle, opposite)
                earlier[0], earlier[1] = earlier[0] - angle[0], 0
                flip(columns.live, i)
                link[0] = chain[i]
                partner[j] = i
            if not is_clifford(gate + 2):
                columns.add(axis, j)
                site[j], chain[j] = g, head[0]
                head[0] = j
            j += 1
        if gate[0] == PHASE and not is_zero(gate + 2):
            angle[0], angle[1] = gate[2], gate[3]
            quarters = take_clifford(angle)
        apply_clifford(frame, gate, quarters, w)
    return split_cliffords(result), partners, Angle.from_words(phase[0], phase[1])
