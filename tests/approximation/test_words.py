"""The searches for one word, against dense matrices, an exhaustive list and Qiskit."""

import math
import random
from functools import cache
from itertools import product

import mpmath
import numpy as np
import pytest
from qiskit.synthesis import gridsynth_rz

from mcr_egraph import CheckError
from mcr_egraph._approximation.norms import with_norm
from mcr_egraph._approximation.searches import best
from mcr_egraph._approximation.word import Block
from mcr_egraph._pbc.angles import PI, Angle
from mcr_egraph._pbc.gates import PHASE, H, X, gate_array, is_rotation, is_t

HADAMARD, T = (H, 0, 0, 0), (PHASE, 0, PI // 4, 0)


def rz(theta):
    return PHASE, 0, *(theta if isinstance(theta, Angle) else Angle(0, theta)).words


def euler(a, b, c):
    return rz(a), HADAMARD, rz(b), HADAMARD, rz(c)


def haar(chance):
    return euler(chance.uniform(-4, 4), math.acos(chance.uniform(-1, 1)), chance.uniform(-4, 4))


def degenerate(chance, epsilon):
    """Near a Clifford, near a short word, and near a rotation about one axis."""
    for scale in 1.1, 2, 5, 30:
        near = (rz(a := chance.uniform(0, 3)), *euler(scale * epsilon, 2 * scale * epsilon, -a))
        yield from (near, (T, HADAMARD, T, *near, HADAMARD, T), euler(chance.uniform(0, 3), epsilon * scale / 3, 0.1))
        yield (rz(2 * scale * epsilon),)
        yield T, HADAMARD, rz(chance.uniform(0, 3)), HADAMARD, T


def precise(gates, phase=None):
    result = mpmath.eye(2) * (mpmath.expj(mpmath.pi * phase.turns / PI + phase.rest) if phase else 1)
    fixed = {H: mpmath.matrix([[1, 1], [1, -1]]) / mpmath.sqrt(2), X: mpmath.matrix([[0, 1], [1, 0]])}
    for kind, _, turns, rest in gates:
        radians = mpmath.pi * turns / PI + Angle.from_words(turns, rest).rest
        result = (fixed[kind] if kind in fixed else mpmath.diag([1, mpmath.expj(radians)])) * result
    return result


def assert_within(gates, word, epsilon):
    with mpmath.workdps(50):
        distance = float(max(mpmath.svd_c(precise(gates) - precise(word.gates, word.phase), compute_uv=False)))
    assert word.error * (1 - 1e-12) - min(2e-14, epsilon / 10) <= distance <= word.error <= epsilon
    assert (is_rotation(gate_array(word.gates)) == is_t(gate_array(word.gates))).all()


def word_for(gates, epsilon):
    block = Block.of(gates)
    return block.word(best(block.representative, epsilon))


def t_count(word):
    return int(is_t(gate_array(word.gates)).sum())


@cache
def normal_forms(count):
    """Matsumoto and Amano's words with so many T gates, less their Cliffords."""
    h, s, t = np.array([[1, 1], [1, -1]]) / math.sqrt(2), np.diag([1, 1j]), np.diag([1, 1j**0.5])
    if count < 2:
        return np.array([t, h @ t, s @ h @ t] if count else [np.eye(2)])
    return np.concatenate([normal_forms(count - 1) @ h @ t, normal_forms(count - 1) @ s @ h @ t])


@cache
def all_cliffords():
    h, s, found = np.array([[1, 1], [1, -1]]) / math.sqrt(2), np.diag([1, 1j]), [np.eye(2)]
    for known in found:
        found += [new for new in (h @ known, s @ known) if all(abs(np.vdot(old, new)) < 1.99 for old in found)]
    return np.array(found)


def exhaustive(gates, epsilon, most):
    target = np.array(precise(gates).tolist(), complex)
    goals = (target @ all_cliffords()).reshape(24, 4).conj().T
    near = (abs(normal_forms(t).reshape(-1, 4) @ goals).max() >= 2 - epsilon**2 for t in range(most + 1))
    return next((t for t, found in enumerate(near) if found), None)


@pytest.mark.parametrize(("epsilon", "samples"), [(0.5, 10), (0.1, 30), (0.03, 30), (1e-2, 20)])
def test_the_t_count_is_that_of_an_exhaustive_search(epsilon, samples):
    chance = random.Random(0)
    for gates in *(haar(chance) for _ in range(samples)), *degenerate(chance, epsilon):
        count = t_count(word_for(gates, epsilon))
        assert exhaustive(gates, epsilon, min(count, 17)) == (count if count <= 17 else None)


@pytest.mark.parametrize(("epsilon", "samples", "most"), [(1e-3, 100, 25), (1e-6, 100, 55.5), (1e-10, 6, 97)])
def test_a_random_unitary_costs_less_than_one_rotation(epsilon, samples, most):
    chance = random.Random(1)
    targets = [haar(chance) for _ in range(samples)]
    words = [word_for(gates, epsilon) for gates in targets]
    assert np.mean([t_count(word) for word in words]) <= most
    for gates, word in zip(targets[:6], words, strict=False):
        assert_within(gates, word, epsilon)


@pytest.mark.parametrize("epsilon", [1e-3, 1e-6])
def test_degenerate_targets_get_short_words(epsilon):
    for gates in degenerate(random.Random(2), epsilon):
        assert_within(gates, word := word_for(gates, epsilon), epsilon)
        assert t_count(word) <= 4 * math.log2(1 / epsilon)


@pytest.mark.parametrize("epsilon", [1e-2, 1e-6, 1e-10])
def test_one_rotation_takes_no_more_than_by_gridsynth(epsilon):
    for radians in *(0.07 * k for k in range(1, 11)), 3 * epsilon, 70 * epsilon:
        theirs = sum(step.name in ("t", "tdg") for step in gridsynth_rz(radians, 2 * epsilon * 0.999))
        assert t_count(word_for((rz(radians),), epsilon)) <= theirs


@pytest.mark.parametrize("epsilon", [0.9, 0.2, 1e-6, 1e-12, 1e-15])
def test_the_quick_way_is_within_epsilon_with_its_phase(epsilon):
    for theta in -5.1, 0.4, Angle(PI // 8), Angle(-PI // 3, 0.1), 1e17, Angle(PI, -3e-7), 1e-16:
        assert_within((rz(theta),), Block.of((rz(theta),)).one_by_one(epsilon), epsilon)
    gates = (T, *euler(0.3, 0.4, -2))
    assert_within(gates, Block.of(gates).one_by_one(3 * epsilon), 3 * epsilon)


def test_cliffords_on_both_sides_and_inversion_keep_the_class():
    s, gates = rz(Angle(PI // 2)), euler(0.3, 1.1, 2.0)
    same = gates, (HADAMARD, s, *gates, s, HADAMARD), (*euler(-2.0, -1.1, -0.3), (X, 0, 0, 0))
    assert len({Block.of(each).representative for each in same}) == 1
    for each in same:
        assert_within(each, word_for(each, 1e-4), 1e-4)


def test_a_stopped_search_gives_up():
    assert best(Block.of(euler(0.3, 1.1, 2.0)).representative, 1e-11, 0, lambda: True) is None


def test_a_wrong_word_is_noticed():
    with pytest.raises(CheckError, match="is off by"):
        Block.of((rz(0.4321),)).word(best(Block.of((rz(0.4322),)).representative, 1e-6))


def test_the_norm_equation_is_solved_whenever_it_can_be():
    def norm(a, b, c, d):
        return a * a + b * b + c * c + d * d, a * b + b * c + c * d - d * a

    possible = {norm(*z) for z in product(range(-6, 7), repeat=4)}
    for wanted in ((whole, roots) for whole in range(48) for roots in range(-34, 35) if whole**2 >= 2 * roots**2):
        z = with_norm(*wanted)
        assert (z is not None) == (wanted in possible) and (z is None or norm(*z) == wanted)
    large = norm(81234, -7741, 30019, 55555)
    assert norm(*with_norm(*large)) == large
