"""The symmetries of a product in a ring R, which turn one set of parities into many others.

Let λ take the top coefficient. With c as a member of R, the cubic form is λ(a b c), and as a signature that is λ of
the determinant on R³. So every 3 × 3 matrix over R of determinant 1 keeps it.
"""

import random
from functools import cache

from mcr_egraph._gf2.elimination import Map, inverse, units
from mcr_egraph._gf2.matrices import combination, transposed
from mcr_egraph._passes.products.polynomials import X, degree, powers, times


@cache
def _pairing(modulus: int) -> tuple[Map, Map]:
    """From y to the parity λ(y a) of the coefficients of a, and back."""
    size = degree(modulus)
    tops = sum((power >> size - 1) << index for index, power in enumerate(powers(X, 2 * size - 1, modulus)))
    forth = [tops >> index & (1 << size) - 1 for index in range(size)]
    back = inverse(forth)
    assert back is not None, "the matrix is triangular"
    return forth, back


def linear_map(matrix: list[list[int]], modulus: int) -> Map:
    """How a matrix over the ring acts on the parities of the coefficients of a, b and c."""
    size = degree(modulus)
    forth, back = zip(_pairing(modulus), _pairing(modulus), (units(size),) * 2, strict=True)
    return [
        sum(combination(forth[j], times(entry, y, modulus)) << j * size for j, entry in enumerate(row))
        for i, row in enumerate(matrix)
        for y in back[i]
    ]


def random_symmetry(modulus: int, chance: random.Random) -> Map:
    """A product of shears."""
    matrix = [[int(i == j) for j in range(3)] for i in range(3)]
    for _ in range(16):
        (i, j), factor = chance.sample(range(3), 2), chance.getrandbits(degree(modulus))
        matrix[i] = [own ^ times(other, factor, modulus) for own, other in zip(matrix[i], matrix[j], strict=True)]
    return linear_map(matrix, modulus)


def frobenius(prime: int) -> Map:
    """The symmetry that squares each member of a field."""
    size = degree(prime)
    squares = powers(times(X, X, prime), size, prime)
    # Squaring a and b acts on their parities by the transpose, and so undoes the squaring of the product.
    on_factors = inverse(transposed(squares, size))
    assert on_factors is not None, "squaring permutes a field"
    return [*on_factors, *(image << size for image in on_factors), *(image << 2 * size for image in squares)]
