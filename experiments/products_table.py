"""Searches for the small solutions that the `products` pass is built from, and keeps the best in its table.

Each round gives every ring one try of each method, with TODD after it. The rings come in order of size, so that the
larger ones start from what the smaller have found. The table is written whenever it improves.

    Method    Start                                                        Gave the field of degree
    smaller   smaller solutions, joined after random symmetries            2, 3, 8, 9
    cczs      few CCZ gates, from the flip graph                           5
    orbits    a union of orbits of a small group of symmetries             4, 6
    cycles    smaller solutions, placed so that more pairs cancel          7, 10
    best      the table's own, from which TODD wanders                     5

Starting TODD from many schemes of low rank follows arXiv:2602.15285 and arXiv:2603.29894.
"""

import argparse
import random
import time
from collections import Counter
from collections.abc import Callable
from pathlib import Path

import numpy as np
from products_cycles import with_cycles
from products_orbits import Symmetries, symmetric_solution
from products_symmetry import random_symmetry

from mcr_egraph._gf2.elimination import units
from mcr_egraph._gf2.matrices import as_words, combination, combinations
from mcr_egraph._passes.phase_polynomials.flips import fewer_terms
from mcr_egraph._passes.phase_polynomials.todd import todd
from mcr_egraph._passes.products.joining import joined
from mcr_egraph._passes.products.polynomials import X, powers
from mcr_egraph._passes.products.splitting import Kind, Place, Product, best_plan, evaluated, places, standard
from mcr_egraph._passes.products.sweeps import signature
from mcr_egraph._passes.products.table import PATH, read_table, table_text

KINDS = sorted(
    [(d, 1) for d in range(1, 11)] + [(d, e) for d in range(1, 5) for e in range(2, 9) if d * e <= 8],
    key=lambda kind: (kind[0] * kind[1], kind),
)
CCZ = list(range(1, 8))
TODD_WORK, FLIP_WORK = 200_000_000, 30_000_000
Table = dict[Kind, list[int]]


def generic(kind: Kind) -> Product:
    ring = standard(kind)
    return Product(ring.modulus, *(units(3 * ring.size)[side * ring.size :][: ring.size] for side in range(3)))


def schoolbook(product: Product) -> list[list[int]]:
    """The three parities of each CCZ gate."""
    xs = powers(X, 2 * len(product.a), product.modulus)
    terms = (
        [a, b, combination(product.c, xs[i + j])] for i, a in enumerate(product.a) for j, b in enumerate(product.b)
    )
    return [term for term in terms if all(term)]


def pieces(kind: Kind, table: Table, chance: random.Random) -> list[tuple[Kind, Product]]:
    """The product split at random places of a cheap plan, in random order. Empty if smaller rings do not suffice."""
    product, ring = generic(kind), standard(kind)
    blur = chance.choice((1.01, 1.1, 1.3))
    costs = {k: (len(own) - 1) * chance.uniform(1, blur) for k, own in table.items() if k[0] * k[1] < ring.size}
    plan = best_plan(product, kind[0], costs)
    if plan is None:
        return []
    kinds = chance.sample(plan.kinds, len(plan.kinds))
    points = {
        d: chance.sample(own, len(own)) for d in sorted({k[0] for k in kinds}) for own in [list(places(plan.bits, d))]
    }
    chosen = [Place(standard(k), points[k[0]].pop()) for k in kinds]
    return list(zip(kinds, evaluated(product, ring, plan.bits, chosen), strict=True))


def from_smaller_solutions(kind: Kind, table: Table, chance: random.Random) -> list[int] | None:
    """Each piece's solution is moved by a random symmetry, which changes what cancels."""
    return joined(
        combinations(piece.a + piece.b + piece.c, combinations(random_symmetry(piece.modulus, chance), table[own]))
        for own, piece in pieces(kind, table, chance)
    )


def from_cycles(kind: Kind, table: Table, chance: random.Random) -> list[int] | None:
    parts = pieces(kind, table, chance)
    return with_cycles([piece for _, piece in parts], [table[own] for own, _ in parts], chance)


def from_few_cczs(kind: Kind, table: Table, chance: random.Random) -> list[int] | None:
    """A scheme of low rank, from the flip graph of each piece and then of the whole."""

    def flipped(terms: list[list[int]], work: int) -> list[list[int]]:
        return fewer_terms(np.array(terms, np.uint64), work, chance.getrandbits(64)).tolist()

    parts = [piece for _, piece in pieces(kind, table, chance)] or [generic(kind)]
    terms = flipped([term for part in parts for term in flipped(schoolbook(part), FLIP_WORK // 10)], FLIP_WORK)
    chance.shuffle(terms)
    return joined(combinations(term, CCZ) for term in terms)


def from_orbits(kind: Kind, table: Table, chance: random.Random) -> list[int] | None:
    if kind[1] > 1 or not 3 <= kind[0] <= 7:  # beyond that, the points do not fit in memory
        return None
    known = table[kind]
    group = Symmetries(standard(kind).prime, chance).group(chance.randint(len(known) // 8, len(known) // 2), len(known))
    return group and symmetric_solution(known, group, len(known) + 20, chance.getrandbits(64))


def from_the_best(kind: Kind, table: Table, chance: random.Random) -> list[int] | None:
    return table[kind]


METHODS: dict[str, Callable[[Kind, Table, random.Random], list[int] | None]] = {
    "smaller": from_smaller_solutions,
    "cycles": from_cycles,
    "cczs": from_few_cczs,
    "orbits": from_orbits,
    "best": from_the_best,
}


def attempt(kind: Kind, method: str, table: Table, chance: random.Random) -> list[int] | None:
    rank = 3 * standard(kind).size
    start = METHODS[method](kind, table, chance)
    if not start:
        return None
    look, wander = chance.choice((0, 30, 300, 10**6)), chance.choice((5, 20, 80))
    result = todd(np.array(start, np.uint64), rank, look, wander, TODD_WORK, chance.getrandbits(64))[0].tolist()
    return None if signature(as_words(result + table[kind], rank), rank).any() else result  # the orbits use hashes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kinds", nargs="*", help="such as 4,1 for the field of degree 4, or 1,3 for x³ (default: all)")
    parser.add_argument("--table", type=Path, default=PATH, help="to improve, or to make if it is missing")
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=list(METHODS))
    parser.add_argument("--rounds", type=int, default=20)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    kinds = [kind for kind in KINDS if not arguments.kinds or f"{kind[0]},{kind[1]}" in arguments.kinds]
    table = read_table(arguments.table.read_text(encoding="utf-8")) if arguments.table.exists() else {}
    for kind in KINDS:
        table.setdefault(kind, joined(combinations(term, CCZ) for term in schoolbook(generic(kind))))
    chance = random.Random(arguments.seed)
    seen = {(kind, method): Counter[int]() for kind in kinds for method in arguments.methods}
    for _ in range(arguments.rounds):
        for (kind, method), sizes in seen.items():
            if result := attempt(kind, method, table, chance):
                sizes[len(result)] += 1
                if len(result) < len(table[kind]):
                    print(f"{kind}: {len(result)} by {method}, after {time.process_time():.0f} s", flush=True)
                if len(result) <= len(table[kind]):
                    table[kind] = result
                    arguments.table.write_text(table_text(table), encoding="utf-8")
    print("\n| Degree, power | Table | Method | Its best sizes, and how often |\n|---|---|---|---|")
    for (kind, method), sizes in seen.items():
        if sizes:
            print(f"| {kind} | {len(table[kind])} | {method} | {sorted(sizes.items())[:3]} |")


if __name__ == "__main__":
    main()
