"""The theorems, counts and tables of the MCR paper."""

import itertools
import random
import statistics

import numpy as np
import pytest
import stim
import sympy
from oracles import pauli_matrix, pbc_matrix, random_qasm, rotations_matrix, same_circuit, same_matrix, t_gates
from qiskit.circuit import Parameter

from mcr_egraph import PBC, InputError, complete_mcr, is_mcr, kicked_xy, optimize, sample_mcr, unoptimize, verify

AXES = [sign + a + b for sign in "+-" for a in "IXYZ" for b in "IXYZ" if a + b != "II"]


def test_definition_2_theorem_2_and_the_count_of_quadruples():
    matrices = {axis: pauli_matrix(axis) for axis in AXES}
    commute = {(p, q): np.allclose(matrices[p] @ matrices[q], matrices[q] @ matrices[p]) for p in AXES for q in AXES}
    found = set()
    for a, b, c in itertools.product(AXES, repeat=3):
        if a[1:] == b[1:] or not commute[a, b] or commute[a, c] or commute[b, c]:
            continue
        for d in AXES:
            left, right = matrices[a] + matrices[b], matrices[c] + matrices[d]
            meets = c[1:] != d[1:] and commute[c, d] and not commute[a, d] and not commute[b, d]
            meets = meets and np.allclose(left @ right, right @ left)
            assert meets == is_mcr(a, b, c, d) == (d == complete_mcr(a, b, c))
            found |= {frozenset([frozenset([a, b]), frozenset([c, d])])} if meets else set()
    assert len(found) == 4**2 * (4**2 - 1) * (4**2 - 4) // 8


def test_the_count_of_quadruples_on_three_qubits():
    axes = list(stim.PauliString.iter_all(3, min_weight=1))
    triples = [
        (a, b, c)
        for a, b, c in itertools.product(axes, repeat=3)
        if a != b and a.commutes(b) and not a.commutes(c) and not b.commutes(c)
    ]
    assert all(is_mcr(*triple, complete_mcr(*triple)) for triple in triples[::50])
    assert len(triples) == 4**3 * (4**3 - 1) * (4**3 - 4) // 8  # 8 choices of sign, each quadruple met 8 times


@pytest.mark.parametrize("seed", range(10))
def test_theorem_1(seed):
    a, b, c, d = sample_mcr(2 + seed % 3, seed=seed)
    assert np.allclose(rotations_matrix([a, b, c, d]), rotations_matrix([c, d, a, b]))
    assert not np.allclose(rotations_matrix([a, b, c, d]), rotations_matrix([a, c, b, d]))


def test_what_is_no_triple_is_refused():
    assert not is_mcr("ZI", "IZ", "ZZ", "-II")
    for call in (lambda: complete_mcr("XX", "XX", "ZI"), lambda: sample_mcr(1), lambda: is_mcr("X", "Y", "Z", "ZZ")):
        with pytest.raises(InputError):
            call()


@pytest.mark.parametrize("swap", [True, False])
def test_unoptimization_keeps_the_unitary(swap):
    for seed in range(6):
        grown = unoptimize(2 + seed % 3, swap=swap, seed=seed)
        assert same_matrix(pbc_matrix(grown), rotations_matrix(["Z" * grown.num_qubits]))
        text = random_qasm(seed, 3, 4 * seed, angles=(0.3,))
        grown = unoptimize(text, rounds=5, swap=swap, seed=seed)
        assert same_circuit(grown, text)
        assert t_gates(grown) >= 40
    assert unoptimize(3, seed=1) == unoptimize(3, seed=1) != unoptimize(3, seed=2)


@pytest.mark.parametrize(("qubits", "mean"), [(2, 46.78), (5, 298.14), (9, 969.90)])
def test_sizes_match_tables_1_and_2(qubits, mean):
    assert statistics.mean(unoptimize(qubits, seed=seed).t_count for seed in range(60)) == pytest.approx(mean, abs=0.5)
    assert optimize(unoptimize(qubits, swap=False), strategy="merge").t_count == 8 * qubits**2 + 1


