"""Whole runs with ``epsilon`` and ``total_error``."""

import math
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from oracles import HEAD, instrument, matrix, random_program, random_qasm
from qiskit import QuantumCircuit

from mcr_egraph import PBC, InputError, optimize
from mcr_egraph._approximation import choice

ANGLES = "0.3", "-0.3", "pi/7", "2.5", "pi/2+0.3", "1e-4"
HEAD3 = 'OPENQASM 3.0;\ninclude "stdgates.inc";\nqubit[2] q; bit c;\n'
QUICK = {"effort": "low", "jobs": 1}


def circuit(seed, qubits=3, gates=60):
    return QuantumCircuit.from_qasm_str(random_qasm(seed, qubits, gates, ("h", "s", "cx", "t", "t"), ANGLES))


def ladder(steps):
    return PBC.from_paulis(["ZZ", "XI", "ZI", "XX"] * steps, [0.1 + 0.01 * k for k in range(4 * steps)])


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("options", [{}, {"strategy": "merge"}, {"without": "fusion"}])
@pytest.mark.parametrize(("name", "error"), [("epsilon", 1e-3), ("epsilon", 1e-8), ("total_error", 1e-4)])
def test_a_circuit_is_within_the_bound_with_its_phase(seed, options, name, error):
    original = circuit(seed)
    result = optimize(original, **{name: error}, **options, **QUICK)
    allowed = error * (optimize(original, **options, **QUICK).rotation_count if name == "epsilon" else 1)
    assert 0 < np.linalg.norm(matrix(result.circuit) - matrix(original), 2) <= result.error_bound <= allowed
    assert result.rotation_count == 0


@pytest.mark.parametrize("seed", range(4))
def test_a_program_is_within_the_bound(seed):
    text = random_program(seed, 3, 50, 5, ANGLES)
    result = optimize(text, total_error=1e-5, zero=[0], **QUICK)
    ours, theirs = instrument(result.circuit, [0]), instrument(text, [0])
    assert max(abs(ours.get(key, 0) - theirs.get(key, 0)).max() for key in {*ours, *theirs}) <= 2 * result.error_bound
    assert result.error_bound <= 1e-5


def test_fusion_halves_the_cost_and_is_credited():
    fusing, apart = (optimize(ladder(5), epsilon=1e-6, without=names, **QUICK) for names in ((), "fusion"))
    assert fusing.t_count < 0.47 * apart.t_count
    assert (fusing.statistics.rules["fusion"].saved, "fusion" in apart.statistics.rules) == (12, False)


@pytest.mark.parametrize("epsilon", [0.1, 1e-3])
def test_the_default_never_ends_above_merging(epsilon):
    for seed in range(25):
        default, merged = (
            optimize(circuit(seed, 2, 12), epsilon=epsilon, strategy=name, **QUICK) for name in ("egraph", "merge")
        )
        assert default.t_count <= merged.t_count


def test_a_total_error_is_spread_better_than_evenly():
    layer = PBC.from_paulis([f"{k:06b}".replace("0", "I").replace("1", "Z") for k in range(1, 41)], list(range(1, 41)))
    even, spread = (optimize(layer, strategy="merge", **error) for error in ({"epsilon": 1e-6}, {"total_error": 4e-5}))
    assert 3.9e-5 < spread.error_bound <= 4e-5 and spread.t_count <= even.t_count - 40


def test_a_tiny_rotation_may_take_more_than_its_share():
    pbc = PBC.from_paulis(["I" * k + "Z" + "I" * (9 - k) for k in range(10)], [8e-6] + [0.3] * 9)
    assert optimize(pbc, total_error=1e-5, **QUICK).t_count < 9 * 65


def test_equal_blocks_are_searched_once(monkeypatch):
    searched, search = [], choice.staircase
    monkeypatch.setattr(choice, "staircase", lambda key, *more: searched.append(key) or search(key, *more))
    text = f"{HEAD}qreg q[3]; rz(pi/7) q[0]; rx(-pi/7) q[1]; ry(pi/2-pi/7) q[2];"
    optimize(text, epsilon=1e-8, strategy="merge")
    assert len(searched) == 1


def test_a_result_does_not_depend_on_what_ran_before():
    script = """
import random, sys
from concurrent.futures import ThreadPoolExecutor
from mcr_egraph import PBC, optimize
tasks = [(0.05 + 0.031 * k, epsilon) for k in range(5) for epsilon in (1e-3, 1e-6, 1e-14)]
random.Random(sys.argv[1]).shuffle(tasks)
def run(task):
    return task, optimize(PBC.from_paulis(["X", "Z"], [task[0], 0.7]), epsilon=task[1], effort="low").circuit.to_text()
print(sorted(ThreadPoolExecutor(int(sys.argv[1])).map(run, tasks)))
"""
    first, second = (subprocess.check_output([sys.executable, "-c", script, threads]) for threads in "13")
    assert first == second


