"""Matrices over GF(2) of any size. A matrix is a list of integers: bit j of the i-th is its entry (i, j)."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from mcr_egraph._pbc.pauli import Pauli, Span, product, set_bits

Bits = NDArray[np.uint8]  # one entry in each byte
_FEW = 400  # set bits, below which a loop in Python beats setting up arrays
_MANY = 500  # vectors, from which elimination is faster on the transpose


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
    return from_words(transposed_words(as_words(masks, width))[:width])


def transposed_words(words: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """A row for each bit of the rows of words."""
    if words.size < 1024:
        return packed_bits(np.unpackbits(words.astype("<u8").view(np.uint8), axis=1, bitorder="little").T)
    tiles = np.pad(words, ((0, -len(words) % 64), (0, 0))).reshape(-1, 64, words.shape[1]).transpose(1, 2, 0).copy()
    for size in 32, 16, 8, 4, 2, 1:  # in each tile of 64 × 64 bits, swap ever smaller blocks across the diagonal
        upper, lower = tiles.reshape(32 // size, 2, -1).swapaxes(0, 1)
        swapped = (upper >> np.uint64(size) ^ lower) & np.uint64((2**64 - 1) // (2**size + 1))
        lower ^= swapped
        upper ^= swapped << np.uint64(size)
    return tiles.swapaxes(0, 1).reshape(64 * words.shape[1], -1)


def expressed(vectors: Sequence[int]) -> tuple[list[int], list[int]]:
    """The indices of the vectors that are no sums of earlier ones, and each vector as a mask of those."""
    bits = max(vectors, default=0).bit_length()
    if len(vectors) < max(_MANY, bits // 4):
        span = Span()
        masks = [1 << len(span) - 1 if mask is None else mask for mask in map(span.add, vectors)]
        return [masks.index(1 << number) for number in range(len(span))], masks
    rows = transposed_words(as_words(vectors, bits))
    rows, indices, pivots = rows[rows.any(axis=1)], [], []
    free = np.ones(len(rows), bool)
    for word in range(rows.shape[1]):  # the reduced echelon form of the transpose
        while left := int(np.bitwise_or.reduce(rows[free, word])):
            holders = np.flatnonzero(rows[:, word] & np.uint64(left & -left))
            pivots.append(holders[free[holders]][0])
            indices.append(64 * word + (left & -left).bit_length() - 1)
            free[pivots[-1]] = False
            rows[holders[holders != pivots[-1]], word:] ^= rows[pivots[-1], word:]
    return indices, from_words(transposed_words(rows[pivots])[: len(vectors)]) if pivots else [0] * len(vectors)


def _weight_below(masks: Sequence[int], limit: int) -> bool:
    return len(masks) < limit and sum(map(int.bit_count, masks)) < limit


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
    if _weight_below(masks, _FEW + 16 * len(vectors)):
        return [combination(vectors, mask) for mask in masks]
    if not any(vectors):
        return [0] * len(masks)
    rows = as_words(vectors, max(vectors).bit_length())
    result, table = np.zeros((len(masks), rows.shape[1]), np.uint64), np.zeros((256, rows.shape[1]), np.uint64)
    for start, chosen in zip(range(0, len(rows), 8), as_words(masks, len(rows)).view(np.uint8).T, strict=False):
        for index, row in enumerate(rows[start : start + 8]):
            table[1 << index : 2 << index] = table[: 1 << index] ^ row
        result ^= table.take(chosen, axis=0)
    return from_words(result)


def products(factors: list[Pauli], masks: Sequence[int]) -> list[Pauli]:
    """For each mask, the ordered product of the factors that it selects."""
    if _weight_below(masks, _FEW):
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
