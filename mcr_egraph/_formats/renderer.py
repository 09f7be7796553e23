"""The kernel that turns gates into text. It knows no gate: a writer hands it a table of names."""

import cython
import numpy as np
from cython.cimports.libc.string import memcpy
from cython.cimports.mcr_egraph._pbc.bits import CX, CZ, FENCE, Longs, i64, longs

from mcr_egraph._pbc.gates import Gates


def render(gates: Gates, kinds: Gates, heads: list[bytes], qubits: list[bytes], comma: bytes, end: bytes) -> bytes:
    """Write gate g as ``heads[kinds[g]]``, then its qubits and `end`. A fence is its head alone."""
    pieces: list = [*heads, *qubits, comma, end]
    lengths = np.array([len(piece) for piece in pieces], np.int64)
    starts, pool = np.cumsum(lengths) - lengths, b"".join(pieces)
    room = int(lengths[kinds].sum()) + len(gates) * (2 * max(map(len, qubits), default=0) + len(comma + end))
    result = bytearray(room + 1)
    out: cython.p_char = result
    text: cython.p_char = pool
    length: Longs = longs(lengths)
    start: Longs = longs(starts)
    kind: Longs = longs(kinds)
    gate: Longs = longs(gates)
    base: i64 = len(heads)
    last: i64 = len(pieces) - 1
    parts = cython.declare(i64[5])
    at: i64 = 0
    g: i64
    i: i64
    for g in range(len(gates)):
        parts[0], parts[1], parts[2], parts[3], parts[4] = (kind[g], base + gate[1], last - 1, base + gate[2], last)
        pieces_of_gate: i64 = 1 if gate[0] == FENCE else 5 if gate[0] in (CX, CZ) else 3
        if pieces_of_gate == 3:
            parts[2] = last
        for i in range(pieces_of_gate):
            memcpy(out + at, text + start[parts[i]], length[parts[i]])
            at += length[parts[i]]
        gate += 4
    return out[:at]
