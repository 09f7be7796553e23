"""The table, the splitting and the sweeps, each against a few lines that say the same."""

import random
import subprocess
import sys
from itertools import permutations

import numpy as np
import pytest
from oracles import ROOT, random_paulis

from mcr_egraph._gf2.matrices import combinations
from mcr_egraph._passes.products.joining import joined
from mcr_egraph._passes.products.polynomials import factors, first_prime
from mcr_egraph._passes.products.rebuilding import small_solutions
from mcr_egraph._passes.products.splitting import Product, standard
from mcr_egraph._passes.products.sweeps import next_conflicts, unrelated
from mcr_egraph._passes.products.table import read_table, solutions
from mcr_egraph._pbc.angles import T_ANGLE
from mcr_egraph._pbc.pauli import Pauli
from mcr_egraph._pbc.rows import Rotation, pack

sys.path.append(str(ROOT / "experiments"))
from products_symmetry import frobenius, random_symmetry


def remainder(value, modulus):
    while modulus and value.bit_length() >= modulus.bit_length():
        value ^= modulus << value.bit_length() - modulus.bit_length()
    return value


def is_the_product(parities, modulus, size):
    """Whether the parities have the signature of the CCZ gates of the schoolbook product."""
    rank = 2 * size + (size if modulus else 2 * size - 1)
    expected = np.zeros((rank,) * 3, int)
    for i, j, k in np.ndindex(size, size, rank - 2 * size):
        if remainder(1 << i + j, modulus) >> k & 1:
            for order in permutations((i, size + j, 2 * size + k)):
                expected[order] = 1
    bits = np.array([[parity >> q & 1 for q in range(rank)] for parity in parities], np.float32)
    return max(parities) < 1 << rank and np.array_equal([(bits.T * column) @ bits % 2 for column in bits.T], expected)


@pytest.mark.parametrize("kind", solutions())
def test_each_solution_of_the_table_is_its_product_also_after_a_symmetry(kind):
    ring, parities = standard(kind), solutions()[kind]
    assert len(parities) % 2 == 1 and is_the_product(parities, ring.modulus, ring.size)
    moves = [random_symmetry(ring.modulus, random.Random(0))] + [frobenius(ring.prime)] * (ring.power == 1)
    assert all(is_the_product(combinations(move, parities), ring.modulus, ring.size) for move in moves)


def test_the_first_primes_are_the_known_ones():
    assert [first_prime(d) for d in range(1, 11)] == [2, 7, 11, 19, 37, 67, 131, 283, 515, 1033]


def test_factors_are_irreducible_and_multiply_back():
    for modulus in range(2, 700):
        whole = 1
        for prime, power in factors(modulus):
            assert all(remainder(prime, divisor) for divisor in range(2, min(prime, 32)))
            for _ in range(power):
                whole = np.bitwise_xor.reduce([whole << i for i in range(10) if prime >> i & 1])
        assert whole == modulus and len(dict(factors(modulus))) == len(factors(modulus))


MODULI = [random.Random(size).getrandbits(size) | 1 << size for size in range(2, 24)]
POWERS = [1 << 11, 0x10145, 0b1010000010001, 0x40009, 0x100009, 0x8003]  # x¹¹, squares, and fields with subfields


@pytest.mark.parametrize(("modulus", "size"), [(m, m.bit_length() - 1) for m in MODULI + POWERS] + [(0, 2), (0, 13)])
def test_the_pieces_of_a_product_join_to_it(modulus, size):
    units = [1 << index for index in range(3 * size if modulus else 4 * size - 1)]
    pieces = small_solutions(Product(modulus, units[:size], units[size : 2 * size], units[2 * size :]))
    parities = joined(pieces)
    assert len(parities) <= 1 + sum(len(piece) - 1 for piece in pieces)
    assert is_the_product(parities, modulus, size)


def test_the_sweeps_find_what_comparing_all_pairs_finds():
    chance = random.Random(0)
    axes = [Pauli(0, chance.getrandbits(70) & chance.getrandbits(70) & chance.getrandbits(70)) for _ in range(400)]
    for text in random_paulis(0, 70, 4, "I" * 30 + "XY"):
        axes.insert(chance.randrange(400), Pauli.parse(text))
    rows, count = pack((Rotation(axis, T_ANGLE) for axis in axes), 70), len(axes)
    later = [[j for j in range(i, count) if axes[i].anticommutes(axes[j])] for i in range(count)]
    assert next_conflicts(rows).tolist() == [min(own, default=count) for own in later]
    after = [set() for _ in axes]
    for i in reversed(range(count)):
        after[i] = {i}.union(*(after[j] for j in later[i]))
    free = [i for i in range(count) if i not in after[200] | after[201] and not after[i] & {200, 201}]
    assert unrelated(rows, np.array([200, 201])).tolist() == free


def test_the_script_finds_small_solutions_from_nothing(tmp_path):
    script = [sys.executable, ROOT / "experiments" / "products_table.py", "--table", tmp_path / "new.txt"]
    for options in "2,1 3,1 --rounds 2", "4,1 --methods orbits --rounds 25":
        subprocess.run([*script, *options.split()], check=True, capture_output=True)
    table = read_table((tmp_path / "new.txt").read_text())
    assert [len(table[d, 1]) for d in (2, 3, 4)] == [17, 29, 39]
    assert is_the_product(table[4, 1], 0b10011, 4)
