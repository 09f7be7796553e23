import json
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from oracles import HEAD, ROOT, same_circuit

from mcr_egraph import verify
from mcr_egraph._cli.arguments import parse
from mcr_egraph._cli.common import reading_options

PAIRS, TOFFOLI = ROOT / "examples" / "mcr_pairs.qasm", ROOT / "examples" / "toffoli4.qc"


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("line", "files", "zero"),
    [
        ("optimize --zero a.qasm", ["a.qasm"], True),
        ("optimize a.qasm --zero b.qasm", ["a.qasm", "b.qasm"], True),
        ("optimize a.qasm --zero", ["a.qasm"], True),
        ("optimize --zero -", ["-"], True),
        ("optimize --zero --json a.qasm", ["a.qasm"], True),
        ("optimize --zero all a.qasm", ["a.qasm"], True),
        ("optimize --zero folder", ["folder"], True),
        ("optimize a.qasm --zero folder", ["a.qasm"], ["folder"]),
        ("optimize --zero anc,q[3] --zero $2 a.qasm", ["a.qasm"], ["anc", "q[3]", "$2"]),
        ("optimize --zero declared a.real", ["a.real"], ["declared"]),
        ("optimize --zero=all, a.qasm", ["a.qasm"], ["all"]),
        ("optimize -- --zero", ["--zero"], None),
        ("verify --zero a.qasm b.qasm", ["a.qasm", "b.qasm"], True),
        ("verify a.qasm --zero b.qasm", ["a.qasm", "b.qasm"], True),
        ("verify --zero anc a.qasm b.qasm", ["a.qasm", "b.qasm"], ["anc"]),
    ],
)
def test_zero_swallows_no_file(line, files, zero):
    Path("folder").mkdir()
    arguments = parse(line.split())
    found = arguments.inputs if arguments.command == "optimize" else [arguments.original, arguments.optimized]
    assert (found, reading_options(arguments).get("zero")) == (files, zero)


def figures(command, *arguments):
    status, out, err = command("optimize", *arguments, "--json")
    assert status == 0, err
    return json.loads(out)


def test_zero_is_used_and_told(command):
    Path("in.qasm").write_text(f"{HEAD}qreg q[1]; qreg anc[1]; t q; t anc; h anc;")
    plain, found = figures(command, "in.qasm"), figures(command, "in.qasm", "--zero", "anc")
    assert [(f["t_count"], f["zero"]) for f in (plain, found)] == [(2, []), (1, ["anc[0]"])]
    assert "--zero assumes: q[0], anc[0]" in command("optimize", "--zero", "in.qasm", "-o", "out.qasm")[1]
    assert command("verify", "--zero", "in.qasm", "out.qasm")[0] == 0
    assert command("verify", "in.qasm", "out.qasm")[0] == 1
    assert command("optimize", "in.qasm", "--zero", "nothing")[0] == 2


def test_a_batch_takes_the_names_of_zero_from_each_circuit(command):
    Path("in.qasm").write_text(f"{HEAD}qreg anc[1]; t anc; h anc;")
    status, out, _ = command("optimize", "in.qasm", PAIRS, "--zero", "anc", "--json", "--jobs", 1)
    assert (status, [json.loads(line).get("t_count") for line in out.splitlines()]) == (2, [0, None])


def test_dropping_barriers(command):
    Path("in.qasm").write_text(f"{HEAD}qreg q[1]; t q; barrier q; t q;")
    options = "--drop-barriers", "--certificate", "steps"
    assert [figures(command, "in.qasm", "-o", "out.qasm", *more)["t_count"] for more in ([], options)] == [2, 0]
    assert command("verify", "in.qasm", "out.qasm", *options)[0] == 0


