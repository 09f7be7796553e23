import json
import runpy

import pennylane as qml
import pytest
from oracles import ROOT

from mcr_egraph import verify

FOLDER = ROOT / "tests" / "stored" / "certificates-2" / "pennylane"


def operation(name, values, wires):
    gate = getattr(qml, name.removeprefix("Adjoint(").removesuffix(")"))(*values, wires=wires)
    return qml.adjoint(gate) if name.startswith("Adjoint") else gate


@pytest.mark.parametrize("name", sorted(path.stem for path in FOLDER.glob("*.cert")))
def test_a_certificate_of_format_2_still_holds(name):
    original = runpy.run_path(str(FOLDER / "circuits.py"))[name]()
    stored = json.loads((FOLDER / f"{name}.out.json").read_text())
    output = original.copy(ops=[original[item] if isinstance(item, int) else operation(*item) for item in stored])
    verdict = verify(original, output, certificate=FOLDER / f"{name}.cert")
    assert (verdict.status, verdict.reason) == ("equivalent", "the certificate holds")
