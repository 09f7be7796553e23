import csv
import os
import shlex
import sys
import time

import pytest
from oracles import PAIRS, ROOT

from mcr_egraph import PBC, InputError, compare

CIRCUITS = {"pairs": PBC.from_paulis([*PAIRS, "ZI", "IZ", "ZI"])}
PYTHON = shlex.quote(sys.executable)


def test_the_built_in_optimizers():
    rows = {row.optimizer: row for row in compare(CIRCUITS, original_t=1, jobs=2)}
    assert list(rows) == ["egraph", "greedy", "merge", "pyzx", "pytket", "tzap", "qiskit"]
    assert {(row.status, row.equivalence, row.t_count_before) for row in rows.values()} == {("ok", "equivalent", 11)}
    assert [(rows[name].t_count, rows[name].reduction) for name in ("egraph", "merge")] == [(1, 1), (9, 0.2)]


def test_callables_and_templates_and_how_they_fail():
    copy = f"{PYTHON} -c 'import shutil, sys; shutil.copy(*sys.argv[1:])'"
    optimizers = {
        "same": lambda text: text,
        "wrong": lambda text: text.replace("\nt ", "\ns "),
        "raises": lambda text: 1 / 0,
        "dies": lambda text: os._exit(9),
        "garbage": lambda text: "no circuit;",
        "qasm": copy + " {in} {out}",
        "qc": copy + " {in_qc} {out_qc}",
        "stdout": f"{PYTHON} -c 'import sys; print(open(sys.argv[1]).read())' {{in}}",
        "fails": f"{PYTHON} -c 'exit(4)' {{in}}",
    }
    rows = compare(CIRCUITS, optimizers, jobs=1)
    assert [row.equivalence or row.status for row in rows] == (
        ["equivalent", "different"] + ["crash"] * 3 + ["equivalent"] * 3 + ["crash"]
    )
    assert ["ZeroDivisionError" in rows[2].detail, "status 9" in rows[3].detail, "status 4" in rows[8].detail] == [
        True
    ] * 3
    assert compare(CIRCUITS, [lambda text: time.sleep(600)], timeout=0.3)[0].status == "timeout"


def test_a_stopped_run_resumes(tmp_path):
    log, table = tmp_path / "calls", tmp_path / "rows.csv"
    circuits = {str(n): PBC.from_paulis(["Z"] * n) for n in (1, 2, 3)}

    def counted(text):
        with open(log, "a") as file:
            file.write(".")
        return text

    def stop(row):
        if row.circuit == "2":
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        compare(circuits, [counted], csv=table, jobs=1, progress=stop)
    table.write_text(table.read_text() + "3,counted,o")  # as a kill would leave it
    rows = compare(circuits, [counted], csv=table, jobs=1)
    assert (log.read_text(), [row.t_count for row in rows]) == ("...", [1, 2, 3])
    assert rows == compare(circuits, [counted], csv=table, jobs=1)
    assert compare({"1": PBC.from_paulis(["Z"] * 4)}, [counted], csv=table)[0].t_count == 4  # no stale row


def test_a_stored_table_of_format_1_is_kept_whole(tmp_path):
    stored = (ROOT / "tests" / "stored" / "comparison-1.csv").read_text()
    (tmp_path / "rows.csv").write_text(stored)
    compare(CIRCUITS, "merge", csv=tmp_path / "rows.csv")
    assert (tmp_path / "rows.csv").read_text().startswith(stored)


def test_another_csv_file_is_left_alone(tmp_path):
    (tmp_path / "mine.csv").write_text("a,b\n1,2\n")
    with pytest.raises(InputError, match="left alone"):
        compare(CIRCUITS, "merge", csv=tmp_path / "mine.csv")
    assert (tmp_path / "mine.csv").read_text() == "a,b\n1,2\n"


def test_the_command_on_a_family_and_a_bad_file(command, tmp_path):
    (tmp_path / "bad.qasm").write_text("qreg q[1]; tt q;")
    status, out, _ = command(
        "compare",
        tmp_path,
        "--family",
        "noswap",
        "--sizes",
        2,
        "--optimizer",
        "merge,egraph",
        "--csv",
        tmp_path / "rows.csv",
        "--jobs",
        1,
    )
    rows = list(csv.DictReader((tmp_path / "rows.csv").read_text().splitlines()))
    assert [(row["status"], row["reduction"]) for row in rows] == [("bad input", "")] * 2 + [
        ("ok", "0.0"),
        ("ok", "1.0"),
    ]
    assert (status, out.count("equivalent"), out.count("unknown gate")) == (2, 2, 2)
