"""A user's rules with witnesses in `optimize`, against Qiskit's matrices."""

import random

import numpy as np
import pytest
from oracles import matrix, pbc_matrix, random_program, same_instrument, same_matrix
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter
from qiskit.quantum_info import random_statevector
from witness_rules import FOR_T, FOUR, MAJORITY, PADDING, RELATED, SUM_FIRST, TWO_WITNESSES, rule_file

from mcr_egraph import PBC, InputError, optimize, verify

pytestmark = pytest.mark.usefixtures("brief")
BOTH = pytest.mark.parametrize("text", [MAJORITY, SUM_FIRST], ids=["copy", "sum first"])


@pytest.fixture
def run(tmp_path):
    def optimized(circuit, text, without=(), **options):
        options = {"rotation_cost": 60, "jobs": 1, "effort": "low"} | options
        result = optimize(circuit, rules=rule_file(tmp_path, text), without=["majority", *without], **options)
        shared = {name: options[name] for name in ("zero", "drop_barriers") if name in options}
        if "epsilon" not in options:
            assert verify(circuit, result.circuit, certificate=result.certificate, **shared).status == "equivalent"
        return result

    return optimized


def layer(qubits, angle=0.3):
    circuit = QuantumCircuit(qubits)
    circuit.rz(angle, range(qubits))
    return circuit


def used(result):
    silent = any("rule mine had no effect" in message for message in result.statistics.messages)
    assert silent == (not result.statistics.rules["mine"].uses)
    assert not any("matched nowhere" in message for message in result.statistics.messages)
    return not silent


@BOTH
@pytest.mark.parametrize("options", [{}, {"strategy": "saturate", "effort": "default", "iterations": 0}], ids=str)
def test_nine_rotations_by_a_symbol_become_four(run, text, options):
    result = run(circuit := layer(9, Parameter("a")), text, **options)
    assert result.rotation_count == 4 and result.t_count <= 40 and "majority" not in result.statistics.rules
    assert used(result) and (result.statistics.rules["mine"].uses, result.statistics.rules["mine"].saved) == (5, 5)
    state = random_statevector(2**9, seed=0)
    assert state.evolve(circuit.assign_parameters([0.7])) == state.evolve(result.circuit.assign_parameters([0.7]))


@BOTH
@pytest.mark.parametrize(
    "options", [{"rotation_cost": None}, {"rotation_cost": 8}, {"rotation_cost": None, "strategy": "merge"}], ids=str
)
def test_the_run_says_when_the_rule_has_no_effect(run, text, options):
    result = run(layer(4), text, **options | {"effort": "default"})
    assert (result.rotation_count, result.t_count) == (4, 0) and not used(result)


@BOTH
def test_an_approximation_implies_a_price(run, text):
    result = run(circuit := layer(3), text, rotation_cost=None, epsilon=1e-4)
    assert used(result) and np.linalg.norm(matrix(result.circuit) - matrix(circuit), 2) <= result.error_bound


@BOTH
def test_it_needs_no_other_rule(run, text):
    result = run(circuit := layer(3), text, without=["commute", "merge", "cancel"])
    assert result.rotation_count == 2 and np.allclose(matrix(result.circuit), matrix(circuit))


@pytest.mark.parametrize("seed", range(4))
def test_random_circuits_keep_their_phase(run, seed):
    chance, circuit = random.Random(seed), QuantumCircuit(5)
    for _ in range(3):
        gate, angle = chance.choice([circuit.rzz, circuit.rxx]), chance.choice([0.3, 1.0, np.pi / 8, 3 * np.pi / 16])
        for _ in range(7):
            gate(angle * chance.choice([1, -1]) + chance.randrange(4) * np.pi / 2, *chance.sample(range(5), 2))
        circuit.ry(0.3, range(5))
        circuit.t(chance.randrange(5))
    result = run(circuit, SUM_FIRST)
    assert used(result) and np.allclose(matrix(result.circuit), matrix(circuit))


@pytest.mark.parametrize("seed", range(4))
def test_random_programs(run, seed):
    text = random_program(seed, 4, 30, fences=4, angles=(0.3,)).replace("y q", "rz(0.3) q; y q")
    text = text.replace("creg c[2];", "creg c[2]; ry(0.3) q;") + "rx(0.7) q; measure q[0] -> c[0]; rz(0.7) q[1];"
    result = run(text, SUM_FIRST, zero=(zero := [3] * (seed % 2)), drop_barriers=seed % 4 > 1)
    assert used(result) and same_instrument(result.circuit, text, zero)


def test_a_match_is_gathered_through_fences_and_in_a_body(run):
    head = 'OPENQASM 3; include "stdgates.inc"; qubit[4] q; bit c; '
    body = "rz(0.3) q[0]; reset q[0]; c = measure q[3]; rz(0.3) q[1]; c = measure q[1]; rz(0.3) q[2]; h q;"
    for text in head + body, f"{head} c = measure q[1]; while (c) {{ {body} }}":
        assert run(text, SUM_FIRST, without=["known-states"]).rotation_count == 2


@pytest.mark.parametrize(
    ("text", "paulis", "angles", "options", "left"),
    [
        (FOUR, ["ZII", "IZI", "-ZZZ", "IIZ"], [0.3] * 4, {}, (1, 8)),
        (RELATED, ["ZII", "IZI", "IIZ", "-ZZZ"], [0.9, 0.3, 0.3, 0.3], {}, (2, 8)),
        (TWO_WITNESSES, ["ZI", "IX", "ZI"], None, {"rotation_cost": None, "without": ["merge", "mcr"]}, (0, 1)),
    ],
    ids=["four", "related angles", "two witnesses"],
)
def test_other_rules_gain(run, text, paulis, angles, options, left):
    result = run(pbc := PBC.from_paulis(paulis, angles), text, **options)
    assert used(result) and (result.rotation_count, result.t_count) == left
    assert same_matrix(pbc_matrix(result.circuit), pbc_matrix(pbc))


def test_a_witness_is_chosen_so_that_the_result_cancels(run):
    pbc = PBC.from_paulis(["-XXXZ", "-YYXZ", "-YXYZ", "XYYZ", "ZIII", "IZII", "IIZI"])
    result = run(pbc, FOR_T, without=["mcr", "padding"], rotation_cost=None)
    assert used(result) and result.t_count == 5 and same_matrix(pbc_matrix(result.circuit), pbc_matrix(pbc))


def test_padding_that_cancels_at_once_gains_nothing(run):
    assert not used(run(PBC.from_paulis(["XI", "ZZ", "YX"]), PADDING))


@BOTH
def test_an_unsound_rule_is_named(run, text):
    with pytest.raises(InputError, match=r"mine.egg.*rule mine is unsound"):
        run(layer(3), text.replace("(T (product d b c))", "(T (negate (product d b c)))"))
