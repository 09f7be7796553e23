import itertools
import random

import pytest
from oracles import ROOT, pbc_matrix, rotations_matrix, same_matrix

from mcr_egraph import PBC, InputError, optimize, saturate, unoptimize, verify

PRODUCTS = [" ".join(each) for size in range(1, 5) for each in itertools.combinations("abcd", size)]
FIFTEEN = " ".join(f"(T (product {each}))" for each in PRODUCTS)
GUARDS = ':when ((commutes a b c d)) :name "own")'
WAYS = [{"effort": "low"}, {"without": ["todd"]}, {"strategy": "saturate"}]


def signed(paulis, seed):
    chance = random.Random(seed)
    return [chance.choice("+-") + axis for axis in chance.sample(paulis, len(paulis))]


def parities(qubits):
    return ["".join(letters) for letters in itertools.product("IZ", repeat=qubits)][1:]


@pytest.mark.parametrize("options", WAYS)
@pytest.mark.parametrize("statement", [f"(rewrite ({FIFTEEN}) () ", f"(identity ({FIFTEEN}) "])
def test_a_users_nest_fires_with_any_signs_and_in_any_order(tmp_path, statement, options):
    (tmp_path / "own.egg").write_text(statement + GUARDS)
    options = options | {"rules": tmp_path / "own.egg", "without": ["spider-nest", *options.get("without", ())]}
    for seed in range(3):
        pbc = PBC.from_paulis(signed(parities(4), seed))
        result = optimize(pbc, jobs=1, **options)
        assert (result.t_count, result.statistics.rules["own"].saved) == (0, 15)
        assert same_matrix(pbc_matrix(result.pbc), pbc_matrix(pbc))
    assert verify(pbc, result.pbc, certificate=result.certificate)


def test_it_is_found_among_many_that_commute_with_it(tmp_path, brief):
    (tmp_path / "own.egg").write_text(f"(rewrite ({FIFTEEN}) () {GUARDS}")
    chance = random.Random(0)
    others = {"".join(chance.choices("IZ", k=24)) for _ in range(300)}
    pbc = PBC.from_paulis(signed([axis + "I" * 20 for axis in parities(4)] + sorted(others), 0))
    assert optimize(pbc, effort="low", rules=[tmp_path / "own.egg", "merge"], jobs=1).t_count == len(others)


@pytest.mark.parametrize("options", WAYS)
def test_the_shipped_nests_gain_and_go_with_their_rule(options):
    for paulis, left in (parities(4)[:11], 4), ([axis + "Z" for axis in parities(4)[:10]], 6):
        paulis = signed(paulis, 1)
        result = optimize(PBC.from_paulis(paulis), jobs=1, **options)
        assert result.t_count <= left
        assert result.statistics.rules["spider-nest"].saved == len(paulis) - result.t_count
        assert same_matrix(pbc_matrix(result.pbc), rotations_matrix(paulis))
        bare = options | {"without": ["spider-nest", *options.get("without", ())]}
        assert optimize(PBC.from_paulis(paulis), jobs=1, **bare).t_count == len(paulis)


def test_the_e_graph_holds_the_other_half_of_a_nest():
    window = PBC.from_paulis(signed(parities(4)[:9], 2))
    graph = saturate(window, node_limit=500)
    best = graph.extract()
    assert (len(best), graph.explain(best)[0].rule) == (6, "spider-nest")
    assert same_matrix(pbc_matrix(best), pbc_matrix(window))


def test_a_nest_with_far_more_orders_than_nodes_goes_at_once():
    graph = saturate(PBC.from_paulis(signed(parities(4), 1)), node_limit=6_000)
    assert (graph.saturated, graph.nodes <= 6_000, len(graph.extract())) == (False, True, 0)


def test_an_unsound_nest_stops_the_run(tmp_path):
    (tmp_path / "own.egg").write_text(f"(rewrite ({FIFTEEN}) ((S a)) {GUARDS}")
    with pytest.raises(InputError, match="rule own is unsound"):
        optimize(PBC.from_paulis(parities(4)), effort="low", rules=tmp_path / "own.egg")


def test_more_rules_do_not_starve_the_papers(brief):
    pbc = unoptimize(3, seed=1)
    alone = optimize(pbc, effort="low", without="spider-nest", jobs=1).t_count
    assert optimize(pbc, effort="low", rules=ROOT / "examples" / "six.egg", jobs=1).t_count <= alone < pbc.t_count
