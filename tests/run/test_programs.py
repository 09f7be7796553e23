"""Optimization through measurements, resets and conditions, against the Choi matrix of each classical record."""

import pickle
import random

import numpy as np
import pytest
from oracles import (
    HEAD,
    PAIRS,
    matrix,
    pbc_matrix,
    random_paulis,
    random_program,
    random_qasm,
    same_instrument,
    same_matrix,
)

from mcr_egraph import PBC, CheckError, InputError, kicked_xy, optimize, unoptimize, verify
from mcr_egraph._checker.sweep import Frame
from mcr_egraph._run import across


def program(body, qubits=3):
    return f"{HEAD}qreg q[{qubits}];\ncreg c[2];\n{body}\n"


def gates_of(paulis):
    return PBC.from_paulis(paulis).to_qasm().split("\n", 3)[3]


def checked(text, zeros=(), **options):
    result = optimize(text, zero=zeros, jobs=1, **options)
    assert same_instrument(text, result.circuit, zeros)
    assert verify(text, result.circuit, certificate=result.certificate, zero=zeros).reason == "the certificate holds"
    return result


@pytest.mark.parametrize(
    ("between", "count"),
    [
        *((fence, 0) for fence in ("measure q[0] -> c[0];", "reset q[1];", "barrier q[1],q[2];", "if(c==1) z q[0];")),
        *((fence, 0) for fence in ("if(c==1) cx q[0],q[1];", "cx q[1],q[0]; cx q[1],q[0]; if(c==1) h q[2];")),
        *((fence, 2) for fence in ("barrier q[0];", "if(c==1) x q[0];", "if(c==1) cx q[1],q[0];")),
        ("h q[0]; measure q[0] -> c[0]; h q[0];", 2),
        ("h q[0]; if(c==1) x q[0]; h q[0];", 0),
        ("if(c==1) ccx q[0],q[1],q[2];", 7),
        ("cx q[1],q[0]; reset q[1]; cx q[1],q[0];", 2),
    ],
)
def test_a_fence_blocks_only_what_does_not_commute_with_it(between, count):
    assert checked(program(f"t q[0]; {between} t q[0];"), strategy="merge").t_count == count


@pytest.mark.parametrize(
    ("body", "count"),
    [
        ("reset q[0]; t q[0];", 0),
        ("reset q[0]; barrier q; x q[0]; t q[0]; h q[0]; t q[0];", 1),
        ("t q[0]; reset q[1]; cx q[0],q[1]; t q[1];", 0),
        ("reset q[1]; cx q[0],q[1]; t q[0]; reset q[0]; x q[1]; t q[1];", 0),
        ("reset q[0]; ccx q[0],q[1],q[2];", 0),
        ("reset q[0]; if(c==1) x q[0]; t q[0];", 1),
    ],
)
def test_a_reset_qubit_is_zero(body, count):
    assert checked(program(body), strategy="merge").t_count == count
    assert optimize(program(body), strategy="merge", without="known-states").t_count >= max(count, 1)


@pytest.mark.parametrize("seed", range(40))
def test_random_programs_keep_their_channel(seed):
    text = random_program(
        seed, 2 + seed % 3, 30, 6, (0.3, "pi/3", -0.3)[: seed % 4], ("measure", "reset", "reset", "if")
    )
    checked(text, [0] * (seed % 2), strategy="merge")


@pytest.mark.parametrize("seed", range(24))
def test_the_search_passes_fences(brief, seed):
    """Identities that only MCR removes, with fences strewn into and around their ladders."""
    chance, lines = random.Random(seed), unoptimize(PBC.from_paulis(["ZZII"]), rounds=2, seed=seed).paulis
    pieces = [gates_of([axis]) for axis in lines + random_paulis(seed, 4, 2)]
    for fence in random_program(seed, 4, 0, 4).split("\n")[4:]:
        pieces.insert(chance.randint(0, len(pieces)), fence + "\n")
    checked(program("".join(pieces), 4), effort=("low", "default")[seed % 2])


@pytest.mark.parametrize("strategy", ["egraph", "greedy"])
def test_mcr_works_across_a_measurement_that_blocks_other_rotations(strategy):
    half, outer = gates_of([f"{pair}Z" for pair in PAIRS[:3]]), gates_of(["IIX"])
    rest = gates_of([f"{pair}Z" for pair in PAIRS[3:]])
    text = program(f"{outer}{half}measure q[2] -> c[0];\n{rest}{outer}")
    assert (checked(text, strategy=strategy).t_count, checked(text, strategy="merge").t_count) == (2, 10)


def test_measuring_a_spare_qubit_changes_nothing(brief):
    lines, chance = random_qasm(5, 4, 80).replace("q[4];", "q[5];creg c[1];", 1).split("\n"), random.Random(0)
    plain = optimize("\n".join(lines), effort="low")
    for _ in range(4):
        lines.insert(chance.randint(3, len(lines)), "h q[4]; measure q[4] -> c[0];")
    assert checked("\n".join(lines), effort="low").t_count == plain.t_count


