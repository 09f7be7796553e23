"""Runs the Pauli network several times, forward and backward, and keeps the fewest two-qubit gates."""

import random
from collections.abc import Callable
from operator import itemgetter
from typing import Any

import numpy as np

from mcr_egraph._pbc.convert import to_packed
from mcr_egraph._pbc.gates import Gates, inverse, is_rotation, two_qubit_count
from mcr_egraph._pbc.rows import Packed
from mcr_egraph._synthesis.diagonal import as_diagonal, diagonal_circuit, what_is_left
from mcr_egraph._synthesis.network import network
from mcr_egraph._synthesis.tidy import tidy

# The first of each was best on average, and serves a circuit that gets one try.
LAYER_DECAYS = (0.85, 0.5, 0.7, 1.0)  # how much less a rotation counts, for each T layer before it
WEIGHT_POWERS = (2, 2, 1, 0)  # how much less a heavy rotation counts
FRAME_IMPORTANCES = (6, 2, 6, 16, 40)  # beside 63 for a next rotation

# The beam search, for circuits of CX and phase gates. Each doubling of its states saves about 4% of the gates.
FEWEST_ROTATIONS, MOST_ROTATIONS = 20, 400  # the network does as well on fewer, and each step looks at all
STATES_FOR_A_TRY, MOST_STATES = 6, 1500


class Synthesizer:
    """Each try draws its own trade-offs, since no one setting suits both deep and wide circuits."""

    def __init__(self, seed: int, tries: int, stopped: Callable[[], bool]) -> None:
        self.chance = random.Random(seed)
        self.tries = tries
        self.stopped = stopped

    def synthesize(self, packed: Packed) -> Gates:
        gates = self._attempt(packed, 1 << 62, itemgetter(0))
        assert gates is not None
        return self.improve(gates, len(packed.frame) // 2, self.tries - 1)

    def improve(self, gates: Gates, qubits: int, tries: int) -> Gates:
        """The same rotations and Clifford, with fewer two-qubit gates if a try finds such a circuit."""
        other = self._by_beam(gates, qubits, tries) if tries else None
        if other is not None and two_qubit_count(other) < two_qubit_count(gates):
            gates, tries = other, min(tries, 2)  # the network seldom beats what has beaten it once
        for attempt in range(tries):
            count = two_qubit_count(gates)
            if not count or self.stopped():
                break
            facing = inverse if attempt % 2 == 0 else np.asarray
            other = self._attempt(to_packed(facing(gates), qubits), count + count // 16, self.chance.choice)
            if other is not None and two_qubit_count(other) < count:
                gates = facing(other)
        return gates

    def _by_beam(self, gates: Gates, qubits: int, tries: int) -> Gates | None:
        count = int(np.count_nonzero(is_rotation(gates)))
        if qubits > 64 or not FEWEST_ROTATIONS <= count <= MOST_ROTATIONS or self.stopped():
            return None
        packed = to_packed(gates, qubits)
        if (diagonal := as_diagonal(packed)) is None:
            return None
        start = diagonal_circuit(diagonal, min(STATES_FOR_A_TRY * tries, MOST_STATES))
        end = self._attempt(what_is_left(packed, start), 1 << 62, itemgetter(0))
        assert end is not None
        return tidy(np.concatenate([start, end]), qubits)

    def _attempt(self, packed: Packed, limit: int, pick: Callable[..., Any]) -> Gates | None:
        by_layer = pick(LAYER_DECAYS) ** np.arange(8)
        by_weight = (2 / np.maximum(np.arange(16), 2)) ** pick(WEIGHT_POWERS)
        importance = np.rint(63 * np.outer(by_layer, by_weight)).astype(np.int64)
        gates = network(packed, importance, pick(FRAME_IMPORTANCES), limit, self.chance.getrandbits(64))
        return None if gates is None else tidy(gates, len(packed.frame) // 2)
