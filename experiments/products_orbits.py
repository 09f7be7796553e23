"""Looks for a solution of a product in a field that a small group of its symmetries maps to itself.

Such a solution is a union of a few orbits, and the signatures of those orbits must add up to the product's. That is
the decoding of a short linear code, done here by Stern's algorithm on 64-bit hashes of the signatures.
"""

import random
from collections.abc import Callable, Sequence
from functools import cache, reduce
from itertools import permutations

import numpy as np
from products_symmetry import frobenius, linear_map

from mcr_egraph._gf2.matrices import as_bits, combination, from_bits
from mcr_egraph._passes.products.polynomials import degree, powers, times

PAIRS = 1 << 17  # sums of two orbits on each side of the collision search
Matrix = list[list[int]]


class Symmetries:
    """Draws symmetries of the product modulo a prime, as matrices over GF(2), from families with small subgroups."""

    def __init__(self, prime: int, chance: random.Random) -> None:
        self.prime, self.chance, self.bits = prime, chance, degree(prime)
        self.q = 1 << self.bits
        self.one = np.eye(3 * self.bits, dtype=np.uint8)
        self.squaring = as_bits(frobenius(prime), 3 * self.bits)
        cycles = (powers(element, self.q - 1, prime) for element in range(1, self.q))
        self.units = next(cycle for cycle in cycles if len(set(cycle)) == self.q - 1)
        self.exponent = 4 * self.bits * (self.q**2 - 1) * (self.q**2 + self.q + 1)

    def group(self, least: int, most: int) -> list[list[int]] | None:
        """Generators of a group whose orbit of a random point has from `least` to `most` points."""
        family = self.chance.choice((self._monomial, self._over_a_subfield, self._torus, self._triangular))()
        point, generators, size = self.chance.getrandbits(3 * self.bits), [], 1
        for _ in range(40):
            new = from_bits(self._small_power(family(), most))
            if size < (larger := _orbit_size([*generators, new], point, most)) <= most:
                generators, size = [*generators, new], larger
                if size >= least:
                    return generators
        return None

    def _small_power(self, matrix: Matrix, most: int) -> np.ndarray:
        """The matrix with determinant 1, perhaps times a field automorphism, to a power of small order."""
        terms = (self._product([matrix[i][j] for i, j in enumerate(order)]) for order in permutations(range(3)))
        determinant = reduce(int.__xor__, terms)
        if not determinant:
            return self.one
        inverse = self.units[-self.units.index(determinant)]
        roots = [unit for unit in self.units if self._product([unit] * 3) == inverse]
        scales = [self.chance.choice(roots)] * 3 if roots else [inverse, 1, 1]
        matrix = [[times(entry, s, self.prime) for entry in row] for row, s in zip(matrix, scales, strict=True)]
        squarings = self.chance.choice((0, self.chance.randrange(self.bits)))
        element = as_bits(linear_map(matrix, self.prime), 3 * self.bits) @ self._power(self.squaring, squarings) & 1
        order = self.exponent
        for factor in _primes(order):
            while order % factor == 0 and np.array_equal(self._power(element, order // factor), self.one):
                order //= factor
        return self._power(element, order // self.chance.choice([d for d in range(2, most) if order % d == 0] or [1]))

    def _power(self, matrix: np.ndarray, exponent: int) -> np.ndarray:
        return np.linalg.matrix_power(matrix, exponent) & 1  # bytes wrap, which keeps the parity

    def _product(self, factors: Sequence[int]) -> int:
        return reduce(lambda a, b: times(a, b, self.prime), factors)

    def _roots_of_one(self) -> list[int]:
        return self.units[:: self.chance.choice([d for d in range(1, self.q) if (self.q - 1) % d == 0])]

    def _subfield(self) -> list[int]:
        bits = self.chance.choice([d for d in range(1, self.bits + 1) if self.bits % d == 0])
        return [0, *self.units[:: (self.q - 1) // ((1 << bits) - 1)]]

    def _monomial(self) -> Callable[[], Matrix]:
        entries, pick = self._roots_of_one(), self.chance.choice
        return lambda: [[pick(entries) * (i == j) for j in range(3)] for i in self.chance.sample(range(3), 3)]

    def _over_a_subfield(self) -> Callable[[], Matrix]:
        entries = self._subfield()
        return lambda: [self.chance.choices(entries, k=3) for _ in range(3)]

    def _triangular(self) -> Callable[[], Matrix]:
        roots, entries, pick = self._roots_of_one(), self._subfield(), self.chance.choice
        return lambda: [[pick(roots) if i == j else pick(entries) * (i < j) for j in range(3)] for i in range(3)]

    def _torus(self) -> Callable[[], Matrix]:
        """Multiplications in GF(2)[y] / (a cubic) with coefficients from the field, and the squaring of y."""
        cubic = self.chance.choice((0b1011, 0b1001))
        ys = powers(2, 16, cubic)

        def draw() -> Matrix:
            factor, step = self.chance.choices(range(self.q), k=3), self.chance.choice((1, 1, 2, 4))
            images = [[ys[step * i + n] for n in range(3)] for i in range(3)]
            return [
                [combination(factor, sum((y >> j & 1) << n for n, y in enumerate(row))) for j in range(3)]
                for row in images
            ]

        return draw


@cache
def _primes(number: int) -> list[int]:
    result, factor = [], 2
    while number > 1:
        if number % factor:
            factor += 1
        else:
            result, number = [*result, factor], number // factor
    return sorted(set(result))


def _orbit_size(generators: list[list[int]], point: int, most: int) -> int:
    seen, queue = {point}, [point]
    for member in queue:
        new = {combination(generator, member) for generator in generators} - seen
        seen |= new
        queue += new
        if len(seen) > most:
            break
    return len(seen)


@cache
def _hashes(rank: int) -> np.ndarray:
    """At each point, the values of 64 random cubic polynomials. Their sums hash a signature."""
    values = np.random.default_rng(0).integers(0, 1 << 64, 1 << rank, np.uint64)
    values[np.bitwise_count(np.arange(1 << rank)) > 3] = 0
    for bit in range(rank):
        halves = values.reshape(-1, 2, 1 << bit)
        halves[:, 1] ^= halves[:, 0]
    return values


def _all_images(images: Sequence[int], add: np.ufunc = np.bitwise_xor) -> np.ndarray:
    return reduce(lambda table, image: np.concatenate([table, add(table, image)]), images, np.zeros(1, np.int32))


def symmetric_solution(known: Sequence[int], generators: list[list[int]], most: int, seed: int) -> list[int] | None:
    """At most `most` parities with the signature of the known ones, that the generators permute up to a shift."""
    hashes, moves = _hashes(len(generators[0])), [_all_images(generator) for generator in generators]
    labels, total = np.arange(len(hashes), dtype=np.int32), -1
    while total != (total := int(labels.sum())):  # each point takes the least label of its orbit
        for move in moves:
            labels = np.minimum(labels, labels[move])
        labels = labels[labels]
    sums, sizes = np.zeros_like(hashes), np.bincount(labels, minlength=len(hashes))
    np.bitwise_xor.at(sums, labels, hashes)
    orbits = np.flatnonzero((sizes > 0) & (sizes <= most + 1))
    target = np.bitwise_xor.reduce(hashes[[0, *known]])
    chosen = _decode(sums[orbits], sizes[orbits], target, most + 1, np.random.default_rng(seed))
    if chosen is None:
        return None
    origin, *points = np.flatnonzero(np.isin(labels, orbits[chosen])).tolist()
    return [point ^ origin for point in points]


def _decode(columns: np.ndarray, sizes: np.ndarray, target: int, most: int, rng: np.random.Generator) -> list | None:
    """Columns that add up to the target, with sizes of at most `most` in all: up to four, and some of a basis."""
    order = np.argsort(sizes * rng.uniform(1, 4, len(sizes)))
    rest = np.concatenate([columns[order], np.array([0, target], np.uint64)])
    sizes, masks, basis, stages = np.append(sizes[order], 0), np.zeros_like(rest), [], []
    while rest[:-1].any():
        stages.append((rest, masks))
        pivot = int(np.argmax(rest != 0))
        holders = rest >> np.uint64(int(rest[pivot]).bit_length() - 1) & np.uint64(1)
        rest, masks = rest ^ holders * rest[pivot], masks ^ holders * (masks[pivot] | np.uint64(1 << len(basis)))
        basis.append(pivot)
    if rest[-1]:
        return None
    count = min(PAIRS, len(sizes) ** 2 // 2)
    kept = max(0, len(basis) - count.bit_length())
    (rest, masks), odds = stages[kept], 1 / (1 + sizes) ** 2
    first, second = rng.choice(len(sizes), count, p=odds / odds.sum()), rng.integers(0, len(sizes), count)
    first, second = np.append(first, np.full(len(sizes), len(sizes) - 1)), np.append(second, np.arange(len(sizes)))
    by_sum = np.argsort(rest[first] ^ rest[second])
    first, second = first[by_sum], second[by_sum]
    sums, weights = rest[first] ^ rest[second], sizes[first] + sizes[second]
    partner = np.searchsorted(sums, sums ^ rest[-1]) % len(sums)
    own = np.flatnonzero(sums[partner] == sums ^ rest[-1])
    picks = np.stack([first[own], second[own], first[partner[own]], second[partner[own]]])
    needed, totals = np.bitwise_xor.reduce(masks[picks]) ^ masks[-1], weights[own] + weights[partner[own]]
    for start in range(0, kept, 8):
        table = _all_images(sizes[basis[start : start + 8]], np.add)
        totals += table[needed >> np.uint64(start) & np.uint64(255)]
    if not len(totals) or totals.min() > most:
        return None
    best = int(np.argmin(totals))
    members = [*picks[:, best], *(pivot for index, pivot in enumerate(basis) if int(needed[best]) >> index & 1)]
    return [order[member] for member in set(members) if members.count(member) % 2 and member < len(order)]
