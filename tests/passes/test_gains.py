"""Each strategy and pass reaches a T-count that the run misses without it, on circuits that are made here."""

from functools import partial
from itertools import product

import pytest
from oracles import HEAD, random_paulis

from mcr_egraph import PBC, kicked_xy, optimize, unoptimize, verify
from mcr_egraph._passes.phase_polynomials.mixing import MIXED_TODD
from mcr_egraph._passes.phase_polynomials.sets import BEAM_TODD, FLIPS
from mcr_egraph._passes.products.opening import PRODUCTS
from mcr_egraph._passes.transport.jumps import TRANSPORT
from mcr_egraph._passes.walk.descent import WALK
from mcr_egraph._search import exploration
from mcr_egraph._search.registry import PASSES, STRATEGIES


def circuit(qubits, statements):
    return f"{HEAD}qreg q[{qubits}];\n" + "".join(f"{statement};\n" for statement in statements)


def toffolis(qubits, triples):
    return circuit(qubits, ("ccx q[{}],q[{}],q[{}]".format(*triple) for triple in triples))


def multiplier(size):
    """The schoolbook product of two polynomials."""
    pairs = product(range(size), repeat=2)
    return toffolis(4 * size - 1, ((i, size + j, 2 * size + i + j) for i, j in pairs))


def ladder(controls):
    """Barenco's NOT with many controls, on borrowed qubits."""
    rungs = [(k + 2, controls + k, controls + k + 1) for k in range(controls - 2)]
    half = [*rungs[::-1], (0, 1, controls), *rungs[:-1]]
    return toffolis(2 * controls - 1, half * 2)


def parities(qubits, count):
    return PBC.from_paulis(random_paulis(1, qubits, count, "IZ"))


def grown(qubits):
    return unoptimize(PBC.from_paulis(["Z" * qubits]), seed=1)


GAINS = [  # a pass, a circuit, and a count with room for another seed; below what TODD reaches, for those that use it
    (PRODUCTS, partial(multiplier, 6), 90),
    (TRANSPORT, partial(ladder, 4), 24),
    (WALK, partial(grown, 4), 1),
    (WALK, lambda: PBC.from_paulis(random_paulis(1, 2, 80)), 58),
    (MIXED_TODD, partial(parities, 7, 50), 18),
    (MIXED_TODD, partial(multiplier, 4), 52),
    (BEAM_TODD, partial(multiplier, 5), 80),
    (FLIPS, partial(multiplier, 6), 95),
]


def test_every_pass_has_a_case():
    assert {case[0] for case in GAINS} == set(PASSES)


@pytest.mark.parametrize(("alone", "make", "most"), GAINS, ids=lambda value: getattr(value, "name", ""))
def test_a_pass_gains_by_itself(monkeypatch, alone, make, most):
    monkeypatch.setattr(exploration, "PASSES", (alone,))
    original = make()
    result = optimize(original, jobs=1)
    assert result.t_count <= most < optimize(original, jobs=1, without=[alone.name, "spider-nest"]).t_count
    assert verify(original, result.circuit, certificate=result.certificate)


@pytest.mark.parametrize("strategy", sorted(STRATEGIES.keys() - {"merge"}))
def test_a_strategy_gains_by_the_rules(strategy):
    for original, most in (grown(3), 1), (kicked_xy(3), 20 if strategy == "greedy" else 16):
        found, merged = (optimize(original, strategy=name, effort="low", jobs=1) for name in (strategy, "merge"))
        assert found.t_count <= most < merged.t_count


def test_merging_gains():
    result = optimize(multiplier(4), strategy="merge")
    assert (result.t_count_before, result.t_count) == (7 * 16, 68)


def test_known_states_gain():
    copied = circuit(2, ["h q[0]", "reset q[1]", "cx q[0],q[1]", "t q[0]", "t q[1]"])
    assert [optimize(copied, without=names).t_count for names in ((), "known-states")] == [0, 2]


def test_the_passes_gain_more_together_than_the_rules_alone():
    """So the schedule gives each its turn."""
    both = ladder(4) + multiplier(4).removeprefix(HEAD).replace("q[", "r[")
    assert optimize(both, jobs=1).t_count <= 24 + 45 < optimize(both, effort="low", jobs=1).t_count
