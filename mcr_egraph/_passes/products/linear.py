"""Linear algebra over GF(2). A vector is an integer, and a linear map is the list of its images of the bits."""

import random
from collections.abc import Iterable, Sequence

from mcr_egraph._pbc.binary import combination
from mcr_egraph._pbc.pauli import Span

Map = list[int]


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
    return _eliminate(images, units(len(images)))[1]


def solve(vectors: Sequence[int], values: Sequence[int], width: int) -> Map | None:
    """A linear map on `width` bits that takes each vector to its value, if there is one."""
    pivots, left = _eliminate(vectors, values)
    if any(left):
        return None
    result = [0] * width
    for length in sorted(pivots):
        vector, value = pivots[length]
        result[length - 1] = value ^ combination(result, vector)
    return result


def inverse(images: Sequence[int]) -> Map | None:
    """Of a square matrix."""
    return solve(images, units(len(images)), len(images))


def _eliminate(vectors: Sequence[int], values: Sequence[int]) -> tuple[dict[int, tuple[int, int]], list[int]]:
    """An echelon form by leading bit, each row with its sum of values; and the sums of the rows that vanished."""
    pivots: dict[int, tuple[int, int]] = {}
    left = []
    for vector, value in zip(vectors, values, strict=True):
        while pivot := pivots.get(vector.bit_length()):
            vector ^= pivot[0]
            value ^= pivot[1]
        if vector:
            pivots[vector.bit_length()] = vector, value
        else:
            left.append(value)
    return pivots, left
