import json
import os
import shutil
import signal
import subprocess
import sys

import pytest
from oracles import HEAD, ROOT, same_circuit, t_gates

from mcr_egraph import kicked_xy, verify

PAIRS, TOFFOLI = ROOT / "examples" / "mcr_pairs.qasm", ROOT / "examples" / "toffoli4.qc"
PROGRAM = [sys.executable, "-m", "mcr_egraph"]


def test_optimize_then_verify(command, tmp_path):
    out, certificate = tmp_path / "out.qasm", tmp_path / "steps"
    status, text, _ = command("optimize", PAIRS, "-o", out, "--certificate", certificate, "--stats")
    assert status == 0
    assert all(word in text for word in ("T-count", "T-depth", "two-qubit gates", "optimal", "standard-mcr", "e nodes"))
    assert same_circuit(PAIRS.read_text(), out.read_text())
    assert command("verify", PAIRS, out, "--certificate", certificate)[:2] == (0, "equivalent: the certificate holds\n")
    certificate.write_text("mcr-egraph certificate 1\nstretch\nend\n")
    assert command("verify", PAIRS, out, "--certificate", certificate)[0] == 3
    out.write_text(out.read_text() + "x q[0];")
    assert command("verify", PAIRS, out)[0] == 1


def test_the_same_seed_gives_the_same_bytes_through_a_pipe():
    runs = [
        subprocess.run(
            [*PROGRAM, "optimize", "-", "--json"],
            input=TOFFOLI.read_bytes(),
            capture_output=True,
            check=True,
            env=os.environ | {"PYTHONHASHSEED": hashes},
        )
        for hashes in "12"
    ]
    assert runs[0].stdout == runs[1].stdout
    assert runs[0].stdout.startswith(b".v a b c d u v t")
    assert json.loads(runs[0].stderr)["t_count"] == 24


def test_one_bad_file_does_not_stop_a_folder(command, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "in")
    (tmp_path / "in" / "bad.qasm").write_text(f"{HEAD}qreg q[1];\ntt q[0];")
    status, out, err = command("optimize", tmp_path / "in", "-o", tmp_path / "out", "--strategy", "merge", "--json")
    assert status == 2
    assert "bad.qasm: line 4: unknown gate 'tt'" in err
    assert sum("error" in json.loads(line) for line in out.splitlines()) == 1
    written = list((tmp_path / "out").iterdir())
    assert {path.suffix for path in written} == {".qasm", ".qc", ".pbc"}
    assert all(verify(ROOT / "examples" / path.name, path) for path in written)


def test_nothing_is_written_over_by_mistake(command, tmp_path):
    mine = tmp_path / "mine.qasm"
    mine.write_text(f"{HEAD}qreg q[1];rz(0.3) q[0];")
    kept = tmp_path / "kept.qc"
    kept.write_text("precious")
    for arguments in (
        [mine, "-o", kept],  # which cannot hold the angle
        [mine, "--certificate", mine],
        [mine, "-o", tmp_path / "no" / "folder.qasm"],
        [PAIRS, PAIRS, "-o", tmp_path],
        [tmp_path / "missing.qasm", "-o", kept],
    ):
        status, _, err = command("optimize", *arguments)
        assert (status, err[:18]) == (2, "mcr-egraph: error:")
    assert (kept.read_text(), sorted(tmp_path.iterdir())) == ("precious", [kept, mine])
    assert command("optimize", mine, "-o", mine)[0] == 0


def test_a_failed_write_leaves_the_old_file(command, tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    (tmp_path / "out.qasm").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    assert "No space left" in command("optimize", PAIRS, "-o", tmp_path / "out.qasm")[2]
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("out.qasm", "old")]


def test_unoptimize(command, tmp_path):
    status, out, _ = command("unoptimize", "--qubits", 2, "--no-swap")
    assert (status, t_gates(out)) == (0, 33)
    assert command("unoptimize", TOFFOLI, "--rounds", 2, "-o", tmp_path / "more.qc")[0] == 0
    assert verify(TOFFOLI, tmp_path / "more.qc")
    assert command("unoptimize", "--qubits", 1)[0] == 2


def test_rules_list(command):
    out = command("rules", "list", "--without", "endpoint", "--rules", ROOT / "examples" / "six.egg")[1]
    assert [line.split()[0] for line in out.splitlines()[1:]] == [
        *("commute", "majority", "merge", "cancel", "padding-after", "padding-before", "spider-nest", "spider-nest"),
        *("standard-mcr-minus", "standard-mcr-plus", "six"),
    ]


def test_help_imports_nothing_heavy():
    done = subprocess.run([sys.executable, "-X", "importtime", *PROGRAM[1:], "--help"], capture_output=True, text=True)
    assert "optimize" in done.stdout
    assert not any(name in done.stderr for name in ("numpy", "egglog", "stim", "cloudpickle"))


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_shows_progress_and_ctrl_c_writes_the_best_so_far(tmp_path):
    kicked_xy((3, 3)).write(tmp_path / "in.pbc")
    screen, terminal = os.openpty()
    arguments = ["optimize", tmp_path / "in.pbc", "-o", tmp_path / "out.pbc", "--effort", "high", "--json"]
    with subprocess.Popen(
        [*PROGRAM, *arguments], stdout=subprocess.PIPE, stderr=terminal, start_new_session=True
    ) as run:
        os.close(terminal)
        shown = b""
        while b" 240 rotations left" not in shown:
            shown += os.read(screen, 1000)
        os.killpg(run.pid, signal.SIGINT)
        figures = json.loads(run.communicate()[0])
    os.close(screen)
    assert (run.returncode, figures["statistics"]["stopped"]) == (0, "interrupt")
    assert figures["t_count"] <= 240
    assert verify(tmp_path / "in.pbc", tmp_path / "out.pbc")
