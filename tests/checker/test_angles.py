"""Verdicts on angles that are floats, huge, tiny or symbolic."""

import math

import pytest
from oracles import HEAD, matrix, same_matrix

from mcr_egraph import optimize, verify


def on_one_qubit(*gates):
    return f"{HEAD}qreg q[1];\n" + "".join(f"{gate} q[0];\n" for gate in gates)


def test_an_exact_angle_equals_its_float():
    assert verify(on_one_qubit("rz(pi/3)"), on_one_qubit(f"rz({math.pi / 3})")).reason == "their rotations cancel"
    assert optimize(on_one_qubit("rz(pi/3)", f"rz(-{math.pi / 3})")).rotation_count == 0


def test_tolerances_do_not_add_up():
    many = on_one_qubit(*["rz(9e-12)"] * 10_000)
    assert verify(many, on_one_qubit()).status == "different"
    assert verify(many, on_one_qubit("rz(9e-8)"))
    assert verify(on_one_qubit("rz(2e-16)", "h", "t"), on_one_qubit("h", "t"))


@pytest.mark.parametrize(("one", "other"), [(f"rz({math.pi / 4 + 9e-12})", "t"), ("rz(0.300000000009)", "rz(0.3)")])
def test_roundings_do_not_add_up(one, other):
    assert verify(on_one_qubit(one), on_one_qubit(other))
    assert not verify(on_one_qubit(*[one, "h"] * 5_000), on_one_qubit(*[other, "h"] * 5_000))


def test_a_huge_angle_swallows_nothing():
    text = on_one_qubit("rz(1.0e17)", "rz(0.3)", "rz(-1.0e17)")
    result = optimize(text)
    assert same_matrix(matrix(result.circuit), matrix(on_one_qubit("rz(0.3)")), 1e-12)
    assert verify(text, result.circuit, certificate=result.certificate)
    assert verify(text, on_one_qubit()).status == "different"


@pytest.mark.parametrize("epsilon", [1e-3, 1e-10, 1e-14])
@pytest.mark.parametrize("angle", ["0.3", "pi/8"])
def test_an_approximation_is_never_equivalent(epsilon, angle):
    text = on_one_qubit(f"rz({angle})", "h", "t")
    result = optimize(text, epsilon=epsilon, strategy="merge")
    assert result.rotation_count == 0 and 0 < result.error_bound <= epsilon and not result.optimal
    assert same_matrix(matrix(result.circuit), matrix(text), epsilon + 1e-13)
    assert not verify(text, result.circuit)
    assert not verify(text, result.circuit, certificate=result.certificate)
