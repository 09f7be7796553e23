"""Matrices over GF(2) of any size. A matrix is a list of integers: bit j of the i-th is its entry (i, j)."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from mcr_egraph._pbc.pauli import Pauli, product, set_bits

Bits = NDArray[np.uint8]  # one entry in each byte
_FEW = 400  # set bits, below which a loop in Python beats setting up arrays


def as_words(masks: Iterable[int], width: int) -> NDArray[np.uint64]:
    """Each mask of `width` bits as a row of words."""
    count = max(1, -(-width // 64))
    return np.frombuffer(b"".join([mask.to_bytes(8 * count, "little") for mask in masks]), "<u8").reshape(-1, count)


def from_words(words: NDArray[np.uint64]) -> list[int]:
    data, size = words.astype("<u8", copy=False).tobytes(), 8 * words.shape[1]
    return [int.from_bytes(data[at : at + size], "little") for at in range(0, len(data), size)]


def as_bits(masks: Iterable[int], width: int) -> Bits:
    return np.unpackbits(as_words(masks, width).view(np.uint8), axis=1, count=width, bitorder="little")


def packed_bits(bits: NDArray[np.integer]) -> NDArray[np.uint64]:
    """Each row of zeros and ones as a row of words."""
    data = np.zeros((len(bits), 8 * max(1, -(-bits.shape[1] // 64))), np.uint8)
    data[:, : -(-bits.shape[1] // 8)] = np.packbits(np.ascontiguousarray(bits), axis=1, bitorder="little")
    return data.view("<u8")


def from_bits(bits: NDArray[np.integer]) -> list[int]:
    return from_words(packed_bits(bits))


def transposed(masks: Iterable[int], width: int) -> list[int]:
    return from_bits(as_bits(masks, width).T)


def combination(vectors: Sequence[int], mask: int) -> int:
    """The sum of the vectors that the mask selects."""
    result = 0
    while mask:
        index = mask.bit_length() - 1
        result ^= vectors[index]
        mask ^= 1 << index
    return result


def combinations(vectors: Sequence[int], masks: Sequence[int]) -> list[int]:
    """:func:`combination` for each mask: the matrix product of the masks and the vectors."""
    if sum(mask.bit_count() for mask in masks) < _FEW + 16 * len(vectors):
        return [combination(vectors, mask) for mask in masks]
    rows = as_words(vectors, max(vectors).bit_length())
    result, table = np.zeros((len(masks), rows.shape[1]), np.uint64), np.zeros((256, rows.shape[1]), np.uint64)
    for start, chosen in zip(range(0, len(rows), 8), as_words(masks, len(rows)).view(np.uint8).T, strict=False):
        for index, row in enumerate(rows[start : start + 8]):
            table[1 << index : 2 << index] = table[: 1 << index] ^ row
        result ^= table.take(chosen, axis=0)
    return from_words(result)


def products(factors: list[Pauli], masks: Sequence[int]) -> list[Pauli]:
    """For each mask, the ordered product of the factors that it selects."""
    if sum(mask.bit_count() for mask in masks) < _FEW:
        return [product(factors, mask) for mask in masks]
    xs, zs = [factor.x for factor in factors], [factor.z for factor in factors]
    # The sign is a quadratic form of the mask: each Z passes the X of each later factor.
    width = max(xs + zs).bit_length()
    passed = [row >> i + 1 << i + 1 for i, row in enumerate(combinations(transposed(xs, width), zs))]
    passed = [row | (factors[i].phase >> 1) << i for i, row in enumerate(passed)]
    odd = sum((factor.phase & 1) << i for i, factor in enumerate(factors))
    return [
        Pauli(x, z, ((mask & odd).bit_count() + 2 * (mask & signs).bit_count()) & 3)
        for mask, x, z, signs in zip(masks, *(combinations(part, masks) for part in (xs, zs, passed)), strict=True)
    ]


def symmetric_factors(rows: Sequence[int]) -> list[int]:
    """At most twice the rank many vectors v whose v vᵀ sum to a symmetric matrix."""
    rows, result = list(rows), []
    for q in range(len(rows)):
        while rows[q]:
            # Take away a square that clears row q, or first one that puts a 1 on its diagonal.
            result.append(rows[q] if rows[q] >> q & 1 else 1 << q)
            for other in set_bits(result[-1]):
                rows[other] ^= result[-1]
    return result
