"""Finds variables for a commuting set in which a product shows: each belongs to one factor, or to the result.

A variable is given by its *column*: the mask of the parities that hold it.
"""

import random

import numpy as np

from mcr_egraph._passes.products.blocks import monomials
from mcr_egraph._passes.products.linear import independent, kernel, units
from mcr_egraph._passes.products.tuning import DRAWS, SWEEPS
from mcr_egraph._pbc.binary import as_words, combination, from_words
from mcr_egraph._pbc.pauli import set_bits
from mcr_egraph._pbc.rows import Rows


def sparse_basis(columns: list[int], count: int) -> list[int]:
    """A light basis of the span of the columns, which have `count` bits.

    A variable that mixes two blocks is in the parities of both, so the lightest ones do not.
    """
    columns = sorted(filter(None, columns), key=int.bit_count)
    words = as_words((columns[index] for index in independent(columns)), count).copy()
    weights = np.bitwise_count(words).sum(axis=1)
    waiting = np.ones(len(words), bool)
    for _ in range(SWEEPS):
        for index in np.argsort(weights, kind="stable"):
            if waiting[index]:
                waiting[index] = False
                sums = np.bitwise_count(words ^ words[index]).sum(axis=1)
                sums[index] = count
                lighter = sums < weights
                words[lighter] ^= words[index]
                weights[lighter] = sums[lighter]
                waiting |= lighter
                if not lighter[best := sums.argmin()] and sums[best] < weights[index]:
                    words[index] ^= words[best]
                    weights[index], waiting[index] = sums[best], True
    return from_words(words)


def unmixed_basis(cube: Rows, chance: random.Random) -> list[int] | None:
    """Sums of the present variables that have fewer cubic monomials, if adding one to another ever gives that.

    In a small product, a variable that mixes blocks can by chance be in few parities, but not in few monomials.
    """
    cubic, basis = monomials(cube), units(len(cube))
    for _ in range(SWEEPS):
        before = list(basis)
        for index in range(len(cube)):
            word, bit = index >> 6, np.uint64(1 << index % 64)
            while True:
                counts = np.bitwise_count(cubic ^ cubic[index]).sum(axis=(1, 2), dtype=np.int64)
                counts -= 2 * np.bitwise_count(cubic[:, index]).sum(axis=1, dtype=np.int64)
                counts[index] = np.bitwise_count(cubic[index]).sum()
                other = int(counts.argmin())
                if counts[other] == counts[index]:
                    break
                basis[index] ^= basis[other]
                cubic[index] ^= cubic[other]
                cubic[:, index] ^= cubic[:, other]
                cubic[:, :, word] ^= (cubic[:, :, other >> 6] >> np.uint64(other % 64) & np.uint64(1)) * bit
        if basis == before:
            break
    return None if basis == units(len(cube)) else basis


def slice_basis(cube: Rows, chance: random.Random) -> list[int] | None:
    """The blocks of a product in a ring R, from its signature in any basis, as sums of the present variables.

    The signature is a determinant on R³, so its slice at u vanishes on R u. Three such lines serve as the blocks.
    """
    rank = len(cube)
    quiet = kernel(from_words(cube[np.arange(rank), np.arange(rank)]))  # here, single parities add nothing to a slice
    idle = kernel(from_words(cube.reshape(rank, -1)))
    size, basis = (rank - len(idle)) // 3, idle
    for _ in range(DRAWS if size > 1 and 3 * size + len(idle) == rank else 0):
        point = combination(quiet, chance.getrandbits(len(quiet)))
        line = kernel(from_words(np.bitwise_xor.reduce(cube[list(set_bits(point))])))
        if len(line) < size + len(idle):
            break
        larger = [(basis + line)[index] for index in independent(basis + line)]
        if len(line) == size + len(idle) and len(larger) == len(basis) + size:
            basis = larger
        if len(basis) == rank:
            return basis
    return None
