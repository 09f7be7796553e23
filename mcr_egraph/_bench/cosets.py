"""Enumerates sequences of π/4 rotations, and groups them by their unitary up to a final Clifford.

A unitary U stands here for U v U†, where v is a random sum of Paulis with coefficients modulo a prime in which
2 has a root. A final Clifford only permutes and negates the coefficients, so their squares name the group.
"""

from collections.abc import Iterator

import numpy as np

from mcr_egraph._pbc.pauli import Pauli

PRIME = 2**31 - 1
HALF_ROOT = 2**15  # 1/√2, as 2^31 is 1
Word = list[Pauli]


class Cosets:
    def __init__(self, qubits: int) -> None:
        self.qubits = qubits
        self.axes = [Pauli(x, z, (x & z).bit_count() & 3) for x in range(2**qubits) for z in range(2**qubits)][1:]
        self.start = np.random.default_rng(0).integers(1, PRIME, len(self.axes))
        index = {axis.unsigned: number for number, axis in enumerate(self.axes)}
        self._turns = {}
        for axis in self.axes:  # a rotation about A adds −iAP to each P that anticommutes with A
            moved = [(number, axis.times(p, 3)) for number, p in enumerate(self.axes) if p.anticommutes(axis)]
            self._turns[axis.unsigned] = np.array([(n, index[p.unsigned], 1 - p.sign) for n, p in moved]).T

    def turned(self, vectors: np.ndarray, axis: Pauli) -> np.ndarray:
        source, target, signs = self._turns[axis.unsigned]
        result = vectors.copy()
        result[..., target] = (
            (vectors[..., target] + (1 - axis.sign) * signs * vectors[..., source]) * HALF_ROOT % PRIME
        )
        return result

    def relations(self, longest: int) -> Iterator[tuple[int, int, list[tuple[Word, Word]]]]:
        """For each length: how many unitaries need that many rotations, and the pairs of words that agree.

        Two words that start or end alike are equal by a shorter relation, so only other pairs are given; and
        by symmetry only those of a unitary that can start with the first axis. On up to three qubits, the
        determinant keeps words of odd and even length apart.
        """
        count = len(self.axes)
        vectors, firsts, words = self.start[None], np.zeros(1, np.uint64), np.zeros((1, 0), np.uint8)
        names = [_names(vectors)[:0], _names(vectors)]
        for length in range(1, longest + 1):
            found = np.concatenate([_names(self.turned(vectors, axis)) for axis in self.axes])
            edges = np.flatnonzero(~np.isin(found, names[-2]))
            edges = edges[np.argsort(found[edges], kind="stable")]
            starts = np.flatnonzero(np.diff(found[edges], prepend=~found[edges[:1]]))
            last, parent = np.divmod(edges, len(vectors))
            masks = firsts[parent] if length > 1 else 1 << last.astype(np.uint64)
            spelled = np.column_stack([words[parent], last.astype(np.uint8)])
            firsts, ends = np.bitwise_or.reduceat(masks, starts), np.append(starts[1:], len(edges))
            pairs = []
            for group in np.flatnonzero((firsts & 1 == 1) & (np.bitwise_and.reduceat(masks, starts) == 0)):
                heads = _unconnected(masks[starts[group] : ends[group]].tolist())
                sides = [[self.axes[k] for k in spelled[starts[group] + head]] for head in heads]
                pairs += [(sides[0], other) for other in sides[1:]]
            yield length, len(starts), pairs
            if length < longest:
                words, last, vectors = spelled[starts], last[starts], vectors[parent[starts]]
                for number in range(count):
                    vectors[last == number] = self.turned(vectors[last == number], self.axes[number])
                names.append(found[edges[starts]])


def _names(vectors: np.ndarray) -> np.ndarray:
    mixed = np.minimum(vectors, PRIME - vectors).astype(np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    return ((mixed ^ mixed >> np.uint64(29)) * np.uint64(0xBF58476D1CE4E5B9)).sum(axis=-1)


def _unconnected(masks: list[int]) -> list[int]:
    """One index from each group of masks that overlaps connect."""
    groups: dict[int, int] = {}
    for index, mask in enumerate(masks):
        for other in [other for other, union in groups.items() if union & mask]:
            mask |= groups.pop(other)
        groups[index] = mask
    return list(groups)
