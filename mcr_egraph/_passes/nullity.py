"""The stabilizer nullity of a unitary, a lower bound on its T-count (Jiang and Wang, arXiv:2103.09999).

It is 2n less the number of independent Paulis that the unitary takes to Paulis, and never above the rank of
the axes. So it meets the T-count exactly when the axes are independent.
"""

import numpy as np

from mcr_egraph._checker.algebra import carried
from mcr_egraph._gf2.elimination import Span
from mcr_egraph._pbc.lemma import Coordinates, Rotor
from mcr_egraph._pbc.pauli import Pauli
from mcr_egraph._pbc.rows import Rows, is_blocker_row, is_t_row, unpack, vectors, width

MAX_ROTATIONS = 2000
MAX_SMALL_WORK = 300_000


def independent(rows: Rows) -> bool:
    """Whether no product of the axes of rotations is the identity. Then no circuit has fewer rotations."""
    rows = rows[~is_blocker_row(rows)]
    if len(rows) > 128 * width(rows):
        return False
    span = Span()
    return all(span.add(vector) is None for vector in vectors(rows))


def nullity(rows: Rows) -> int | None:
    """The exact nullity of π/4 rotations where it is cheap: if they are independent, commute, or have low rank."""
    if not is_t_row(rows).all():
        return None
    if independent(rows):
        return len(rows)
    if len(rows) > MAX_ROTATIONS:
        return None
    coordinates = Coordinates(64 * width(rows))
    rotors = [coordinates.rotor(rotation) for rotation in unpack(rows)]
    rank = len(coordinates.generators)
    if not any(rotor.axis.z for rotor in rotors):
        return _commuting(rotors, rank) if rank <= 64 else None
    if len(rotors) * 4**rank > MAX_SMALL_WORK:
        return None
    # Only its commutation with the generators matters to a Pauli, and the products of Z have every pattern.
    kept = sum(len(carried(Pauli(0, z), rotors)) == 1 for z in range(1 << rank))
    return rank - (kept.bit_length() - 1)


def _commuting(rotors: list[Rotor], rank: int) -> int:
    """A Pauli that anticommutes with the set y stays a Pauli iff Σ_{i∈y} a_i a_iᵀ = 0, which is linear in it."""
    bits = np.array([[rotor.axis.x >> q & 1 for q in range(rank)] for rotor in rotors], np.float64)
    span = Span()
    for q in range(rank):
        chosen = bits[bits[:, q] == 1]
        span.add(int.from_bytes(np.packbits(chosen.T @ chosen % 2 == 1).tobytes()))
    return len(span)
