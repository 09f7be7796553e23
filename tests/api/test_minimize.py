"""The goals, with the depth measured by Qiskit on the written gates, and the layers by stim."""

import json

import pytest
from oracles import as_qiskit, random_program, random_qasm, same_instrument
from qiskit import QuantumCircuit, qasm2
from qiskit.quantum_info import Operator
from qiskit.transpiler import PassManager

from mcr_egraph import PBC, InputError, compare, optimize, optimize_many, verify
from mcr_egraph._search import schedule
from mcr_egraph._search.efforts import Flattening
from mcr_egraph.qiskit import MCROptimization
from tests.run.test_endings import dwindling, keeps_endings

GOALS = "t-depth", "t-layers"
SWAPPED = ["XX", "YY", "XY", "YX"]  # two layers that MCR swaps as wholes


@pytest.fixture(autouse=True)
def short_flattening(monkeypatch):
    monkeypatch.setattr(schedule, "FLATTENINGS", (Flattening(1, 1), Flattening(1, 1), Flattening(None, 1)))


def depth(circuit):
    return as_qiskit(circuit).depth(lambda item: item.name in ("t", "tdg"))


def ladder(size):
    circuit = QuantumCircuit(2 * size + 1)
    for k in [*range(size), *reversed(range(size - 1))]:
        circuit.ccx(2 * k, 2 * k + 1, 2 * k + 2)
    return circuit


def test_the_depth_falls_with_the_same_operator_and_phase():
    circuit = ladder(3)
    usual, result = optimize(circuit, jobs=1), optimize(circuit, minimize="t-depth", jobs=1)
    assert result.t_depth == depth(result.circuit) <= 8 and result.t_depth <= usual.t_depth <= usual.t_depth_before
    assert result.t_count <= optimize(circuit, strategy="merge").t_count
    assert Operator(result.circuit) == Operator(circuit) == Operator(usual.circuit)
    assert verify(circuit, result.circuit, certificate=result.certificate).status == "equivalent"


@pytest.mark.parametrize("goal", GOALS)
@pytest.mark.parametrize("strategy", ["egraph", "saturate", "greedy", "merge"])
def test_no_strategy_does_worse_than_merging(goal, strategy):
    text = random_qasm(len(strategy), 4, 30 if strategy == "saturate" else 90, angles=("0.3",) * (strategy == "greedy"))
    merged = optimize(text, strategy="merge")
    result = optimize(text, minimize=goal, strategy=strategy, effort="low", jobs=1)
    name = goal.replace("-", "_")
    assert getattr(result, name) <= getattr(merged, name) and result.t_count <= merged.t_count
    assert verify(text, result.circuit, certificate=result.certificate).status == "equivalent"
    assert any("no effect" in line for line in result.statistics.messages) == (
        (strategy, goal) == ("merge", "t-layers")
    )


@pytest.mark.parametrize("goal", GOALS)
def test_mcr_saves_layers_where_it_saves_no_t_gate(goal):
    pbc = PBC.from_paulis(["XYZ", *(pair + "I" for pair in SWAPPED), "YYZ"])
    result = optimize(pbc, minimize=goal, effort="low", jobs=1)
    without = optimize(pbc, minimize=goal, effort="low", without="mcr", jobs=1)
    assert (result.t_layers, result.t_count, without.t_layers, without.t_layers_before) == (2, 6, 4, 4)


@pytest.mark.parametrize("seed", range(6))
def test_programs_keep_their_meaning_and_their_endings(seed):
    circuit = dwindling(seed, 4) if seed % 2 else as_qiskit(random_program(seed, 4, 50, angles=("0.3",) * (seed == 4)))
    zero = [0] if seed == 2 else None
    result = optimize(circuit, minimize=GOALS[seed == 5], zero=zero, jobs=1)
    assert same_instrument(circuit, result.circuit, zero or ()) and keeps_endings(circuit, result.circuit)
    assert verify(circuit, result.circuit, certificate=result.certificate, zero=zero).status == "equivalent"


