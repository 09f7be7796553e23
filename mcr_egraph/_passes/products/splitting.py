"""Writes a product of polynomials as a sum of smaller ones.

A polynomial over a subfield K is known from its residues at enough *places*: irreducible polynomials over K, or
their powers, and the point at infinity. So a product follows from the products of its factors' residues.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import islice
from typing import NamedTuple

from mcr_egraph._gf2.elimination import inverse, solve, units
from mcr_egraph._gf2.matrices import combinations, transposed
from mcr_egraph._passes.products.polynomials import (
    Local,
    X,
    conjugate,
    degree,
    divide,
    first_prime,
    powers,
    root,
    times,
)

Kind = tuple[int, int]  # of a ring: the degree of its prime, and the power
Costs = Mapping[Kind, float]


class Product(NamedTuple):
    """The cubic form Σ c_l (a b mod modulus)_l. Each coefficient is a parity. Modulus 0 means the full product."""

    modulus: int
    a: list[int]
    b: list[int]
    c: list[int]


class Place(NamedTuple):
    ring: Local
    point: int | None  # the image of the variable, less the nilpotent part; None is infinity


class Plan(NamedTuple):
    cost: float
    bits: int  # the subfield is GF(2^bits)
    kinds: tuple[Kind, ...]  # of the places


def standard(kind: Kind) -> Local:
    return Local(first_prime(kind[0]), kind[1])


def residues(product: Product, moduli: Sequence[int]) -> list[Product]:
    """Split by the Chinese remainder theorem, where the moduli are coprime factors of the product's."""
    size = len(product.c)
    images = [powers(X, size, modulus) for modulus in moduli]
    return _pieces(product, moduli, images, images, images, product.c)


def isomorphic(product: Product, ring: Local) -> Product:
    """The same product in the standard ring of its kind."""
    target = standard(ring.kind)
    images = [powers(_with_nilpotent(root(ring.prime, target), target), ring.size, target.modulus)]
    return _pieces(product, [target.modulus], images, images, images, product.c)[0]


def best_plan(product: Product, prime_degree: int, costs: Costs) -> Plan | None:
    """The cheapest places, over any subfield of GF(2^prime_degree), among the kinds that have a cost."""
    plans = [
        _cheapest(bits, _terms(product.a, bits) + _terms(product.b, bits) - 1, costs)
        for bits in range(1, prime_degree + 1)
        if prime_degree % bits == 0
    ]
    return min(filter(None, plans), default=None)


def _terms(coefficients: list[int], bits: int) -> int:
    """How many coefficients a factor has over GF(2^bits)."""
    return len(coefficients) // bits


