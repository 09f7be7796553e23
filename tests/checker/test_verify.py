import random
import re
import subprocess
import sys

import pytest
from oracles import HEAD, ROOT, random_qasm, same_circuit

from mcr_egraph import PBC, InputError, optimize, unoptimize, verify

STORED = ROOT / "tests" / "stored"


@pytest.fixture(scope="module")
def wide():
    """A run on too many qubits to simulate."""
    before = unoptimize(random_qasm(0, 40, 150, names=("cx", "h", "t", "cx")), rounds=4)
    result = optimize(before)
    return before, result.circuit, result.certificate


def test_a_certificate_decides_where_nothing_else_can(wide):
    before, after, certificate = wide
    assert verify(before, after).status == "unknown"
    assert verify(before, after, certificate=certificate).status == "equivalent"


@pytest.mark.parametrize(("old", "new"), [("t", "tdg"), ("s", "z"), ("t", "id"), ("h", "x"), ("cx", "cz"), ("h", "t")])
@pytest.mark.parametrize("which", [0, 7, -1])
def test_a_changed_sign_or_gate_is_found_different(wide, old, new, which):
    before, after, certificate = wide
    lines = after.split("\n")
    places = [i for i, line in enumerate(lines) if line.startswith(f"{old} ")]
    at = places[min(which, len(places) - 1)]
    lines[at] = lines[at].replace(old, new, 1)
    assert verify(before, "\n".join(lines), certificate=certificate).status == "different"


def test_a_changed_input_is_not_found_equivalent(wide):
    before, after, certificate = wide
    assert not verify(before.replace("\nt ", "\ntdg ", 1), after, certificate=certificate)


def test_a_changed_step_is_rejected(wide):
    before, after, certificate = wide
    lines = certificate.split("\n")
    for at in random.Random(0).sample([i for i, line in enumerate(lines) if line.startswith("step")], 12):
        words = lines[at].split()
        changed = [*lines[:at], " ".join([*words[:-1], str(int(words[-1]) + 1)]), *lines[at + 1 :]]
        verdict = verify(before, after, certificate="\n".join(changed))
        assert (verdict.status, verdict.reason[:27]) == ("unknown", "the certificate is rejected")
    assert not verify(before, after, certificate=re.sub(r"step.*\n", "", certificate))


def test_a_changed_lemma_is_rejected(wide):
    before, after, certificate = wide
    verdict = verify(before, after, certificate=certificate.replace("= +", "= -", 1))
    assert "the lemma does not hold" in verdict.reason


@pytest.mark.parametrize(
    "claim",
    ["merge 0 2", "lemma 0 +X +X = +X:2\npatch 0 3\nstep 0 0 2", "lemma 0 +XI +ZX = +ZX +XI\npatch 0 3\nstep 0 0 1"],
)
def test_a_forged_certificate_proves_nothing(claim):
    before, after = PBC.from_paulis(["Z", "X", "Z"]), PBC.from_paulis(["X", "Z", "Z"])
    forged = f"mcr-egraph certificate 1\nstretch\n{claim}\nend\n"
    assert verify(before, after, certificate=forged).status == "different"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("4\nend\n", "line 1: this release reads"),
        ("1\nstretch\n", "stops before"),
        ("1\nstretch\nstep 0 1\nend", "line 3"),
    ],
)
def test_a_malformed_certificate_is_bad_input(text, message):
    with pytest.raises(InputError, match=message):
        verify(PBC.from_paulis(["Z"]), PBC.from_paulis(["Z"]), certificate=f"mcr-egraph certificate {text}")


@pytest.mark.parametrize("seed", range(30))
def test_the_answer_without_a_certificate_is_qiskits(brief, seed):
    before = random_qasm(seed, 1 + seed % 4, 40, angles=(0.3,) * (seed % 2))
    lines = optimize(before).circuit.split("\n")
    if seed % 3:
        lines.insert(random.Random(seed).randrange(3, len(lines)), ["", "t q[0];", "y q[0];"][seed % 3])
    after = "\n".join(lines)
    assert verify(before, after).status == ("equivalent" if same_circuit(before, after) else "different")


def test_fences_must_agree():
    text = f"{HEAD}qreg q[2];creg c[2];t q[0];t q[0];h q[0];measure q[0]->c[0];if(c==1) x q[1];t q[1];"
    result = optimize(text)
    assert verify(text, result.circuit, certificate=result.certificate)
    assert verify(text, result.circuit.replace("c==1", "c==0")).status == "unknown"
    assert verify(text, result.circuit.replace("t q[1]", "tdg q[1]")).status == "unknown"
    assert verify(text, result.circuit.replace("->", " -> "))
    assert verify(f"{HEAD}qreg q[1];opaque barriers a;barriers q;", f"{HEAD}qreg q[1];").status == "unknown"
    assert verify(f"{HEAD}qreg q[1];", f"{HEAD}qreg q[2];").status == "different"


def test_a_tiny_rotation_makes_a_difference():
    assert verify(f"{HEAD}qreg q[1];rz(1e-10) q;", f"{HEAD}qreg q[1];").status == "different"


def test_stored_files_of_format_1_verify_without_egglog_or_the_search():
    script = (
        "import sys, mcr_egraph; print(mcr_egraph.verify(*sys.argv[1:3], certificate=sys.argv[3]).reason, "
        "[name for name in sys.modules if 'egglog' in name or '_search' in name or '._egraph' in name])"
    )
    files = [STORED / name for name in ("before-1.pbc", "after-1.pbc", "steps-1.cert")]
    done = subprocess.run([sys.executable, "-c", script, *files], capture_output=True, text=True, check=True)
    assert done.stdout == "the certificate holds []\n"


@pytest.mark.parametrize("path", sorted(STORED.glob("certificates-*/*.cert")), ids=lambda path: path.stem)
def test_stored_certificates_keep_their_fences_and_gates(path):
    verdict = verify(path.with_suffix(".qasm"), path.with_suffix(".out.qasm"), certificate=path)
    assert verdict.reason == "the certificate holds"


@pytest.mark.parametrize(
    ("before", "after", "claim"),
    [
        ("t q; h q; measure q->c; h q; t q;", "h q; measure q->c; h q; s q;", "round\nmerge 0 2"),
        ("t q; h q; measure q->c; h q; t q;", "h q; measure q->c; h q; s q;", "round known\nmerge 0 2"),
        (
            "t q; h q; measure q->c; h q; t q;",
            "h q; measure q->c; h q; s q;",
            "lemma 0 +X +X = +X:2\npatch 0 3\nidle 1\nstep 0 0 1",
        ),
        ("t q; reset q; t q;", "reset q; s q;", "lemma 0 +X +X = +X:2\npatch 0 4\nstep 0 0 6"),
        ("measure q->c; h q; t q;", "measure q->c; h q;", "round known\ndrop 1"),
        ("reset q; h q; t q;", "reset q; h q;", "round known\ndrop 2"),
        ("reset q; h q; t q; h q; t q;", "reset q; h q; t q; h q;", "round known\ndrop 3"),
        ("measure q->c; t q;", "measure q->c;", "round\nmerge 0 1"),
    ],
)
def test_a_forged_certificate_takes_nothing_through_a_fence(before, after, claim):
    before, after = (f"{HEAD}qreg q[1];creg c[1];{gates}" for gates in (before, after))
    verdict = verify(before, after, certificate=f"mcr-egraph certificate 2\ncircuit\n{claim}\nend\n")
    assert verdict.status == "unknown"