def test_a_stage_takes_rotations_from_both_sides_of_a_fence():
    circuit = QuantumCircuit(4, 1)
    circuit.cx(0, 1), circuit.t(1), circuit.cx(1, 3), circuit.measure(3, 0), circuit.h(3)
    circuit.cx(1, 2), circuit.t(2), circuit.cx(2, 0), circuit.measure(3, 0), circuit.t(0), circuit.h(3)
    result = optimize(circuit, minimize="t-depth", strategy="merge")
    assert (depth(circuit), depth(result.circuit), result.t_depth) == (3, 1, 1)
    assert same_instrument(circuit, result.circuit)


def test_other_rotations_do_not_part_the_t_gates():
    pbc = PBC.from_paulis(["XI", "ZI", "ZZ", "ZX"], [0.3, "pi/4", "pi/4", 0.3])
    assert optimize(pbc, minimize="t-depth", strategy="merge").t_depth == 1


@pytest.mark.parametrize("seed", range(3))
def test_the_default_is_no_deeper_than_a_shallow_input(seed):
    shallow = optimize(random_qasm(seed, 6, 300, ("t", "cx", "cx")), strategy="merge", minimize="t-depth").circuit
    result = optimize(shallow, jobs=1)
    assert depth(result.circuit) <= depth(shallow) and result.t_count < result.t_count_before


def test_layers_and_weight_are_reported_where_they_are_defined(command, tmp_path):
    head = 'OPENQASM 2.0; include "qelib1.inc"; qreg q[2]; creg c[1]; t q[0]; t q[0]; h q[0]; cx q[0],q[1]; t q[1];'
    result = optimize(head + "barrier q; measure q[1] -> c[0]; t q[0];")
    assert (result.t_layers_before, result.pauli_weight_before, result.t_layers, result.pauli_weight) == (2, 5, 1, 3)
    assert optimize(head + "measure q[1] -> c[0]; h q[1]; t q[1];").t_layers is None
    (tmp_path / "in.qasm").write_text(head)
    figures = json.loads(command("optimize", tmp_path / "in.qasm", "--json", "--minimize", "t-layers")[1])
    assert [figures[name] for name in ("t_layers_before", "t_layers", "pauli_weight_before", "pauli_weight")] == [
        2,
        1,
        4,
        2,
    ]
    for _ in range(2):  # the second time from the file
        (row,) = compare([head], ["egraph-t-depth"], csv=tmp_path / "rows.csv", jobs=1)
        assert (row.t_layers_before, row.t_layers, row.pauli_weight, row.t_depth_before, row.t_depth) == (2, 1, 2, 3, 1)


def test_the_goal_reaches_batches_passes_and_checkpoints():
    circuit, heard = ladder(2), []
    (batched,) = optimize_many([qasm2.dumps(circuit)], minimize="t-depth", jobs=1)
    passed = PassManager([MCROptimization(minimize="t-depth", jobs=1)]).run(circuit)
    for limit in 1, 10, 60:  # a busy machine takes longer to the first
        if not heard:
            optimize(circuit, minimize="t-depth", effort="max", time_limit=limit, checkpoint=heard.append, jobs=1)
    assert max(batched.t_depth, depth(passed), heard[-1].t_depth) <= 6


def test_an_unknown_goal_is_refused():
    with pytest.raises(InputError, match="t-count, t-depth, t-layers"):
        optimize(ladder(2), minimize="depth")


@pytest.mark.parametrize("as_text", [False, True])
def test_a_spare_qubit_saves_a_stage_of_each_toffoli_gate(as_text):
    circuit = QuantumCircuit(4, 1)
    circuit.ccx(0, 1, 2), circuit.barrier(0, 1, 2), circuit.ccx(2, 0, 1)
    circuit.barrier(), circuit.measure(1, 0)
    given, wider = qasm2.dumps(circuit) if as_text else circuit, QuantumCircuit(5, 1).compose(circuit)
    alone, result = (optimize(given, minimize="t-depth", spare_qubits=count, jobs=1) for count in (0, 3))
    assert (alone.t_depth, result.t_depth, result.spare_qubits) == (6, 4, 1)
    assert same_instrument(wider, result.circuit)
    assert verify(given, result.circuit, certificate=result.certificate, spare_qubits=3).status == "equivalent"


def test_a_spare_qubit_keeps_the_phase():
    result = optimize(ladder(1), minimize="t-depth", spare_qubits=1, jobs=1)
    assert (result.t_count, depth(result.circuit)) == (8, 2)
    assert Operator(result.circuit) == Operator(QuantumCircuit(4).compose(ladder(1)))
