"""Damaged files give a clear error or the right reading: never another exception, and never a misread."""

import random
import re
from contextlib import suppress

import pytest
from oracles import HEAD, ROOT, as_qiskit, matrix, random_qasm, same_matrix
from qiskit.exceptions import QiskitError

from mcr_egraph import PBC, InputError, verify
from mcr_egraph._egraph.plans import plans_for
from mcr_egraph._egraph.saturate import saturate
from mcr_egraph._egraph.syntax import parse_rules
from mcr_egraph._formats import builder
from mcr_egraph._formats.circuits import as_text, load
from mcr_egraph._formats.qasm import quick
from mcr_egraph._formats.scanner import GateBuffer
from mcr_egraph._pbc.lemma import Rotor
from mcr_egraph._pbc.pauli import Pauli

STORED = ROOT / "tests" / "stored"
QASM = f"{HEAD}gate g(a) u,v {{ rz(a/2) u; cx u,v; }}\n" + random_qasm(0, 3, 12, angles=("pi/8",))[len(HEAD) :]
QASM += "g(-pi*0.5) q[0],q[2]; // note\nh q;\nh q[1];\nh q[1];\ncx q[0],q[1];\ncx q[0],q[1];\nry(-0.25) q[2];\n"
QASM3 = """OPENQASM 3; input float[64] x; qubit[2] q; bit[2] c; inv @ pow(2) @ ctrl @ s q[0], q[1]; /* a */
c[0] = measure q[0]; c[0] = measure q[0]; if (c == 1) { t q[1]; } else rz(x) q; barrier q; delay[4dt] q; t $1;"""
PROGRAM = """OPENQASM 3; include "stdgates.inc"; const uint[4] n = 3; input angle w; input int k; qubit[n] q; bit[n] c;
def f(qubit[2] a, float v) -> bit { bit b; p(v / 2) a[0]; reset a; b = measure a[1]; return b; }
let r = q[{2, 0}]; int m = 1; h q[0];
for int i in [0:n - 2] { c[i] = f(q[i:i + 1], pi * i); h q[0]; if (i == 1) pow(0.5) @ cx r[0], r[-1]; m += i; }
while (int[n](c) < k) { rz(w + k) q[m]; h q[0]; if (!c[0]) break; }
@note on it
box[1ns] { switch (m) { case 1 { t r; } default { negctrl(2) @ s q[0], q[1], q[2]; } } }"""
GUARDED = f"""{HEAD}opaque o(x) a; gate g a {{ t a; barrier a; o(1) a; }} qreg q[2]; creg c[2]; t q[0]; reset q[0];
if(c==1) t q[0]; if(c==1) cx q[0],q[1]; if(c==1) measure q[0] -> c[0]; if(c==1) g q[1]; id q[0]; if(c==2) h q;
measure q[1] -> c[1]; reset q[1]; g q; if(c==2) reset q[0]; if(c==2) o(2) q[1];"""
QC = (ROOT / "examples" / "toffoli4.qc").read_text()
PBC_FILE = (STORED / "after-1.pbc").read_text()
ODD = [
    "(",
    ")",
    ";",
    ",",
    "\n",
    " ",
    "-",
    "0",
    "9" * 25,
    "1e400",
    "π",
    "[",
    "//",
    "{",
    "}",
    "#",
    '"',
    "²",
    "٣",
    "\x0c",
    "",
]


def damaged(text, count):
    chance, tokens = random.Random(len(text)), re.findall(r"\w+|.", text, re.DOTALL)
    for _ in range(count):
        changed = list(tokens)
        for _ in range(chance.choice((1, 1, 2, 3))):
            at = chance.randrange(len(changed))
            changed[at : at + chance.randint(0, 2)] = [chance.choice(chance.choice((tokens, ODD)))]
        yield "".join(changed)[: None if chance.random() < 0.9 else chance.randrange(len(text))] + "\n"


def reading(text):
    try:
        return as_text(load(text), "qasm")
    except InputError as error:
        assert re.match(r"<text>: line \d+: ", str(error))
        return None


def test_openqasm_is_read_as_qiskit_reads_it():
    compared = 0
    for text in damaged(QASM, 1500):
        ours = reading(text)
        with suppress(QiskitError):
            if ours and "9" * 25 not in text and 0 < as_qiskit(text).num_qubits <= 5:
                assert same_matrix(matrix(ours), matrix(text)), text
                compared += 1
    assert compared > 40


@pytest.mark.parametrize(
    "sample", [QASM, GUARDED, QASM3, PROGRAM, QC, PBC_FILE], ids=["2", "if", "3", "def", "qc", "pbc"]
)
def test_the_compiled_scanner_agrees_with_the_grammar(monkeypatch, sample):
    class Untaught:
        def __init__(self, tally):
            self.__dict__["buffer"] = GateBuffer(tally)

        def __getattr__(self, name):
            return (lambda *arguments: None) if name == "teach_gate" else getattr(self.buffer, name)

        def __setattr__(self, name, value):
            setattr(self.buffer, name, value)

    texts = list(damaged(sample, 300))
    fast = [reading(text) for text in texts]
    monkeypatch.setattr(builder, "GateBuffer", Untaught)
    monkeypatch.setattr(quick, "scan", lambda state, position: position)
    assert fast == [reading(text) for text in texts]
    assert 0 < fast.count(None) < len(fast)


def test_a_rule_that_parses_is_one_that_egglog_takes():
    parsed = 0
    for text in damaged((ROOT / "rules" / "standard_mcr.egg").read_text().split("angles.")[1], 500):
        with suppress(InputError):
            rules = tuple(parse_rules(text, "fuzz.egg"))
            assert len(plans_for(rules)) > 0
            assert saturate(rules, [Rotor(Pauli(1))]).nodes
            parsed += 1
    assert parsed > 20


def test_no_damaged_certificate_makes_different_circuits_equivalent():
    before, after = PBC.read(STORED / "before-1.pbc"), PBC.read(STORED / "after-1.pbc")
    wrong, answered = PBC.from_paulis(after.paulis[1:], after.angles[1:], tableau=after.tableau), 0
    for text in damaged((STORED / "steps-1.cert").read_text(), 400):
        with suppress(InputError):
            assert not verify(before, wrong, certificate=text)
            answered += 1
    assert answered > 40
