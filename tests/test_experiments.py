import csv
import subprocess
import sys

from oracles import ROOT, needs_shared

from mcr_egraph import PBC, check_rules, optimize


def run(script, *arguments):
    command = [sys.executable, ROOT / "experiments" / script, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def rows(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def test_a_table_of_the_paper(tmp_path):
    run("paper_table.py", "II", "--quick", "--peer-samples", 0, "--out", tmp_path)
    table = rows(tmp_path / "table_II.csv")
    assert [(row["merge"], row["egraph"]) for row in table] == [("33", "1"), ("73", "1"), ("129", "1")]
    assert (tmp_path / "table_II.png").read_bytes().startswith(b"\x89PNG")


def test_the_ablation(tmp_path):
    rule = ROOT / "examples" / "six.egg"
    run("ablation.py", rule.with_suffix(".pbc"), "--rules", rule, "--without", "six", "--seeds", 1, "--out", tmp_path)
    assert [row["total T"] for row in rows(tmp_path / "ablation.csv")] == ["4.0", "8.0"]


def test_discovery_finds_mcr_when_it_is_missing(tmp_path):
    assert "rewrite" not in run("discover", "--two", 4, "--three", 2)
    (tmp_path / "found.egg").write_text(run("discover", "--two", 4, "--three", 2, "--without", "mcr"))
    assert all(check.ok for check in check_rules(tmp_path / "found.egg"))
    pairs = PBC.from_paulis(["XX", "YY", "XY", "YX"] * 2)
    assert optimize(pairs, rules=tmp_path / "found.egg", without="mcr").t_count == 0


@needs_shared
def test_the_arithmetic_table(tmp_path):
    run("arithmetic.py", "mod5_4", "--ablation-seconds", 0, "--out", tmp_path)
    (row,) = rows(tmp_path / "arithmetic.csv")
    assert (row["merge"], row["high"], row["confirmed by"]) == ("8", "7", "state vector")
