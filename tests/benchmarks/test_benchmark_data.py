"""Figures on the benchmark data, where that lies beside the checkout."""

import csv
import json

import pytest
from oracles import SHARED, as_qiskit, needs_shared, same_circuit

from mcr_egraph import PBC, InputError, optimize, verify

pytestmark = needs_shared
ARITHMETIC = SHARED / "circuits" / "arithmetic"


def rows(name):
    path = SHARED / name
    return list(csv.DictReader(path.read_text().splitlines(), delimiter="\t")) if path.exists() else []


def test_every_unoptimized_circuit_comes_back_to_one_t():
    instances = json.loads((SHARED / "circuits" / "unoptimized" / "instances.json").read_text())
    assert {optimize(PBC.from_paulis(paulis)).t_count for paulis in instances.values()} == {1}


@pytest.mark.parametrize("row", rows("peers.tsv"), ids=lambda row: row["circuit"])
def test_merging_matches_tzap_without_more_two_qubit_gates(row):
    for suffix in "qasm", "qc":
        result = optimize(ARITHMETIC / f"{row['circuit']}.{suffix}", strategy="merge")
        assert result.t_count <= int(row["tzap_t"])
        assert result.two_qubit_count <= result.two_qubit_count_before
        assert suffix == "qc" or result.t_count_before == int(row["input_t"])


@pytest.mark.parametrize("row", [row for row in rows("peers.tsv") if row["mcr_walk_t"]], ids=lambda row: row["circuit"])
def test_the_default_matches_the_mcr_walk(row):
    source = ARITHMETIC / f"{row['circuit']}.qasm"
    result = optimize(source)
    assert result.t_count <= int(row["mcr_walk_t"])
    assert verify(source, result.circuit, certificate=result.certificate)
    assert int(row["qubits"]) > 17 or same_circuit(source.read_text(), result.circuit)


@pytest.mark.parametrize("name", ["cycle_17_3.qasm", "cycle_17_3.qc", "mod_adder_1048576.qasm", "mod_adder_1048576.qc"])
def test_the_invalid_benchmarks_are_refused(name):
    with pytest.raises(InputError, match=r"line \d+: qubit .* is repeated"):
        optimize(ARITHMETIC / name)


@pytest.mark.parametrize("row", rows("inputs/expected.tsv"), ids=lambda row: row["file"])
def test_files_that_broke_other_tools(row):
    source = SHARED / "inputs" / row["file"]
    if row["result"] == "error":
        with pytest.raises(InputError, match="line 4"):
            optimize(source)
        return
    result, text = optimize(source), source.read_text()
    assert f"T={result.t_count}" == row["result"]
    if text.startswith("OPENQASM 2") and "measure" not in text:
        assert same_circuit(text, result.circuit)
        assert as_qiskit(text).qregs == as_qiskit(result.circuit).qregs
