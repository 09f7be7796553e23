import dataclasses
import os
import random
import signal
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from mqt import qcec
from oracles import (
    HEAD,
    PAIRS,
    ROOT,
    as_qiskit,
    matrix,
    pauli_matrix,
    pbc_matrix,
    random_paulis,
    random_qasm,
    rotations_matrix,
    same_circuit,
    same_matrix,
    t_gates,
)

from mcr_egraph import PBC, InputError, kicked_xy, optimize, optimize_many, unoptimize, verify
from mcr_egraph._search import schedule

TOFFOLI = ROOT / "examples" / "toffoli4.qc"


def test_the_papers_example_needs_mcr():
    pbc = PBC.from_paulis(PAIRS)
    result = optimize(pbc)
    assert (result.t_count_before, result.t_count, result.optimal) == (8, 0, True)
    assert same_matrix(pbc_matrix(result.circuit), rotations_matrix(PAIRS))
    assert optimize(pbc, strategy="merge").t_count == optimize(pbc, effort="low", without="mcr").t_count == 8
    assert pbc == PBC.from_paulis(PAIRS)
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.t_count = 1


@pytest.mark.parametrize(
    ("seed", "options"),
    [(seed, options) for options in ({}, {"strategy": "merge"}, {"strategy": "greedy"}) for seed in range(12)]
    + [(seed, {"effort": "high"}) for seed in range(6)],  # which meet each width, and each gate set with all angles
)
def test_random_circuits_keep_their_unitary(brief, seed, options):
    names = {"names": ("t", "cx", "ccx", "tdg", "x", "cz")} if seed % 2 else {}
    angles = [(), (0.3, -0.3, 0.6), ("pi/8", "3*pi/8", "pi/3", 0.1)][seed % 3]
    text = random_qasm(seed, 2 + seed % 5, 90, angles=angles, **names)
    result = optimize(text, seed=seed, jobs=1, **options)
    assert same_matrix(matrix(result.circuit), matrix(text))
    assert same_matrix(pbc_matrix(result.pbc), matrix(text))
    assert t_gates(result.circuit) == result.t_count
    assert result.t_count + result.rotation_count <= result.t_count_before + result.rotation_count_before
    assert verify(text, result.circuit, certificate=result.certificate)
    saved = sum(rule.saved for rule in result.statistics.rules.values())
    assert saved == result.statistics.history[0][1] - result.t_count - result.rotation_count
    if options == {"strategy": "merge"}:
        assert result.two_qubit_count <= result.two_qubit_count_before


def test_figures_agree_with_qiskit():
    result = optimize(TOFFOLI)
    circuit = as_qiskit(result.circuit)
    assert result.t_count == t_gates(circuit) == 24
    assert result.t_depth == circuit.depth(lambda gate: gate.name in ("t", "tdg"))
    assert result.two_qubit_count == circuit.num_nonlocal_gates() <= result.two_qubit_count_before == 48


def test_a_wide_circuit_is_confirmed_by_qcec(brief):
    chance, lines = random.Random(5), [f"{HEAD}qreg q[140];"]
    for start in range(0, 136, 4):
        a, b, c, d, e = (f"q[{start + k}]" for k in chance.sample(range(5), 5))
        lines += [f"ccx {a},{b},{c};", f"ccx {c},{d},{e};", f"ccx {a},{b},{c};", f"ccx {c},{d},{e};", f"cx {a},{c};"]
        lines += (
            unoptimize(2, rounds=1, seed=start)
            .to_qasm()
            .replace("q[0]", "A")
            .replace("q[1]", b)
            .replace("A", a)
            .split("\n")[3:]
        )
    text = "\n".join(lines)
    result = optimize(text)
    assert result.t_count < optimize(text, strategy="merge").t_count
    assert verify(text, result.circuit, certificate=result.certificate)
    answer = qcec.verify(as_qiskit(text), as_qiskit(result.circuit), run_zx_checker=False, timeout=120)
    assert answer.considered_equivalent()


def test_regions_give_one_result_on_any_workers(brief, monkeypatch):
    monkeypatch.setattr(schedule, "REGION", 60)
    monkeypatch.setattr(schedule, "BEYOND_THREADS", 0)  # worth starting processes
    text = random_qasm(1, 5, 120, names=("ccx", "cx", "t"))
    alone = optimize(text, effort="low", jobs=1)
    assert alone.t_count < optimize(text, strategy="merge").t_count
    assert same_circuit(text, alone.circuit)
    assert verify(text, alone.circuit, certificate=alone.certificate)
    assert optimize(text, effort="low", jobs=2).circuit == alone.circuit
    with ThreadPoolExecutor(3) as threads:
        assert optimize(text, effort="low", executor=threads).circuit == alone.circuit


def test_a_time_limit_gives_the_best_so_far():
    result = optimize(TOFFOLI, effort="high", time_limit=0)
    assert (result.t_count, result.statistics.stopped) == (28, "time limit")
    assert verify(TOFFOLI, result.circuit)


def test_ctrl_c_gives_the_best_so_far():
    pbc, counts = kicked_xy(6), []

    def press(count):
        if count < 96 and not counts:
            counts.append(count)
            os.kill(os.getpid(), signal.SIGINT)

    result = optimize(pbc, effort="high", progress=press)
    assert (result.t_count, result.statistics.stopped) == (counts[0], "interrupt")
    assert same_matrix(pbc_matrix(result.pbc), pbc_matrix(pbc))
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    assert optimize(PBC.from_paulis(PAIRS)).t_count == 0


@pytest.mark.parametrize("letters", ["IXYZ", "IZ"])
@pytest.mark.parametrize("seed", range(6))
def test_the_lower_bound_is_the_stabilizer_nullity(seed, letters):
    paulis = random_paulis(seed, 3, 2 + seed, letters)
    unitary = rotations_matrix(paulis)
    group = np.array([pauli_matrix(a + b + c) for a in "IXYZ" for b in "IXYZ" for c in "IXYZ"])
    overlaps = np.einsum("pij,qji->pq", unitary @ group @ unitary.conj().T, group) / 8
    kept = np.count_nonzero(np.isclose(abs(overlaps), 1))
    assert optimize(PBC.from_paulis(paulis), strategy="merge").lower_bound == 6 - round(np.log2(kept))


def test_a_batch_keeps_its_order_and_its_errors(tmp_path):
    outcomes = optimize_many([TOFFOLI, tmp_path / "missing.qasm", PBC.from_paulis(PAIRS)], jobs=2)
    assert (outcomes[0].circuit, outcomes[2].t_count) == (optimize(TOFFOLI).circuit, 0)
    assert isinstance(outcomes[1], InputError)


@pytest.mark.parametrize(
    "options",
    [
        {"strategy": "best"},
        {"effort": "most"},
        {"time_limit": -1},
        {"time_limit": float("nan")},
        {"jobs": 0},
        {"seed": 1.5},
        {"iterations": 3},
        {"strategy": "merge", "effort": "high"},
        {"without": ["nothing"]},
    ],
)
def test_bad_options_are_refused(options):
    with pytest.raises(InputError):
        optimize(TOFFOLI, **options)
