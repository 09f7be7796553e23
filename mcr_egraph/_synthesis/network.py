"""Kernel: a greedy Pauli network. Each two-qubit gate lightens a next rotation, and as many others as it can.

It can work in stages. A qubit that has had a rotation in the present stage is *locked*: it only serves as a control, so
the rotation commutes with the rest of the stage, and ``retime.py`` can put all of them side by side at its end.
"""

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
    or_into,
    rest_of,
    row_size,
    set_angle,
    u64,
    words,
)
from cython.cimports.mcr_egraph._synthesis.columns import PLANES, Columns

from mcr_egraph._errors import CheckError
from mcr_egraph._pbc.gates import Gates
from mcr_egraph._pbc.rows import Packed
from mcr_egraph._synthesis.frame import finish_frame
from mcr_egraph._synthesis.gather import gather
from mcr_egraph._synthesis.untangle import untangle

AHEAD = cython.declare(i64, 6)  # words of rotations that are looked at
# Rotations are gathered on few qubits first, where even the lightest has this weight in a circuit so wide.
HEAVY = cython.declare(i64, 8)
WIDE = cython.declare(i64, 36)
NO_DEADLINE = cython.declare(i64, 1 << 62)

# `locked` is a mask of qubits, and `stuck` one of the rows that must wait for the next stage.
Stage = cython.struct(number=i64, locks=i64, locked=Words, stuck=Words)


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
def _emit(state: Columns, r: i64) -> i64:
    """Returns the qubit."""
    state.find_support(r, r)
    qubit: i64 = state.support[0]
    state.turn(qubit, state.letter(qubit, r), 2)
    source: Longs = angle_of(state.rows + r * row_size(state.w), state.w)
    sign: i64 = -1 if has(state.signs, r) else 1
    angle = cython.declare(i64[2])
    set_angle(angle, sign * source[0], sign * rest_of(source))
    state.gates += PHASE, qubit, angle[0], angle[1]
    state.occupy(qubit, 2, state.ready(qubit, 2) + 1)
    flip(state.pending, r)
    return qubit


@cython.cfunc
@cython.exceptval(check=False)
def _may_join(state: Columns, stage: cython.pointer[Stage], r: i64) -> cython.bint:
    """Whether a row commutes with the rotations of the stage so far, and is no product of them."""
    free: u64 = 0
    k: i64
    for k in range(state.w):
        free |= state.acts[r * state.w + k] & ~stage.locked[k]
    return free != 0 and not has(stage.stuck, r)


@cython.cfunc
def _weigh_gates(state: Columns, r: i64, locked: Words) -> cython.void:
    """Weigh the gates that take one letter off a row, and leave the locked qubits' Z alone."""
    total: i64 = state.find_support(r, r)
    i: i64 = 0
    j: i64
    while has(locked, state.support[i]):
        i += 1
    state.support[0], state.support[i] = state.support[i], state.support[0]
    for i in range(min(total, 10)):
        a: i64 = state.support[i]
        p: i64 = state.letter(a, r)
        for j in range(i):
            b: i64 = state.support[j]
            q: i64 = state.letter(b, r)
            if not has(locked, b):
                state.weigh(a, p, b, q % 3 + 1, 0)
                state.weigh(a, p, b, (q + 1) % 3 + 1, 0)
            if not has(locked, a):
                state.weigh(a, p % 3 + 1, b, q, 0)
                state.weigh(a, (p + 1) % 3 + 1, b, q, 0)


