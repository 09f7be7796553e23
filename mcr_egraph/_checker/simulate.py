"""Compares two circuits on a random state vector."""

import numpy as np

from mcr_egraph._pbc.angles import Angle
from mcr_egraph._pbc.gates import CX, CZ, PHASE, Gates, H, Y

MAX_QUBITS = 24
MAX_WORK = 1 << 33  # amplitudes × gates
TOLERANCE = 1e-9  # on the distance of the two states


def is_identity(gates: Gates, qubits: int) -> bool | None:
    """Whether the gates keep a random state, up to its phase. None if they are too large to simulate."""
    if qubits > MAX_QUBITS or len(gates) << qubits > MAX_WORK:
        return None
    start = np.random.default_rng(0).standard_normal(2 << qubits).view(np.complex128)
    start /= np.linalg.norm(start)
    state = start.copy()
    for op, a, b, rest in gates.tolist():
        if op in (CX, CZ):
            low, high = sorted((a, b))
            pair = state.reshape(-1, 2, 1 << high - low - 1, 2, 1 << low)
            zero, one = pair[:, 1, :, 0] if a == high else pair[:, 0, :, 1], pair[:, 1, :, 1]
        else:
            zero, one = state.reshape(-1, 2, 1 << a).swapaxes(0, 1)
        if op == PHASE:
            one *= np.exp(1j * Angle.from_words(b, rest).radians)
        elif op == CZ:
            one *= -1
        elif op == H:
            zero[...], one[...] = (zero + one) * 0.5**0.5, (zero - one) * 0.5**0.5
        else:
            zero[...], one[...] = -one if op == Y else one, zero.copy()
    return bool(np.linalg.norm(state - np.vdot(start, state) * start) < TOLERANCE)
