"""Compares two circuits on a random state vector.

A symbol gets a random value, and a blocker becomes a rotation about its axis by a random angle. Such rotations span
all that its fence can do. A reset also projects its qubit on |0⟩.
"""

import math
import random

import numpy as np
from numpy.typing import NDArray

from mcr_egraph._pbc.angles import PI, Angle
from mcr_egraph._pbc.blockers import LETTER_X, LETTER_Y, NEGATED, ZEROED, is_zeroing
from mcr_egraph._pbc.gates import BLOCKER, CX, CZ, PHASE, Gates, H, Y
from mcr_egraph._pbc.symbols import linear

MAX_QUBITS = 24
MAX_WORK = 1 << 33  # amplitudes × gates
State = NDArray[np.complex128]


def distance(one: Gates, other: Gates, qubits: int, multiple: int = 1) -> float | None:
    """How far apart the states are that they make, up to a phase. None if they are too large to simulate.

    With `multiple`, every angle is that many times itself.
    """
    draws = 2 if is_zeroing(one).any() else 1  # after a reset, a phase that depends on the draw is a difference
    if qubits > MAX_QUBITS or draws * (len(one) + len(other)) << qubits > MAX_WORK:
        return None
    gap, phase = 0.0, None
    for draw in range(draws):
        (first, size), (second, other_size) = (_evolved(gates, qubits, draw, multiple) for gates in (one, other))
        if phase is None:
            phase = np.exp(1j * np.angle(np.vdot(first, second)))
        gap = max(gap, float(np.linalg.norm(second - phase * first)), abs(size - other_size) if draws > 1 else 0)
    return gap


def _evolved(gates: Gates, qubits: int, draw: int, multiple: int) -> tuple[State, float]:
    """The state, normalized, and the logarithm of the norm that it had."""
    state = np.random.default_rng(draw).standard_normal(2 << qubits).view(np.complex128)
    size = 0.0

    def value(name: object, draw: int = 0) -> float:
        """A symbol keeps its value in all draws, since the global phase may depend on it."""
        return random.Random(f"{draw}/{name}").uniform(0.3, 2.8)

    for op, a, b, rest in gates.tolist():
        if op in (CX, CZ):
            low, high = sorted((a, b))
            pair = state.reshape(-1, 2, 1 << high - low - 1, 2, 1 << low)
            zero, one = pair[:, 1, :, 0] if a == high else pair[:, 0, :, 1], pair[:, 1, :, 1]
        else:
            zero, one = state.reshape(-1, 2, 1 << a).swapaxes(0, 1)
        if op == PHASE:
            _, constant, terms = linear(Angle.from_words(b, rest).rest)
            radians = constant + sum(float(factor) * value(name) for name, factor in terms)
            one *= np.exp(1j * (math.pi * (multiple * b % (2 * PI) / PI) + multiple * radians))
        elif op == CZ:
            one *= -1
        elif op == H:
            zero[...], one[...] = (zero + one) * 0.5**0.5, (zero - one) * 0.5**0.5
        elif op != BLOCKER:
            zero[...], one[...] = -one if op == Y else one, zero.copy()
        elif b & 3:
            _turn(zero, one, b & 3, value(b, draw))
            if b & ZEROED:
                (zero if b & NEGATED else one)[...] = 0
                norm = np.linalg.norm(state)
                state /= norm
                size += math.log(norm)
    norm = np.linalg.norm(state)
    return state / norm, size + math.log(norm)


def _turn(zero: State, one: State, letter: int, radians: float) -> None:
    cos, sin = math.cos(radians / 2), math.sin(radians / 2)
    if letter in (LETTER_X, LETTER_Y):
        up, down = (-1j * sin, -1j * sin) if letter == LETTER_X else (-sin, sin)
        zero[...], one[...] = cos * zero + up * one, down * zero + cos * one
    else:
        one *= np.exp(1j * radians)
