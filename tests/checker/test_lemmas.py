"""Lemmas of any rank, and their global phase, against matrices and against each other."""

import random

import numpy as np
import pytest
from oracles import pauli_matrix, random_paulis

from mcr_egraph import CheckError
from mcr_egraph._checker.algebra import is_true_identity, scalar
from mcr_egraph._checker.lemma_text import lemma_line, read_lemma
from mcr_egraph._checker.step import Rejected, apply_step
from mcr_egraph._checker.sweep import Frame
from mcr_egraph._gf2.elimination import Span, expressed
from mcr_egraph._gf2.matrices import combination, transposed
from mcr_egraph._passes.parities import parity_lemma
from mcr_egraph._pbc.angles import BLOCKER_REST, T_ANGLE, Angle
from mcr_egraph._pbc.edits import Edit
from mcr_egraph._pbc.lemma import Coordinates, Lemma, Rotor
from mcr_egraph._pbc.pauli import Pauli, product, products
from mcr_egraph._pbc.rows import Packed, Rotation, identity_frame, pack, unpack
from mcr_egraph._replay.steps import apply_edit


class Recording(Frame):
    def __init__(self, qubits):
        super().__init__(qubits)
        self.pushes = []

    def push(self, axis, quarters):
        self.pushes.insert(0, (axis, quarters * np.pi / 2))
        super().push(axis, quarters)


def phase_gates(pairs, qubits):
    result = one = np.eye(2**qubits)
    for axis, radians in pairs:
        pauli = pauli_matrix(axis.text(qubits))
        result = ((one + pauli) + np.exp(1j * radians) * (one - pauli)) / 2 @ result
    return result


def rotations_of(paulis, angle=T_ANGLE):
    return [Rotation(Pauli.parse(text), angle) for text in paulis]


def identities(seed):
    """Windows on four qubits, each with a function from its rotors to the other side of a true lemma."""
    chance = random.Random(seed)
    angle = chance.choice([T_ANGLE, Angle(0, 0.3)])
    (axis,) = random_paulis(seed, 4, 1)
    pair = [*rotations_of([axis], angle), *rotations_of([chance.choice("+-") + axis[1:]], Angle(0, 0.7))]
    yield pair, lambda a, b: [Rotor(a.axis, a.amount + (b.amount if a.axis == b.axis else -b.amount))]
    yield pair[:1], lambda a: [Rotor(-a.axis, -a.amount)]
    yield pair[:1], lambda a: [Rotor(a.axis, 3), a, Rotor(-a.axis, 3), Rotor(Pauli(0, 0, 2 * (seed % 2)), 6)]
    yield pair[:1], lambda a: [Rotor(a.axis, -3), Rotor(a.axis, a.amount + 3)]
    yield rotations_of(["XXII", "YYII", "XYII", "YXII"]), lambda a, b, c, d: [c, d, a, b]
    signed = [chance.choice("+-") + f"{n:04b}".replace("0", "I").replace("1", "Y") for n in range(1, 16)]
    chance.shuffle(signed)

    def complement(*rotors):
        return parity_lemma(rotors, sorted(set(range(1, 16)) - {rotor.axis.x for rotor in rotors}), "todd").after

    yield rotations_of(signed[: chance.randint(8, 15)]), complement


@pytest.mark.parametrize("seed", range(12))
def test_a_step_gives_its_exact_global_phase(seed):
    for window, other_side in identities(seed):
        before = Coordinates(4).rotors(window)
        rotations, frame = window + rotations_of(random_paulis(seed + 50, 4, 3)), Recording(4)
        old = phase_gates([(axis, angle.radians) for axis, angle in rotations], 4)
        phase = apply_step(rotations, frame, 1, Lemma(before, tuple(other_side(*before))), list(range(len(window))))
        new = phase_gates([(axis, angle.radians) for axis, angle in rotations] + frame.pushes, 4)
        assert np.allclose(old, np.exp(1j * phase.radians) * new)


def test_a_false_lemma_has_no_scalar():
    with pytest.raises(ValueError, match="different"):
        scalar(Lemma((Rotor(Pauli(1)),), (Rotor(Pauli(1), 3),)))


def test_products_in_bulk_are_the_products_one_by_one():
    chance, factors = random.Random(0), [Pauli.parse(text) for text in random_paulis(0, 70, 90)]
    masks = [chance.getrandbits(90) for _ in range(100)]
    assert products(factors, masks) == [product(factors, mask) for mask in masks]


