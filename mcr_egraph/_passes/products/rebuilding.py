"""From the parities of a commuting set to fewer: take out each product, rebuild it, and keep what is left."""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import chain

import numpy as np

from mcr_egraph._gf2.elimination import independent, inverse
from mcr_egraph._gf2.matrices import as_words, combinations, transposed
from mcr_egraph._passes.interface import Context
from mcr_egraph._passes.products.bases import unmixed_basis
from mcr_egraph._passes.products.blocks import Tensor, monomials, tensors
from mcr_egraph._passes.products.joining import joined
from mcr_egraph._passes.products.polynomials import Local, factors
from mcr_egraph._passes.products.recognition import mismatches, read_products
from mcr_egraph._passes.products.remainder import own_monomials, remainder, strays
from mcr_egraph._passes.products.slices import full_basis, modular_basis
from mcr_egraph._passes.products.splitting import (
    Kind,
    Product,
    best_plan,
    evaluated,
    first_places,
    isomorphic,
    residues,
)
from mcr_egraph._passes.products.sweeps import signature
from mcr_egraph._passes.products.table import solutions
from mcr_egraph._passes.products.tuning import READING_WORK, READINGS, STRAY_SHARE
from mcr_egraph._pbc.rows import Rows


def fewer_parities(context: Context, parities: list[int], rank: int) -> list[int] | None:
    """Parities with the same signature, if products in it make that fewer."""
    parities = _odd(parities)  # equal ones are for merging to take, and no gain of this pass
    cube, count = _signature(parities, rank), len(parities)
    if apart := strays(cube, parities):
        cube, parities = cube ^ _signature(apart, rank), sorted(set(parities) - set(apart))
    best, whole = _rebuilt(context, parities, cube)
    for find_basis in modular_basis, unmixed_basis, full_basis:
        if not (whole or context.stopped()) and (basis := find_basis(context, cube)):
            change = transposed(basis, rank)
            changed = combinations(change, parities)
            result, whole = _rebuilt(context, changed, _signature(changed, rank))
            best = min(best, combinations(inverse(change) or [], result), key=len)
    return _odd(best + apart) if len(best) + len(apart) < count else None


def _odd(parities: list[int]) -> list[int]:
    return [parity for parity, times in Counter(parities).items() if times % 2]


def small_solutions(product: Product) -> list[list[int]]:
    """Solutions from the table whose signatures add up to the product's."""
    return [combinations(piece.a + piece.b + piece.c, _basis_first(ring.kind)) for ring, piece in _tabled(product)]


@cache
def _basis_first(kind: Kind) -> list[int]:
    """In this order, synthesis sees from the ranks where a solution starts."""
    parities = solutions()[kind]
    return list(dict.fromkeys([parities[index] for index in independent(parities)] + parities))


def _tabled(product: Product) -> Iterator[tuple[Local, Product]]:
    if not product.modulus:
        yield from _at_places(product, None)
        return
    rings = factors(product.modulus)
    for ring, part in zip(rings, residues(product, [ring.modulus for ring in rings]), strict=True):
        if any(part.a):
            yield from [(ring, isomorphic(part, ring))] if ring.kind in solutions() else _at_places(part, ring)


def _at_places(product: Product, ring: Local | None) -> Iterator[tuple[Local, Product]]:
    costs = {kind: len(parities) - 1 for kind, parities in solutions().items()}
    plan = best_plan(product, ring.kind[0] if ring else 1, costs)
    if plan:  # else it is too large for the places of the table, and stays in the remainder
        places = first_places(plan)
        yield from zip((place.ring for place in places), evaluated(product, ring, plan.bits, places), strict=True)


def _rebuilt(context: Context, parities: list[int], cube: Rows) -> tuple[list[int], bool]:
    """The new parities or else the old, and whether products made up all the cubic monomials."""
    rank, found, count = len(cube), list[list[int]](), _count_monomials(cube)
    while new := [solution for product in _products(context, cube) for solution in small_solutions(product)]:
        cube = cube ^ _signature(chain.from_iterable(new), rank)
        found += new
        if sum(len(solution) - 1 for solution in found) >= len(parities):
            return parities, not cube.any()
    left = _count_monomials(cube) if found else count
    if not found or 2 * left > count:  # a product that is a small part is no reason to write all the rest anew
        return parities, False
    kept = own_monomials(cube, parities)
    terms, rest = remainder(cube ^ _signature(kept, rank))
    return joined(found + terms, kept + rest) if 6 * len(terms) < len(parities) else parities, not left


def _signature(parities: Iterable[int], rank: int) -> Rows:
    return signature(as_words(parities, rank), rank)


def _count_monomials(cube: Rows) -> int:
    return int(np.bitwise_count(monomials(cube)).sum()) // 6


def _products(context: Context, cube: Rows) -> list[Product]:
    """The products that account for most of the first tensor in a signature that reads as one."""
    for tensor, readings in zip(tensors(monomials(cube)), READINGS, strict=False):
        best, fewest = [], int(np.count_nonzero(tensor.entries)) // STRAY_SHARE + 1
        for _ in range(readings):
            if not fewest or context.stopped():
                break
            context.work += READING_WORK + 20 * tensor.entries.size
            products = read_products(tensor.entries, context.chance)
            if products and (count := mismatches(tensor.entries, products)) < fewest:
                best, fewest = products, count
        if best:
            return [_in_variables(product, tensor) for product in best]
    return []


def _in_variables(product: Product, tensor: Tensor) -> Product:
    return Product(product.modulus, *map(combinations, tensor.parities, product[1:]))
