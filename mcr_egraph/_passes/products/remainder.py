"""What a commuting set holds besides its products."""

import numpy as np

from mcr_egraph._gf2.elimination import independent, kernel
from mcr_egraph._gf2.matrices import as_words, combinations, from_words, set_bits
from mcr_egraph._passes.products.blocks import monomials
from mcr_egraph._pbc.rows import Rows


def square(cube: Rows) -> list[int]:
    """The matrix Σ p pᵀ of a signature. It is zero for CCZ gates, and so for products."""
    return from_words(cube[np.arange(len(cube)), np.arange(len(cube))])


def strays(cube: Rows, parities: list[int]) -> list[int]:
    """The heavy parities that belong to no CCZ gate, as each takes one from the rank of the square.

    Their many monomials would hide a product.
    """
    matrix, result = square(cube), []
    zeros = kernel(matrix)
    heavy = sorted((p for p in parities if p.bit_count() > 3), key=int.bit_count, reverse=True) if any(matrix) else []
    for parity in heavy:
        if any((parity & zero).bit_count() % 2 for zero in zeros):
            continue
        if 4 * sum((matrix[q] & parity & ~(1 << q)).bit_count() for q in set_bits(parity)) >= parity.bit_count() ** 2:
            without = [row ^ parity * (parity >> q & 1) for q, row in enumerate(matrix)]
            if len(independent(without)) < len(matrix) - len(zeros):
                matrix, zeros = without, kernel(without)
                result.append(parity)
    return result


def remainder(cube: Rows) -> tuple[list[list[int]], list[int]]:
    """The parities of single CCZ gates, and other parities, that together have this signature."""
    cubic, terms, rest = monomials(cube), [], []
    for i, j in np.argwhere(np.triu(cubic.any(axis=2))).tolist():
        if third := from_words(cubic[i, j][None])[0] >> j << j:
            terms.append(combinations([1 << i, 1 << j, third], range(1, 8)))
    for i, row in enumerate(square(cube)):
        rest += [1 << i | 1 << j for j in set_bits(row & (1 << i) - 1)] + [1 << i] * (row.bit_count() % 2)
    return terms, rest


def own_monomials(cube: Rows, parities: list[int]) -> list[int]:
    """The parities of which a signature has most of the cubic monomials, each taken out before the next is tested."""
    cubic, result = monomials(cube), []
    idle = sum(1 << int(index) for index in np.flatnonzero(~cubic.any(axis=(1, 2))))
    for parity in sorted((p for p in parities if p.bit_count() > 2 and not p & idle), key=int.bit_count, reverse=True):
        support, words = list(set_bits(parity)), as_words([parity], len(cube))
        block, count = np.ix_(support, support), len(support)
        others = ~as_words((1 << index for index in support), len(cube))
        own = (words & others & others[:, None]) * ~np.eye(count, dtype=bool)[:, :, None]
        if 2 * int(np.bitwise_count(cubic[block] & own).sum()) > count * (count - 1) * (count - 2):
            cubic[block] ^= own
            result.append(parity)
    return result
