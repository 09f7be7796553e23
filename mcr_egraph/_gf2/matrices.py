"""Matrices over GF(2) of any size. A matrix is a list of integers: bit j of the i-th is its entry (i, j)."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

Bits = NDArray[np.uint8]  # one entry in each byte
_FEW = 400  # set bits, below which a loop in Python beats setting up arrays


def set_bits(mask: int) -> Iterator[int]:
    while mask:
        low = mask & -mask
        yield low.bit_length() - 1
        mask ^= low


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


def are_sparse(masks: Sequence[int], more: int = 0) -> bool:
    """Whether a loop over their bits in Python is quicker than arrays."""
    limit = _FEW + more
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
    if are_sparse(masks, 16 * len(vectors)):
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
