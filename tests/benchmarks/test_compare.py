import csv
import os
import shlex
import shutil
import sys
import time

import pytest
from oracles import HEAD, PAIRS, ROOT
from qiskit import QuantumCircuit

from mcr_egraph import PBC, Comparison, InputError, compare
from mcr_egraph._benchmarks.plain import plain
from mcr_egraph._benchmarks.table import csv_text, read_rows
from mcr_egraph._formats.circuits import load

CIRCUITS = {"pairs": PBC.from_paulis([*PAIRS, "ZI", "IZ", "ZI"])}
PYTHON = shlex.quote(sys.executable)


def test_the_built_in_optimizers():
    rows = {row.optimizer: row for row in compare(CIRCUITS, original_t=1, jobs=2)}
    assert list(rows) == ["egraph", "saturate", "greedy", "merge", "pyzx", "pytket", "tzap", "qiskit"]
    assert {(row.status, row.equivalence, row.t_count_before) for row in rows.values()} == {("ok", "equivalent", 11)}
    assert [(rows[name].t_count, rows[name].reduction) for name in ("egraph", "merge")] == [(1, 1), (9, 0.2)]


def test_the_default_goes_by_that_name_too():
    rows = compare(CIRCUITS, ["default", "egraph"], jobs=1)
    assert [(row.optimizer, row.t_count) for row in rows] == [("default", 1), ("egraph", 1)]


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


ODD = f"""{HEAD}qreg m[2]; qreg a[1]; creg c[2];
h m[0]; t m[0]; cx m[0],a[0]; y m[1]; rz(pi/4+0.3) m[1]; h m[1]; swap m[0],m[1]; h a[0];
measure m[0] -> c[0]; t a[0]; barrier m,a; measure m[1] -> c[1];"""
VERSION_3 = 'OPENQASM 3; include "stdgates.inc"; qubit[2] b; qubit a; bit[2] c; t b[1]; cx b[1], a; c = measure b;'


def test_every_tool_reads_any_registers_version_and_final_measurements():
    sdk = QuantumCircuit(2)
    sdk.t(1)
    sdk.measure_all()
    rows = compare([ODD, VERSION_3, sdk], ["merge", "pyzx", "pytket", "tzap", "qiskit"], jobs=1)
    assert [(row.status, row.equivalence) for row in rows] == [("ok", "equivalent")] * 15


def test_the_plain_text_keeps_what_is_not_final():
    given = plain(load(f"{HEAD}qreg b[1]; qreg a[1]; creg c[1]; rz(1e-7) b; measure a -> c; reset a; measure b -> c;"))
    assert given == (f"{HEAD}qreg q[2];\ncreg c[1];\nrz(0.00000010) q[0];\nmeasure q[1] -> c[0];\nreset q[1];\n", False)


def test_a_tool_is_not_blamed_for_a_program_beyond_gates():
    program = f"{HEAD}qreg q[1]; creg c[1]; t q; measure q -> c; if(c==1) x q; t q;"
    assert [row.status for row in compare([program], ["merge", "tzap"], jobs=1)] == ["ok", "unsupported"]


def test_stored_rows_resume_unless_they_blamed_a_tool(tmp_path):
    shutil.copy(ROOT / "tests" / "stored" / "comparison-1-registers.csv", tmp_path / "rows.csv")
    circuits, ran = {"two": f"{HEAD}qreg b[1]; qreg a[1]; h b; t b; cx b, a;"}, []
    for _ in range(2):
        rows = compare(circuits, ["merge", "pytket"], csv=tmp_path / "rows.csv", jobs=1, progress=ran.append)
        assert ([row.optimizer for row in ran], [row.equivalence for row in rows]) == (["pytket"], ["equivalent"] * 2)
        version, stored = read_rows(tmp_path / "rows.csv")
        assert (version, csv_text(stored, 1)) == (1, csv_text(rows, 1))  # the file keeps its format and its columns


def test_no_name_is_a_formula_and_each_comes_back(tmp_path):
    names = ["=1+1.qasm", "+a", "-a", "@a", "\ta", " =a", "'=a", "'a", "a\rb", "a\nb", 'a,"b"', "caf\udce9", "é\xa0"]
    rows = [Comparison(name, name, "ok", reduction=-0.5, detail=name) for name in names]
    (tmp_path / "rows.csv").write_bytes(csv_text(rows).encode())
    with open(tmp_path / "rows.csv", encoding="utf-8", newline="") as file:
        cells = list(csv.DictReader(file))
    assert not any(row[key].lstrip()[0] in "=+-@" for row in cells for key in ("circuit", "optimizer", "detail"))
    assert (read_rows(tmp_path / "rows.csv")[1], {row["reduction"] for row in cells}) == (rows, {"-0.5"})


def test_the_table_goes_to_a_pipe_once(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    out = command("compare", ROOT / "examples" / "six.pbc", "--optimizer", "merge", "--csv", "-")[1]
    assert ([row["status"] for row in csv.DictReader(out.splitlines())], os.listdir()) == (["ok"], [])
