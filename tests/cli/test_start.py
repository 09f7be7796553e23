"""What keeps a short run short."""

import gc
import subprocess
import sys

from oracles import ROOT

from mcr_egraph._cli.main import main

SCRIPT = """
import gc, sys
from mcr_egraph._cli.main import main
assert main() == 0
print(gc.isenabled(), gc.get_freeze_count() > 0, "numpy.ma" in sys.modules)
"""


def test_the_command_sets_its_modules_aside_and_loads_no_masked_arrays(tmp_path):
    arguments = ["optimize", ROOT / "examples/toffoli4.qc", "-o", tmp_path / "out.qasm"]
    done = subprocess.run([sys.executable, "-c", SCRIPT, *arguments], capture_output=True, text=True, check=True)
    assert done.stdout.split()[-3:] == ["True", "True", "False"]


def test_a_call_from_another_program_leaves_its_collector_alone(tmp_path):
    frozen = gc.get_freeze_count()
    assert main(["optimize", str(ROOT / "examples/toffoli4.qc"), "-o", str(tmp_path / "out.qasm")]) == 0
    assert gc.isenabled() and gc.get_freeze_count() <= frozen
