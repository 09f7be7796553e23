import os
import subprocess
import sys

import pytest
from oracles import ROOT

START = """
import multiprocessing, os, sys
def gain(paulis):
    from mcr_egraph import PBC, optimize
    return optimize(PBC.from_paulis(paulis), effort="low", jobs=1).t_count
FIRST, SECOND = ["XX", "YY", "XY", "YX", "-XX"], ["XX", "XY", "YX", "-YY", "-XX"]
def forked():
    with multiprocessing.get_context("fork").Pool(1) as pool:
        return pool.apply_async(gain, [SECOND]).get(100)
def use_egglog():
    import egglog.bindings
    graph = egglog.EGraph()
    graph.check(egglog.eq(egglog.i64(1) + 1).to(egglog.i64(2)))
    return egglog.bindings
"""


def printed(script):
    command = [sys.executable, "-c", START + script]
    run = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=200)
    assert (run.returncode, run.stderr) == (0, "")
    return run.stdout.split()


@pytest.mark.skipif(not hasattr(os, "fork"), reason="no fork here")
@pytest.mark.parametrize("parent", ["gain(FIRST)", "use_egglog()"])
def test_a_forked_worker_does_not_hang_once_its_parent_has_used_egglog(parent):
    assert printed(f"{parent}; print(forked(), gain(SECOND))") == ["3", "3"]


def test_a_run_loads_only_the_core_and_the_user_can_still_import_egglog():
    script = """
print(gain(FIRST), "egglog" in sys.modules)
from mcr_egraph._egraph.engine import bindings
print(use_egglog() is bindings(), gain(SECOND))
"""
    assert printed(script) == ["3", "False", "True", "3"]


def test_threads_that_come_and_go_share_the_loaded_rules():
    script = """
from concurrent.futures import ThreadPoolExecutor
for paulis in FIRST, SECOND, FIRST[::-1]:
    with ThreadPoolExecutor(2) as pool:
        print(*pool.map(gain, [paulis, paulis[::-1]]))
"""
    assert printed(script) == ["3"] * 6
