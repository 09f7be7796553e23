import csv
import subprocess
import sys

from oracles import HEAD, ROOT


def test_the_experiment_runs_on_any_folder(tmp_path):
    (tmp_path / "exact.qasm").write_text(f"{HEAD}qreg q[2]; creg c[1];\nt q[0];\nmeasure q[1] -> c[0];\nt q[0];\n")
    (tmp_path / "angles.qasm").write_text(f"{HEAD}qreg q[1];\nrz(0.3) q[0];\n")
    script = ROOT / "experiments" / "programs.py"
    options = "counts", "--circuits", tmp_path, "--out", tmp_path
    subprocess.run([sys.executable, script, *options], check=True, capture_output=True)
    (exact,) = csv.DictReader((tmp_path / "programs_counts.csv").read_text().splitlines())
    assert (exact["program"], exact["input"], exact["merge"]) == ("exact", "2", "0")
