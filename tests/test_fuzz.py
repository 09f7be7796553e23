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
from mcr_egraph._formats.scanner import GateBuffer
from mcr_egraph._pbc.lemma import Cell
from mcr_egraph._pbc.pauli import Pauli

STORED = ROOT / "tests" / "stored"
QASM = f"{HEAD}gate g(a) u,v {{ rz(a/2) u; cx u,v; }}\n" + random_qasm(0, 3, 12, angles=("pi/8",))[len(HEAD) :]
QASM += "g(-pi*0.5) q[0],q[2]; // note\nh q;\nh q[1];\nh q[1];\ncx q[0],q[1];\ncx q[0],q[1];\n"
QASM3 = """OPENQASM 3; input float[64] x; qubit[2] q; bit[2] c; inv @ pow(2) @ ctrl @ s q[0], q[1]; /* a */
c[0] = measure q[0]; if (c == 1) { t q[1]; } else rz(x) q; barrier q; delay[4dt] q; t $1;"""
QC = (ROOT / "examples" / "toffoli4.qc").read_text()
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


@pytest.mark.parametrize("sample", [QASM, QASM3, QC, (STORED / "after-1.pbc").read_text()], ids=["2", "3", "qc", "pbc"])
def test_the_compiled_scanner_agrees_with_the_grammar(monkeypatch, sample):
    class Untaught:
        def __init__(self):
            self.buffer = GateBuffer()

        def __getattr__(self, name):
            return (lambda *arguments: None) if name == "teach_gate" else getattr(self.buffer, name)

    texts = list(damaged(sample, 700))
    fast = [reading(text) for text in texts]
    monkeypatch.setattr(builder, "GateBuffer", Untaught)
    assert fast == [reading(text) for text in texts]
    assert 0 < fast.count(None) < len(fast)


def test_a_rule_that_parses_is_one_that_egglog_takes():
    parsed = 0
    for text in damaged((ROOT / "rules" / "standard_mcr.egg").read_text().split("angles.")[1], 500):
        with suppress(InputError):
            rules = tuple(parse_rules(text, "fuzz.egg"))
            assert len(plans_for(rules)) > 0
            assert saturate(rules, [Cell(Pauli(1))]).nodes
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
