import os
import signal
import threading
import time
from functools import partial

import pytest
from distributed import Client, LocalCluster
from oracles import PAIRS, ROOT, random_qasm

from mcr_egraph import PBC, compare, kicked_xy, optimize, optimize_many
from mcr_egraph._workers import interrupted, remote


@pytest.fixture(scope="module")
def client():
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "worker_dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster, Client(cluster) as connected:
        yield connected


def test_no_result_is_lost_when_a_worker_is_killed(client):
    texts = [random_qasm(seed, 4, 40) for seed in range(10)]
    processes, killed = client.run(os.getpid), []

    def kill_a_busy_worker():
        for _ in range(3000):
            if busy := [worker for worker, tasks in client.processing().items() if tasks]:
                os.kill(processes[busy[0]], signal.SIGKILL)
                return killed.append(busy[0])
            time.sleep(0.01)

    killer = threading.Thread(target=kill_a_busy_worker)
    killer.start()
    results = optimize_many(texts, executor=client.get_executor(pure=False))
    killer.join()
    assert killed
    assert killed[0] not in client.nthreads()
    assert [result.circuit for result in results] == [optimize(text).circuit for text in texts]


def test_seeds_and_comparisons_run_on_the_cluster(client, brief):
    text, executor = random_qasm(0, 4, 40), client.get_executor(pure=False)
    assert optimize(text, effort="high", executor=executor).circuit == optimize(text, effort="high", jobs=1).circuit
    assert [row.equivalence for row in compare([text], ["merge", "greedy"], executor=executor)] == ["equivalent"] * 2


def test_the_scheduler_option(client, command, tmp_path):
    arguments = ROOT / "examples", "-o", tmp_path, "--rules", ROOT / "examples" / "six.egg"
    assert command("optimize", *arguments, "--scheduler", client.scheduler.address)[0] == 0
    assert (tmp_path / "six.pbc").read_text().count("pi/4") == 4


def press_ctrl_c_when_busy(client):
    def press():
        while not any(client.processing().values()):
            time.sleep(0.01)
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=press, daemon=True).start()


def test_ctrl_c_gives_a_batch_its_best_so_far_and_leaves_the_cluster_usable(client):
    circuits, executor = [kicked_xy((3, 3))] * 5, client.get_executor(pure=False)
    press_ctrl_c_when_busy(client)
    results = optimize_many(circuits, effort="high", executor=executor)
    assert [result.statistics.stopped for result in results] == ["interrupt"] * 5
    assert optimize_many([PBC.from_paulis(PAIRS)], executor=executor)[0].t_count == 0


def test_the_workers_hear_of_an_interrupt(client):
    """This takes the private ``_client`` of Dask's executor. Without it, tasks would only be given up."""
    executor, task = client.get_executor(pure=False), remote.packed(interrupted)
    assert remote.interrupt_on(executor, "heard")
    answers = [executor.submit(remote.perform, run, task).result() for run in ("heard", "another")]
    assert list(map(remote.unpacked, answers)) == [True, False]


def test_a_task_stops_when_its_client_is_gone(client, tmp_path):
    """This takes the state of a Dask worker's tasks, which is not public."""

    def task(name):
        (tmp_path / name).touch()
        while not interrupted():
            time.sleep(0.01)
        (tmp_path / "stopped").touch()

    def appears(name):
        return any((tmp_path / name).exists() or time.sleep(0.01) for _ in range(6000))

    with Client(client.scheduler.address, set_as_default=False) as other:
        future = other.submit(remote.perform, "run", remote.packed(partial(task, "started")))
        assert appears("started")
        assert (future.done(), (tmp_path / "stopped").exists()) == (False, False)
    assert appears("stopped")
