"""The multiproduct commutation relation as functions of Pauli strings."""

import random
from collections import Counter
from typing import Any

from mcr_egraph._errors import InputError
from mcr_egraph._pbc.pauli import Pauli, letters_of


def _parsed(*paulis: Any) -> tuple[list[Pauli], int]:
    sizes = {len(letters_of(str(pauli))) for pauli in paulis}
    if len(sizes) > 1:
        raise InputError(f"the axes must have one length, not {sorted(sizes)}")
    return [Pauli.parse(str(pauli)) for pauli in paulis], sizes.pop()


def _is_triple(a: Pauli, b: Pauli, c: Pauli) -> bool:
    return a.unsigned != b.unsigned and not a.anticommutes(b) and a.anticommutes(c) and b.anticommutes(c)


def is_mcr(a: Any, b: Any, c: Any, d: Any) -> bool:
    """Whether the pairs (a, b) and (c, d) meet the paper's Definition 2, so that they can swap.

    Args:
        a, b, c, d: Signed axes, as strings or ``stim.PauliString``.

    Example:
        >>> is_mcr("XY", "YX", "XX", "YY"), is_mcr("XY", "YX", "XX", "-YY")
        (True, False)
    """
    (a, b, c, d), _ = _parsed(a, b, c, d)
    if not (_is_triple(a, b, c) and _is_triple(c, d, a) and b.anticommutes(d)):
        return False
    terms = Counter(left.times(right) for left in (a, b) for right in (c, d))  # half of [A + B, C + D]
    return all(terms[term] == terms[-term] for term in terms)


def complete_mcr(a: Any, b: Any, c: Any) -> str:
    """The one axis D = −ABC that makes an MCR quadruple of a triple (Theorem 2).

    Raises:
        InputError: Unless a and b are distinct and commute, and c anticommutes with both.

    Example:
        >>> complete_mcr("XY", "YX", "XX")
        '+YY'
    """
    (a, b, c), qubits = _parsed(a, b, c)
    if not _is_triple(a, b, c):
        raise InputError("A and B must be distinct and commute, and C must anticommute with both")
    return a.times(b).times(c, 2).text(qubits)


def sample_mcr(qubits: int, *, seed: int = 0) -> tuple[str, ...]:
    """An MCR quadruple (A, B, C, D) on at least two qubits, drawn uniformly.

    Example:
        >>> is_mcr(*sample_mcr(5, seed=1))
        True
    """
    return tuple(axis.text(qubits) for axis in random_quadruple(qubits, random.Random(seed)))


def random_quadruple(qubits: int, chance: random.Random) -> tuple[Pauli, ...]:
    if qubits < 2:
        raise InputError(f"MCR needs at least 2 qubits, not {qubits}")

    def axis() -> Pauli:
        x, z = chance.getrandbits(qubits), chance.getrandbits(qubits)
        return Pauli(x, z, ((x & z).bit_count() + 2 * chance.getrandbits(1)) & 3)

    while not _is_triple(a := axis(), b := axis(), c := axis()):
        pass
    return a, b, c, a.times(b).times(c, 2)