def test_barriers_can_be_dropped():
    text = program("t q[0]; barrier q; t q[0];")
    result = optimize(text, drop_barriers=True)
    assert (result.t_count, "barrier" in result.circuit) == (0, False)
    assert verify(text, result.circuit, certificate=result.certificate)


def test_zero_is_said_and_is_needed_to_verify():
    text = f"{HEAD}qreg a[2]; qreg b[1]; ccx a[0],b[0],a[1]; t a[0];"
    result = optimize(text, zero="b")
    assert (result.t_count, result.zero, result.lower_bound) == (1, ("b[0]",), None)
    assert "b[0] in |0>" in result.circuit
    assert verify(text, result.circuit, zero="b") and verify(
        text, result.circuit, certificate=result.certificate, zero=[2]
    )
    assert verify(text, result.circuit, certificate=result.certificate).status == "different"
    assert verify(text, result.circuit, certificate=result.certificate, zero="a[1]").status == "different"
    assert optimize(text, zero=True).t_count == 0
    with pytest.raises(InputError, match="none of its registers"):
        optimize(text, zero="c")


@pytest.mark.parametrize("seed", range(30))
def test_a_changed_program_is_equivalent_only_if_it_is(seed):
    text, chance = random_program(seed, 3, 14, 5), random.Random(seed)
    result = optimize(text, strategy="merge")
    lines = result.circuit.split("\n")
    at = chance.randrange(4, len(lines) - 2)
    lines[at : at + 2] = [lines[at + 1], lines[at]] if seed % 2 else [lines[at + 1]]
    changed = "\n".join(lines)
    for certificate in None, result.certificate:
        verdict = verify(text, changed, certificate=certificate)
        assert verdict.status in ("unknown", "equivalent" if same_instrument(text, changed) else "different")
    assert verify(text, result.circuit)


@pytest.mark.parametrize("seed", range(16))
def test_the_global_phase_is_exact(brief, seed):
    text = random_qasm(seed, 2 + seed % 3, 60, angles=(0.3, -1.1, "pi/8")[: seed % 4])
    text = unoptimize(text, rounds=seed % 3, seed=seed) if seed % 3 else text
    result = optimize(text, strategy=("egraph", "greedy", "egraph", "merge")[seed // 4])
    assert np.allclose(matrix(text), np.exp(1j * result.global_phase) * matrix(result.circuit))


@pytest.mark.parametrize("angles", [(), (0.3,)])
def test_the_global_phase_is_exact_where_lemmas_come_again_and_again(angles):
    text = random_qasm(3, 5, 50, names=("ccx", "ccx", "cx", "h", "t"), angles=angles)
    result = optimize(text)
    assert result.certificate.count("\nstep") > 5 * result.certificate.count("\nlemma") > 0
    assert np.allclose(matrix(text), np.exp(1j * result.global_phase) * matrix(result.circuit))


def test_a_wide_chain_is_not_worked_on_whole():
    text = f"{HEAD}qreg q[15000];h q[0];" + "".join(f"cx q[{q}],q[{q + 1}];" for q in range(14999)) + "t q[14999];"
    result = optimize(text)
    assert (result.t_count, result.optimal, result.two_qubit_count) == (1, True, 14999)
    assert verify(text, result.circuit, certificate=result.certificate)


def test_a_fence_that_is_not_back_on_its_qubit_is_noticed(monkeypatch):
    monkeypatch.setattr(across, "turned", lambda frame, axes, wanted, free: frame)
    monkeypatch.setattr(across, "frame_of", lambda rows: Frame(len(rows) // 2))
    half, rest = (gates_of([f"{pair}Z" for pair in part]) for part in (PAIRS[:3], PAIRS[3:]))
    with pytest.raises(CheckError, match="synthesized circuit"):
        optimize(program(f"{half}measure q[2] -> c[0];\n{rest}"), effort="low")


def test_symbols_take_part_in_mcr():
    kicked = kicked_xy(4, steps=3, coupling="j", field="h")
    result = optimize(kicked, effort="low")
    assert (result.circuit.angles.count("3*h"), result.rotation_count) == (4, 22)
    assert verify(kicked, pickle.loads(pickle.dumps(result)).circuit, certificate=result.certificate)
    values = {"j": 0.37, "h": 1.21, "3*h": 3.63}
    matrices = (
        pbc_matrix(PBC.from_paulis(pbc.paulis, [values[a] for a in pbc.angles], tableau=pbc.tableau))
        for pbc in (kicked, result.circuit)
    )
    assert same_matrix(*matrices)
    assert verify(kicked, kicked_xy(4, steps=3, coupling="j", field="2*h")).status == "different"
