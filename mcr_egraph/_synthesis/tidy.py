"""Kernel: cancels and joins Clifford gates that meet, also across gates that they commute with."""

import cython
import numpy as np
from cython.cimports.mcr_egraph._pbc.bits import CX, CZ, PHASE, Longs, X, add_angle, i64, is_clifford, is_zero, longs

from mcr_egraph._pbc.gates import Gates

REACH = cython.declare(i64, 24)  # gates looked back at, on each wire


@cython.cfunc
@cython.exceptval(check=False)
def _basis(gate: Longs, qubit: i64) -> i64:
    """Gates commute if they act in the same basis on each qubit that they share: Z (−1), X (−2), or their own."""
    if gate[0] in (PHASE, CZ) or (gate[0] == CX and gate[1] == qubit):
        return -1
    return -2 if gate[0] in (X, CX) else gate[0]


@cython.cfunc
@cython.exceptval(check=False)
def _twin(data: Longs, previous: Longs, link: Longs, gate: Longs, qubit: i64) -> Longs:
    """The link on this wire to an earlier gate of the same kind that the gate can reach, or NULL."""
    _: i64
    for _ in range(REACH):
        if link[0] < 0:
            break
        other: Longs = data + 4 * link[0]
        if _basis(other, qubit) != _basis(gate, qubit):
            break
        if other[0] == gate[0]:
            if gate[0] == PHASE:
                if is_clifford(other + 2):
                    return link
            elif (other[1] == gate[1] and other[2] == gate[2]) or (
                gate[0] == CZ and other[1] == gate[2] and other[2] == gate[1]
            ):
                return link
        link = previous + 2 * link[0] + (other[1] != qubit)
    return cython.NULL


def tidy(gates: Gates, qubits: int) -> Gates:
    """The same PBC, rotation for rotation, with fewer Clifford gates."""
    result = gates.copy()
    keep, links, tops = np.ones(len(gates), np.int64), np.empty(2 * len(gates), np.int64), np.full(qubits, -1)
    data: Longs = longs(result)
    kept: Longs = longs(keep)
    previous: Longs = longs(links)  # for each gate, the gate before it on its first and on its second wire
    top: Longs = longs(tops)
    g: i64
    for g in range(len(gates)):
        gate: Longs = data + 4 * g
        pair: cython.bint = gate[0] in (CX, CZ)
        first: Longs = cython.NULL
        if gate[0] == PHASE and is_zero(gate + 2):
            kept[g] = False
            continue
        if gate[0] != PHASE or is_clifford(gate + 2):
            first = _twin(data, previous, top + gate[1], gate, gate[1])
        second: Longs = _twin(data, previous, top + gate[2], gate, gate[2]) if pair and first else first
        if first and second and first[0] == second[0]:
            t: i64 = first[0]
            twin: Longs = data + 4 * t
            kept[g] = False
            if gate[0] == PHASE:
                add_angle(twin + 2, gate + 2, 1)
            if gate[0] != PHASE or is_zero(twin + 2):
                kept[t] = False
                first[0] = previous[2 * t + (twin[1] != gate[1])]
                if pair:
                    second[0] = previous[2 * t + (twin[1] != gate[2])]
            continue
        previous[2 * g], top[gate[1]] = top[gate[1]], g
        if pair:
            previous[2 * g + 1], top[gate[2]] = top[gate[2]], g
    return result[keep != 0]
