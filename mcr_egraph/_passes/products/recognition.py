"""Finds the bases in which a tensor T(a, b, c) is a product of polynomials, in full or modulo a polynomial.

The *slice* of a is the linear map from b to the parity T(a, b, ·), which stands for the polynomial a b.
"""

import random
from collections.abc import Callable

import numpy as np

from mcr_egraph._gf2.elimination import Map, Span, independent, inverse, kernel, random_member, solve, units
from mcr_egraph._gf2.matrices import Bits, as_bits, combination, combinations, from_bits, set_bits, transposed
from mcr_egraph._passes.products.polynomials import X, degree, factors, powers
from mcr_egraph._passes.products.splitting import Product
from mcr_egraph._passes.products.tuning import DRAWS


def read_products(entries: Bits, chance: random.Random) -> list[Product]:
    """Products whose sum is the tensor, if it is a product and the draws are lucky. Else none, or wrong ones.

    Their parities are masks of the tensor's own in each block.
    """
    return _modular(entries, chance) if entries.shape[1] == entries.shape[2] else _full(entries, chance)


def mismatches(entries: Bits, products: list[Product]) -> int:
    """The number of monomials in which the products differ from the tensor."""
    left = entries.copy()
    for modulus, a, b, c in products:
        by_degree = as_bits(combinations(c, powers(X, len(a) + len(b) - 1, modulus)), entries.shape[2])
        term = by_degree[np.add.outer(range(len(b)), range(len(a)))]
        for parities, size in (b, entries.shape[1]), (a, entries.shape[0]):
            sums = combinations(from_bits(term.reshape(len(parities), -1)), transposed(parities, size))
            term = as_bits(sums, term[0].size).reshape(size, *term.shape[1:]).transpose(1, 0, 2)
        left ^= term.transpose(1, 0, 2)
    return int(np.count_nonzero(left))


def _slice(entries: Bits, vector: int) -> Map:
    return from_bits(np.bitwise_xor.reduce(entries[list(set_bits(vector))]))


def _light_member(basis: list[int], attempt: int, chance: random.Random) -> int:
    """A sum of few members at first, which is likely to miss any stray monomials, and later of any."""
    if attempt >= DRAWS // 4:
        return random_member(basis, chance)
    return combination(basis, sum({1 << chance.randrange(len(basis)) for _ in range(1 + attempt // 4)}))


def _modular(entries: Bits, chance: random.Random) -> list[Product]:
    """Call any a with an invertible slice 1. The slices divided by that one are the multiplications of a ring."""
    factor_basis, size = units(len(entries)), entries.shape[1]
    ones = (_slice(entries, _light_member(factor_basis, attempt, chance)) for attempt in range(DRAWS))
    one, undo = next(((one, undo) for one in ones if (undo := inverse(one))), ([], []))

    def multiplication(attempt: int) -> Map:
        return combinations(undo, _slice(entries, _light_member(factor_basis, attempt, chance)))

    parts = _cyclic_parts(multiplication, units(size), chance) if one else []
    basis = [vector for _, chain in parts for vector in chain]
    coordinates = inverse(basis) if len(basis) == size else None
    if coordinates is None:
        return []
    b, c, result, start = transposed(coordinates, size), combinations(one, basis), [], 0
    for modulus, chain in parts:
        a_times_one = combinations(undo, _slice(entries.transpose(1, 0, 2), chain[0]))
        a, own = transposed(combinations(coordinates, a_times_one), size), slice(start, start + len(chain))
        result.append(Product(modulus, a[own], b[own], c[own]))
        start = own.stop
    return result


def _cyclic_parts(draw: Callable[[int], Map], space: list[int], chance: random.Random) -> list[tuple[int, list[int]]]:
    """Split a space into parts with a basis v, x v, x² v, … for some multiplication x. Each comes with its modulus."""
    for attempt in range(DRAWS):
        x, span, chain = draw(attempt), Span(), [_light_member(space, attempt, chance)]
        while (relation := span.add(chain[-1])) is None:
            chain.append(combination(x, chain[-1]))
        modulus = relation | 1 << len(span)
        if len(span) >= len(space):
            return [(modulus, chain[:-1])]
        if len(rings := factors(modulus)) > 1:  # Fitting's lemma: a high power of p(x) splits the space
            prime, power = min(rings).prime, units(len(x))
            for bit in reversed(range(degree(prime))):
                power = [image ^ (prime >> bit & 1) << i for i, image in enumerate(combinations(x, power))]
            for _ in range(len(space).bit_length()):
                power = combinations(power, power)
            images = combinations(power, space)
            halves = combinations(space, kernel(images)), [images[index] for index in independent(images)]
            if all(halves):
                return [part for half in halves for part in _cyclic_parts(draw, half, chance)]
    return []


def _full(entries: Bits, chance: random.Random) -> list[Product]:
    """Two factors a with the quotient x order the basis of b, and two such b order that of a."""
    swapped = np.ascontiguousarray(entries.transpose(1, 0, 2))
    pencil = _pencil(entries, chance)
    b = _powers_of_x(entries, *pencil) if pencil else []
    a = _powers_of_x(swapped, *b[:2]) if b else []
    a_parities, b_parities = inverse(a), inverse(b)
    if not (a_parities and b_parities):
        return []
    c = combinations(_slice(entries, a[0]), b) + combinations(_slice(swapped, b[-1]), a[1:])
    return [Product(0, transposed(a_parities, len(a)), transposed(b_parities, len(b)), c)]


def _pencil(entries: Bits, chance: random.Random) -> list[int]:
    """Two factors g and g x, for some g and some choice of the variable x.

    The multiples of two factors span those of their greatest common divisor. Half of the time that is more than all
    of the present space has in common. A c that vanishes on them then vanishes on the multiples of a part of that
    divisor and no others, which narrows the space.
    """
    own = chance.randrange(len(entries))
    multiples = from_bits(entries[own])
    for other in range(len(entries)):  # they may well be variables
        if len(independent(multiples + from_bits(entries[other]))) == len(multiples) + 1:
            return [1 << own, 1 << other]
    space, idle, by_result = units(len(entries)), 0, np.ascontiguousarray(entries.transpose(2, 0, 1))
    while len(space) > 2 and idle < DRAWS:
        first, second = random_member(space, chance), random_member(space, chance)
        multiples = _slice(entries, first) + _slice(entries, second)
        outside = kernel(transposed(multiples, entries.shape[2]))  # the c that vanish on all those multiples
        idle += 1
        if first != second and len(outside) > len(entries) - len(space):
            parities = _slice(by_result, random_member(outside, chance))
            narrower = kernel(combinations(parities, space))
            if 2 <= len(narrower) < len(space):
                space, idle = combinations(space, narrower), 0
    return space if len(space) == 2 else []


def _powers_of_x(entries: Bits, low: int, high: int) -> list[int]:
    """The basis 1, x, x², … of the second block, given two members of the first with high = low x."""
    size = entries.shape[1]
    pairs = kernel(_slice(entries, high) + _slice(entries, low))  # of b and x b
    domain = [pair & (1 << size) - 1 for pair in pairs]
    x, tops = solve(domain, [pair >> size for pair in pairs], size), kernel(transposed(domain, size))
    if x is None or len(tops) != 1:
        return []
    x_transposed = transposed(x, size)
    while len(tops) < size - 1:  # only 1 can be multiplied by x so often before its top coefficient is set
        tops.append(combination(x_transposed, tops[-1]))
    chain = kernel(transposed(tops, size))[:1]
    while len(chain) < size:
        chain.append(combination(x, chain[-1]))
    return chain
