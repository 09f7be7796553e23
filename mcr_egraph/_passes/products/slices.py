"""Finds the blocks of a product from its signature T alone, in whatever basis that is given.

The *slice* at a vector u is the matrix T(u, ·, ·). Each function returns a new basis, as sums of the old variables.
"""

import random

import numpy as np

from mcr_egraph._gf2.elimination import independent, kernel, random_member
from mcr_egraph._gf2.matrices import combinations, from_words, set_bits, transposed
from mcr_egraph._passes.interface import Context
from mcr_egraph._passes.products.blocks import monomials
from mcr_egraph._passes.products.remainder import square
from mcr_egraph._passes.products.tuning import DRAWS, SAMPLES
from mcr_egraph._pbc.rows import Rows

Space = list[int]  # a basis


def modular_basis(context: Context, cube: Rows) -> Space | None:
    """A product in a ring R is a determinant on R³, so its slice at u vanishes on R u. Any three such lines will do."""
    rank = len(cube)
    quiet = kernel(square(cube))  # here, single parities add nothing to a slice
    idle = kernel(from_words(cube.reshape(rank, -1)))
    size, basis = (rank - len(idle)) // 3, idle
    for _ in range(DRAWS if quiet and size > 1 and 3 * size + len(idle) == rank else 0):
        line = kernel(_slice(cube, random_member(quiet, context.chance)))
        if len(line) < size + len(idle):
            break
        if len(line) == size + len(idle) and len(new := _beyond(basis, line)) == size:
            basis = basis + new
        if len(basis) == rank:
            return basis
    return None


def full_basis(context: Context, cube: Rows) -> Space | None:
    """For a full product of a block A and a block B that is no smaller, into C.

    Where the two polynomials of u have a common root, its slice vanishes on the member of C that evaluates there. Call
    that root 0, and let W_j hold C and the multiples of x^j. Each W_j gives the next, and the last of them is C. The
    last but one holds a member of B, and the last that is not within B + C holds a member of A.
    """
    form = _Form(monomials(cube), context.chance)
    evaluation = form.evaluation()
    if evaluation is None:
        return None
    chain = [form.space, form.annihilator([evaluation], form.space, form.space)]
    while len(chain[-1]) < len(chain[-2]) and not context.stopped():
        context.work += 100 * SAMPLES * len(cube) ** 2
        low = form.annihilator(chain[-1], chain[1], chain[-1])  # the c that see only the j + 1 lowest coefficients
        chain.append(form.annihilator(low, form.space, chain[-1]))
    known = c = chain.pop()
    basis = kernel(from_words(form.cubic.reshape(len(cube), -1))) + c
    for _ in "BA":
        member = next((new[:1] for space in reversed(chain) if (new := _beyond(known, space))), [])
        known = form.annihilator(member, c, form.space)
        basis += form.lifted(known, c)
    return basis if len(basis) == len(independent(basis)) == len(cube) else None


class _Form:
    """An alternating cubic form, on a complement of the vectors that it does not depend on."""

    def __init__(self, cubic: Rows, chance: random.Random) -> None:
        self.cubic, self.chance = cubic, chance
        self.space = [1 << index for index in independent(from_words(cubic.reshape(len(cubic), -1)))]

    def annihilator(self, xs: Space, ys: Space, within: Space) -> Space:
        """The vectors v of a space with T(v, x, y) = 0 for all x and y of two others."""
        sample = xs if len(xs) <= SAMPLES else [random_member(xs, self.chance) for _ in range(SAMPLES)]
        tests = [test for x in sample for test in combinations(_slice(self.cubic, x), ys)]
        return combinations(within, kernel(combinations(transposed(tests, len(self.cubic)), within)))

    def evaluation(self) -> int | None:
        """A vector whose slice has rank 2."""
        for _ in range(DRAWS // 2 if len(self.space) % 2 and len(self.space) > 7 else 0):
            zeros = self.annihilator([random_member(self.space, self.chance)], self.space, self.space)
            for vector in combinations(zeros, range(1, 8)) if len(zeros) == 3 else ():
                if len(independent(_slice(self.cubic, vector))) == 2:
                    return vector
        return None

    def lifted(self, space: Space, c: Space) -> Space:
        """A complement of C in A + C or B + C, on which the form vanishes whatever its third argument is.

        Any such choice for two coprime polynomials fixes it for all, if the other factor is about as long.
        """
        for _ in range(DRAWS // 2):
            rest = space
            for _ in range(2):
                rest = self.annihilator([random_member(rest, self.chance)], self.space, rest)
            if len(rest) == len(_beyond(c, rest)) == len(space) - len(c):
                return rest
        return []


def _slice(cube: Rows, vector: int) -> list[int]:
    return from_words(np.bitwise_xor.reduce(cube[list(set_bits(vector))]))


def _beyond(known: Space, vectors: Space) -> Space:
    """Those of the vectors that extend the span of the known ones."""
    both = known + vectors
    return [both[index] for index in independent(both) if index >= len(known)]
