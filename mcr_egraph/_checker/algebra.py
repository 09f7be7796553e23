"""Decides exactly, in integers, whether two sequences of rotors are one unitary, and up to which global phase.

For that phase, a rotor with axis P and angle θ is the *phase gate* (1 + P) / 2 + e^{iθ} (1 − P) / 2.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache, reduce
from itertools import combinations

import numpy as np

from mcr_egraph._errors import InputError
from mcr_egraph._gf2.matrices import as_words, set_bits, transposed_words
from mcr_egraph._pbc.lemma import FINE, Lemma, Rotor, digits, normal, qubits_of
from mcr_egraph._pbc.pauli import Pauli, as_pauli

MAX_TERMS = 1 << 21
SHORT = 256  # rotors; longer lemmas seldom recur, so only the last few of their proofs are remembered
LOW_RANK = 32  # up to which a short lemma is quicker to prove in integers than in arrays

# A sum of operators X^x Z^z with coefficients e^{i amount}. The count of π/4 stays below 4, as e^{iπ} = −1,
# and that of its parts below one whole.
Terms = dict[tuple[int, int, int], int]


def is_true_identity(lemma: Lemma) -> bool:
    """Whether the two sides of a lemma are one unitary up to global phase."""
    return _proof(lemma) is not None


def scalar(lemma: Lemma) -> int:
    """The amount f with before = e^{if} after, for a true lemma. It counts π/4 from 0 to 7."""
    amount = _proof(lemma)
    if amount is None:
        raise ValueError("the two sides of the lemma are different unitaries")
    return amount


def same_unitary(before: Sequence[Rotor], after: Sequence[Rotor]) -> bool:
    """Whether the two agree up to global phase, for every value of the angles that their amounts leave open."""
    return _phase_between(before, after) is not None


def _proof(lemma: Lemma) -> int | None:
    return (_short_proof if len(lemma.before) <= SHORT else _long_proof)(lemma.before, lemma.after)


def _phase_between(before: Sequence[Rotor], after: Sequence[Rotor]) -> int | None:
    if any(rotor.axis.sign % 2 for rotor in (*before, *after)):
        return None
    loop = [*before, *(Rotor(axis, -amount) for axis, amount in reversed(after))]
    sizes = [[abs(digit) for digit in digits(rotor.amount)] for rotor in loop if abs(rotor.amount) > 120]
    if any(size[0] > 120 for size in sizes) or sum(sum(size[1:7]) for size in sizes) > 127:
        raise InputError("the angles of an identity are too large to add up")
    if not sizes and not any(rotor.axis.z for rotor in loop):
        # Where every X is 1, only the rotors with a negative axis act.
        return sum(rotor.amount for rotor in loop if rotor.axis.phase) % 8 if _diagonal_is_scalar(loop) else None
    for first, second in (before, after), (after, before):
        jumps = len(first) > 4 and first[1:] == second[:-1] and first[0].amount == second[-1].amount
        if jumps and _jumps(first[0].axis, first[1:], second[-1].axis):
            return 0
    terms = _expand(loop)
    if any(x or z for x, z, _ in terms):
        return None
    (((_, _, amount), weight),) = terms.items()  # a number of modulus 1 for all angles has one term
    return amount + 4 * (weight < 0)


_short_proof, _long_proof = lru_cache(maxsize=4096)(_phase_between), lru_cache(maxsize=4)(_phase_between)


def _add(terms: Terms, operator: Pauli, amount: int, weight: int) -> None:
    amount = normal(amount) if abs(amount) > FINE // 2 else amount
    eighths = (amount + 128) % 256 - 128
    turned = eighths + 2 * operator.phase
    terms[operator.x, operator.z, amount - eighths + turned % 4] += -weight if turned & 4 else weight


def _expand(rotors: Sequence[Rotor]) -> Terms:
    """Multiply the rotations out, each as (1 + P) + e^{iθ} (1 − P), which is twice its phase gate."""
    terms: Terms = {(0, 0, 0): 1}
    for axis, angle in rotors:
        result: Terms = defaultdict(int)
        for (x, z, amount), weight in terms.items():
            operator = Pauli(x, z)
            turned = axis.times(operator)
            _add(result, operator, amount, weight)
            _add(result, operator, amount + angle, weight)
            _add(result, turned, amount, weight)
            _add(result, turned, amount + angle, -weight)
        terms = {key: weight for key, weight in result.items() if weight}
        if len(terms) > MAX_TERMS:
            raise InputError(f"an identity on {len(rotors)} rotations is too large to multiply out")
    return terms


def _jumps(start: Pauli, block: Sequence[Rotor], end: Pauli) -> bool:
    """Whether a rotation about `start` before a block of π/4 rotations is one about `end` after it.

    The cost follows the sum of Paulis on the way, and not the rank of the block.
    """
    if any(rotor.amount != 1 for rotor in block):
        return False
    one = (1 - end.sign) << len(block) // 2
    return carried(start, block) == {end.unsigned: (0, one) if len(block) % 2 else (one, 0)}


def carried(start: Pauli, block: Sequence[Rotor]) -> dict[tuple[int, int], tuple[int, int]]:
    """U P U† for π/4 rotations U, as a sum of Paulis. A coefficient (a, b) is (a + b √2) / √2^len(block)."""
    terms = {start.unsigned: (1 - start.sign, 0)}
    for axis, _ in block:
        own_x, own_z, _ = axis
        crossing = [(key, value) for key, value in terms.items() if (key[0] & own_z ^ key[1] & own_x).bit_count() & 1]
        terms = {key: (2 * b, a) for key, (a, b) in terms.items()}
        terms.update(crossing)
        for (x, z), (a, b) in crossing:
            turned = axis.times(as_pauli((x, z, (x & z).bit_count())), 3)
            key, sign = turned[:2], 1 - turned.sign
            whole, root = terms.get(key, (0, 0))
            terms[key] = whole + sign * a, root + sign * b
            if terms[key] == (0, 0):
                del terms[key]
    return terms


def _diagonal_is_scalar(rotors: Sequence[Rotor]) -> bool:
    """Rotations about products of X multiply to a scalar iff their phase polynomial vanishes modulo 8."""
    rank = qubits_of(rotors)
    return (_vanishes if rank <= LOW_RANK and len(rotors) <= SHORT else _vanishes_in_bulk)(rotors, rank)


def _vanishes(rotors: Sequence[Rotor], rank: int) -> bool:
    columns, used = [0] * rank, 0  # a rotor has one bit in them for each π/4
    for axis, amount in rotors:
        weight = amount * (1 - axis.phase) % 8
        for q in set_bits(axis.x):
            columns[q] |= (1 << weight) - 1 << used
        used += weight
    for q, first in enumerate(columns):
        pairs = [first & second for second in columns[q + 1 :] if first & second]
        if first.bit_count() % 8 or any(pair.bit_count() % 4 for pair in pairs):
            return False
        if any((one & other).bit_count() % 2 for one, other in combinations(pairs, 2)):
            return False
    return True


def _vanishes_in_bulk(rotors: Sequence[Rotor], rank: int) -> bool:
    rows = as_words((rotor.axis.x for rotor in rotors), rank)
    weights = np.array([rotor.amount * (1 - rotor.axis.phase) % 8 for rotor in rotors])
    columns = [transposed_words(rows[weights >> bit & 1 == 1])[:rank] for bit in range(3)]
    odd = rows[weights & 1 == 1]
    for q in range(rank):  # the monomials whose first variable is q
        counts = (np.bitwise_count(own[q:] & own[q]).sum(axis=1) << bit for bit, own in enumerate(columns))
        pairs = reduce(np.add, counts)
        if pairs[0] % 8 or (pairs % 4).any():
            return False
        holders = transposed_words(odd[odd[:, q >> 6] >> np.uint64(q % 64) & np.uint64(1) == 1])[q + 1 : rank]
        for start in range(0, len(holders), 64):
            triples = np.zeros((len(holders[start : start + 64]), len(holders) - start), np.uint64)
            for word in np.ascontiguousarray(holders[start:].T):
                triples ^= word[:64, None] & word
            if (np.bitwise_count(triples) & 1).any():
                return False
    return True
