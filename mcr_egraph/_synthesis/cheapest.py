"""Runs the Pauli network several times, forward and backward, and keeps the best in depth and two-qubit gates."""

import random
from collections.abc import Callable
from itertools import pairwise
from operator import itemgetter
from typing import Any

import numpy as np

from mcr_egraph._pbc.convert import to_packed
from mcr_egraph._pbc.gates import Gates, inverse, is_rotation, two_qubit_count
from mcr_egraph._pbc.rows import Packed, identity_frame, is_t_row
from mcr_egraph._synthesis.diagonal import as_diagonal, diagonal_circuit, what_is_left
from mcr_egraph._synthesis.network import network
from mcr_egraph._synthesis.retime import depth_of, retimed
from mcr_egraph._synthesis.stages import latest_stages, stages_by_kind, stages_of
from mcr_egraph._synthesis.tidy import tidy

# The first of each was best on average, and serves a circuit that gets one try.
LAYER_DECAYS = (0.85, 0.5, 0.7, 1.0)  # how much less a rotation counts, for each T layer before it
WEIGHT_POWERS = (2, 2, 1, 0)  # how much less a heavy rotation counts
FRAME_IMPORTANCES = (6, 2, 6, 16, 40)  # beside 63 for a next rotation

# The beam search, for circuits of CX and phase gates. Each doubling of its states saves about 4% of the gates.
FEWEST_ROTATIONS, MOST_ROTATIONS = 20, 400  # the network does as well on fewer, and each step looks at all
STATES_FOR_A_TRY, MOST_STATES = 6, 1500

REACHES = (0, 1, 2, 2, 3)  # up to which weight a stage takes rotations that could wait
DELAYS = (8, 16, 32, 64, 128)  # what it costs a gate to wait for one rotation
PATCH_SHARE = 4  # a patch gets so small a part of the tries, as the circuit around it then gets all
MOST_SCHEDULES = 24
CHUNK = 8192  # rotations; each gate updates all that follow it, so a long circuit is made in parts
UNLIMITED = 1 << 62

Price = tuple[int, ...]