def test_epsilon_reports_its_bound(command):
    Path("in.qasm").write_text(f"{HEAD}qreg q[1]; rz(0.3) q; h q; rz(0.4) q;")
    found = figures(command, "in.qasm", "--epsilon", 1e-4, "-o", "out.qasm")
    assert (found["rotation_count"], found["epsilon"], 0 < found["error_bound"] <= 2e-4) == (0, 1e-4, True)
    shown = command("optimize", "in.qasm", "--epsilon", 1e-4)[1].partition("at most ")[2].split()[0]
    assert found["error_bound"] <= float(shown) <= 1.01 * found["error_bound"]
    assert command("verify", "in.qasm", "out.qasm")[0] != 0
    assert command("optimize", "in.qasm", "--epsilon", 0)[0] == 2


def test_an_endless_loop_has_no_bound(command):
    Path("in.qasm").write_text(
        'OPENQASM 3; include "stdgates.inc"; qubit q; bit c; while (!c) { rx(0.3) q; c = measure q; }'
    )
    assert figures(command, "in.qasm", "--epsilon", 1e-3)["error_bound"] is None
    assert "no bound" in command("optimize", "in.qasm", "--epsilon", 1e-3)[1]


def test_json_keeps_the_fields_of_format_1(command):
    counts = "t_count", "t_depth", "two_qubit_count", "rotation_count"
    names = {"format", "input", "output", "lower_bound", "optimal", "statistics"}
    assert set(figures(command, PAIRS)) >= names | {*counts, *(f"{name}_before" for name in counts)}


@pytest.mark.parametrize("options", ["--effort low", "--strategy saturate --layers 4 --node-limit 5000"])
def test_other_searches(command, options):
    assert figures(command, PAIRS, "-o", "out.qasm", *options.split())["t_count"] == 0
    assert same_circuit(PAIRS.read_text(), Path("out.qasm").read_text())


def test_options_of_another_strategy_are_refused(command):
    assert command("optimize", PAIRS, "--layers", 2)[0] == 2
    assert "need a time limit" in command("optimize", PAIRS, TOFFOLI, "--effort", "max")[2]


def test_max_effort_leaves_its_best_when_it_is_killed():
    line = "-m", "mcr_egraph", "optimize", TOFFOLI, "--effort", "max", "--jobs", "1", "--time-limit", "120"
    with subprocess.Popen([sys.executable, *line, "-o", "out.qc", "--certificate", "steps"]) as run:
        while run.poll() is None and not Path("out.qc").exists():
            time.sleep(0.01)
        run.terminate()
    assert run.returncode == (1 if sys.platform == "win32" else -signal.SIGTERM)
    assert verify(TOFFOLI, "out.qc")
    assert Path("steps").read_text().startswith("mcr-egraph certificate")


def test_the_figures_for_lattice_surgery(command):
    Path("in.qasm").write_text(f"{HEAD}qreg q[3]; creg c[1]; h q; t q[0]; cx q[0],q[1]; measure q[1] -> c[0];")
    found = figures(command, "in.qasm", "-o", "out.pbc")["surgery"]
    assert found == {"t_layers": 1, "measurement_count": 1, "max_weight": 2}
    assert "largest weight 2" in command("optimize", "in.qasm", "--format", "pbc")[1]
    assert figures(command, "in.qasm", "-o", "out.qasm")["surgery"] is None


def test_a_format_that_cannot_hold_the_program_is_refused_before_the_search(command):
    Path("in.qasm").write_text(f"{PAIRS.read_text()}creg c[1]; measure q[0] -> c[0];")
    assert command("optimize", "in.qasm", "-o", "out.qc", "--effort", "max")[0] == 2


def test_a_remark_in_a_batch_names_its_file(command):
    Path("in.qasm").write_text(f"{HEAD}qreg q[1]; rz(0.7853982) q;")
    err = command("optimize", "in.qasm", PAIRS, "--strategy", "merge", "--jobs", 1)[2]
    assert (err.startswith("mcr-egraph: in.qasm: "), "--angle-tolerance" in err) == (True, True)