@pytest.mark.parametrize(("qubits", "rounds"), [*((n, None) for n in (2, 3, 4, 6, 9, 12, 16)), (3, 100)])
def test_the_e_graph_undoes_unoptimization(qubits, rounds):
    for seed, swap in itertools.product(range(3), (True, False)):
        result = optimize(unoptimize(qubits, rounds=rounds, swap=swap, seed=seed))
        assert (result.t_count, result.optimal) == (1, True)
        assert verify(result.pbc, PBC.from_paulis(["Z" * qubits]))


def test_the_greedy_compiler_is_in_sight_of_the_paper():
    counts = [optimize(unoptimize(n, seed=seed), strategy="greedy").t_count for n in (2, 4, 6) for seed in range(8)]
    assert statistics.mean(counts) < 2
    assert optimize(kicked_xy(6), strategy="greedy").t_count <= 60


def test_greedy_iterations_start_with_endpoint():
    endpoint = PBC.from_paulis(["XX", "XY", "YX", "-YY", "-XX"])
    assert [optimize(endpoint, strategy="greedy", iterations=n).t_count for n in (0, 1)] == [5, 3]


def test_kicked_xy_is_the_papers():
    sizes = [kicked_xy(graph).t_count for graph in (6, 12, 18, 24, (2, 2), (3, 3), (4, 4), (5, 5))]
    assert sizes == [96, 408, 936, 1680, 48, 330, 1024, 2730]
    step = ["XXI", "YYI", "IXX", "IYY", "ZII", "IZI", "IIZ"]
    expected = rotations_matrix(step * 2, ([0.2] * 4 + [-0.7] * 3) * 2)
    assert same_matrix(pbc_matrix(kicked_xy(3, steps=2, coupling=0.2, field=-0.7)), expected)


@pytest.mark.parametrize(("graph", "ideal"), [(6, 60), (24, 1104), ((2, 2), 32), ((3, 3), 240), ((5, 5), 2080)])
def test_the_ideal_column_is_reached(brief, graph, ideal):
    pbc = kicked_xy(graph)
    result = optimize(pbc)
    assert result.t_count <= ideal
    assert verify(pbc, result.pbc, certificate=result.certificate)


@pytest.mark.parametrize("seed", range(4))
def test_the_ideal_is_reached_on_any_graph_in_any_frame(brief, seed):
    edges = random.Random(seed).sample(list(itertools.combinations(range(8), 2)), 16)
    frame = PBC.from_circuit(random_qasm(seed, 8, 300, names=("h", "s", "cx"))).tableau
    pbc = PBC.from_paulis(frame(axis) for axis, _ in kicked_xy(edges).rotations)
    result = optimize(pbc)
    assert result.t_count <= 2 * 16 * 8
    assert same_circuit(result.pbc.to_qasm(), pbc.to_qasm())


def test_a_uniform_field_ends_as_one_rotation_for_each_site():
    pbc = kicked_xy((2, 3), steps=5, coupling=0.21, field=0.13)
    result = optimize(pbc)
    fields = [angle for axis, angle in result.pbc.rotations if axis.weight == 1]
    assert (fields, result.rotation_count) == ([pytest.approx(0.65)] * 6, 5 * 14 + 6)
    assert same_matrix(pbc_matrix(result.pbc), pbc_matrix(pbc))


def test_kicked_xy_with_symbols_keeps_one_field_rotation_for_each_site():
    named = kicked_xy(4, coupling="J", field="h")
    assert named == kicked_xy(4, coupling=Parameter("J"), field=sympy.Symbol("h"))
    result = optimize(named, effort="low", jobs=1).pbc
    assert sum("h" in str(angle) for angle in result.angles) == 4
    values = {"J": 0.3, "h": 0.7}
    angles = [float(sympy.sympify(angle).subs(values)) if isinstance(angle, str) else angle for angle in result.angles]
    bound = PBC.from_paulis(result.paulis, angles, tableau=result.tableau)
    assert same_matrix(pbc_matrix(bound), pbc_matrix(kicked_xy(4, coupling=0.3, field=0.7)))
