"""Decides exactly, in integers, whether two short sequences of cells are one unitary up to global phase."""

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from mcr_egraph._errors import InputError
from mcr_egraph._pbc.lemma import Cell, Lemma, digits, qubits_of
from mcr_egraph._pbc.pauli import Pauli

MAX_TERMS = 1 << 21

# A sum of operators X^x Z^z with coefficients e^{i form}. Forms keep their count of π/4 below 4: e^{iπ} = −1.
Terms = dict[tuple[int, int, int], int]


@lru_cache(maxsize=4096)
def holds(lemma: Lemma) -> bool:
    return same_unitary(lemma.before, lemma.after)


def same_unitary(before: Sequence[Cell], after: Sequence[Cell]) -> bool:
    """Whether the two agree for every value of the angles that their forms leave open."""
    if any(cell.axis.sign % 2 for cell in (*before, *after)):
        return False
    loop = [*before, *(Cell(axis, -form) for axis, form in reversed(after))]
    sizes = [[abs(digit) for digit in digits(cell.form)] or [0] for cell in loop]
    if any(size[0] > 120 for size in sizes) or sum(sum(size[1:]) for size in sizes) > 127:
        raise InputError("the angles of an identity are too large to add up as forms")
    if all(not cell.axis.z and -128 <= cell.form < 128 for cell in loop):
        return _diagonal_is_scalar(loop)
    for first, second in (before, after), (after, before):
        jumps = len(first) > 4 and first[1:] == second[:-1] and first[0].form == second[-1].form
        if jumps and _jumps(first[0].axis, first[1:], second[-1].axis):
            return True
    return all(x == z == 0 for x, z, _ in _expand(loop))


def _add(terms: Terms, operator: Pauli, form: int, weight: int) -> None:
    eighths = (form + 128) % 256 - 128
    turned = eighths + 2 * operator.phase
    terms[operator.x, operator.z, form - eighths + turned % 4] += -weight if turned & 4 else weight


def _expand(cells: Sequence[Cell]) -> Terms:
    """Multiply the rotations out, each as (1 + P) + e^{iθ} (1 − P), which is R_P(θ) times a number."""
    terms: Terms = {(0, 0, 0): 1}
    for axis, angle in cells:
        result: Terms = defaultdict(int)
        for (x, z, form), weight in terms.items():
            operator = Pauli(x, z)
            turned = axis.times(operator)
            _add(result, operator, form, weight)
            _add(result, operator, form + angle, weight)
            _add(result, turned, form, weight)
            _add(result, turned, form + angle, -weight)
        terms = {key: weight for key, weight in result.items() if weight}
        if len(terms) > MAX_TERMS:
            raise InputError(f"an identity on {len(cells)} rotations is too large to multiply out")
    return terms


def _jumps(start: Pauli, block: Sequence[Cell], end: Pauli) -> bool:
    """Whether a rotation about `start` before a block of π/4 rotations is one about `end` after it.

    The cost follows the sum of Paulis on the way, and not the rank of the block.
    """
    if any(cell.form != 1 for cell in block):
        return False
    one = (1 - end.sign) << len(block) // 2
    return carried(start, block) == {end.unsigned: (0, one) if len(block) % 2 else (one, 0)}


def carried(start: Pauli, block: Sequence[Cell]) -> dict[tuple[int, int], tuple[int, int]]:
    """U P U† for π/4 rotations U, as a sum of Paulis. A coefficient (a, b) is (a + b √2) / √2^len(block)."""
    terms = {start.unsigned: (1 - start.sign, 0)}
    for axis, _ in block:
        result: dict[tuple[int, int], tuple[int, int]] = {}
        for (x, z), (a, b) in terms.items():
            operator = Pauli(x, z, (x & z).bit_count() & 3)
            if operator.anticommutes(axis):
                turned = axis.times(operator, 3)
                parts = [((x, z), a, b), (turned.unsigned, a * (1 - turned.sign), b * (1 - turned.sign))]
            else:
                parts = [((x, z), 2 * b, a)]
            for key, whole, root in parts:
                old = result.get(key, (0, 0))
                result[key] = old[0] + whole, old[1] + root
        terms = {key: value for key, value in result.items() if value != (0, 0)}
    return terms


def _diagonal_is_scalar(cells: Sequence[Cell]) -> bool:
    """Rotations about products of X multiply to a scalar iff their phase polynomial vanishes modulo 8."""
    rank = qubits_of(cells)
    bits = np.array([[cell.axis.x >> q & 1 for q in range(rank)] for cell in cells], np.int64).reshape(-1, rank)
    weights = np.array([sum(digits(cell.form)) * (1 - cell.axis.sign) for cell in cells], np.int64)
    pairs = (bits.T * weights) @ bits
    if (pairs % 4).any() or (pairs.diagonal() % 8).any():
        return False
    odd = bits[weights % 2 == 1]
    return not any((odd[odd[:, q] == 1].T @ odd[odd[:, q] == 1] % 2).any() for q in range(rank))
