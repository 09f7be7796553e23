"""Writes a commuting set as CCZ gates, so that the flip graph can find fewer of them.

The signature of the set is a few single parities plus an alternating 3-form, each term of which is a CCZ.
Arithmetic has forms of far lower rank than its circuits show, as in Karatsuba's product, and TODD gets much
further from a short list of CCZ gates than from the original parities.
"""

from itertools import permutations

import numpy as np

from mcr_egraph._gf2.elimination import Span, inverse
from mcr_egraph._gf2.matrices import as_bits, combinations, from_bits, symmetric_factors
from mcr_egraph._pbc.rows import Rows, vectors

Terms = list[tuple[int, int, int]]


def as_cczs(rows: Rows, rank: int, most: int) -> tuple[list[int], Terms]:
    """The single parities and the CCZ terms of commuting rotations, as masks of their generators.

    The form is expanded in the reduced basis of the axes, which is the basis of the qubits where there is one.
    If it has more than `most` terms, none is returned.
    """
    axes, span = vectors(rows), Span()
    generators = [at for at, vector in enumerate(axes) if span.add(vector) is None]
    bits = np.array([[vector >> length - 1 & 1 for length in span.pivots] for vector in axes], np.float32)
    masks = inverse(from_bits(bits[generators].astype(np.uint8))) or []
    singles = symmetric_factors(from_bits((bits.T @ bits).astype(np.int64) & 1))
    bits = np.concatenate([bits, as_bits(singles, rank)])
    form = np.array([(bits.T * column) @ bits for column in bits.T]).astype(np.int64) & 1
    monomials = [(a, b, c) for a, b, c in np.argwhere(np.triu(form, 1)).tolist() if a < b]
    terms = [(masks[a], masks[b], masks[c]) for a, b, c in _in_slots(monomials if len(monomials) <= most else [])]
    return combinations(masks, singles), terms


def _in_slots(monomials: Terms) -> Terms:
    """Order each monomial so that a variable keeps to one slot if it can, as only there can it be shared."""
    slots: dict[int, int] = {}
    result, waiting = [], list(monomials)
    while waiting:
        known = [sum(variable in slots for variable in monomial) for monomial in waiting]
        most = max(known)
        ready = [monomial for monomial, count in zip(waiting, known, strict=True) if count == most]
        for monomial in ready if most > 1 else ready[:1]:
            a, b, c = max(permutations(monomial), key=lambda m: sum(slots.get(v) == s for s, v in enumerate(m)))
            slots = {a: 0, b: 1, c: 2} | slots
            result.append((a, b, c))
            waiting.remove(monomial)
    return result


def as_parities(singles: list[int], terms: Rows) -> Rows:
    """The seven parities of each CCZ, and the single ones. Equal parities cancel later."""
    a, b, c = terms.T
    return np.concatenate([np.array(singles, np.uint64), a, b, c, a ^ b, a ^ c, b ^ c, a ^ b ^ c])
