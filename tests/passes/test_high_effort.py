import itertools
import random

import numpy as np
import pytest
from oracles import HEAD, pbc_matrix, random_paulis, rotations_matrix, same_circuit, same_matrix

from mcr_egraph import PBC, optimize, verify
from mcr_egraph._passes.phase_polynomials.antichain import commuting_set, comparable
from mcr_egraph._passes.phase_polynomials.flips import fewer_terms
from mcr_egraph._passes.phase_polynomials.todd import todd
from mcr_egraph._passes.transport.landing import landing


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
    chosen, _ = commuting_set(rows, comparable(rows), 56, seed)
    assert np.flatnonzero(~(before | before.T)[chosen].any(axis=0)).tolist() == chosen.tolist()


def test_transport_lands_where_matrices_say():
    block = ["+IX", "+ZX", "+IZ", "+ZZ", "-ZX", "-IX"]
    jumps = 0
    for first, middle in itertools.product(["+IZ", "+IY", "-ZY"], ([], ["+ZI"])):
        paulis = [first, *block[:2], *middle, *block[4:], *block]
        pbc = PBC.from_paulis(paulis)
        last, row, _, _ = landing(pbc._packed.rotations, 0, 64, 0)
        if last >= 0:
            jumps += 1
            moved = PBC(pbc._packed._replace(rotations=row)).paulis
            assert same_matrix(rotations_matrix(paulis[1 : last + 1] + moved), rotations_matrix(paulis[: last + 1]))
    assert jumps == 6


def test_todd_does_what_no_rule_can():
    paulis = ["".join(letters) for letters in itertools.product("IZ", repeat=4)][1:13]
    pbc = PBC.from_paulis(paulis)
    result = optimize(pbc, effort="high", jobs=1)
    assert (optimize(pbc).t_count, optimize(pbc, effort="high", without="todd").t_count, result.t_count) == (12, 12, 3)
    assert same_matrix(pbc_matrix(result.pbc), rotations_matrix(paulis))


def test_transport_reaches_maslovs_count(brief):
    ladder = ["ccx c[4],w[2],w[3];", "ccx c[3],w[1],w[2];", "ccx c[2],w[0],w[1];", "ccx c[0],c[1],w[0];"]
    text = f"{HEAD}qreg c[5];qreg w[4];" + "".join((ladder + ladder[2:0:-1]) * 2)
    result = optimize(text, effort="high", without=["mcr", "todd"], jobs=1)
    assert (optimize(text, strategy="merge").t_count, result.t_count) == (40, 32)
    assert same_circuit(text, result.circuit)
    assert verify(text, result.circuit, certificate=result.certificate)


def test_seeds_give_one_result_for_any_number_of_jobs(monkeypatch):
    monkeypatch.setattr("mcr_egraph._search.schedule.GENERATIONS", 2)
    text = product_circuit(4)
    result = optimize(text, effort="high", jobs=2)
    assert result.t_count < optimize(text).t_count - 15
    assert same_circuit(text, result.circuit)
    assert verify(text, result.circuit, certificate=result.certificate)
    assert optimize(text, effort="high", jobs=1).circuit == result.circuit
