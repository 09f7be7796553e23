import math
import random
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from oracles import HEAD, matrix, random_qasm
from qiskit import QuantumCircuit

from mcr_egraph import CheckError, InputError
from mcr_egraph._approximation import word
from mcr_egraph._approximation.program import approximate
from mcr_egraph._formats.circuits import load
from mcr_egraph._pbc import symbols
from mcr_egraph._pbc.angles import PI, Angle
from mcr_egraph._pbc.gates import CX, CZ, FENCE, PHASE, H, X, Y, gate_array, is_rotation, is_t
from mcr_egraph._pbc.program import BLOCK, Fence, Program


def one_rotation(theta):
    return Program(gate_array([(PHASE, 0, *theta.words)]), ["q[0]"], "qasm2", "<test>")


def unitary(program):
    circuit = QuantumCircuit(len(program.qubits), global_phase=program.phase.radians)
    for kind, a, b, rest in program.gates.tolist():
        if kind == PHASE:
            circuit.p(Angle.from_words(b, rest).radians, a)
        elif kind in (CX, CZ):
            (circuit.cx if kind == CX else circuit.cz)(a, b)
        else:
            {H: circuit.h, X: circuit.x, Y: circuit.y}[kind](a)
    return matrix(circuit)


def precise_distance(program, theta):
    with mpmath.workdps(60):
        product = mpmath.eye(2) * mpmath.expj(mpmath.pi * program.phase.turns / PI + program.phase.rest)
        for kind, _, turns, _ in program.gates.tolist():
            fixed = {H: mpmath.matrix([[1, 1], [1, -1]]) / mpmath.sqrt(2), X: mpmath.matrix([[0, 1], [1, 0]])}
            product = fixed.get(kind, mpmath.diag([1, mpmath.expjpi(mpmath.mpf(turns) / PI)])) * product
        target = mpmath.diag([1, mpmath.expj(mpmath.pi * theta.turns / PI + theta.rest)])
        return float(max(mpmath.svd_c(product - target, compute_uv=False)))


@pytest.mark.parametrize("epsilon", [0.9, 0.2, 1e-3, 1e-6, 1e-10, 1e-15])
def test_each_rotation_is_within_epsilon_with_its_phase(epsilon):
    chance = random.Random(1)
    thetas = [Angle(0, chance.uniform(-7, 7)) for _ in range(4)]
    for theta in *thetas, Angle(PI // 8), Angle(-PI // 3, 0.1), Angle(0, 1e17), Angle(PI, -3e-7):
        result = approximate(one_rotation(theta), epsilon)
        gates = result.program.gates
        assert (is_rotation(gates) == is_t(gates)).all()
        assert result.bound - 2e-16 <= precise_distance(result.program, theta) <= result.bound * (1 + 1e-12)
        assert result.bound <= epsilon


@pytest.mark.parametrize("seed", range(3))
def test_a_circuit_is_within_the_bound(seed):
    program = load(random_qasm(seed, 3, 60, angles=("0.3", "-0.3", "pi/7", "2.5", "pi/2+0.3")))
    result = approximate(program, 1e-3)
    assert 0 < np.linalg.norm(unitary(result.program) - unitary(program), 2) <= result.bound <= 1e-3 * result.rotations


def test_the_expected_cost_is_the_usual_one():
    counts = [is_t(word.word_for(Angle(0, 0.07 * k), 1e-6).gates).sum() for k in range(1, 11)]
    assert abs(np.mean(counts) - word.expected_t(1e-6)) < 2


def test_related_angles_share_one_search_and_a_second_run_gives_the_same_gates():
    program = load(f"{HEAD}qreg q[2]; rz(pi/7) q[0]; rz(-pi/7) q[1]; h q; rz(pi/2-pi/7) q[0]; rz(pi/7) q[1];")
    runs = []
    for _ in range(2):
        word._search.cache_clear()
        runs.append(approximate(program, 1e-8).program.gates.tolist())
        assert word._search.cache_info().misses == 1
    assert runs[0] == runs[1]


def test_a_word_does_not_depend_on_what_ran_before():
    script = """
import random, sys
from concurrent.futures import ThreadPoolExecutor
from mcr_egraph._approximation.word import word_for
from mcr_egraph._pbc.angles import Angle
tasks = [(0.05 + 0.031 * k, epsilon) for k in range(8) for epsilon in (1e-3, 1e-6, 1e-14)]
random.Random(sys.argv[1]).shuffle(tasks)
words = ThreadPoolExecutor(int(sys.argv[1])).map(lambda task: word_for(Angle(0, task[0]), task[1]), tasks)
print(sorted((task, word.gates.tolist()) for task, word in zip(tasks, words)))
"""
    first, second = (subprocess.check_output([sys.executable, "-c", script, threads]) for threads in "13")
    assert first == second


def test_clifford_t_is_left_as_it_is():
    program = load(random_qasm(0, 3, 30))
    result = approximate(program, 1e-3)
    assert (result.program.gates.tolist(), result.bound, result.rotations) == (program.gates.tolist(), 0, 0)


def test_loops_count_their_rounds():
    def loop(body, **how):
        fence = Fence(BLOCK, "loop", (0,), "loop", bodies=(body,), **how)
        return replace(body, gates=gate_array([(FENCE, 0, 0, 0)]), fences=[fence])

    body = one_rotation(Angle(0, 0.3))
    once, nested = approximate(body, 1e-4), approximate(loop(loop(body, runs=3), runs=5), 1e-4)
    inner = nested.program.fences[0].bodies[0].fences[0].bodies[0]
    assert (nested.bound, nested.program.phase) == (pytest.approx(15 * once.bound), Angle(0))
    assert (inner.gates.tolist(), inner.phase) == (once.program.gates.tolist(), once.program.phase)
    endless = approximate(loop(loop(body, unbounded=True), runs=2), 1e-4)
    assert (endless.bound, f"{2 * once.bound:.3g}" in endless.remarks[0]) == (math.inf, True)
    assert approximate(loop(one_rotation(Angle(PI // 4)), unbounded=True), 1e-4).bound == 0


@pytest.mark.parametrize("epsilon", [0, -1e-3, 1, 1e-16, math.nan, math.inf, "1e-3", True])
def test_a_bad_epsilon_is_refused(epsilon):
    with pytest.raises(InputError, match="epsilon must be"):
        approximate(one_rotation(Angle(0, 0.3)), epsilon)


def test_a_symbol_is_refused_by_name():
    with pytest.raises(InputError, match="give a value to gamma"):
        approximate(one_rotation(Angle(0, symbols.handle({"gamma": Fraction(-2)}))), 1e-3)


def test_a_missing_gridsynth_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "qiskit.transpiler.passes.synthesis.synthesize_rz_rotations", None)
    with pytest.raises(InputError, match="extra named gridsynth"):
        approximate(one_rotation(Angle(0, 0.3)), 1e-3)


def test_a_wrong_word_is_noticed(monkeypatch):
    right = word._gridsynth
    monkeypatch.setattr(word, "_gridsynth", lambda radians, epsilon: right(radians + 1e-4, epsilon))
    with pytest.raises(CheckError, match="is off by"):
        approximate(one_rotation(Angle(0, 0.4321)), 1e-6)
