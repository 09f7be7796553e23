import pickle
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import count

import numpy as np
import pytest
from oracles import HEAD, PAIRS, pbc_matrix, random_paulis, random_qasm, rotations_matrix, same_circuit, same_matrix

from mcr_egraph import PBC, InputError, optimize, verify
from mcr_egraph._passes.greedy.compiler import compile_greedily
from mcr_egraph._passes.interface import LONGEST_CALL, Context, Pass
from mcr_egraph._passes.ledger import Ledger
from mcr_egraph._passes.trail import Trail
from mcr_egraph._pbc import symbols
from mcr_egraph._pbc.angles import BLOCKER_REST
from mcr_egraph._pbc.pauli import Pauli
from mcr_egraph._pbc.rows import is_blocker_row, is_t_row
from mcr_egraph._search import efforts, exploration, options, schedule, tasks
from mcr_egraph._search.options import choose_settings
from mcr_egraph._workers import Stop, Workers

TOFFOLIS = random_qasm(1, 5, 40, names=("ccx", "cx", "t"))


def rows_of(paulis, rests=()):
    """π/4 rotations, but for those that `rests` gives another angle."""
    rows = PBC.from_paulis(paulis)._packed.rotations.copy()
    for position, rest in dict(rests).items():
        rows[position, -2:] = 0, np.float64(rest).view(np.uint64)
    return rows


def searched(stretches, jobs=1, **settings):
    with Workers(jobs, None) as workers:
        found = schedule.search(stretches, choose_settings(**settings), Stop(), workers, Ledger())
    trails = [Trail(rows) for rows in stretches]
    for trail, patches in zip(trails, found, strict=True):
        for patch in reversed(patches):
            trail.extend(patch.edits, patch.start)
    return trails


@pytest.mark.parametrize("effort", ["default", "high"])
def test_a_result_is_the_same_in_threads_and_processes(brief, monkeypatch, effort):
    monkeypatch.setattr(schedule, "WHOLE", 40 if effort == "default" else 512)
    alone = optimize(TOFFOLIS, effort=effort, jobs=1)
    assert alone.t_count < optimize(TOFFOLIS, strategy="merge").t_count
    assert same_circuit(TOFFOLIS, alone.circuit)
    assert verify(TOFFOLIS, alone.circuit, certificate=alone.certificate)
    assert optimize(TOFFOLIS, effort=effort, jobs=3).circuit == alone.circuit
    monkeypatch.setattr(schedule, "BEYOND_THREADS", 0)
    assert optimize(TOFFOLIS, effort=effort, jobs=2).circuit == alone.circuit
    with ThreadPoolExecutor(2) as threads:
        assert optimize(TOFFOLIS, effort=effort, executor=threads).circuit == alone.circuit


@pytest.mark.parametrize("settings", [{}, {"effort": "low"}, {"strategy": "greedy"}])
@pytest.mark.parametrize("seed", range(2))
def test_blockers_stay_and_are_in_no_window(brief, seed, settings):
    paulis = random_paulis(seed, 4, 30, "IIZZX") + [f"{axis}II" for axis in PAIRS] + random_paulis(seed, 4, 20, "IZ")
    places = (5, 6, 21, 40, 41, 50)
    rows = rows_of(paulis, dict.fromkeys(places, BLOCKER_REST))
    (trail,) = searched([rows], **settings)
    assert len(trail) < len(rows)
    assert np.count_nonzero(is_blocker_row(trail.rows)) == len(places)
    for edit in trail.edits:
        assert all(rotor.amount == 1 for lemma, _ in edit.each_step() for rotor in lemma.before)


def test_a_blocker_keeps_equal_axes_apart(brief):
    assert [len(trail) for trail in searched([rows_of(["Z", axis, "Z"], {1: BLOCKER_REST}) for axis in "XZ"])] == [3, 1]


def test_a_task_carries_its_symbols():
    with symbols.keeping():
        rows = rows_of(["Z", "Z"], {index: symbols.handle({f"sent{index}": Fraction(1)}) for index in range(2)})
        (task,) = tasks.tasks_for([tasks.Piece(exploration.begin, rows, 10**6)], choose_settings(), "", Stop())
    sent, task = pickle.dumps(task.symbols), task._replace(symbols=None)
    assert rows[0, -1].view(np.float64) not in symbols._table  # as in a new process
    task = task._replace(symbols=pickle.loads(sent))
    (edits,), _ = tasks.perform(task)
    trail = Trail(rows)
    trail.extend(edits)
    assert dict(symbols.linear(trail.rows[0, -1].view(np.float64)).terms) == {"sent0": 1, "sent1": 1}


