"""Fusion alone is exact, and its blocks are few."""

import random
from dataclasses import replace

import numpy as np
import pytest
from oracles import HEAD, matrix, random_program, random_qasm, same_instrument

from mcr_egraph import PBC, CheckError, optimize
from mcr_egraph._api.circuits import load
from mcr_egraph._approximation import fusion
from mcr_egraph._approximation.fusion import fused
from mcr_egraph._formats.circuits import text_for
from mcr_egraph._pbc.gates import CX, is_other, is_t
from mcr_egraph._run.endings import check_endings

ANGLES = "0.3", "-0.3", "pi/7", "-2.5", "pi/2+0.3", "3*pi/4", "-3*pi/4"


def written(program):
    """With phase gates, so that the global phase can be compared."""
    return text_for(replace(program, notes=()), "out.qasm").replace("rz(", "u1(")


def blocks_of(paulis, angles=None):
    angles = angles or [0.1 * (k + 1) for k in range(len(paulis))]
    program, (ranges,) = fused(load(PBC.from_paulis(paulis, angles)))
    return len(ranges), int(is_t(program.gates).sum()) - sum(is_t(program.gates[a:b]).sum() for a, b in ranges)


@pytest.mark.parametrize("seed", range(60))
def test_it_keeps_the_matrix_and_puts_each_block_on_one_qubit(seed):
    program = load(random_qasm(seed, 1 + seed % 4, 70, ("h", "s", "x", "y", "cx", "cz", "t", "t", "t", "h"), ANGLES))
    after, (ranges,) = fused(program)
    assert np.allclose(matrix(written(after)), matrix(written(program))) and after.phase == program.phase
    blocks = [after.gates[start:stop] for start, stop in ranges]
    assert all(len(set(block[:, 1])) == 1 and (block[:, 0] < CX).all() for block in blocks)
    assert sum(is_other(block).sum() for block in blocks) == is_other(program.gates).sum() > len(blocks) - 1
    assert len(blocks) == 1 or seed % 4


@pytest.mark.parametrize("seed", range(25))
def test_it_respects_fences(seed):
    program = load(random_program(seed, 3, 60, 4, ANGLES).replace("ccx", "//"))
    after = fused(program).program
    assert same_instrument(written(after), written(program))
    check_endings(program, after)


@pytest.mark.parametrize(
    ("paulis", "blocks"),
    [
        (["ZZ", "XI", "-YZ", "ZZ"], 1),
        (["ZI", "IZ", "XI", "IX", "YI", "IZ"], 2),
        (["ZI", "IZ", "ZZ"], 3),
        (["ZI", "XI", "ZZ", "XI"], 2),
    ],
)
def test_rotations_in_one_plane_share_a_block(paulis, blocks):
    assert blocks_of(paulis) == (blocks, 0)


def test_t_gates_join_a_block_but_no_lone_rotation():
    assert blocks_of(["Y", "Z", "X", "Z", "X"], ["pi/4", 0.1, "pi/4", 0.2, "pi/4"]) == (1, 0)
    assert blocks_of(["X", "Z", "X"], ["pi/4", 0.1, "pi/4"]) == (1, 2)
    assert blocks_of(["ZI", "XZ", "XX"], [0.1, "pi/4", 0.2]) == (2, 1)


def test_the_bonds_of_a_chain_pair_with_its_fields_in_any_order():
    bonds = ["I" * k + "ZZ" + "I" * (6 - k) for k in range(7)]
    fields = ["I" * k + "X" + "I" * (7 - k) for k in range(8)]
    assert blocks_of(bonds[::2] + bonds[1::2] + fields)[0] == 8
    for seed in range(5):
        assert blocks_of(random.Random(seed).sample(bonds, 7) + fields)[0] == 8


@pytest.mark.parametrize(
    ("between", "saved"), [("measure q[1] -> c[0];", 1), ("measure q[0] -> c[0];", 1), ("barrier q[0];", 0)]
)
def test_it_passes_the_fences_that_commute(between, saved):
    text = f"{HEAD}qreg q[2]; creg c[1]; rx(0.2) q[0]; {between} rz(0.3) q[0];"
    rules = optimize(text, epsilon=1e-3).statistics.rules
    assert (rules["fusion"].saved if "fusion" in rules else 0) == saved


def test_a_wrong_cover_is_noticed(monkeypatch):
    monkeypatch.setattr(fusion, "cover", lambda rows: np.array([0, 1, 0]))
    with pytest.raises(CheckError):
        optimize(PBC.from_paulis(["ZI", "ZZ", "XI"], [0.1, 0.2, 0.3]), epsilon=1e-3, strategy="greedy")
