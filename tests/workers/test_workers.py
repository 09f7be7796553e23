import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor

import psutil
import pytest
from oracles import HEAD, random_qasm

from mcr_egraph import InputError, optimize, optimize_many
from mcr_egraph._workers import Workers, catching_ctrl_c, cores, interrupted, workers

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs signals")


def pool():
    return ProcessPoolExecutor(2, mp_context=multiprocessing.get_context("spawn"))


def outcomes(function, items, executor=None, **options):
    with Workers(2, executor) as running:
        return [outcome for _, outcome in sorted(running.each(function, items, **options))]


@pytest.mark.parametrize("given", [False, True])
def test_a_task_whose_worker_is_killed_runs_again(tmp_path, given):
    def task(number):
        if number == 2 and not (tmp_path / "killed").exists():
            (tmp_path / "killed").touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return number**2

    with pool() as executor:
        assert outcomes(task, range(6), executor if given else None) == [0, 1, 4, 9, 16, 25]
    assert (tmp_path / "killed").exists()


def test_a_task_that_always_kills_its_worker_costs_only_itself():
    def task(number):
        return number or os._exit(9)

    first, *others = outcomes(task, range(4), lost=lambda number, reason: reason)
    assert ("status 9" in first, others) == (True, [1, 2, 3])
    with pytest.raises(BrokenExecutor):
        outcomes(task, range(2))


def test_a_batch_outlives_a_circuit_that_kills_workers():
    class Fatal:
        def __reduce__(self):
            return os._exit, (9,)

    text = random_qasm(0, 3, 20)
    bad, good = optimize_many([Fatal(), text], strategy="merge", jobs=2)
    assert (type(bad), good.circuit) == (InputError, optimize(text, strategy="merge").circuit)


@pytest.mark.parametrize("given", [False, True])
def test_what_cannot_be_pickled_runs_here(given):
    class NoWayBack:
        def __reduce__(self):
            return int, ("no number",)

    def task(item):
        return os.getpid(), threading.Lock() if item == "lock" else NoWayBack() if item == "back" else None

    with pool() as executor:
        found = outcomes(task, ["plain", "lock", "back", threading.Lock(), NoWayBack()], executor if given else None)
    assert [pid == os.getpid() for pid, _ in found] == [False, True, True, True, True]


def test_the_exception_of_a_task_comes_through():
    with pytest.raises(ZeroDivisionError):
        outcomes(lambda number: 1 / number, [1, 0])


@pytest.mark.parametrize("given", [False, True])
def test_ctrl_c_ends_running_and_waiting_tasks_with_results(tmp_path, monkeypatch, given):
    monkeypatch.setattr(workers, "GRACE", 0.1)
    parent, deadline = os.getpid(), time.time() + 120  # so that a lost signal fails the test, and does not hang it

    def task(number):
        if number == 0 and os.getpid() != parent:
            os.kill(parent, signal.SIGINT)
        while not interrupted() and not (tmp_path / "over").exists() and time.time() < deadline:
            time.sleep(0.01)
        return interrupted()

    with pool() as executor, catching_ctrl_c():
        found = outcomes(task, range(6), executor if given else None)
        (tmp_path / "over").touch()
    assert found == [True] * 6


SCRIPT = """
import os, sys, time
from mcr_egraph._workers import Workers
with Workers(2, None) as workers:
    list(workers.each(lambda _: (os.write(2, b"%d\\n" % os.getpid()), time.sleep(600)), range(2)))
"""


@pytest.mark.parametrize("name", ["SIGTERM", "SIGKILL"])
def test_workers_end_in_silence_with_their_parent(name):
    with subprocess.Popen([sys.executable, "-c", SCRIPT], stderr=subprocess.PIPE) as parent:
        children = [psutil.Process(int(parent.stderr.readline())) for _ in range(2)]
        assert set(psutil.Process(parent.pid).children()) == set(children)
        parent.send_signal(getattr(signal, name))
        assert parent.communicate(timeout=60)[1] == b""  # the pipe closes when the last of them has ended


def test_leaving_early_ends_the_workers():
    before = set(psutil.Process().children())
    with Workers(2, None) as running:
        assert next(running.each(time.sleep, [0, 600, 600, 600])) == (0, None)
    assert set(psutil.Process().children()) <= before


def test_light_tasks_share_threads_which_stop_when_the_run_is_left():
    both, ticks = threading.Barrier(2, timeout=60), []

    def task(waits):
        both.wait()
        while waits and not interrupted():
            time.sleep(0.01)
        return os.getpid()

    def tick():
        ticks.append(threading.current_thread())

    assert outcomes(task, [False] * 2, heavy=False, threads=True, tick=tick) == [os.getpid()] * 2
    assert set(ticks) == {threading.current_thread()}
    with Workers(2, None) as running:
        assert next(running.each(task, [True, False], heavy=False, threads=True))[0] == 1


@pytest.mark.parametrize(("text", "expected"), [("150000 100000", 2), ("max 100000", None)])
def test_the_quota_of_a_container_is_read(tmp_path, text, expected):
    (tmp_path / "cpu.max").write_text(text)
    assert cores._quota(tmp_path) == expected


def test_a_batch_refuses_bad_options_at_once_and_reports_only_on_its_circuits():
    for options in {"time_limit": -1}, {"strategy": "best"}, {"effort": "max"}:
        with pytest.raises(InputError):
            optimize_many([HEAD] * 2, jobs=1, **options)
    assert optimize_many([], progress=pytest.fail) == []
