import io
import json
import os
import shutil
import subprocess
import sys
import threading

import pytest
from oracles import ROOT

from mcr_egraph import InputError, optimize, verify
from mcr_egraph._files import write_atomically

PAIRS = ROOT / "examples" / "mcr_pairs.qasm"
MERGE = "--strategy", "merge"
posix = pytest.mark.skipif(sys.platform != "linux", reason="needs the descriptors and file names of Linux")


def process(*arguments, before=None, environment=(), **streams):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    line = [sys.executable, "-m", "mcr_egraph", *arguments]
    return subprocess.run(line, preexec_fn=before, env=os.environ | dict(environment), **streams)


@posix
@pytest.mark.parametrize("unbuffered", ["1", ""])
@pytest.mark.parametrize("options", [["-o", "-"], ["--json"]])
def test_a_short_write_is_an_error(tmp_path, unbuffered, options):
    import resource

    with open(tmp_path / "out", "wb") as file:
        done = process(
            *("optimize", PAIRS, *MERGE, *options),
            before=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (50, 50)),
            environment={"PYTHONUNBUFFERED": unbuffered, "PYTHONDONTWRITEBYTECODE": "1"},
            stdout=file,
        )
    assert (done.returncode, done.stderr.count(b"\n"), b"File too large" in done.stderr) == (2, 1, True)


@posix
def test_a_pipe_that_does_not_block_gets_everything(monkeypatch):
    (source, sink), got, data = os.pipe(), [], b"0123456789" * 100_000
    os.set_blocking(sink, False)
    with open(source, "rb") as incoming:
        reader = threading.Thread(target=lambda: got.append(incoming.read()))
        reader.start()
        with io.TextIOWrapper(io.FileIO(sink, "w")) as stream, monkeypatch.context() as patch:
            patch.setattr(sys, "stdout", stream)
            write_atomically("-", data)
        reader.join()
    assert got == [data]


@posix
def test_closed_streams(tmp_path):
    def without(descriptor, *arguments):
        return process("optimize", *arguments, *MERGE, before=lambda: os.close(descriptor))

    for done in without(0, "-"), without(1, PAIRS, "-o", "-"):
        assert (done.returncode, done.stderr.count(b"\n"), b"is closed" in done.stderr) == (2, 1, True)
    done = without(1, PAIRS, "-o", tmp_path / "out.qasm")
    assert (done.returncode, done.stderr, verify(PAIRS, tmp_path / "out.qasm").status) == (0, b"", "equivalent")
    done = without(2, PAIRS, "-o", "-")
    assert (done.returncode, done.stdout) == (0, (tmp_path / "out.qasm").read_bytes())


@posix
def test_a_name_in_latin_1(command, tmp_path):
    name = shutil.copy(PAIRS, tmp_path / os.fsdecode(b"caf\xe9.qasm"))
    assert "caf\\xe9.qasm" in command("optimize", name, *MERGE)[1]
    assert json.loads(command("optimize", name, *MERGE, "--json")[1])["input"] == str(name)
    tables = []
    for _ in range(2):
        assert command("compare", name, "--optimizer", "merge", "--csv", tmp_path / "rows.csv")[0] == 0
        tables.append((tmp_path / "rows.csv").read_text(encoding="utf-8"))
    assert tables[0] == tables[1]


def test_a_final_slash_means_a_folder(command, tmp_path):
    new = f"{tmp_path}/new/"
    assert command("draw", "layers", PAIRS, "-o", new)[0] == command("unoptimize", PAIRS, "-o", new)[0] == 2
    assert command("optimize", "-", "-o", new)[0] == command("optimize", PAIRS, "-o", "")[0] == 2
    with pytest.raises(InputError, match="names a folder"):
        optimize(PAIRS, strategy="merge").write(new)
    assert not os.listdir(tmp_path)
    assert command("optimize", PAIRS, *MERGE, "-o", new, "--certificate", f"{tmp_path}/steps/")[0] == 0
    assert verify(PAIRS, new + PAIRS.name, certificate=tmp_path / "steps" / f"{PAIRS.name}.cert")


def test_no_command_writes_over_what_it_reads(command, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(ROOT / "examples", tmp_path / "examples"))
    os.symlink("six.pbc", "link.svg")
    before = {name: (tmp_path / "examples" / name).read_bytes() for name in os.listdir()}
    for line in (
        "draw layers six.pbc -o ./six.pbc",
        "draw layers six.pbc -o link.svg",
        "draw egraph six.pbc --rules six.egg -o six.egg",
        "optimize six.pbc --rules six.egg -o six.egg",
        "optimize six.pbc --rules six.egg --certificate ../examples/six.egg",
        "optimize six.pbc -o six.pbc --certificate link.svg",
        "compare six.pbc --optimizer merge --csv six.pbc",
    ):
        status, _, err = command(*line.split())
        assert (status, "would be written over" in err) == (2, True), line
    assert before == {name: (tmp_path / "examples" / name).read_bytes() for name in os.listdir()}


def test_a_circuit_and_its_certificate_are_replaced_together(command, tmp_path, monkeypatch):
    room = [1]

    def fill(descriptor):
        if not room:
            raise OSError(28, "No space left on device")
        room.pop()

    monkeypatch.setattr(os, "fsync", fill)
    assert command("optimize", PAIRS, *MERGE, "-o", tmp_path / "out", "--certificate", tmp_path / "steps")[0] == 2
    assert (room, os.listdir(tmp_path)) == ([], [])


def test_a_format_without_t_gates_is_only_read(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    os.mkdir("in")
    (tmp_path / "in" / "x.tfc").write_text(".v a,b,c\nBEGIN\nt3 a,b,c\nEND\n")
    for line in "optimize in/x.tfc -o y.tfc", "optimize in/x.tfc --format qc -o y.real", "unoptimize -n 2 -o y.tfc":
        assert "cannot hold T gates" in command(*line.split())[2]
    assert (command("optimize", "in", *MERGE, "-o", "one")[0], os.listdir("one")) == (0, ["x.qasm"])
    shutil.copy(PAIRS, "in/x.qasm")
    assert command("optimize", "in", *MERGE, "-o", "two", "--jobs", 1)[0] == 0
    assert verify("in/x.tfc", "two/x.tfc.qasm")
    assert verify(PAIRS, "two/x.qasm")
