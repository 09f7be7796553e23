"""Polynomials over GF(2) as integers, bit i being the coefficient of x^i, and the rings of their residues."""

from collections.abc import Iterator
from functools import cache, reduce
from typing import NamedTuple

from mcr_egraph._gf2.elimination import kernel
from mcr_egraph._gf2.matrices import combination, set_bits

X = 2


def degree(polynomial: int) -> int:
    return polynomial.bit_length() - 1


def divide(dividend: int, divisor: int) -> tuple[int, int]:
    """The quotient and the remainder."""
    quotient = 0
    while (shift := dividend.bit_length() - divisor.bit_length()) >= 0:
        dividend ^= divisor << shift
        quotient |= 1 << shift
    return quotient, dividend


def times(a: int, b: int, modulus: int = 0) -> int:
    """The product, in full if the modulus is 0."""
    result = 0
    for shift in set_bits(b):
        result ^= a << shift
    return divide(result, modulus)[1] if modulus else result


def powers(base: int, count: int, modulus: int = 0) -> list[int]:
    """The first `count` of them, from 1."""
    result = [1]
    while len(result) < count:
        result.append(times(result[-1], base, modulus))
    return result[:count]


def gcd(a: int, b: int) -> int:
    while b:
        a, b = b, divide(a, b)[1]
    return a


def value_at(polynomial: int, point: int, modulus: int) -> int:
    return combination(powers(point, polynomial.bit_length(), modulus), polynomial)


def conjugate(element: int, squarings: int, modulus: int) -> int:
    return reduce(lambda value, _: times(value, value, modulus), range(squarings), element)


def _fixed(squarings: int, modulus: int) -> list[int]:
    """A basis of the residues y with y^(2^squarings) = y."""
    images = powers(conjugate(X, squarings, modulus), degree(modulus), modulus)
    return kernel([image ^ 1 << index for index, image in enumerate(images)])


class Local(NamedTuple):
    """The ring of residues modulo a power of an irreducible polynomial. With power 1 it is a field."""

    prime: int
    power: int = 1

    @property
    def modulus(self) -> int:
        return powers(self.prime, self.power + 1)[-1]

    @property
    def kind(self) -> tuple[int, int]:
        """Rings of one kind are isomorphic."""
        return degree(self.prime), self.power

    @property
    def size(self) -> int:
        """Its dimension over GF(2)."""
        return degree(self.prime) * self.power

    def subfield(self, bits: int) -> Iterator[int]:
        """The elements of its copy of GF(2^bits), where `bits` divides the degree of the prime."""
        basis = _fixed(bits, self.modulus)
        return (combination(basis, mask) for mask in range(1 << len(basis)))


@cache
def root(prime: int, ring: Local) -> int:
    """A zero of an irreducible polynomial, in a ring that has one."""
    modulus = ring.modulus
    return next(point for point in ring.subfield(degree(prime)) if not value_at(prime, point, modulus))


def factors(modulus: int) -> list[Local]:
    """The coprime prime powers whose product is the modulus, by Berlekamp's algorithm."""
    parts = [modulus]
    for idempotent in _fixed(1, modulus):
        pairs = ((part, gcd(part, idempotent)) for part in parts)
        parts = [piece for part, common in pairs for piece in (common, divide(part, common)[0]) if piece > 1]
    return [Local(prime, degree(part) // degree(prime)) for part in parts for prime in [_prime_of(part)]]


def _prime_of(power: int) -> int:
    """The irreducible polynomial of which this is a power."""
    while not (derivative := sum(1 << i - 1 for i in set_bits(power) if i % 2)):
        power = sum(1 << i // 2 for i in set_bits(power))  # a square
    return divide(power, gcd(power, derivative))[0]


@cache
def first_prime(bits: int) -> int:
    """The least irreducible polynomial of that degree."""
    return next(p for p in range(1 << bits, 2 << bits) if factors(p) == [Local(p)])
