"""Breaks each stage of a run on purpose, to show that the run's own checks notice."""

import numpy as np
import pytest
from oracles import HEAD, PAIRS, random_qasm

from mcr_egraph import PBC, CheckError, optimize
from mcr_egraph._checker.blockers import with_blockers
from mcr_egraph._formats.circuits import load
from mcr_egraph._formats.qasm import writer
from mcr_egraph._passes.phase_polynomials import sets
from mcr_egraph._pbc.convert import to_packed
from mcr_egraph._pbc.edits import Edit
from mcr_egraph._pbc.gates import CX, PHASE, is_rotation
from mcr_egraph._pbc.lemma import Coordinates, Lemma, Rotor
from mcr_egraph._pbc.rows import unpack
from mcr_egraph._replay.checks import check_synthesis
from mcr_egraph._replay.merges import apply_known_merges, apply_merges
from mcr_egraph._replay.steps import apply_edit
from mcr_egraph._run import draft
from mcr_egraph._search import exploration
from mcr_egraph._synthesis import cheapest
from mcr_egraph._synthesis.ladder import ladders

TEXT = random_qasm(2, 3, 60)


def wrap(monkeypatch, module, name, spoil):
    real = getattr(module, name)
    monkeypatch.setattr(module, name, lambda *arguments: spoil(real(*arguments)))


def with_a_sign_changed(gates):
    gates[np.flatnonzero(is_rotation(gates))[:1], 2] *= -1
    return gates


def test_a_wrong_merge_is_noticed(monkeypatch):
    wrap(monkeypatch, draft, "merge", lambda result: (with_a_sign_changed(result[0]), *result[1:]))
    with pytest.raises(CheckError):
        optimize(TEXT, strategy="merge")


def test_a_lost_gate_is_noticed(monkeypatch):
    wrap(monkeypatch, draft, "tidy", lambda gates: np.delete(gates, np.flatnonzero(gates[:, 0] == CX)[0], axis=0))
    with pytest.raises(CheckError):
        optimize(TEXT, strategy="merge")


def test_a_wrong_synthesis_is_noticed(monkeypatch):
    wrap(monkeypatch, cheapest, "tidy", lambda gates: gates[gates[:, 0] != PHASE])
    with pytest.raises(CheckError):
        optimize(PBC.from_paulis([*PAIRS, "ZI"]))


def test_a_wrong_writer_is_noticed(monkeypatch):
    wrap(monkeypatch, writer, "write_qasm", lambda text: text.replace("tdg", "t"))
    with pytest.raises(CheckError):
        optimize(TEXT, strategy="merge")


def test_a_wrong_todd_is_noticed(monkeypatch, brief):
    wrap(monkeypatch, sets, "beam_search", lambda parities: parities[1:])
    monkeypatch.setattr(sets, "SMALLEST", 12)
    monkeypatch.setattr(exploration, "PASSES", [sets.BEAM_TODD])
    paulis = [f"{number:04b}".replace("0", "I").replace("1", "Z") for number in range(1, 13)]
    with pytest.raises(CheckError, match="todd"):
        optimize(PBC.from_paulis(paulis), effort="high", jobs=1)


@pytest.mark.parametrize(("paulis", "cause"), [(["Z", "X", "Z"], "across"), (["Z", "Z", "X"], "share an axis")])
def test_a_forbidden_merge_is_refused(paulis, cause):
    with pytest.raises(CheckError, match=cause):
        apply_merges(PBC.from_paulis(paulis)._packed, np.array([-1, -1, 0]))


def test_a_synthesis_in_the_wrong_order_is_refused():
    packed = PBC.from_paulis(["ZI", "IZ", "XI"])._packed
    check_synthesis(packed, ladders(PBC.from_paulis(["IZ", "ZI", "XI"])._packed))
    with pytest.raises(CheckError):
        check_synthesis(packed, ladders(PBC.from_paulis(["XI", "IZ", "ZI"])._packed))


@pytest.mark.parametrize(
    ("paulis", "positions", "cause"),
    [
        (["Z", "X", "Z"], [0, 2], "keep apart"),
        (["Z", "-Z"], [0, 1], "another shape"),
        (["Z", "X"], [1, 0], "reorders"),
        (["Z", "Z"], [0, 2], "not there"),
    ],
)
def test_a_forbidden_step_is_refused(paulis, positions, cause):
    rotor = Coordinates(1).rotor(unpack(PBC.from_paulis(["Z"])._packed.rotations)[0])
    merging = Lemma((rotor, rotor), (Rotor(rotor.axis, 2),))
    with pytest.raises(CheckError, match=cause):
        apply_edit(PBC.from_paulis(paulis)._packed, Edit.single(merging, positions))


@pytest.mark.parametrize("spoil", [with_a_sign_changed, lambda gates: gates[~is_rotation(gates)]])
def test_a_wrong_merge_by_known_states_is_noticed(monkeypatch, spoil):
    wrap(monkeypatch, draft, "merge_known", lambda result: (spoil(result[0]), *result[1:]))
    with pytest.raises(CheckError):
        optimize(TEXT, strategy="merge", zero=[0])


@pytest.mark.parametrize(("partners", "cause"), [([-1, -1, -1, -2], "stabilizer"), ([-1, -1, -1, 1], "no two")])
def test_a_forbidden_merge_by_known_states_is_refused(partners, cause):
    program = load(f"{HEAD}qreg q[1]; reset q; h q; t q; h q; t q;")
    with pytest.raises(CheckError, match=cause):
        apply_known_merges(to_packed(with_blockers(program.gates, program.fences), 1), np.array(partners))