def _cheapest(bits: int, needed: int, costs: Costs) -> Plan | None:
    """A knapsack: each place is taken to one power or not at all, and their degrees add up to at least `needed`."""
    best = {0: Plan(0, bits, ())}
    for prime_degree in sorted({kind[0] for kind in costs if kind[0] % bits == 0}):
        step = prime_degree // bits
        choices = [(kind, cost) for kind, cost in costs.items() if kind[0] == prime_degree]
        for _ in range(min(_place_count(bits, step) + (step == 1), -(-needed // step))):
            for reached, plan in list(best.items()):
                for kind, cost in choices:
                    total = min(needed, reached + step * kind[1])
                    if total not in best or plan.cost + cost < best[total].cost:
                        best[total] = Plan(plan.cost + cost, bits, (*plan.kinds, kind))
    return best.get(needed)


@cache
def _place_count(bits: int, step: int) -> int:
    """How many monic irreducible polynomials of that degree GF(2^bits) has."""
    return ((1 << bits * step) - sum(d * _place_count(bits, d) for d in range(1, step) if step % d == 0)) // step


def places(bits: int, prime_degree: int) -> Iterator[int | None]:
    """One point of the standard field of that degree for each place over GF(2^bits) that has this residue field."""
    if bits == prime_degree:
        yield None
    modulus = first_prime(prime_degree)
    for point in range(1 << prime_degree):
        others = (conjugate(point, squarings, modulus) for squarings in range(bits, prime_degree, bits))
        if all(point < other for other in others):
            yield point


def first_places(plan: Plan) -> list[Place]:
    result: list[Place] = []
    for prime_degree in sorted({kind[0] for kind in plan.kinds}):
        kinds = [kind for kind in plan.kinds if kind[0] == prime_degree]
        result += map(Place, map(standard, kinds), islice(places(plan.bits, prime_degree), len(kinds)))
    return result


def evaluated(product: Product, ring: Local | None, bits: int, chosen: Sequence[Place]) -> list[Product]:
    """Split a product in a ring, or a full one, by its residues at places over GF(2^bits)."""
    scalars = powers(root(first_prime(bits), ring), bits, product.modulus) if ring and bits > 1 else [1]
    counts = _terms(product.a, bits), _terms(product.b, bits)
    # Over GF(2), a polynomial over the subfield has the basis (scalar) X^j. X stands for x.
    basis = [times(s, x, product.modulus) for x in powers(X, sum(counts) - 1, product.modulus) for s in scalars]
    a, b = (_in_basis(side, basis) for side in (product.a, product.b))
    of_a, of_b, of_products = (
        [_images(place, bits, count) for place in chosen] for count in (*counts, sum(counts) - 1)
    )
    moduli = [place.ring.modulus for place in chosen]
    return _pieces(Product(0, a, b, []), moduli, of_a, of_b, of_products, combinations(product.c, basis))


def _in_basis(coefficients: list[int], basis: list[int]) -> list[int]:
    size = len(coefficients)
    if basis[:size] == units(size):
        return coefficients
    change = inverse(basis[:size])
    assert change is not None, "x generates the ring, over any subfield"
    return combinations(coefficients, transposed(change, size))


def _with_nilpotent(point: int, ring: Local) -> int:
    return point ^ divide(ring.prime, ring.modulus)[1]


def _images(place: Place, bits: int, count: int) -> list[int]:
    """The residues at a place of the basis of the polynomials with `count` coefficients."""
    ring, modulus = place.ring, place.ring.modulus
    # The residue field lies in the ring, and the lifts of the scalars and of the point must agree with each other.
    scalar, point = (_lifted(value, ring) for value in (root(first_prime(bits), Local(ring.prime)), place.point or 0))
    xs = powers(_with_nilpotent(point, ring), count, modulus)
    scalars = powers(scalar, bits, modulus)
    return [times(s, x, modulus) for x in (xs[::-1] if place.point is None else xs) for s in scalars]


def _lifted(element: int, ring: Local) -> int:
    """The member of the ring's own field that has this residue modulo the prime."""
    return conjugate(element, degree(ring.prime) * (ring.power - 1).bit_length(), ring.modulus)


def _pieces(
    product: Product,
    moduli: Sequence[int],
    of_a: list[list[int]],
    of_b: list[list[int]],
    of_products: list[list[int]],
    values: list[int],
) -> list[Product]:
    """The products in smaller rings, from each ring's images of the bases of a, of b and of their products.

    `values` holds the parity that each basis element of the products is multiplied by.
    """
    sizes = [degree(modulus) for modulus in moduli]
    starts = [sum(sizes[:index]) for index in range(len(sizes))]
    joint = [
        sum(image << start for image, start in zip(row, starts, strict=True)) for row in zip(*of_products, strict=True)
    ]
    c = solve(joint, values, sum(sizes))
    assert c is not None, "the residues determine the product"
    return [
        Product(
            modulus,
            combinations(product.a, transposed(a[: len(product.a)], size)),
            combinations(product.b, transposed(b[: len(product.b)], size)),
            c[start : start + size],
        )
        for modulus, a, b, start, size in zip(moduli, of_a, of_b, starts, sizes, strict=True)
    ]
