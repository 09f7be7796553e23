"""Kernel: drops and merges rotations by what a reset says of the state.

After a reset, the qubit's Z stabilizes the state, until something anticommutes with it. A rotation about a
stabilizer is a phase, and two axes that differ by a stabilizer are one. So a rotation that meets an obstacle can
still pass, times a stabilizer that the obstacle ends.
"""

import cython
import numpy as np
from cython.cimports.mcr_egraph._pbc.bits import (
    BLOCKER,
    IDENTITY,
    PHASE,
    ZEROED,
    Longs,
    Words,
    add_angle,
    angle_at,
    anticommute,
    apply_clifford,
    blocker_axis,
    clear,
    copy,
    equal,
    has,
    i64,
    is_clifford,
    longs,
    lowest,
    multiply,
    note_flip,
    phase_at,
    row_size,
    take_clifford,
    words,
)

from mcr_egraph._pbc.angles import Angle
from mcr_egraph._pbc.blockers import is_cell, is_zeroing
from mcr_egraph._pbc.gates import Gates, split_cliffords
from mcr_egraph._pbc.rows import blank_rows, identity_frame, width

DROPPED = -2  # in place of a partner
MAX_WAITING = cython.declare(i64, 1024)  # rotations that wait for a partner; the limit keeps the time linear


@cython.final
@cython.cclass
class _Knowledge:
    """The stabilizers in reduced echelon form, and the rotations that can move up to here, reduced by them.

    In place of an angle, a stabilizer's row has its pivot bit, and a rotation's row has its number.
    """

    w: i64
    size: i64
    known: i64
    waiting: i64
    arrays: list
    stabilizers: Words
    rotations: Words

    def __init__(self, qubits: i64) -> None:
        self.arrays = [blank_rows(qubits + 1, qubits), blank_rows(MAX_WAITING, qubits)]
        self.w = width(self.arrays[0])
        self.size = row_size(self.w)
        self.stabilizers, self.rotations = words(self.arrays[0]), words(self.arrays[1])

    @cython.cfunc
    def meet(self, axis: Words, keeps_state: cython.bint) -> cython.void:
        """Take in an obstacle. It ends one stabilizer that it anticommutes with, or else the rotations that it does."""
        ended: Words = cython.NULL
        k: i64
        for k in range(self.known):
            row: Words = self.stabilizers + k * self.size
            if anticommute(row, axis, self.w):
                if keeps_state:  # it would let some forms of a rotation pass and not others, so none does
                    self.waiting = 0
                elif ended:
                    multiply(row, ended, 0, self.w)
                else:
                    ended = row
        kept: i64 = 0
        for k in range(self.waiting):
            row = self.rotations + k * self.size
            if anticommute(row, axis, self.w):
                if not ended:
                    continue
                multiply(row, ended, 0, self.w)
            if kept < k:
                copy(self.rotations + kept * self.size, row, self.size)
            kept += 1
        self.waiting = kept
        if ended:
            self.known -= 1
            copy(ended, self.stabilizers + self.known * self.size, self.size)

    @cython.cfunc
    def reduce(self, axis: Words) -> i64:
        """Clear the pivot bits of an axis. Returns its lowest bit then, or −1 if it is a stabilizer up to sign."""
        k: i64
        for k in range(self.known):
            row: Words = self.stabilizers + k * self.size
            if has(axis, row[angle_at(self.w)]):
                multiply(axis, row, 0, self.w)
        for k in range(2 * self.w):
            if axis[k]:
                return 64 * k + lowest(axis[k])
        return -1

    @cython.cfunc
    def learn(self, axis: Words) -> cython.void:
        pivot: i64 = self.reduce(axis)
        k: i64
        if pivot < 0:
            return
        for k in range(self.known + self.waiting):
            row: Words = self.stabilizers + k * self.size if k < self.known else self.rotation(k - self.known)
            if has(row, pivot):
                multiply(row, axis, 0, self.w)
        axis[angle_at(self.w)] = pivot
        copy(self.stabilizers + self.known * self.size, axis, self.size)
        self.known += 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def rotation(self, k: i64) -> Words:
        return self.rotations + k * self.size

    @cython.cfunc
    def forget(self, first: i64, count: i64) -> cython.void:
        self.waiting -= count
        copy(self.rotation(first), self.rotation(first + count), (self.waiting - first) * self.size)


def merge_known(gates: Gates, qubits: int) -> tuple[Gates, Gates, Angle]:
    """As the plain ``merge``, up to stabilizers. A rotation that was a phase has the partner DROPPED."""
    result, sites = gates.copy(), np.flatnonzero(is_cell(gates))
    frame_rows, axis_row, partners = identity_frame(qubits), blank_rows(1, qubits), np.full(len(sites), -1)
    state: _Knowledge = _Knowledge(qubits)
    w: i64 = state.w
    frame: Words = words(frame_rows)
    axis: Words = words(axis_row)
    data: Longs = longs(result)
    site: Longs = longs(sites)
    partner: Longs = longs(partners)
    resets: i64 = np.count_nonzero(is_zeroing(gates))
    angle = cython.declare(i64[2])
    phase = cython.declare(i64[2])
    phase[0] = phase[1] = 0
    j: i64 = 0
    g: i64
    for g in range(len(gates)):
        gate: Longs = data + 4 * g
        if gate[0] == BLOCKER:
            blocker_axis(axis, frame, gate, w)
            state.meet(axis, gate[2] & IDENTITY)
            if gate[2] & ZEROED:
                state.learn(axis)
                resets -= 1
            j += 1
        elif gate[0] == PHASE and not is_clifford(gate + 2):
            if not (resets or state.known or state.waiting):
                break
            copy(axis, frame + (2 * gate[1] + 1) * state.size, state.size)
            state.meet(axis, False)
            if state.reduce(axis) < 0:
                note_flip(phase, gate + 2, axis[phase_at(w)] != 0)
                clear(cython.cast(Words, gate + 2), 2)
                partner[j] = DROPPED
            k: i64 = state.waiting - 1
            while k >= 0 and not equal(state.rotation(k), axis, 2 * w):
                k -= 1
            if k >= 0:
                partner[j] = state.rotation(k)[angle_at(w)]
                earlier: Longs = data + 4 * site[partner[j]] + 2
                opposite: cython.bint = state.rotation(k)[phase_at(w)] != axis[phase_at(w)]
                angle[0], angle[1] = earlier[0], earlier[1]
                take_clifford(angle)  # that part is in the frame already, so it stays
                add_angle(gate + 2, angle, -1 if opposite else 1)
                note_flip(phase, angle, opposite)
                earlier[0], earlier[1] = earlier[0] - angle[0], 0
                state.forget(k, 1)
            if not is_clifford(gate + 2) and (resets or state.known):
                if state.waiting == MAX_WAITING:
                    state.forget(0, MAX_WAITING // 2)
                axis[angle_at(w)] = j
                copy(state.rotation(state.waiting), axis, state.size)
                state.waiting += 1
            j += 1
        angle[0], angle[1] = gate[2], gate[3]
        apply_clifford(frame, gate, take_clifford(angle) if gate[0] == PHASE else 0, w)
    return split_cliffords(result), partners, Angle.from_words(phase[0], phase[1])
