"""What a verdict on OpenQASM rests on: ``docs/architecture.md`` lists it."""

import subprocess
import sys

from oracles import ROOT

SCRIPT = """
import sys
from mcr_egraph._cli.main import main
assert main(["verify", *sys.argv[1:3], "--certificate", sys.argv[3]]) == 0
print(*sys.modules)
"""
ROOMS = {"_api", "_checker", "_cli", "_controls", "_errors", "_files", "_formats", "_gf2", "_limits", "_pbc"}
TYPES_ONLY = {"mcr_egraph._decompositions", "mcr_egraph._decompositions.steps"}
NEEDLESS = ("_formats.files", "_formats.renderer", "writer", "readback", "_controls.expansion")


def test_verify_loads_no_search_synthesis_writer_picture_or_other_reader():
    files = [ROOT / "tests/stored/certificates-2" / f"fences.{suffix}" for suffix in ("qasm", "out.qasm", "cert")]
    names = subprocess.run([sys.executable, "-c", SCRIPT, *files], capture_output=True, text=True, check=True).stdout
    ours = [name for name in names.split() if name.startswith("mcr_egraph.")]
    assert {name.split(".")[1] for name in set(ours) - TYPES_ONLY} == ROOMS
    assert [name for name in ours if any(part in name for part in NEEDLESS)] == []
    assert not {"egglog", "stim", "qiskit"} & set(names.split())
