import json
import runpy
from fractions import Fraction

import cirq
import pytest
import pytket
import pyzx
from oracles import ROOT
from qiskit import qpy

from mcr_egraph import verify

FOLDER, FOLDER_2 = (ROOT / "tests" / "stored" / f"certificates-{number}" / "sdks" for number in (1, 2))


def stored_output(name, folder=FOLDER):
    (path,) = folder.glob(f"{name}.out.*")
    if path.suffix == ".qpy":
        with path.open("rb") as file:
            return qpy.load(file)[0]
    text = path.read_text()
    if path.suffix == ".cirq":
        return cirq.read_json(json_text=text)
    if path.suffix == ".gates":  # PyZX can write no FSim
        circuit = pyzx.Circuit(4)
        for kind, *arguments in map(str.split, text.splitlines()):
            circuit.add_gate(kind, *(Fraction(word) if "/" in word else int(word) for word in arguments))
        return circuit
    return pytket.Circuit.from_dict(json.loads(text)) if path.suffix == ".json" else pyzx.Circuit.from_qasm(text)


@pytest.mark.parametrize("name", sorted(path.stem for path in FOLDER.glob("*.cert")))
def test_a_certificate_of_format_1_still_holds(name):
    original = runpy.run_path(str(FOLDER / "circuits.py"))[name]()
    verdict = verify(original, stored_output(name), certificate=FOLDER / f"{name}.cert")
    assert (verdict.status, verdict.reason) == ("equivalent", "the certificate holds")


@pytest.mark.parametrize("name", sorted(path.stem for path in FOLDER_2.glob("*.cert")))
def test_a_certificate_of_format_2_still_holds(name):
    original = runpy.run_path(str(FOLDER_2 / "circuits.py"))[name]()
    verdict = verify(original, stored_output(name, FOLDER_2), certificate=FOLDER_2 / f"{name}.cert")
    assert (verdict.status, verdict.reason) == ("equivalent", "the certificate holds")


def test_it_does_not_hold_for_another_body():
    original, changed = runpy.run_path(str(FOLDER / "circuits.py"))["qiskit_program"](), stored_output("qiskit_program")
    place, old = next((place, item) for place, item in enumerate(changed.data) if item.name == "if_else")
    body = old.operation.blocks[0].copy_empty_like()
    body.x(0)
    changed.data[place] = old.replace(operation=old.operation.replace_blocks([body]))
    assert not verify(original, changed, certificate=FOLDER / "qiskit_program.cert")
