"""States as a lemma, at any rank, that commuting π/4 rotations equal others with the same signature.

In local coordinates each of them is a *parity*, the mask of its generators. Up to a Clifford, their product depends
only on the *signature* Σ p⊗p⊗p over GF(2).
"""

from collections.abc import Iterable, Sequence

import numpy as np

from mcr_egraph._gf2.matrices import as_bits, as_words, from_bits, symmetric_factors, transposed_words
from mcr_egraph._pbc.lemma import Lemma, Rotor
from mcr_egraph._pbc.pauli import Pauli


def parity_lemma(before: Sequence[Rotor], parities: Iterable[int], name: str) -> Lemma:
    """Replace the rotors by the parities, in their order, and by the Clifford that is left over."""
    old = {rotor.axis.x: rotor for rotor in before}
    after = [old.get(parity) or Rotor(Pauli(parity)) for parity in parities]
    signs = [1 - rotor.axis.sign for rotor in before] + [rotor.axis.sign - 1 for rotor in after]
    clifford = _clifford([rotor.axis.x for rotor in (*before, *after)], signs)
    return Lemma(tuple(before), (*after, *clifford), (name,))


def _clifford(parities: list[int], signs: list[int]) -> list[Rotor]:
    """At most 2 rank + 1 Clifford rotations with the product of ±π/4 rotations whose signature is zero."""
    rank = max(parities).bit_length()
    square = np.zeros((rank, rank), np.int64)
    for sign in 1, -1:
        columns = transposed_words(as_words((p for p, own in zip(parities, signs, strict=True) if own == sign), rank))[
            :rank
        ]
        for q, column in enumerate(columns):
            square[q, q:] += sign * np.bitwise_count(columns[q:] & column).sum(axis=1, dtype=np.int64)
    square = (square + np.triu(square, 1).T) // 2  # in quarter turns
    quarters = symmetric_factors(from_bits(square & 1))
    halves = (square.diagonal() - as_bits(quarters, rank).sum(axis=0, dtype=np.int64)) >> 1 & 1
    return [Rotor(Pauli(x), 2) for x in quarters] + [Rotor(Pauli(x), 4) for x in from_bits(halves[None]) if x]
