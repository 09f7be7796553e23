"""A dependency may drop a private name in any release. Each that the package uses has a test that then fails."""

import ast
import re

from oracles import ROOT
from qiskit.circuit import Gate, QuantumCircuit

GUARDS = {  # each name, and the file of its test
    "_client": "api/test_dask.py",
    "_initialize_qubits": "formats/sdks/test_pyzx_programs.py",
    "_postselect_qubits": "formats/sdks/test_pyzx_programs.py",
    **dict.fromkeys(("_append", "_define", "_definition", "_label"), "test_private_names.py"),
}
PUBLIC = {"_replace", "_fields", "_asdict", "_make"}  # of named tuples


def foreign_private_names():
    """Those that are taken from an object or a library, and that no module of the package defines."""
    used, own = set(), set()
    for path in (ROOT / "mcr_egraph").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            match node:
                case ast.FunctionDef(name) | ast.ClassDef(name) | ast.Name(name, ast.Store()):
                    own.add(name)
                case ast.Attribute(ast.Name("self"), name):
                    own.add(name)
                case ast.Attribute(_, name) | ast.Call(ast.Name("getattr" | "hasattr"), [_, ast.Constant(name), *_]):
                    used.add(name)
                case ast.ImportFrom(module, names) if "mcr_egraph" not in module:
                    used.update(module.split("."), (alias.name for alias in names))
    return {name for name in used - own - PUBLIC if re.fullmatch(r"_[a-zA-Z]\w*[^_]", name)}


def test_each_private_name_has_a_test():
    assert "_client" in (found := foreign_private_names())
    assert found <= GUARDS.keys()
    assert all(name in (ROOT / "tests" / file).read_text(encoding="utf-8") for name, file in GUARDS.items())


def test_those_of_qiskit():
    gate = Gate("own", 1, [], label="text")
    gate.definition = definition = QuantumCircuit(1)
    assert vars(gate)["_label"] == "text"
    assert vars(gate)["_definition"] is definition
    assert callable(Gate._define)
    assert callable(QuantumCircuit._append)
