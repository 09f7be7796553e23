"""Runs the Pauli network several times, forward and backward, and keeps the fewest two-qubit gates."""

import random
from collections.abc import Callable

import numpy as np

from mcr_egraph._pbc.convert import to_packed
from mcr_egraph._pbc.gates import Gates, inverse, two_qubit_count
from mcr_egraph._pbc.rows import Packed
from mcr_egraph._synthesis.network import network
from mcr_egraph._synthesis.tidy import tidy

UNLIMITED = 1 << 62


def _attempt(packed: Packed, limit: int, chance: random.Random) -> Gates | None:
    by_layer = np.array([chance.choice(LAYER) ** depth for depth in range(8)])
    by_layer = chance.choice(LAYER) ** np.arange(8)
    by_weight = (2 / np.maximum(np.arange(16), 2)) ** chance.choice(WEIGHT)
    importance = np.rint(63 * np.outer(by_layer, by_weight)).astype(np.int64)
    gates = network(packed, importance, chance.choice(FRAME), limit, chance.getrandbits(64))
    return None if gates is None else tidy(gates, len(packed.frame) // 2)

LAYER=(0.6,0.8,1.0); WEIGHT=(0,1,2); FRAME=(4,8,16,32)

def synthesize(packed: Packed, tries: int, chance: random.Random, stopped: Callable[[], bool]) -> Gates:
    gates = _attempt(packed, UNLIMITED, chance)
    assert gates is not None
    return resynthesize(gates, len(packed.frame) // 2, tries - 1, chance, stopped)


def resynthesize(gates: Gates, qubits: int, tries: int, chance: random.Random, stopped: Callable[[], bool]) -> Gates:
    """The same rotations and Clifford, with fewer two-qubit gates if a try finds such a circuit."""
    for attempt in range(tries):
        count = two_qubit_count(gates)
        if not count or stopped():
            break
        facing = inverse if attempt % 2 == 0 else np.asarray
        other = _attempt(to_packed(facing(gates), qubits), count + count // 16, chance)
        if other is not None and two_qubit_count(other) < count:
            gates = facing(other)
    return gates
