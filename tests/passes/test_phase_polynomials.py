import itertools
import random

import numpy as np
import pytest
from oracles import HEAD, pbc_matrix, random_paulis, rotations_matrix, same_circuit, same_matrix

from mcr_egraph import PBC, optimize, verify
from mcr_egraph._gf2.matrices import as_bits, as_words, from_words
from mcr_egraph._passes.phase_polynomials.antichain import commuting_set, comparable
from mcr_egraph._passes.phase_polynomials.flips import fewer_terms
from mcr_egraph._passes.phase_polynomials.mixing import MIXED_TODD
from mcr_egraph._passes.phase_polynomials.sets import BEAM_TODD, FLIPS
from mcr_egraph._passes.phase_polynomials.todd import todd
from mcr_egraph._search import exploration


def signature(parities, rank):
    bits = np.array(parities, np.int64)[:, None] >> np.arange(rank) & 1
    return np.einsum("ia,ib,ic->abc", bits, bits, bits) % 2


def product_circuit(bits):
    """c += a b, for polynomials over GF(2)."""
    gates = [f"ccx a[{i}],b[{j}],c[{i + j}];" for i in range(bits) for j in range(bits)]
    return f"{HEAD}qreg a[{bits}];qreg b[{bits}];qreg c[{2 * bits - 1}];" + "".join(gates)


@pytest.mark.parametrize(("rank", "count"), [(4, 12), (6, 40), (9, 70), (13, 130)])
def test_todd_keeps_the_signature_with_fewer_parities(rank, count):
    parities = random.Random(rank).sample(range(1, 1 << rank), count)
    fewer, _ = todd(np.array(parities, np.uint64), rank, 50, 3, 10**9, 1)
    assert len(fewer) < count
    assert np.array_equal(signature(fewer, rank), signature(parities, rank))


def hidden_identities(rank, seed):
    """Random parities of full rank, and twelve of the fifteen in each of three subspaces."""
    chance = random.Random(seed)
    parities = [chance.getrandbits(rank) for _ in range(rank)]
    for _ in range(3):
        space = [0]
        for vector in [chance.getrandbits(rank) for _ in range(4)]:
            space += [point ^ vector for point in space]
        parities += chance.sample(space[1:], 12)
    return parities


@pytest.mark.parametrize("rank", [26, 27, 57, 58, 64, 65, 130])
def test_todd_works_at_any_rank(rank):
    parities = hidden_identities(rank, rank)
    fewer = from_words(todd(as_words(parities, rank), rank, 5, 2, 10**10, 1)[0])
    assert len(fewer) <= len(parities) - 3 * 9
    bits = as_bits(parities + fewer, rank).astype(float)
    assert not any(((bits.T * column) @ bits % 2).any() for column in bits.T)


@pytest.mark.parametrize("rank", [20, 40, 100])
def test_vector_instructions_change_nothing(rank):
    parities = as_words(hidden_identities(rank, 0), rank)
    fast, plain = (todd(parities, rank, 5, 4, 10**10, 1, plain=plain) for plain in (False, True))
    assert (fast[0].tolist(), fast[1]) == (plain[0].tolist(), plain[1])


def test_flips_find_karatsubas_product():
    def tensor(terms):
        a, b, c = (np.array(terms, np.int64)[:, :, None] >> np.arange(3) & 1).swapaxes(0, 1)
        return np.einsum("ta,tb,tc->abc", a, b, c) % 2

    school = np.array([(1 << i, 1 << j, 1 << i + j) for i in range(2) for j in range(2)], np.uint64)
    fewer = fewer_terms(school, 10**6, 0)
    assert len(fewer) == 3
    assert np.array_equal(tensor(fewer), tensor(school))


@pytest.mark.parametrize("seed", range(5))
def test_a_commuting_set_is_a_maximal_antichain(seed):
    pbc = PBC.from_paulis(random_paulis(seed, 6, 70, "IIIIIIZZZX"))
    axes, rows = [axis for axis, _ in pbc.rotations], pbc._packed.rotations
    before = np.array([[i < j and not a.commutes(b) for j, b in enumerate(axes)] for i, a in enumerate(axes)])
    for k in range(70):
        before |= np.outer(before[:, k], before[k])
    chosen = commuting_set(rows, comparable(rows), seed)
    assert np.flatnonzero(~(before | before.T)[chosen].any(axis=0)).tolist() == chosen.tolist()


def test_todd_does_what_no_rule_of_the_paper_can():
    paulis = ["".join(letters) for letters in itertools.product("IZ", repeat=4)][1:13]
    pbc = PBC.from_paulis(paulis)
    result, low = (optimize(pbc, without="spider-nest", jobs=1, **own) for own in ({}, {"effort": "low"}))
    assert (low.t_count, optimize(pbc, without=["todd", "spider-nest"]).t_count, result.t_count) == (12, 12, 3)
    assert same_matrix(pbc_matrix(result.pbc), rotations_matrix(paulis))


@pytest.mark.parametrize("name", ["todd", "flips"])
def test_a_large_set_gets_shorter(name, monkeypatch):
    monkeypatch.setattr(exploration, "PASSES", [BEAM_TODD if name == "todd" else FLIPS])
    text = product_circuit(4)
    result = optimize(text, jobs=1)
    assert result.statistics.rules[name].saved > 15
    assert same_circuit(text, result.circuit)
    assert verify(text, result.circuit, certificate=result.certificate)


@pytest.mark.parametrize("seed", range(6))
def test_todd_and_the_rules_in_turns_keep_the_unitary(brief, monkeypatch, seed):
    monkeypatch.setattr(exploration, "PASSES", [MIXED_TODD])
    paulis = random_paulis(seed, 6, 12) + random_paulis(seed, 6, 70, "IZ") + random_paulis(seed + 9, 6, 12, "IIZX")
    pbc = PBC.from_paulis(paulis)
    result = optimize(pbc, jobs=1)
    assert result.statistics.rules["todd"].uses
    assert same_matrix(pbc_matrix(result.pbc), rotations_matrix(paulis))
    assert verify(pbc, result.circuit, certificate=result.certificate)
