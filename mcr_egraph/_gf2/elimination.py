"""Gaussian elimination, and what follows from it. A linear map is the list of its images of the bits."""

import random
from collections.abc import Iterable, Sequence

import numpy as np

from mcr_egraph._gf2.matrices import as_words, combination, from_words, transposed_words

Map = list[int]
_MANY = 500  # vectors, from which elimination is faster on the transpose


class Span:
    """A growing vector space in echelon form. Each generator carries a value, and a sum the sum of their values.

    Attributes:
        pivots: By its bit length, a vector of the space with its value.
    """

    def __init__(self) -> None:
        self.pivots: dict[int, tuple[int, int]] = {}

    def __len__(self) -> int:
        return len(self.pivots)

    def add(self, vector: int, value: int | None = None) -> int | None:
        """Make the vector the next generator and return None; or, if it is a sum of some, return their values' sum.

        Without a value the j-th generator has the bit j, so the result is the mask of the generators.
        """
        pivots, total = self.pivots, 0
        while vector:
            pivot = pivots.get(vector.bit_length())
            if pivot is None:
                pivots[vector.bit_length()] = vector, total ^ (1 << len(pivots) if value is None else value)
                return None
            vector ^= pivot[0]
            total ^= pivot[1]
        return total

    def add_all(self, vectors: Iterable[int]) -> bool:
        """Make all the vectors generators, or none if one is a sum of the others. Returns which."""
        size = len(self.pivots)
        if all(self.add(vector) is None for vector in vectors):
            return True
        while len(self.pivots) > size:
            self.pivots.popitem()
        return False

    def copy(self) -> "Span":
        twin = Span()
        twin.pivots = self.pivots.copy()
        return twin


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


def units(count: int) -> Map:
    return [1 << index for index in range(count)]


def random_member(basis: Sequence[int], chance: random.Random) -> int:
    """A vector of the span, other than zero."""
    return combination(basis, chance.randrange(1, 1 << len(basis)))


def independent(vectors: Iterable[int]) -> list[int]:
    """The indices of the vectors that are no sums of earlier ones."""
    span = Span()
    return [index for index, vector in enumerate(vectors) if span.add(vector) is None]


def kernel(images: Sequence[int]) -> list[int]:
    """A basis of the masks whose vectors sum to zero."""
    span = Span()
    return [mask | 1 << k for k, image in enumerate(images) if (mask := span.add(image, 1 << k)) is not None]


def solve(vectors: Sequence[int], values: Sequence[int], width: int) -> Map | None:
    """A linear map on `width` bits that takes each vector to its value, if there is one."""
    span = Span()
    if any(span.add(vector, value) not in (None, value) for vector, value in zip(vectors, values, strict=True)):
        return None
    result = [0] * width
    for length, (vector, value) in sorted(span.pivots.items()):
        result[length - 1] = value ^ combination(result, vector)
    return result


def inverse(images: Sequence[int]) -> Map | None:
    """Of a square matrix."""
    return solve(images, units(len(images)), len(images))
