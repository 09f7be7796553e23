"""Kernel: a greedy Pauli network. Each two-qubit gate lightens a next rotation, and as many others as it can."""

import cython
import numpy as np
from cython.cimports.mcr_egraph._pbc.bits import (
    PHASE,
    Longs,
    Words,
    angle_of,
    anticommute,
    bit,
    clear,
    flip,
    has,
    i64,
    longs,
    lowest,
    rest_of,
    row_size,
    set_angle,
    u64,
    words,
)
from cython.cimports.mcr_egraph._synthesis.columns import PLANES, Columns

from mcr_egraph._pbc.gates import Gates
from mcr_egraph._pbc.rows import Packed
from mcr_egraph._synthesis.frame import finish_frame
from mcr_egraph._synthesis.gather import gather

AHEAD = cython.declare(i64, 6)  # words of rotations that are looked at
# Rotations are gathered on few qubits first, where even the lightest has this weight in a circuit so wide.
HEAVY = cython.declare(i64, 8)
WIDE = cython.declare(i64, 36)


@cython.cfunc
def _look_ahead(state: Columns, blockers: Words, depths: Longs) -> cython.void:
    """Bring more rotations into view, and find the T layer of each among those that are pending."""
    size: i64 = row_size(state.w)
    r: i64
    j: i64
    k: i64
    while state.low < state.frame_at and not state.pending[state.low]:
        state.low += 1
    while state.high < min(state.frame_at, state.low + AHEAD):
        state.bring_into_view(state.high)
        for r in range(64 * state.high, min(64 * state.high + 64, state.count)):
            for j in range(64 * state.low, r):
                if has(state.pending, j) and anticommute(state.rows + r * size, state.rows + j * size, state.w):
                    blockers[r * AHEAD + (j >> 6) % AHEAD] |= bit(j)
        state.high += 1
    deep = cython.declare(u64[8][8])  # [d][word]: the rows in layers d and later
    clear(cython.cast(Words, deep), 64)
    for k in range(state.low, state.high):
        word: u64 = state.pending[k]
        while word:
            r = 64 * k + lowest(word)
            word &= word - 1
            depth: i64 = 0
            for j in range(state.low, k + 1):
                while depth < 7 and blockers[r * AHEAD + j % AHEAD] & deep[depth][j - state.low]:
                    depth += 1
            depths[r] = depth
            for j in range(depth + 1):
                deep[j][k - state.low] |= bit(r)


@cython.cfunc
def _emit(state: Columns, r: i64) -> cython.void:
    state.find_support(r, r)
    qubit: i64 = state.support[0]
    state.turn(qubit, state.letter(qubit, r), 2)
    source: Longs = angle_of(state.rows + r * row_size(state.w), state.w)
    sign: i64 = -1 if has(state.signs, r) else 1
    angle = cython.declare(i64[2])
    set_angle(angle, sign * source[0], sign * rest_of(source))
    state.gates += PHASE, qubit, angle[0], angle[1]
    flip(state.pending, r)


@cython.cfunc
def _emit_all(state: Columns, importance: Longs, frame_importance: i64, limit: i64) -> cython.void:
    """Emit all rotations. `importance` is a table by layer (8) and weight (16)."""
    arrays = np.zeros((state.count + 1) * AHEAD, np.uint64), np.zeros(state.count + 1, np.int64)
    blockers: Words = words(arrays[0])  # for each rotation, the earlier ones in view that it anticommutes with
    depths: Longs = longs(arrays[1])
    front = cython.declare(i64[4])
    k: i64
    i: i64
    j: i64
    gathered: i64 = 0  # while rotations before this one are pending, only they count
    _look_ahead(state, blockers, depths)
    while state.low < state.frame_at and state.two_qubit <= limit:
        lightest: i64 = state.qubits + 1
        fronts: i64 = 0
        narrow: cython.bint = 64 * state.low + lowest(state.pending[state.low]) < gathered
        state.scored = (gathered + 63) // 64 if narrow else state.high
        state.frame_importance = 0 if narrow else frame_importance
        clear(state.planes + state.low * PLANES, (state.scored - state.low) * PLANES)
        for k in range(state.low, state.scored):
            word: u64 = state.pending[k] & (bit(gathered) - 1) if narrow and k == gathered >> 6 else state.pending[k]
            while word:
                r: i64 = 64 * k + lowest(word)
                word &= word - 1
                value: i64 = importance[16 * depths[r] + min(state.weight[r], 15)]
                while value:
                    state.planes[k * PLANES + lowest(value)] |= bit(r)
                    value &= value - 1
                if depths[r] == 0 and state.weight[r] <= lightest:
                    fronts = fronts if state.weight[r] == lightest else 0
                    lightest = state.weight[r]
                    if fronts < 4:
                        front[fronts] = r
                        fronts += 1
        if lightest == 1:
            for k in range(fronts):
                _emit(state, front[k])
            _look_ahead(state, blockers, depths)
            continue
        if lightest >= HEAVY and state.qubits >= WIDE and not narrow:
            gathered = gather(state)
            continue
        state.ties = 0
        for k in range(fronts):
            total: i64 = state.find_support(front[k], front[k])
            for i in range(min(total, 10)):
                a: i64 = state.support[i]
                p: i64 = state.letter(a, front[k])
                for j in range(i):
                    b: i64 = state.support[j]
                    q: i64 = state.letter(b, front[k])
                    state.weigh(a, p, b, q % 3 + 1, 0)
                    state.weigh(a, p, b, (q + 1) % 3 + 1, 0)
                    state.weigh(a, p % 3 + 1, b, q, 0)
                    state.weigh(a, (p + 1) % 3 + 1, b, q, 0)
        state.entangle()


def network(packed: Packed, importance: Gates, frame_importance: int, limit: int, seed: int) -> Gates | None:
    """Synthesize a PBC with at most `limit` two-qubit gates, or return None.

    Args:
        packed: The PBC.
        importance: How much a row's weight counts, below 64, by its T layer (8) and that weight (16).
        frame_importance: The same for the rows of the frame.
        limit: Where to give up.
        seed: Of the ties.
    """
    state: Columns = Columns(packed, seed)
    _emit_all(state, longs(importance), frame_importance, limit)
    if state.two_qubit <= limit:
        finish_frame(state, limit)
    if state.two_qubit > limit:
        return None
    return np.array(state.gates, np.int64).reshape(-1, 4)
