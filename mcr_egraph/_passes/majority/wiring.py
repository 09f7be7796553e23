"""The gates of a nest. Each round puts its rotations on qubits of their own, and takes that back at its end.

The new axis of a triple is then XXX on its three qubits, so each use of the rule is one short, fixed circuit.
"""

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from mcr_egraph._checker.sweep import Frame
from mcr_egraph._gf2.matrices import set_bits
from mcr_egraph._pbc.angles import PI, Angle
from mcr_egraph._pbc.gates import CX, PHASE, Gate, Gates, H, X, gate_array, inverse, is_other, phase_gates, relabel
from mcr_egraph._pbc.lemma import Coordinates, Lemma
from mcr_egraph._pbc.pauli import Pauli
from mcr_egraph._pbc.rows import Packed, Rotation, identity_frame, pack
from mcr_egraph._synthesis.cheapest import Synthesizer

_TRIES = 200  # at the circuit for one use


class Unwired:
    """Stands in where only the gain is wanted."""

    def open(self, axes: Sequence[Pauli], count: int) -> tuple[list[Pauli], list[Pauli]]:
        """Start a round, whose first 3 × `count` axes are its triples and the others its guests.

        Returns the new axis of each triple; and the axes of the carries and then of the guests, as seen inside.
        """
        return [Pauli()] * count, [*axes[: 3 * count : 3], *axes[3 * count :]]

    def close(self) -> None:
        """End the last round that is open."""

    def rotate(self, rotations: Sequence[Rotation]) -> None:
        """Make rotations that stay."""


class Wiring(Unwired):
    """Takes axes as the qubits have them after its gates so far, and gives new axes as seen before the first."""

    def __init__(self, lemma: Lemma, qubits: int) -> None:
        self.opening, self.carry, self.closing = _one_use(lemma)
        self.frame = Frame(qubits)
        self.pieces: list[Gates] = []
        self._owed: list[Gates] = []

    def emit(self, gates: Gates) -> None:
        self.pieces.append(gates)
        list(self.frame.cells(gates))

    def open(self, axes: Sequence[Pauli], count: int) -> tuple[list[Pauli], list[Pauli]]:
        gates, places = _onto_qubits(axes)
        self.emit(gates)
        triples = np.array(places[: 3 * count]).reshape(-1, 3)
        witnesses = [self.frame.image(Pauli(sum(1 << qubit for qubit in own))) for own in triples.tolist()]
        self.emit(np.concatenate([relabel(self.opening, own) for own in triples]))
        self._owed.append(np.concatenate([*(relabel(self.closing, own) for own in triples), inverse(gates)]))
        inside = [*triples[:, self.carry].tolist(), *places[3 * count :]]
        return witnesses, [Pauli(0, 1 << qubit) for qubit in inside]

    def close(self) -> None:
        self.emit(self._owed.pop())

    def rotate(self, rotations: Sequence[Rotation]) -> None:
        for axis, angle in rotations:
            if any(angle):
                gates, (qubit,) = _onto_qubits([axis])
                self.pieces += gates, gate_array(phase_gates(qubit, angle)), inverse(gates)


@lru_cache(maxsize=8)
def _one_use(lemma: Lemma) -> tuple[Gates, int, Gates]:
    """On three qubits: the gates before the carry, its qubit, and the gates after it. The sum is left out."""
    coordinates = Coordinates(3)
    coordinates.rotors([Rotation(Pauli(0, 1 << qubit), Angle(0, 0.5)) for qubit in range(3)])
    coordinates.local(Pauli(7))
    packed = Packed(pack(coordinates.rotations(lemma.after[:-1]), 3), identity_frame(3))
    synthesizer = Synthesizer(0, _TRIES, lambda: False)
    gates = synthesizer.improve(synthesizer.synthesize(packed), 3, _TRIES)
    (site,) = np.flatnonzero(is_other(gates))
    qubit = int(gates[site, 1])
    flip = gate_array([(X, qubit, 0, 0)] * (Angle.from_words(*gates[site, 2:].tolist()).radians < 0))
    return np.concatenate([gates[:site], flip]), qubit, np.concatenate([flip, gates[site + 1 :]])


def _onto_qubits(axes: Sequence[Pauli]) -> tuple[Gates, list[int]]:
    """Cliffords after which each of some commuting, independent axes is Z on a qubit; and those qubits.

    The qubit that the fewest axes touch goes first, so that the edges of a tree take one CX each.
    """
    left, places, gates = dict(enumerate(axes)), [0] * len(axes), list[Gate]()
    uses = Counter(qubit for axis in axes for qubit in set_bits(axis.x | axis.z))
    while left:
        qubit = min(+uses, key=uses.__getitem__)
        holders = (at for at, axis in left.items() if (axis.x | axis.z) >> qubit & 1)
        at = min(holders, key=lambda at: (left[at].x | left[at].z).bit_count())
        support, own = left[at].x | left[at].z, _onto_qubit(left[at], qubit)
        for other, axis in left.items():
            if (axis.x | axis.z) & support:
                left[other] = _after(axis, own)
                uses.subtract(set_bits((axis.x | axis.z) & support))
                uses.update(set_bits((left[other].x | left[other].z) & support))
        del left[at]
        gates += own
        places[at], uses[qubit] = qubit, -len(axes)  # so that it is never chosen again
    return gate_array(gates), places


def _onto_qubit(axis: Pauli, target: int) -> list[Gate]:
    gates: list[Gate] = [(PHASE, qubit, -PI // 2, 0) for qubit in set_bits(axis.x & axis.z)]
    gates += [(H, qubit, 0, 0) for qubit in set_bits(axis.x)]
    gates += [(CX, qubit, target, 0) for qubit in set_bits(axis.x | axis.z) if qubit != target]
    return gates + [(X, target, 0, 0)] * bool(axis.sign)


def _after(axis: Pauli, gates: Sequence[Gate]) -> Pauli:
    """What an axis before the gates of :func:`_onto_qubit` is after them."""
    x, z, phase = axis
    for op, a, b, _ in gates:
        own_x, own_z = x >> a & 1, z >> a & 1
        if op == CX:
            x, z = x ^ own_x << b, z ^ (z >> b & 1) << a
        elif op == H:
            x, z, phase = x ^ (own_x ^ own_z) << a, z ^ (own_x ^ own_z) << a, phase + 2 * (own_x & own_z)
        elif op == X:
            phase += 2 * own_z
        else:
            z, phase = z ^ own_x << a, phase + 3 * own_x
    return Pauli(x, z, phase & 3)