@pytest.mark.parametrize("seed", range(3))
def test_a_weight_never_trades_t_gates_for_dearer_rotations(brief, seed):
    rows = rows_of(random_paulis(seed, 2, 60), dict.fromkeys(range(0, 60, 3), 0.3))
    (trail,) = searched([rows], rotation_cost=70)
    assert trail.cost(70) < Trail(rows).cost(70)
    assert trail.cost(70) == np.where(is_t_row(trail.rows), 1, 70).sum()


def test_tiny_stretches_share_their_tasks(monkeypatch):
    sizes = []
    monkeypatch.setattr(schedule, "perform", lambda task: sizes.append(len(task.pieces)) or tasks.perform(task))
    stretches = [rows_of(random_paulis(seed, 2, 6)) for seed in range(150)] + [rows_of(PAIRS)] * 2000
    trails = searched(stretches)
    assert not any(map(len, trails[150:]))
    assert max(sizes) <= 151
    assert len(sizes) <= 16


def test_a_new_pass_needs_one_line_and_can_be_left_out(brief, monkeypatch):
    calls = []
    passes = (*exploration.PASSES, Pass("mine", lambda context, trail, budget: calls.append(budget) is None))
    monkeypatch.setattr(exploration, "PASSES", passes)
    monkeypatch.setattr(options, "PASSES", passes)
    optimize(TOFFOLIS, without="mine", jobs=1)
    assert not calls
    optimize(TOFFOLIS, jobs=1)
    assert calls


def test_max_effort_ends_at_once_on_an_optimum():
    result = optimize(PBC.from_paulis([*PAIRS, "ZI"]), effort="max")
    assert (result.t_count, result.optimal, result.statistics.stopped) == (1, True, None)


def test_max_effort_offers_checked_results_until_it_is_stopped(brief):
    paulis, offered = random_paulis(1, 5, 25, "IZ") + random_paulis(1, 5, 8), []
    for limit in 1.5, 10, 60:  # a busy machine takes longer to the first
        result = optimize(PBC.from_paulis(paulis), effort="max", time_limit=limit, checkpoint=offered.append, jobs=1)
        if offered:
            break
    assert result.statistics.stopped == "time limit"
    assert offered[0].t_count >= result.t_count
    for each in *offered, result:
        assert same_matrix(pbc_matrix(each.pbc), rotations_matrix(paulis))


DEEP = random_paulis(0, 2, 1500, "XYZ")
WIDE = random_paulis(0, 14, 600, "IZ") + random_paulis(0, 14, 600, "IX")


@pytest.mark.parametrize("paulis", [DEEP, WIDE], ids=["deep", "wide"])
def test_the_greedy_compiler_asks_whether_to_stop_within_a_pass(paulis, monkeypatch):
    tests, asked, real = count(), [], Pauli.anticommutes
    monkeypatch.setattr(Pauli, "anticommutes", lambda *axes: next(tests) < 0 or real(*axes))
    context = Context(choose_settings(strategy="greedy"), "", lambda: asked.append(next(tests)) or asked[-1] > 100_000)
    compile_greedily(context, Trail(rows_of(paulis)), 0)
    assert asked[-1] > 100_000
    assert np.diff([*asked, next(tests)]).max() < 3 * len(paulis)


@pytest.mark.parametrize("method", [exploration.begin, exploration.explore])
@pytest.mark.parametrize("paulis", [DEEP, WIDE], ids=["deep", "wide"])
def test_the_passes_ask_whether_to_stop_after_bounded_work(paulis, method):
    asked = [0]
    context = Context(choose_settings(effort="max"), "", lambda: asked.append(context.work) or asked[-1] > LONGEST_CALL)
    method(context, Trail(rows_of(paulis)), 10**12)
    assert np.diff([*asked, context.work]).max() < 3 * LONGEST_CALL


@pytest.mark.parametrize(
    "settings",
    [{"effort": "most"}, {"effort": "max", "strategy": "greedy"}, {"layers": 2}, {"without": "tod"}, {"effort": []}],
)
def test_bad_settings_are_refused(settings):
    with pytest.raises(InputError):
        optimize(f"{HEAD}qreg q[1];", **settings)


def test_from_high_on_a_single_lane_gets_the_work_of_all_unless_the_circuit_is_huge():
    def shares(stage, rotations):
        return stage.work(rotations, 1) / stage.work(rotations, stage.lanes)

    assert [shares(efforts.LONG, rotations) for rotations in (1000, 8000, 100_000)] == [4, 2, 1]
    assert shares(efforts.SHORT, 1000) == 1
