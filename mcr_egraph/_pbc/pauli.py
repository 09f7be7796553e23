"""Pauli operators as Python integers, for work on a few of them at a time."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from mcr_egraph._errors import InputError
from mcr_egraph._gf2.matrices import are_sparse, combinations, transposed

_X_BITS = str.maketrans("I_XYZ", "00110")
_Z_BITS = str.maketrans("I_XYZ", "00011")


class Pauli(NamedTuple):
    """The operator ``i^phase X^x Z^z``; bit q of x and z belongs to qubit q."""

    x: int = 0
    z: int = 0
    phase: int = 0

    def times(self, other: "Pauli", phase: int = 0) -> "Pauli":
        """The product ``i^phase * self * other``."""
        (x, z, first), (a, b, second) = self, other
        return as_pauli((x ^ a, z ^ b, phase + first + second + 2 * (z & a).bit_count() & 3))

    def anticommutes(self, other: "Pauli") -> bool:
        return bool(((self.x & other.z) ^ (self.z & other.x)).bit_count() & 1)

    def __neg__(self) -> "Pauli":
        return as_pauli((self.x, self.z, self.phase ^ 2))

    @property
    def sign(self) -> int:
        """The power of i before the string of I, X, Y and Z: 0 or 2 if the operator is Hermitian."""
        return (self.phase - (self.x & self.z).bit_count()) & 3

    @property
    def unsigned(self) -> tuple[int, int]:
        return self.x, self.z

    def after_push(self, axis: "Pauli", quarters: int) -> "Pauli":
        """What this axis becomes as ``R_axis(quarters * π/2)`` moves from before it to after it."""
        if quarters % 4 == 0 or not self.anticommutes(axis):
            return self
        return axis.times(self, quarters) if quarters % 2 else -self

    def text(self, qubits: int) -> str:
        letters = ("IXZY"[(self.x >> q & 1) + 2 * (self.z >> q & 1)] for q in range(qubits))
        return ("+", "+i", "-", "-i")[self.sign] + "".join(letters)

    @classmethod
    def parse(cls, text: str) -> "Pauli":
        """Read a string such as ``-XIZ``, whose leftmost letter acts on qubit 0."""
        letters = letters_of(text)[::-1]
        x, z = int(letters.translate(_X_BITS), 2), int(letters.translate(_Z_BITS), 2)
        return cls(x, z, ((x & z).bit_count() + 2 * text.startswith("-")) & 3)


as_pauli: Callable[[tuple[int, int, int]], Pauli] = partial(tuple.__new__, Pauli)  # twice as quick as Pauli(...)


def letters_of(text: str) -> str:
    """A Pauli string without its sign."""
    letters = text[1:] if text.startswith(("+", "-")) else text
    if not letters or letters.strip("I_XYZ"):
        raise InputError(f"{text[:40]!r} is no Pauli string: expected a sign, then the letters I, X, Y, Z")
    return letters


def product(factors: Sequence[Pauli], mask: int, phase: int = 0) -> Pauli:
    """The ordered product of the factors that the mask selects, times ``i^phase``."""
    x = z = 0
    while mask:
        index = mask.bit_length() - 1
        mask ^= 1 << index
        a, b, own = factors[index]
        phase += own + 2 * (b & x).bit_count()
        x ^= a
        z ^= b
    return as_pauli((x, z, phase & 3))


def products(factors: list[Pauli], masks: Sequence[int]) -> list[Pauli]:
    """For each mask, the ordered product of the factors that it selects."""
    if are_sparse(masks):
        return [product(factors, mask) for mask in masks]
    xs, zs = [factor.x for factor in factors], [factor.z for factor in factors]
    # The sign is a quadratic form of the mask: each Z passes the X of each later factor.
    width = max(xs + zs).bit_length()
    passed = [row >> i + 1 << i + 1 for i, row in enumerate(combinations(transposed(xs, width), zs))]
    passed = [row | (factors[i].phase >> 1) << i for i, row in enumerate(passed)]
    odd = sum((factor.phase & 1) << i for i, factor in enumerate(factors))
    return [
        as_pauli((x, z, ((mask & odd).bit_count() + 2 * (mask & signs).bit_count()) & 3))
        for mask, x, z, signs in zip(masks, *(combinations(part, masks) for part in (xs, zs, passed)), strict=True)
    ]