@cython.cfunc
def _emit_all(
    state: Columns, importance: Longs, frame_importance: i64, limit: i64, due: Longs, reach: i64
) -> cython.void:
    """Emit all rotations. `importance` is a table by layer (8) and weight (16)."""
    arrays = [np.zeros(size, np.uint64) for size in ((state.count + 1) * AHEAD, state.count + 1, state.w, state.span)]
    blockers: Words = words(arrays[0])  # for each rotation, the earlier ones in view that it anticommutes with
    depths: Longs = longs(arrays[1])
    stage = cython.declare(Stage)
    stage.number, stage.locks, stage.locked, stage.stuck = 0, 0, words(arrays[2]), words(arrays[3])
    front = cython.declare(i64[4])
    k: i64
    gathered: i64 = 0  # while rotations before this one are pending, only they count
    needed: i64 = 0  # the rotations before this one are due
    untangled: i64 = 0
    staged: cython.bint = state.count and due[0] < NO_DEADLINE
    _look_ahead(state, blockers, depths)
    while state.low < state.frame_at and state.two_qubit <= limit:
        while needed < state.count and due[needed] <= stage.number:
            needed += 1
        lightest: i64 = state.qubits + 1
        fronts: i64 = 0
        load: i64 = 0  # by how much those that are due are heavier than HEAVY
        first: i64 = 64 * state.low + lowest(state.pending[state.low])
        urgent: cython.bint = first < needed
        narrow: cython.bint = first < gathered
        state.scored = (gathered + 63) // 64 if narrow else state.high
        state.frame_importance = 0 if narrow else frame_importance
        clear(state.planes + state.low * PLANES, (state.scored - state.low) * PLANES)
        for k in range(state.low, state.scored):
            word: u64 = state.pending[k] & (bit(gathered) - 1) if narrow and k == gathered >> 6 else state.pending[k]
            while word:
                r: i64 = 64 * k + lowest(word)
                word &= word - 1
                ready: cython.bint = depths[r] == 0 and (r < needed or not urgent)
                ready = ready and (not stage.locks or _may_join(state, cython.address(stage), r))
                layer: i64 = 0 if ready else min(depths[r] + (2 if urgent else stage.locks > 0), 7)
                value: i64 = importance[16 * layer + min(state.weight[r], 15)]
                while value:
                    state.planes[k * PLANES + lowest(value)] |= bit(r)
                    value &= value - 1
                load += state.weight[r] - HEAVY if r < needed else 0
                if ready and state.weight[r] <= lightest:
                    fronts = fronts if state.weight[r] == lightest else 0
                    lightest = state.weight[r]
                    if fronts < 4:
                        front[fronts] = r
                        fronts += 1
        if stage.locks and not urgent and (lightest > reach or not fronts):
            stage.number, stage.locks = stage.number + 1, 0
            clear(stage.locked, state.w)
            clear(stage.stuck + state.low, state.frame_at - state.low)
        elif not fronts:
            raise CheckError("the rotations of a stage are not independent, or do not commute")
        elif load > 0 and state.qubits >= WIDE and not stage.locks and untangled < needed and needed - first > HEAVY:
            untangle(state, needed)
            untangled = needed
        elif lightest == 1:
            for k in range(fronts):
                if not reach:
                    _emit(state, front[k])
                elif _may_join(state, cython.address(stage), front[k]):
                    qubit: i64 = _emit(state, front[k])
                    stage.locks += 1
                    flip(stage.locked, qubit)
                    against: Words = state.xs + qubit * state.span
                    or_into(stage.stuck + state.low, against + state.low, state.frame_at - state.low)
            _look_ahead(state, blockers, depths)
        elif lightest >= HEAVY and state.qubits >= WIDE and not (narrow or urgent or stage.locks or staged):
            gathered = gather(state)
        else:
            state.ties = 0
            for k in range(fronts):
                _weigh_gates(state, front[k], stage.locked)
            state.entangle()


def network(
    packed: Packed,
    importance: Gates,
    frame_importance: int,
    limit: int,
    seed: int,
    due: Gates | None = None,
    reach: int = 0,
    delay: int = 0,
) -> Gates | None:
    """Synthesize a PBC with at most `limit` two-qubit gates, or return None.

    Args:
        packed: The PBC.
        importance: How much a row's weight counts, below 64, by its T layer (8) and that weight (16).
        frame_importance: The same for the rows of the frame.
        limit: Where to give up.
        seed: Of the ties.
        due: For each rotation its last stage, in rising order. Those of one stage commute and are independent.
        reach: A stage also takes rotations that are not due, up to this weight. With 0 there are no stages.
        delay: What it costs a gate to wait for one rotation, in the units of the importance.
    """
    state: Columns = Columns(packed, seed)
    state.delay = delay
    deadlines = np.full(len(packed.rotations), NO_DEADLINE) if due is None else due
    _emit_all(state, longs(importance), frame_importance, limit, longs(deadlines), max(reach, due is not None))
    if state.two_qubit <= limit:
        finish_frame(state, limit)
    if state.two_qubit > limit:
        return None
    return np.array(state.gates, np.int64).reshape(-1, 4)
