import os
import signal
import threading
import time

import pytest
from distributed import Client, LocalCluster
from oracles import ROOT, random_qasm

from mcr_egraph import compare, optimize, optimize_many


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
