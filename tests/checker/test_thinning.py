"""Wide fences cost about what their text does, and leaving out their repeated blockers changes no answer."""

import random
import re

import numpy as np
import pytest
from oracles import HEAD, ROOT

from mcr_egraph import InputError, optimize, verify
from mcr_egraph._checker import thinning
from mcr_egraph._checker.blockers import each_with_blockers, with_blockers
from mcr_egraph._checker.simulate import distance
from mcr_egraph._formats.circuits import load
from mcr_egraph._pbc.gates import BLOCKER
from mcr_egraph._pbc.program import without_barriers

HEAD_3 = 'OPENQASM 3.0; include "stdgates.inc"; '
FENCES = {
    "barrier": "barrier q;",
    "listed": f"barrier {', '.join(f'q[{k}]' for k in range(200))};",
    "reset": "reset q;",
    "round": "c = measure q; barrier q; reset q;",
    "delay": "delay[10ns] q;",
    "box": "box { delay[10ns] q; }",
    "condition": "if (c[0]) { x q[3]; barrier q; }",
}


def layers(fence, count=200):
    body = "".join(f"t q[{k}]; cx q[{k}], q[{(k + 1) % 200}]; t r; {fence}\n" for k in range(count))
    return f"{HEAD_3}qubit[200] q; qubit r; bit[200] c;\n{body}"


@pytest.mark.parametrize("kind", FENCES)
def test_blockers_grow_with_the_gates_and_rotations_still_merge_past_them(kind):
    text = layers(FENCES[kind])
    program = load(text)
    assert np.count_nonzero(with_blockers(program.gates, program.fences)[:, 0] == BLOCKER) < 30 * 200
    result = optimize(text, strategy="merge")
    assert result.t_count == (1 if "reset" in FENCES[kind] else 200)
    assert verify(text, result.circuit, certificate=result.certificate)


def test_a_long_list_of_qubits_reads_as_it_does_one_by_one():
    names = [f"q[{7 * k % 30}]" for k in range(30)] + [f"r[{k}]" for k in reversed(range(12))]
    text = f"{HEAD_3}qubit[30] q; qubit[20] w; let r = w[4:19]; barrier {','.join(names)};"
    (quick,), (slow,) = load(text).fences, load(text.replace(",", " ,")).fences
    assert quick.qubits == slow.qubits == (*(7 * k % 30 for k in range(30)), *range(45, 33, -1))
    with pytest.raises(InputError, match=r"q\[30\] is out of range"):
        load(text.replace("q[21]", "q[30]"))


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("t q[0]; F F F", "F t q[0]; F F"),
        ("F t q[0]; F F", "F F t q[0]; F"),
        ("F F F", "F h q[0]; F h q[0]; F"),
        ("F x q[1]; F x q[1]; F", "F F F"),
    ],
)
def test_a_gate_among_fences_is_noticed_in_either_circuit(before, after, monkeypatch):
    monkeypatch.setattr(thinning, "MANY", 0)
    head = f"{HEAD_3}qubit[30] q;" + "delay[1ns] q;" * 5
    before, after = (head + text.replace("F", "delay[1ns] q;") for text in (before, after))
    assert verify(before, before)
    assert not verify(before, after)
    assert not verify(before, after, certificate="mcr-egraph certificate 3\ncircuit\nend")


def small_program(seed):
    chance = random.Random(seed)
    fences = [
        "barrier q;",
        "o q[0], q[1], q[2];",
        "measure q -> c;",
        "reset q;",
        "measure r[0] -> c[0];",
        "reset q[1];",
    ]
    fences = chance.choices(fences, [4, 1, 4, seed % 2 * 2, 1, seed % 2], k=30)
    names = ["q[0]", "q[1]", "q[2]", "r[0]", "r[1]"]

    def gate():
        a, b = chance.sample(names, 2)
        return chance.choice([f"t {a};", f"tdg {a};", f"t {a};", f"h {a};", f"cx {a}, {b};"])

    lines = [gate() if chance.random() < 0.4 else fences.pop() for _ in range(30)]
    return f"{HEAD}qreg q[3]; qreg r[2]; creg c[3]; opaque o a, b, c;\n", lines


@pytest.mark.parametrize("seed", range(24))
def test_what_holds_with_few_blockers_holds_in_a_simulation_with_all(seed, monkeypatch):
    monkeypatch.setattr(thinning, "MANY", 0)
    monkeypatch.setattr(thinning, "WIDE", 2)
    head, lines = small_program(seed)
    text, chance = head + "\n".join(lines), random.Random(seed)

    def agree(other):
        first, second = without_barriers(load(text)), without_barriers(load(other))
        return distance(*each_with_blockers([first.gates, second.gates], first.fences, thin=False), 5) < 1e-9

    result = optimize(text, effort="low", jobs=1)
    assert agree(result.circuit)
    assert verify(text, result.circuit, certificate=result.certificate)
    for at in [at for at, line in enumerate(lines) if line[0] in "thc"]:
        moved = lines.copy()
        moved.insert(max(0, at + chance.choice([-3, -2, 2, 3])), moved.pop(at))
        if verify(text, other := head + "\n".join(moved), certificate="mcr-egraph certificate 3\ncircuit\nend"):
            assert agree(other)


@pytest.mark.parametrize("seed", range(8))
def test_a_pbc_file_verifies_though_it_has_a_line_for_each_blocker_left_out(seed, monkeypatch, tmp_path):
    monkeypatch.setattr(thinning, "MANY", 0)
    monkeypatch.setattr(thinning, "WIDE", 2)
    head, lines = small_program(seed)
    gates, pairs = (ROOT / "examples/mcr_pairs.qasm").read_text().split('.inc";')[1].split("qreg q[2];")
    repeated, lines = "measure q -> c; reset q; barrier q;" * 6, [line for line in lines if line[0] != "o"]
    text = head + "\n".join([gates, *lines, repeated, "h q; cx q[0], q[2];", pairs, repeated, "t r; t r;", pairs])
    result = optimize(text, effort="low", jobs=1)
    assert all(word in result.certificate for word in ("merge", "patch"))
    result.write(path := tmp_path / "out.pbc")
    assert verify(text, path, certificate=result.certificate)
    written = path.read_text()
    for wrong in written.replace("measure +", "measure -", 1), re.sub("reset .*\n", "", written, count=1):
        assert not verify(text, wrong, certificate=result.certificate)