def test_workers_give_the_same_and_progress_falls_to_zero(monkeypatch):
    monkeypatch.setattr(choice, "TASK", 0)
    heard = []
    alone = optimize(ladder(4), epsilon=1e-5, progress=heard.append, **QUICK)
    assert heard == sorted(set(heard), reverse=True) and heard[-4:] == [3, 2, 1, 0]
    with ThreadPoolExecutor(2) as pool:
        for options in {"jobs": 2}, {"executor": pool}:
            assert optimize(ladder(4), epsilon=1e-5, effort="low", **options).circuit == alone.circuit


@pytest.mark.parametrize("epsilon", [1e-5, 1e-11])
def test_a_run_without_time_is_still_valid(epsilon):
    original = circuit(0, 2, 30)
    result = optimize(original, epsilon=epsilon, time_limit=0, jobs=1)
    assert np.linalg.norm(matrix(result.circuit) - matrix(original), 2) <= result.error_bound
    assert result.error_bound <= epsilon * result.rotation_count_before and result.statistics.stopped == "time limit"


def test_checkpoints_are_approximated_too_and_tell_no_progress():
    heard, kept = [], []
    pbc = PBC.from_paulis(["X", "Z"], [0.3, 0.4])
    result = optimize(pbc, epsilon=1e-8, effort="max", time_limit=0.5, progress=heard.append, checkpoint=kept.append)
    assert heard == sorted(set(heard), reverse=True) and all(each.rotation_count == 0 for each in [*kept, result])


def test_below_its_reach_the_search_gives_way_to_gridsynth(monkeypatch):
    pbc = PBC.from_paulis(["X", "Z"], [0.3, 0.4])
    assert "gridsynth approximated 2" in optimize(pbc, epsilon=1e-14, **QUICK).statistics.messages[0]
    monkeypatch.setitem(sys.modules, "qiskit.transpiler.passes.synthesis.synthesize_rz_rotations", None)
    assert not optimize(pbc, epsilon=1e-9, **QUICK).statistics.messages
    with pytest.raises(InputError, match="extra named gridsynth"):
        optimize(pbc, epsilon=1e-14, **QUICK)


def test_clifford_t_is_left_as_it_is():
    text = random_qasm(0, 3, 30)
    result = optimize(text, total_error=1e-3, **QUICK)
    assert (result.circuit, result.error_bound) == (optimize(text, **QUICK).circuit, 0)


def test_loops_count_their_rounds():
    body = "rz(0.3) q[0]; rx(0.4) q[0]; c = measure q[0];"
    once = optimize(HEAD3 + body, total_error=1e-6, **QUICK)
    looped = QuantumCircuit(1, 1)
    with looped.for_loop(range(1000)):
        looped.rz(0.3, 0), looped.rx(0.4, 0), looped.measure(0, 0)
    loop = optimize(looped, total_error=1e-3, **QUICK)
    assert (loop.t_count, loop.error_bound) == (1000 * once.t_count, pytest.approx(1000 * once.error_bound))
    endless = optimize(f"{HEAD3}while (c) {{ {body} }}", epsilon=1e-4, **QUICK)
    assert endless.error_bound == math.inf and "runs once" in endless.statistics.messages[-1]
    with pytest.raises(InputError, match="no total_error can be met"):
        optimize(f"{HEAD3}while (c) {{ {body} }}", total_error=1e-4, **QUICK)


def test_rounded_angles_count_towards_the_total():
    text = f"{HEAD}qreg q[2]; rz(0.785) q[0]; rz(0.3) q[1];"
    assert 1.9e-4 < optimize(text, total_error=2e-4, angle_tolerance=1e-3, **QUICK).error_bound <= 2e-4
    for each in text, text.replace("0.3", "0"):
        with pytest.raises(InputError, match="rounding its angles already costs"):
            optimize(each, total_error=1e-4, angle_tolerance=1e-3, **QUICK)


@pytest.mark.parametrize("name", ["epsilon", "total_error"])
@pytest.mark.parametrize("error", [0, -1e-3, 1, 1e-16, math.nan, math.inf, "1e-3", True])
def test_a_bad_error_is_refused(name, error):
    with pytest.raises(InputError, match=f"{name} must be"):
        optimize(ladder(1), **{name: error})


@pytest.mark.parametrize(
    ("options", "message"), [({"epsilon": 1e-3, "total_error": 1e-3}, "not both"), ({"total_error": 2e-15}, "each of")]
)
def test_what_cannot_be_met_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        optimize(ladder(1), **options)


def test_a_symbol_is_refused_by_name():
    with pytest.raises(InputError, match=r"total_error needs .* give a value to gamma"):
        optimize(f"{HEAD3}input float gamma; rz(-2 * gamma) q[0];", total_error=1e-3)
