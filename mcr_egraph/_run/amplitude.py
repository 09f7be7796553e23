"""Kernel: the global phase of a Clifford circuit that is a multiple of the identity.

It follows one non-zero amplitude of the state that the circuit makes of |0…0⟩. Only H needs more than that: the
ratio to a second amplitude, which a stabilizer of the state gives.
"""

import cython
import numpy as np
from cython.cimports.mcr_egraph._pbc.bits import (
    CX,
    CZ,
    PHASE,
    PI,
    H,
    Longs,
    Words,
    X,
    Y,
    apply_clifford,
    copy,
    has,
    i64,
    longs,
    lowest,
    multiply,
    phase_at,
    row_size,
    words,
)

from mcr_egraph._errors import CheckError
from mcr_egraph._pbc.gates import Gates
from mcr_egraph._pbc.rows import blank_rows, identity_frame, width


@cython.cfunc
def _ratio(frame: Words, rows: Words, point: Longs, qubit: i64, qubits: i64, w: i64) -> i64:
    """The amplitude at the point with one bit flipped, over that at the point, as a power of i; or −1 for zero."""
    size: i64 = row_size(w)
    q: i64
    k: i64
    for q in range(qubits):  # each Z with the sign that it has at the flipped point, then the X that flips
        copy(rows + q * size, frame + (2 * q + 1) * size, size)
        rows[q * size + phase_at(w)] ^= 2 * (point[q] ^ (q == qubit))
    last: Words = rows + qubits * size
    copy(last, frame + 2 * qubit * size, size)
    for q in range(qubits + 1):
        row: Words = rows + q * size
        k = 0
        while k < w and not row[k]:
            k += 1
        if k == w:
            continue
        if q == qubits:
            return -1
        pivot: i64 = 64 * k + lowest(row[k])
        for k in range(q + 1, qubits + 1):
            if has(rows + k * size, pivot):
                multiply(rows + k * size, row, 0, w)
    return last[phase_at(w)]


def clifford_phase(gates: Gates, qubits: i64) -> int:
    """The phase in units of π/4. The gates are Cliffords, of which PHASE is diag(1, exp(iθ))."""
    frame_rows, spare, bits = identity_frame(qubits), blank_rows(qubits + 1, qubits), np.zeros(qubits + 1, np.int64)
    w: i64 = width(frame_rows)
    frame: Words = words(frame_rows)
    rows: Words = words(spare)
    point: Longs = longs(bits)
    gate: Longs = longs(gates)
    eighths: i64 = 0
    _: i64
    for _ in range(len(gates)):
        one: i64 = point[gate[1]]
        quarters: i64 = gate[2] // (PI // 2) & 3 if gate[0] == PHASE else 0
        if gate[0] == H:
            ratio: i64 = _ratio(frame, rows, point, gate[1], qubits, w)
            if ratio == 2 - 2 * one:  # the amplitude here cancels, and the other has its phase
                point[gate[1]] ^= 1
            else:
                eighths += 4 * one + ((2 - ratio) * (1 - 2 * one) if ratio in (1, 3) else 0)
        elif gate[0] in (X, Y):
            point[gate[1]] ^= 1
            eighths += 2 + 4 * one if gate[0] == Y else 0
        elif gate[0] == CX:
            point[gate[2]] ^= one
        else:
            eighths += 4 * (one & point[gate[2]]) if gate[0] == CZ else 2 * quarters * one
        apply_clifford(frame, gate, quarters, w)
        gate += 4
    if not np.array_equal(frame_rows, identity_frame(qubits)):
        raise CheckError("the Cliffords of the two circuits differ, so they have no phase between them")
    return eighths & 7
