import json
import runpy

import pytest
import pytket
import pyzx
from oracles import ROOT
from qiskit import qpy

from mcr_egraph import verify

FOLDER = ROOT / "tests" / "stored" / "certificates-1" / "sdks"


def stored_output(name):
    (path,) = FOLDER.glob(f"{name}.out.*")
    if path.suffix == ".qpy":
        with path.open("rb") as file:
            return qpy.load(file)[0]
    text = path.read_text()
    return pytket.Circuit.from_dict(json.loads(text)) if path.suffix == ".json" else pyzx.Circuit.from_qasm(text)


@pytest.mark.parametrize("name", sorted(path.stem for path in FOLDER.glob("*.cert")))
def test_a_certificate_of_format_1_still_holds(name):
    original = runpy.run_path(str(FOLDER / "circuits.py"))[name]()
    verdict = verify(original, stored_output(name), certificate=FOLDER / f"{name}.cert")
    assert (verdict.status, verdict.reason) == ("equivalent", "the certificate holds")


def test_it_does_not_hold_for_another_body():
    original, changed = runpy.run_path(str(FOLDER / "circuits.py"))["qiskit_program"](), stored_output("qiskit_program")
    place, old = next((place, item) for place, item in enumerate(changed.data) if item.name == "if_else")
    body = old.operation.blocks[0].copy_empty_like()
    body.x(0)
    changed.data[place] = old.replace(operation=old.operation.replace_blocks([body]))
    assert not verify(original, changed, certificate=FOLDER / "qiskit_program.cert")
