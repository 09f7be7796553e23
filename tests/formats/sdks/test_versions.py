import importlib
import tomllib

import cirq
import pennylane
import pytest
import pytket
import pyzx
import qiskit
from oracles import ROOT

from mcr_egraph import InputError, optimize
from mcr_egraph._formats.sdks.versions import LOWEST

CIRCUITS = {
    "qiskit": lambda: qiskit.QuantumCircuit(1),
    "pytket": lambda: pytket.Circuit(1),
    "pyzx": lambda: pyzx.Circuit(1),
    "cirq": lambda: cirq.Circuit(cirq.H(cirq.LineQubit(0))),
    "pennylane": lambda: pennylane.tape.QuantumScript([pennylane.H(0)]),
}


@pytest.mark.parametrize("package", LOWEST)
def test_an_sdk_below_the_bound_of_its_extra_is_refused(package, monkeypatch):
    extras = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["optional-dependencies"]
    (lowest,) = {
        item.partition(">=")[2]
        for extra in extras.values()
        for item in extra
        if item.startswith(package) and ">=" in item
    }
    major, minor = map(int, lowest.split(".")[:2])
    module, circuit = importlib.import_module(package), CIRCUITS[package]()
    for version in f"{lowest}.0", f"{major}.{minor + 90}.0.dev1":
        monkeypatch.setattr(module, "__version__", version)
        assert optimize(circuit, strategy="merge").t_count == 0
    monkeypatch.setattr(module, "__version__", old := f"{major}.{minor - 1}.9")
    with pytest.raises(InputError, match=f"{package} {old} is too old: {lowest} or later"):
        optimize(circuit)
