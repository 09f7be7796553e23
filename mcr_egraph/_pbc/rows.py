"""Rotations as arrays: one row of packed words per rotation, laid out as ``bits.pxd`` says."""

import struct
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcr_egraph._errors import InputError
from mcr_egraph._gf2.matrices import from_words
from mcr_egraph._limits import MAX_PBC_BYTES
from mcr_egraph._pbc.angles import BLOCKER_REST, T_TURNS, Angle
from mcr_egraph._pbc.pauli import Pauli

Rows = NDArray[np.uint64]


class Rotation(NamedTuple):
    axis: Pauli
    angle: Angle


class Packed(NamedTuple):
    """A sequential PBC: rotations in time order, each with a positive angle, then the frame's Clifford."""

    rotations: Rows
    frame: Rows

    def same_as(self, other: "Packed") -> bool:
        return np.array_equal(self.rotations, other.rotations) and np.array_equal(self.frame, other.frame)


def blank_rows(count: int, qubits: int) -> Rows:
    size = 2 * max(1, -(-qubits // 64)) + 3
    if 8 * size * count > MAX_PBC_BYTES:
        raise InputError(f"{count} rotations on {qubits} qubits exceed the limit of {MAX_PBC_BYTES >> 30} GiB")
    return np.zeros((count, size), np.uint64)


def width(rows: Rows) -> int:
    """The number of words in the x part of a row."""
    return (rows.shape[1] - 3) // 2


def vectors(rows: Rows) -> list[int]:
    """The axes without their signs."""
    return from_words(rows[:, : 2 * width(rows)])


def identity_frame(qubits: int) -> Rows:
    frame = blank_rows(2 * qubits, qubits)
    q = np.arange(qubits)
    frame[2 * q, q >> 6] = frame[2 * q + 1, width(frame) + (q >> 6)] = 1 << (q & 63).astype(np.uint64)
    return frame


def is_t_row(rows: Rows) -> NDArray[np.bool_]:
    return (rows[:, -2] == T_TURNS) & (rows[:, -1] == 0)


def is_blocker_row(rows: Rows) -> NDArray[np.bool_]:
    """Which rows stand for a fence. They commute as rotations do, but never merge or join a window."""
    return rows[:, -1].view(np.float64) == BLOCKER_REST


def inverse_rows(rows: Rows) -> Rows:
    result = rows[::-1].copy()
    result[:, -3] ^= np.uint64(2)
    return result


def pack(rotations: Iterable[Rotation], qubits: int) -> Rows:
    size = 8 * width(blank_rows(0, qubits))
    data = b"".join(
        axis.x.to_bytes(size, "little") + axis.z.to_bytes(size, "little") + struct.pack("<qqd", axis.phase, *angle)
        for axis, angle in rotations
    )
    return np.frombuffer(data, "<u8").astype(np.uint64).reshape(-1, size // 4 + 3)


def unpack(rows: Rows) -> list[Rotation]:
    size = 8 * width(rows)
    return [
        Rotation(Pauli(int.from_bytes(x, "little"), int.from_bytes(z, "little"), phase), Angle(turns, rest))
        for x, z, phase, turns, rest in struct.iter_unpack(f"<{size}s{size}sqqd", rows.astype("<u8").tobytes())
    ]
