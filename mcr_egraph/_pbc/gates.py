"""Circuits as arrays: one row of four integers per gate, laid out as ``bits.pxd`` says."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from mcr_egraph._pbc.angles import PI, T_TURNS, Angle

Gates = NDArray[np.int64]
Gate = tuple[int, int, int, int]

# PHASE is a rotation about Z. FENCE stands for an operation that is no gate, by its number, and BLOCKER for an
# axis of one, as blockers.py says.
H, X, Y, PHASE, CX, CZ, FENCE, BLOCKER = range(8)


def gate_array(gates: Iterable[Gate] = ()) -> Gates:
    return np.array(list(gates), np.int64).reshape(-1, 4)


def phase_gates(qubit: int, angle: Angle) -> list[Gate]:
    """A rotation about Z. ±3π/4 becomes two gates, so that no gate holds both a T and a Clifford."""
    if angle.eighths in (3, -3):
        return [(PHASE, qubit, angle.turns // 3 * 2, 0), (PHASE, qubit, angle.turns // 3, 0)]
    return [(PHASE, qubit, *angle.words)] if angle.turns or angle.rest else []


def is_rotation(gates: Gates) -> NDArray[np.bool_]:
    """Which gates are not Clifford."""
    return (gates[:, 0] == PHASE) & ((gates[:, 3] != 0) | (gates[:, 2] % (PI // 2) != 0))


def is_t(gates: Gates) -> NDArray[np.bool_]:
    return (gates[:, 0] == PHASE) & (gates[:, 3] == 0) & (gates[:, 2] % (PI // 2) == T_TURNS)


def is_other(gates: Gates) -> NDArray[np.bool_]:
    """Which gates are neither Clifford nor T."""
    return is_rotation(gates) & ~is_t(gates)


def is_two_qubit(gates: Gates) -> NDArray[np.bool_]:
    return (gates[:, 0] == CX) | (gates[:, 0] == CZ)


def two_qubit_count(gates: Gates) -> int:
    return int(np.count_nonzero(is_two_qubit(gates)))


def inverse(gates: Gates) -> Gates:
    result = gates[::-1].copy()
    phases = result[:, 0] == PHASE
    result[phases & (result[:, 2] != PI), 2] *= -1
    result[result[:, 3] != 0, 3] ^= np.int64(-(1 << 63))  # the sign bit of the float
    return result


def relabel(gates: Gates, qubits: NDArray[np.int64]) -> Gates:
    """Put gates, with no fence among them, on ``qubits[q]`` in place of q."""
    result = gates.copy()
    pairs = is_two_qubit(gates)
    result[:, 1] = qubits[gates[:, 1]]
    result[pairs, 2] = qubits[gates[pairs, 2]]
    return result


def compact(gates: Gates) -> tuple[Gates, NDArray[np.int64]]:
    """Renumber the qubits in use from 0. Returns the gates and each qubit's old number."""
    used = np.bincount(np.concatenate([gates[:, 1], gates[is_two_qubit(gates), 2]])) > 0
    return gates if used.all() else relabel(gates, np.cumsum(used) - 1), np.flatnonzero(used)


def stretches(gates: Gates) -> list[Gates]:
    """The runs of gates before, between and after the fences."""
    cuts = [-1, *np.flatnonzero(gates[:, 0] == FENCE).tolist(), len(gates)]
    return [gates[cuts[i] + 1 : cuts[i + 1]] for i in range(len(cuts) - 1)]


def with_stretches(gates: Gates, parts: list[Gates]) -> Gates:
    """The same fences, with other gates around them."""
    pieces = [parts[0]]
    for fence, part in zip(gates[gates[:, 0] == FENCE], parts[1:], strict=True):
        pieces += [fence[None], part]
    return np.concatenate(pieces)


def split_cliffords(gates: Gates) -> Gates:
    """Write every rotation by ±3π/4 as :func:`phase_gates` does."""
    both = is_t(gates) & (np.abs(gates[:, 2]) > T_TURNS)
    if not both.any():
        return gates
    result = np.repeat(gates, 1 + both, axis=0)
    second = np.cumsum(1 + both)[both] - 1
    result[second, 2] //= 3
    result[second - 1, 2] -= result[second, 2]
    return result
