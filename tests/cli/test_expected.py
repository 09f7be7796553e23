"""Every row of the tables of expected results beside the shared files, through the command."""

import csv
import json
import re

import pytest
from oracles import SHARED, needs_shared

pytestmark = needs_shared


def expected():
    for folder in SHARED / "inputs", SHARED / "faults":
        lines = (folder / "expected.tsv").read_text(encoding="utf-8").splitlines() if folder.is_dir() else []
        for row in csv.DictReader(lines, delimiter="\t"):
            yield pytest.param(folder / row["file"], row["result"], row["also"] or "", id=row["file"])


@pytest.mark.parametrize(("file", "result", "also"), list(expected()))
def test_a_row(command, tmp_path, file, result, also):
    out, steps = tmp_path / "out.qasm", tmp_path / "steps"
    status, text, err = command("optimize", file, "-o", out, "--certificate", steps, "--json", "--jobs", 1)
    if result == "error" or (status and "or a refusal" in also):
        assert (status, out.exists(), f"{file}: line " in err) == (2, False, True), err
        assert all(line in err for line in re.findall(r"line \d+", also))
        return
    assert status == 0, err
    figures, wanted = json.loads(text), int(result.removeprefix("T="))
    assert figures["t_count"] <= wanted if "at most" in also else figures["t_count"] == wanted
    assert not ("no other rotation" in also and figures["rotation_count"])
    assert command("verify", file, out, "--certificate", steps)[0] == 0
    if "--angle-tolerance" in also:
        wanted, tolerance = re.search(r"T=(\d+) with --angle-tolerance (\S+)", also).groups()
        options = "--certificate", steps, "--angle-tolerance", tolerance
        assert "nearly" in err
        assert json.loads(command("optimize", file, "-o", out, "--json", *options)[1])["t_count"] == int(wanted)
        assert command("verify", file, out, *options)[0] == 0
