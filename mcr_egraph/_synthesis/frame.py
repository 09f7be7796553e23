"""Kernel: synthesizes the Clifford that is left when all rotations are out."""

import cython
import numpy as np
from cython.cimports.mcr_egraph._pbc.bits import PHASE, Longs, X, below, bit, flip, has, i64, longs, lowest, u64
from cython.cimports.mcr_egraph._synthesis.columns import Columns

WEIGHED = cython.declare(i64, 192)  # candidates for one gate; fewer beyond NARROW qubits, as each takes longer
NARROW = cython.declare(i64, 96)
CHOICES = cython.declare(i64, 256)  # qubits among which the next is chosen, which keeps wide circuits linear


def finish_frame(state: Columns, limit: i64) -> None:
    """Bring the frame to the identity, one qubit at a time, the cheapest first."""
    state.low = state.high = state.scored = state.frame_at
    state.frame_importance, state.delay = 1, 0
    base: i64 = 64 * state.frame_at
    arrays = np.arange(state.qubits), np.full(state.qubits, -1)
    waiting: Longs = longs(arrays[0])
    costs: Longs = longs(arrays[1])
    i: i64
    j: i64
    p: i64
    q: i64
    left: i64
    most: i64 = max(WEIGHED // 4, WEIGHED * NARROW // max(state.qubits, NARROW))
    for left in range(state.qubits, 0, -1):
        own: i64 = _take_cheapest(state, waiting + state.qubits - left, left, costs)
        r: i64 = base + 2 * own
        while state.two_qubit <= limit:
            total: i64 = state.find_support(r, r + 1)
            if not (state.letter(own, r) or state.letter(own, r + 1)):
                state.support[total] = own
                total += 1
            if total == 1:
                break
            state.ties = 0
            weighed: i64 = 0
            for i in range(total):
                for j in range(i if weighed < most else 0):
                    a: i64 = state.support[i]
                    b: i64 = state.support[j]
                    for p in range(1, 4):
                        for q in range(1, 4):
                            gain: i64 = _gain(state, a, p, b, q, r, own) + _gain(state, b, q, a, p, r, own)
                            if gain > 0:
                                state.weigh(a, p, b, q, -2 * gain)
                                weighed += 1
            state.entangle()
        if state.two_qubit > limit:
            return
        state.turn(own, state.letter(own, r + 1), 2)
        if state.letter(own, r) == 3:
            state.single(PHASE, own, 1)
        if has(state.signs, r):
            state.single(PHASE, own, 2)
        if has(state.signs, r + 1):
            state.single(X, own, 0)
        flip(state.pending, r)
        flip(state.pending, r + 1)


@cython.cfunc
@cython.exceptval(check=False)
def _take_cheapest(state: Columns, waiting: Longs, count: i64, costs: Longs) -> i64:
    """Move the cheapest of the first waiting qubits to the head of their list, and return it. Keeps `costs` fresh."""
    best: i64 = 0
    cheapest: i64 = -1
    i: i64
    j: i64
    for i in range(min(count, CHOICES)):
        own: i64 = waiting[i]
        r: i64 = 64 * state.frame_at + 2 * own
        stale: u64 = state.touched[r >> 6] & (bit(r) | bit(r + 1))
        if stale or costs[own] < 0:
            state.touched[r >> 6] ^= stale
            costs[own] = 0 if state.letter(own, r) or state.letter(own, r + 1) else _cost(0, 0, True)
            for j in range(state.w):
                word: u64 = state.acts[r * state.w + j] | state.acts[(r + 1) * state.w + j]
                while word:
                    qubit: i64 = 64 * j + lowest(word)
                    word &= word - 1
                    costs[own] += _cost(state.letter(qubit, r), state.letter(qubit, r + 1), qubit == own)
        cost: i64 = costs[own] + below(cython.address(state.random), 3)
        if cheapest < 0 or cost < cheapest:
            cheapest, best = cost, i
        if cost < 3:
            break
    for i in range(best, 0, -1):
        waiting[i], waiting[i - 1] = waiting[i - 1], waiting[i]
    return waiting[0]


@cython.cfunc
@cython.exceptval(check=False)
def _gain(state: Columns, a: i64, p: i64, b: i64, q: i64, r: i64, own: i64) -> i64:
    """How much a gate lowers the cost of qubit a in the frame's rows r and r + 1."""
    x: i64 = state.letter(a, r)
    z: i64 = state.letter(a, r + 1)
    new_x: i64 = x ^ (p if state.letter(b, r) not in (0, q) else 0)
    new_z: i64 = z ^ (p if state.letter(b, r + 1) not in (0, q) else 0)
    return _cost(x, z, a == own) - _cost(new_x, new_z, a == own)


@cython.cfunc
@cython.exceptval(check=False)
def _cost(x: i64, z: i64, own: cython.bint) -> i64:
    """Twice the gates that it takes to clear two letters, or to make them a qubit's own X and Z."""
    if x and z and x != z:
        return 0 if own else 3
    if x or z:
        return 1 if own else 2
    return 3 if own else 0
