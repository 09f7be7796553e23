"""Numerical steps and spelled gates, against Qiskit's matrices."""

import numpy as np
import pytest
from oracles import HEAD, matrix, random_program, random_qasm

from mcr_egraph._checker.gate_text import gates_text, read_gates
from mcr_egraph._checker.numerical import Block, distance, with_blocks
from mcr_egraph._formats.circuits import load

ANGLES = (0.3, -2.5, "pi/8", 700.1)


@pytest.mark.parametrize("seed", range(12))
def test_the_distance_bounds_that_of_the_matrices(seed):
    qubits = 1 + seed % 2
    old = random_qasm(seed, qubits, 25, angles=ANGLES).replace("rz(", "u1(")
    new = old + f"rx({10.0 ** -(seed % 5)}) q[0]; x q[0]; y q[0]; z q[0];"
    (one, one_matrix), (other, other_matrix) = ((load(text), matrix(text)) for text in (old, new))
    bound, phase = distance(one.gates, other.gates, qubits)
    gap = np.linalg.norm(one_matrix - np.exp(1j * (phase + one.phase.radians - other.phase.radians)) * other_matrix, 2)
    assert gap - 1e-12 <= bound <= gap * qubits + 1e-12


def test_the_distance_resolves_what_floats_cannot():
    old, new = (load(f"{HEAD}qreg q[1]; h q; t q; {turn} h q;").gates for turn in ("", "rz(1e-20) q;"))
    assert (distance(old, new, 1)[0], distance(old, old, 1)[0]) == (pytest.approx(5e-21, abs=1e-25), 0)


@pytest.mark.parametrize(
    ("gates", "blocks", "cause"),
    [
        ("t q[0]; h q[0]; t q[0];", [[0, 2]], "stands among"),
        ("t q[0]; cx q[0],q[2]; t q[1];", [[0, 2]], "stands among"),
        ("t q[0]; reset q[0]; t q[0];", [[0, 1]], "stands among"),
        ("t q[0]; h q[0];", [[1, 0]], "do not rise"),
        ("t q[0]; h q[0];", [[0, 0]], "do not rise"),
        ("t q[0]; h q[0];", [[0, 1], [1]], "share"),
        ("t q;", [[0, 1, 2]], "more than two"),
        ("t q[0];", [[1]], "not there"),
    ],
)
def test_gates_that_are_no_block_are_refused(gates, blocks, cause):
    with pytest.raises(ValueError, match=cause):
        with_blocks(load(f"{HEAD}qreg q[3]; {gates}"), [Block(each, read_gates([])) for each in blocks])


@pytest.mark.parametrize("word", ["h:1", "cx:0:1", "fence", "p:0:0:0.0:a=1"])
def test_a_word_must_be_numbers_on_the_qubits_of_its_block(word):
    with pytest.raises(ValueError):
        with_blocks(load(f"{HEAD}qreg q[2]; t q[0];"), [Block([0], read_gates([word]))])


def test_spelled_gates_read_back():
    symbolic = (
        'OPENQASM 3; include "stdgates.inc"; input float θ; input float b; qubit q; p(pi/3 - θ/2 + sin(b) + .1) q;'
    )
    for program in map(load, (random_program(0, 3, 60, angles=ANGLES), symbolic)):
        assert np.array_equal(read_gates(gates_text(program.gates).split()), program.gates)


@pytest.mark.parametrize("word", ["h", "h:-1", "cx:1:1", "t:0", "p:0", "p:0:2", "p:0:1/0", "p:0:0:nan", "p:0:0:1e300"])
def test_a_malformed_gate_is_refused(word):
    assert read_gates([word]) is None
