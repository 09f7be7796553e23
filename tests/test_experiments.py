import ast
import csv
import re
import subprocess
import sys

import pytest
from oracles import HEAD, ROOT, SHARED, as_qiskit, needs_shared

from mcr_egraph import PBC, check_rules, optimize


def run(script, *arguments):
    command = [sys.executable, ROOT / "experiments" / script, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def rows(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def test_a_table_of_the_paper(tmp_path):
    run("paper_table.py", "II", "--quick", "--peer-samples", 0, "--out", tmp_path)
    table = rows(tmp_path / "table_II.csv")
    assert [(row["merge"], row["egraph-low"], row["egraph"]) for row in table] == [
        (t, "1", "1") for t in ("33", "73", "129")
    ]
    assert (tmp_path / "table_II.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("name", ["ablation", "discover", "learning", "paper_table", "passes", "saturation", "windows"])
def test_the_experiments_on_rules_use_only_public_names(name):
    nodes = list(ast.walk(ast.parse((ROOT / "experiments" / f"{name}.py").read_text(encoding="utf-8"))))
    imported = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    imported += [node.name for node in nodes if isinstance(node, ast.alias)]
    used = [node.attr for node in nodes if isinstance(node, ast.Attribute)]
    assert "mcr_egraph" in imported
    assert not [word for word in imported + used if re.search(r"(^|\.)_[a-z]", word)]


def test_the_ablation(tmp_path):
    rule = ROOT / "examples" / "six.egg"
    run("ablation.py", rule.with_suffix(".pbc"), "--rules", rule, "--without", "six", "--seeds", 1, "--out", tmp_path)
    assert [row["total T"] for row in rows(tmp_path / "ablation.csv")] == ["4.0", "8.0"]


def test_discovery_finds_mcr_when_it_is_missing(tmp_path):
    assert ":name" not in run("discover.py", "--two", 4, "--three", 2)
    (tmp_path / "found.egg").write_text(run("discover.py", "--two", 4, "--three", 2, "--without", "mcr"))
    assert all(check.ok for check in check_rules(tmp_path / "found.egg"))
    pairs = PBC.from_paulis(["XX", "YY", "XY", "YX"] * 2)
    assert optimize(pairs, rules=tmp_path / "found.egg", without="mcr").t_count == 0


@needs_shared
def test_the_arithmetic_table(tmp_path):
    options = "mod5_4", "--circuits", SHARED, "--out", tmp_path
    run("arithmetic.py", *options, "--columns", "merge")
    assert "mod5_4 merge" not in run("arithmetic.py", *options, "--confirm", "--columns", "merge", "default")
    (row,) = rows(tmp_path / "arithmetic.csv")
    assert (row["best known"], row["merge"], row["default"], row["confirmed by"]) == ("7", "8", "7", "phase polynomial")


def test_the_passes_table(tmp_path):
    run("passes.py", "--circuits", ROOT / "examples", "mcr_pairs", "--out", tmp_path)
    assert {row["pass"]: row["T saved alone"] for row in rows(tmp_path / "passes.csv")}["walk"] == "8"


def test_max_effort_on_any_folder(tmp_path):
    run("max_effort.py", "--circuits", ROOT / "examples", "mcr_pairs", "--seconds", 5, "--out", tmp_path)
    (row,) = rows(tmp_path / "max_effort.csv")
    assert (row["5 s"], row["confirmed by"]) == ("0", "state vector")


@pytest.mark.parametrize("method", ["phase polynomial", "state vector", "QCEC", "sparse state vector"])
def test_each_confirmation_sees_a_phase(method, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "experiments")
    from confirm import METHODS

    text = f"{HEAD}qreg q[5];ccx q[0],q[1],q[2];ccx q[0],q[3],q[2];ccx q[1],q[3],q[4];"
    before, after = as_qiskit(text), as_qiskit(optimize(text).circuit)
    assert METHODS[method](before, after)
    after.cz(0, 3)
    assert METHODS[method](before, after) == False  # noqa: E712, as None means undecided


def test_depth_against_count(tmp_path):
    options = "mcr_pairs", "--circuits", ROOT / "examples", "--out", tmp_path, "--jobs", 1
    run("depth.py", *options, "--columns", "merge", "t-depth")
    (row,) = rows(tmp_path / "depth.csv")
    assert (row["input"], row["t-depth"]) == ("8 / 8 / 4", "0 / 0 / 0")
    assert (tmp_path / "depth.png").read_bytes().startswith(b"\x89PNG")
