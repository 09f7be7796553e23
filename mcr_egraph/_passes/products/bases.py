"""Finds variables for a commuting set in which a product shows: each belongs to one factor, or to the result.

A variable is given by its *column*: the mask of the parities that hold it.
"""

import random

import numpy as np

from mcr_egraph._gf2.elimination import independent, units
from mcr_egraph._gf2.matrices import as_words, from_words, set_bits
from mcr_egraph._passes.interface import Context
from mcr_egraph._passes.products.blocks import monomials
from mcr_egraph._passes.products.tuning import ECHELONS, MOST_ECHELONS, SWEEPS
from mcr_egraph._pbc.rows import Rows


def sparse_basis(context: Context, columns: list[int], count: int, rank: int) -> list[int]:
    """A light basis of the span of the columns, which are masks of `count` parities. The first `rank` are independent.

    A variable that mixes two blocks is in the parities of both, so the lightest ones do not. An echelon form with
    random pivots holds each light column with fair odds, as in information set decoding.
    """
    basis, idle = _reduced_in_pairs(_lightest(columns, rank), count), 0
    for _ in range(MOST_ECHELONS):
        if idle == ECHELONS or context.stopped():
            break
        weight, heaviest = sum(map(int.bit_count, basis)), max(map(int.bit_count, basis))
        light = {column for column in _random_echelon(basis, count, context.chance) if column.bit_count() < heaviest}
        basis = _lightest(basis + sorted(light.difference(basis)), rank)
        idle = 0 if sum(map(int.bit_count, basis)) < weight else idle + 1
        context.work += rank * (15_000 + rank * count // 256)
    return _reduced_in_pairs(basis, count)


def _lightest(columns: list[int], rank: int) -> list[int]:
    columns = sorted(filter(None, columns), key=int.bit_count)
    return [columns[index] for index in independent(column & (1 << rank) - 1 for column in columns)]


def _random_echelon(basis: list[int], count: int, chance: random.Random) -> list[int]:
    words = as_words(basis, count).copy()
    for index in chance.sample(range(len(basis)), len(basis)):
        word = chance.choice(np.flatnonzero(words[index]))
        bit = np.uint64(1 << chance.choice(list(set_bits(int(words[index, word])))))
        holders = np.flatnonzero(words[:, word] & bit)
        words[holders[holders != index]] ^= words[index]
    return from_words(words)


def _reduced_in_pairs(basis: list[int], count: int) -> list[int]:
    words = as_words(basis, count).copy()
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


def unmixed_basis(context: Context, cube: Rows) -> list[int] | None:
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
        context.work += 2 * cubic.size * len(cube)
        if basis == before or context.stopped():
            break
    return None if basis == units(len(cube)) else basis