class Synthesizer:
    """Each try draws its own trade-offs, since no one setting suits both deep and wide circuits.

    Attributes:
        weight: The depth of a rotation that is no T gate.
    """

    def __init__(self, seed: int, tries: int, stopped: Callable[[], bool], weight: int = 0) -> None:
        self.chance = random.Random(seed)
        self.tries = tries
        self.stopped = stopped
        self.weight = weight

    def synthesize(self, packed: Packed) -> Gates:
        gates = self._attempt(packed, UNLIMITED, itemgetter(0))
        assert gates is not None
        return self.improve(gates, len(packed.frame) // 2, self.tries // PATCH_SHARE)

    def price(self, gates: Gates, qubits: int, ceiling: int = UNLIMITED) -> Price:
        """First the depth above a ceiling, then the sum of two-qubit gates and depth."""
        depth, count = depth_of(gates, qubits, self.weight), two_qubit_count(gates)
        of_all = depth_of(gates, qubits, 1) if not ceiling and not self.weight else 0
        return max(depth - ceiling, 0), of_all, count + depth

    def improve(self, gates: Gates, qubits: int, tries: int, ceiling: int = UNLIMITED) -> Gates:
        """The same rotations and Clifford, at a lower price if a try finds such a circuit."""

        def price(gates: Gates) -> Price:
            return self.price(gates, qubits, ceiling)

        shallow = None
        if price(gates)[:2] > (0, 0) or tries > 2:
            shallow = self._shallowest(to_packed(gates, qubits), 1 if ceiling == UNLIMITED else tries)
        other = self._by_beam(gates, qubits, tries) if tries and ceiling == UNLIMITED else None
        if other is not None and two_qubit_count(other) < two_qubit_count(gates):
            gates, tries = other, min(tries, 2)  # the network seldom beats what has beaten it once
        gates = gates if shallow is None else min(gates, shallow, key=price)
        least, fewest = price(gates), 0 if shallow is None else depth_of(shallow, qubits, self.weight)
        count, depth = two_qubit_count(gates), depth_of(gates, qubits, self.weight)
        for attempt in range(tries):
            if not count or self.stopped():
                break
            facing, limit = inverse if attempt % 2 == 0 else np.asarray, count + min(depth, count // 4)
            if shallow is not None and (ceiling < UNLIMITED or attempt % 8 >= 6):
                aim = ceiling if ceiling < UNLIMITED else self.chance.randint(min(fewest, depth), depth)
                packed = to_packed(facing(gates if depth <= fewest else shallow), qubits)
                due = (latest_stages(packed.rotations) + 1) * max(aim, fewest, 1) // max(fewest, 1) - 1
                other = self._in_stages(packed, due, limit, self.chance.choice)
            else:
                other = self._attempt(to_packed(facing(gates), qubits), limit, self.chance.choice)
            if other is not None and (own := price(other)) <= least:
                gates, least = retimed(facing(other), qubits, self.weight), own
                count, depth = two_qubit_count(gates), depth_of(gates, qubits, self.weight)
        return gates

    def _shallowest(self, packed: Packed, tries: int) -> Gates | None:
        rows, qubits, seed = packed.rotations, len(packed.frame) // 2, self.chance.getrandbits(64)
        if len(rows) < 2:
            return None
        tries, t_rows = max(1, min(tries, MOST_SCHEDULES)), is_t_row(rows)
        plans = [stages_of(rows, np.ones(len(rows), np.int64), tries, seed) // 2]
        if t_rows.any() and not t_rows.all():
            plans.append(stages_by_kind(rows, (t_rows != bool(self.weight)).astype(np.int64), tries, seed))
        found = (self._in_stages(packed, due, UNLIMITED, itemgetter(0)) for due in plans)
        return min((gates for gates in found if gates is not None), key=lambda gates: self.price(gates, qubits, 0))

    def _in_stages(self, packed: Packed, due: Gates, limit: int, pick: Callable[..., Any]) -> Gates | None:
        order, qubits = np.argsort(due, kind="stable"), len(packed.frame) // 2
        rows, due, size = packed.rotations[order], due[order], max(CHUNK, 4 * qubits**2)
        cuts = [0, *np.searchsorted(due, due[size::size]).tolist(), len(rows)]
        parts = []
        for start, stop in pairwise(cuts):
            part = Packed(rows[start:stop], packed.frame if stop == len(rows) else identity_frame(qubits))
            if (gates := self._attempt(part, limit, pick, due[start:stop] - due[start:stop][:1].sum())) is None:
                return None
            parts.append(gates)
        return parts[0] if len(parts) == 1 else retimed(np.concatenate(parts), qubits, self.weight)

    def _by_beam(self, gates: Gates, qubits: int, tries: int) -> Gates | None:
        count = int(np.count_nonzero(is_rotation(gates)))
        if qubits > 64 or not FEWEST_ROTATIONS <= count <= MOST_ROTATIONS or self.stopped():
            return None
        packed = to_packed(gates, qubits)
        if (diagonal := as_diagonal(packed)) is None:
            return None
        start = diagonal_circuit(diagonal, min(STATES_FOR_A_TRY * tries, MOST_STATES))
        end = self._attempt(what_is_left(packed, start), UNLIMITED, itemgetter(0))
        assert end is not None
        return retimed(tidy(np.concatenate([start, end]), qubits), qubits, self.weight)

    def _attempt(self, packed: Packed, limit: int, pick: Callable[..., Any], due: Gates | None = None) -> Gates | None:
        by_layer = pick(LAYER_DECAYS) ** np.arange(8)
        by_weight = (2 / np.maximum(np.arange(16), 2)) ** pick(WEIGHT_POWERS)
        importance = np.rint(63 * np.outer(by_layer, by_weight)).astype(np.int64)
        qubits, seed = len(packed.frame) // 2, self.chance.getrandbits(64)
        gates = network(
            packed, importance, pick(FRAME_IMPORTANCES), limit, seed, due, pick(REACHES), pick(DELAYS) * (due is None)
        )
        return None if gates is None else retimed(tidy(gates, qubits), qubits, self.weight if due is None else 1)
