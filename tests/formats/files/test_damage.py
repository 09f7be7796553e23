"""A damaged file gives an error with its line, or a circuit that can be written. Never another exception."""

import random
import re

import pytest
from oracles import ROOT

from mcr_egraph import InputError
from mcr_egraph._formats.circuits import load, text_for

SAMPLES = {
    "pbc": (ROOT / "tests" / "stored" / "program-2.pbc").read_text(),
    "tfc": """.v a,b,c,d,e\n.i a,b,c\n.c 0,1\nBEGIN\nt4 a,b',c,d\nf3 a,b,c\nT1 e\np3 a,b,c\nV+ a,e
Z a b c' d\nRz(pi/2^3) a\nEND\n""",
    "real": """.version 2.0\n.numvars 4\n.variables a b c d\n.constants --01\n.define g x y\nt2 x y\nv y x\n.enddefine
.module m\n.variables u\n.begin\nh1 u\n.end\n.begin\nt3 a -b c\nf3 a b c\ng a b c\nm d\nq2:-4 a b\npi a b c\n.end\n""",
    "quipper": """Inputs: 0:Qbit, 1:Qbit, 2:Qbit\nQInit1(3)\nQGate["not"](2) with controls=[+0,-1] with nocontrol
QRot["R(2pi/%)",8.0]*(0)\nQRot["exp(-i%Z)",0.25](1)\nGPhase() with t=1.0 with controls=[+1]
Subroutine(x2)*["f", shape "([Q,Q],())"] (2,1) -> (2,1) with controls=[+3]\nQTerm1(3)\nOutputs: 0:Qbit, 1:Qbit, 2:Qbit
Subroutine: "f"\nShape: "([Q,Q],())"\nControllable: yes\nInputs: 0:Qbit, 1:Qbit\nQInit0(2)\nQGate["W"](0,2)
QGate["W"](0,2)\nQTerm0(2)\nOutputs: 0:Qbit, 1:Qbit\n""",
}
ODD = [*"()[],\n -+*'\"#.:=0²٣\x0c", "", "9" * 25, "9" * 5000, "1e400", "1e-320", "nan"]


def damaged(text, count):
    chance, tokens = random.Random(len(text)), re.findall(r"\w+|.", text, re.DOTALL)
    for _ in range(count):
        changed = list(tokens) if chance.random() < 0.8 else text.splitlines(keepends=True)
        pool = list(changed)
        for _ in range(chance.choice((1, 1, 2, 3))):
            at = chance.randrange(len(changed))
            changed[at : at + chance.randint(0, 2)] = [chance.choice(chance.choice((pool, ODD)))]
        yield "".join(changed) + "\n"


@pytest.mark.parametrize("name", SAMPLES)
def test_damaged_files(name, count=400):
    read = 0
    for text in damaged(SAMPLES[name], count):
        try:
            program = load(text)
        except InputError as error:
            assert re.match(r"<text>: line \d+: .{1,200}$", str(error)), text
        else:
            assert len(load(text_for(program, "")).qubits) == len(program.qubits)
            read += 1
    assert 0 < read < count