@pytest.mark.parametrize(("count", "bits"), [(20, 70), (700, 130), (1100, 3)])
def test_transposing_and_elimination_of_few_and_many_vectors(count, bits):
    chance = random.Random(count)
    vectors = [chance.getrandbits(min(bits, index // 5)) << 1 for index in range(count)]
    columns = [sum((vector >> q & 1) << index for index, vector in enumerate(vectors)) for q in range(bits + 1)]
    assert transposed(vectors, bits + 1) == columns
    span, (indices, masks) = Span(), expressed(vectors)
    assert indices == [index for index, vector in enumerate(vectors) if span.add(vector) is None]
    assert [combination([vectors[index] for index in indices], mask) for mask in masks] == vectors


def wide_case(seed, qubits):
    """Many sets of 15 parities that each make a Clifford, among bystanders, of which some depend on them."""
    chance, window = random.Random(seed), []
    for _ in range(qubits // 4):
        basis = [Pauli(0, chance.getrandbits(qubits - 2)) for _ in range(4)]
        window += [
            Rotation(product(basis, mask).times(Pauli(), chance.choice((0, 2))), T_ANGLE) for mask in range(1, 16)
        ]
    window.append(Rotation(Pauli(0, 1 << qubits - 2), T_ANGLE))
    free = [
        Rotation(Pauli(chance.getrandbits(1) << qubits - 1, chance.getrandbits(qubits)), T_ANGLE) for _ in range(60)
    ]
    others = [*free[:30], Rotation(Pauli(1 << qubits - 2), T_ANGLE), *free[30:]]
    slots = sorted(chance.sample(range(1, len(window) + len(others)), len(others)))
    rotations = [window[-1], *window[:-1]]
    for slot, other in zip(slots, others, strict=True):
        rotations.insert(slot, other)
    positions = [position for position in range(len(rotations)) if position not in slots]
    chance.shuffle(positions)
    before = Coordinates(qubits).rotors([rotations[position] for position in positions])
    return rotations, positions, parity_lemma(before, [before[positions.index(0)].axis.x], "todd")


@pytest.mark.parametrize("qubits", [20, 66, 68, 140])
def test_the_replay_and_the_checker_agree_at_any_rank(qubits):
    rotations, positions, lemma = wide_case(qubits, qubits)
    assert lemma.rank >= qubits - 4
    assert read_lemma(lemma_line(7, lemma).partition("  #")[0]) == (7, lemma)
    replayed = apply_edit(Packed(pack(rotations, qubits), identity_frame(qubits)), Edit.single(lemma, positions)).packed
    frame = Frame(qubits)
    apply_step(rotations, frame, 1, lemma, positions)
    assert unpack(replayed.rotations) == rotations
    assert len(rotations) == 62
    assert [axis for axis, _ in unpack(replayed.frame[::2])] == frame.xs


@pytest.mark.parametrize("degree", [1, 2, 3])
def test_one_wrong_monomial_of_a_wide_lemma_is_noticed(degree):
    lemma = wide_case(0, 100)[2]
    variables = [Pauli(1 << q) for q in (90, 3, 70)[:degree]]
    amount = 8 >> degree  # Z, CZ and CCZ
    extra = [Rotor(product(variables, mask), amount * (-1) ** mask.bit_count()) for mask in range(1, 1 << degree)]
    assert is_true_identity(lemma)
    assert not is_true_identity(Lemma(lemma.before, (*lemma.after, *extra)))


@pytest.mark.parametrize("fault", ["sign", "between", "fence"])
def test_a_wide_step_that_is_not_allowed_is_refused(fault):
    rotations, positions, lemma = wide_case(1, 100)
    if fault == "between":
        bystander = min(set(range(len(rotations) // 2, len(rotations))) - set(positions))
        rotations[bystander] = Rotation(Pauli(1 << 80), T_ANGLE)
    else:
        axis = rotations[positions[-1]].axis
        rotations[positions[-1]] = (
            Rotation(-axis, T_ANGLE) if fault == "sign" else Rotation(axis, Angle(0, BLOCKER_REST))
        )
    cause = {"sign": "shape", "between": "keep apart|cannot bring", "fence": "fence"}[fault]
    with pytest.raises(CheckError, match=cause):
        apply_edit(Packed(pack(rotations, 100), identity_frame(100)), Edit.single(lemma, positions))
    with pytest.raises(Rejected, match=cause):
        apply_step(rotations, Frame(100), 1, lemma, positions)


def test_a_wide_lemma_that_does_not_commute_is_replayed_and_read_back():
    rotations = rotations_of(random_paulis(3, 50, 120))
    before = Coordinates(50).rotors(rotations)
    lemma = Lemma(before, before[::-1])
    assert lemma.rank == 100
    assert read_lemma(lemma_line(0, lemma).partition("  #")[0]) == (0, lemma)
    replayed = apply_edit(Packed(pack(rotations, 50), identity_frame(50)), Edit.single(lemma, range(120)))
    assert unpack(replayed.packed.rotations) == rotations[::-1]
