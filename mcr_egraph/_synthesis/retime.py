"""Kernel: the depth of a circuit, and the least that reordering its gates can make it."""

import cython
import numpy as np
from cython.cimports.mcr_egraph._pbc.bits import BLOCKER, CX, CZ, FENCE, PHASE, Longs, X, i64, longs

from mcr_egraph._pbc.gates import Gates, is_rotation, is_t


def durations(gates: Gates, weight: int) -> Gates:
    """One for a T gate, and `weight` for another rotation."""
    return np.where(is_t(gates), 1, is_rotation(gates) * weight)


def depth_of(gates: Gates, qubits: int, weight: int = 0) -> int:
    """The longest time on any path along the wires. A fence spans all wires."""
    times = durations(gates, weight)
    return int((_starts(gates, qubits, times, False) + times).max(initial=0))


def retimed(gates: Gates, qubits: int, weight: int = 0) -> Gates:
    """Each gate as early as those that it does not commute with allow. None passes a fence."""
    times = durations(gates, weight)
    return gates[np.lexsort((times > 0, _starts(gates, qubits, times, True), np.cumsum(gates[:, 0] >= FENCE)))]


@cython.cfunc
def _starts(gates: Gates, qubits: i64, times: Gates, commuting: cython.bint) -> Gates:
    """When each gate can start. If `commuting`, it need not wait for the run of gates in its own basis on a wire."""
    result, wires = np.zeros(len(gates), np.int64), np.zeros((4, qubits + 1), np.int64)
    start: Longs = longs(result)
    time: Longs = longs(times)
    basis: Longs = longs(wires)  # of the last run: Z (1), X (2) or neither
    begun: Longs = basis + qubits + 1  # when the run before it ends
    ended: Longs = begun + qubits + 1
    turned: Longs = ended + qubits + 1  # when its last rotation ends: two that were not merged take turns
    gate: Longs = longs(gates)
    floor: i64 = 0
    deepest: i64 = 0
    g: i64
    k: i64
    for g in range(len(gates)):
        floor = deepest if gate[0] in (FENCE, BLOCKER) else floor
        operands: i64 = 0 if gate[0] in (FENCE, BLOCKER) else 2 if gate[0] in (CX, CZ) else 1
        start[g] = floor
        for k in range(1, operands + 1):
            own: i64 = k if gate[0] == CX else 1 if gate[0] in (PHASE, CZ) else 2 if gate[0] == X else 0
            if not (commuting and own and basis[gate[k]] == own):
                basis[gate[k]], begun[gate[k]] = own, ended[gate[k]]
            start[g] = max(start[g], begun[gate[k]])
        if time[g]:
            start[g] = max(start[g], turned[gate[1]])
            turned[gate[1]] = start[g] + time[g]
        for k in range(1, operands + 1):
            ended[gate[k]] = max(ended[gate[k]], start[g] + time[g])
        deepest = max(deepest, start[g] + time[g])
        gate += 4
    return result
