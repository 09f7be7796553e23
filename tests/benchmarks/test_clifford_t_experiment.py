import csv
import subprocess
import sys

from oracles import HEAD, ROOT


def test_the_experiment_runs_on_any_folder(tmp_path):
    (tmp_path / "exact.qasm").write_text(f"{HEAD}qreg q[1];\nt q[0];\n")
    (tmp_path / "angles.qasm").write_text(f"{HEAD}qreg q[1];\nu3(0.3,0.4,0.5) q[0];\n")
    options = "counts", "--circuits", tmp_path, "--out", tmp_path, "--epsilon", "1e-3"
    subprocess.run([sys.executable, ROOT / "experiments" / "clifford_t.py", *options], check=True, capture_output=True)
    row, _ = csv.DictReader((tmp_path / "clifford_t_counts.csv").read_text().splitlines())
    assert 2 * int(row["default"]) < min(int(row[name]) for name in ("Qiskit", "tzap", "merge"))
    assert 0 < float(row["state's error"]) <= float(row["error bound"]) <= 3e-3
