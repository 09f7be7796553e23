"""``error_bound`` is held against distances that NumPy works out from the numbers in the input."""

import math
from fractions import Fraction

import numpy as np
import pytest
from oracles import matrix

from mcr_egraph import PBC, optimize, verify

HEAD = 'OPENQASM 3.0; include "stdgates.inc"; '
NEAR_T, OFF = 0.785398163406, 0.785398163406 - math.pi / 4


def bound(body, **options):
    return optimize(HEAD + body, jobs=1, **options).error_bound


def distance(a, b):
    """In operator norm, with the best global phase."""
    phases = np.sort(np.angle(np.linalg.eigvals(a.conj().T @ b)))
    return 2 * math.sin((math.tau - np.diff(phases, append=phases[0] + math.tau).max()) / 4)


@pytest.mark.parametrize("options", [{}, {"epsilon": 1e-6}])
def test_what_the_tolerance_takes_off_is_counted(options):
    assert bound("qubit q; rz(0.79) q;", angle_tolerance=0.01, **options) == pytest.approx((0.79 - math.pi / 4) / 2)


@pytest.mark.parametrize(
    ("body", "times"),
    [
        ("pow(1000001) @ g q[0];", 1000001),
        ("pow(-7) @ inv @ g q[0];", 7),
        ("pow(101) @ pow(3) @ twice q[0];", 606),
        ("ctrl(2) @ pow(99) @ g q[0], q[1], q[2];", 99),
        ("for int i in [1:50] { twice q[0]; }", 100),
        ("for int i in [1:50] { g q[0]; b = measure q[1]; if (b) { break; } }", 50),
        ("def f(qubit a) { twice a; } f(q[0]); f(q[1]); if (b) { f(q[2]); }", 6),
        (f"ctrl @ pow(70) @ gphase({NEAR_T}) q[0];", 0),
        ("while (!b) { g q[0]; b = measure q[1]; }", math.inf),
    ],
)
def test_a_rounded_angle_counts_each_time_that_it_acts(body, times):
    gates = f"gate g a {{ p({NEAR_T}) a; }} gate twice a {{ g a; h a; g a; }} qubit[3] q; bit b; "
    assert bound(gates + body, strategy="merge") == pytest.approx(times * OFF / 2, rel=1e-3, abs=0)


def test_a_power_of_a_rounded_angle_is_not_equivalent_to_the_exact_one():
    power = f"{HEAD}gate g a {{ rz({NEAR_T}) a; }} qubit q; pow(1000001) @ g q;"
    assert verify(power, HEAD + "qubit q; t q;").status == "unknown"


def test_a_rounded_phase_counts_where_a_control_makes_it_relative():
    body = f"gate g a {{ gphase(0.3); gphase({NEAR_T - 0.3}); }} qubit[2] q; ctrl @ pow(1001) @ g q[0], q[1];"
    assert bound(body) >= 0.999 * 1001 * OFF / 2


@pytest.mark.parametrize("theta", [0.79, 1.575, 2.36, 3.14, 3.145])
@pytest.mark.parametrize("power", [0.5, 7.5, -0.25])
def test_the_bound_holds_under_a_fractional_power(theta, power):
    result = optimize(f"{HEAD}qubit q; pow({power}) @ p({theta}) q;", angle_tolerance=0.01, jobs=1)
    exact = np.diag([1, np.exp(1j * power * math.remainder(theta, math.tau))])
    assert 0 < distance(exact, matrix(result.pbc.to_qasm())) <= result.error_bound


@pytest.mark.parametrize(
    "body",
    [
        "rz(0.3) q[0]; rz({}) q[0];",
        "rz(0.3) q[0]; x q[0]; rz(-{}) q[0];",
        "rz(0.3 + a) q[0]; rz({} - a) q[0];",
        "reset q[1]; h q[0]; rz(0.3) q[0]; cx q[0], q[1]; rz({}) q[1];",
        "if (b) {{ rz(0.3) q[0]; rz({}) q[0]; }}",
    ],
)
def test_what_merging_rounds_is_counted(body):
    found = bound("input float a; qubit[2] q; bit b; " + body.format(NEAR_T - 0.3))
    assert found == pytest.approx(OFF / 2, rel=1e-3, abs=0)


def test_what_a_step_rounds_is_counted():
    angles = [0.3, 0.3, 0.4, 0.4, NEAR_T - 0.3, NEAR_T - 0.3]
    pbc = PBC.from_paulis(["XX", "YY", "XY", "YX", "XX", "YY"], angles)
    merged, searched = (optimize(pbc, jobs=1, **own) for own in ({"strategy": "merge"}, {"effort": "low"}))
    assert (merged.error_bound, searched.t_count) == (0, 2)
    assert searched.error_bound == pytest.approx(OFF, rel=1e-3, abs=0)


def test_the_last_bits_of_sums_count_only_with_epsilon():
    body = "qubit q; " + "rz(0.001) q;" * 3000
    assert bound(body) == 0
    (theta,) = optimize(HEAD + body, jobs=1).pbc.angles
    assert bound(body, epsilon=1e-15) >= abs(Fraction(theta) - 3000 * Fraction(0.001)) / 2 > 1e-14


def test_a_pbc_takes_the_tolerance_and_its_file_counts_what_is_rounded():
    text = "mcr-egraph pbc 1\nqubits 1\n+Z {0}\n+X {0}\nend\n"
    assert optimize(text.format(NEAR_T), jobs=1).error_bound == pytest.approx(OFF, rel=1e-3, abs=0)
    result = optimize(text.format(0.79), angle_tolerance=0.01, jobs=1)
    assert (result.t_count, result.error_bound) == (2, pytest.approx(0.79 - math.pi / 4))


@pytest.mark.parametrize("body", ["h q; t q; b = measure q;", "b = measure q; t q;"])
def test_no_t_count_is_called_optimal_where_a_measurement_may_hide_a_gate(body):
    result = optimize(f"{HEAD}qubit q; bit b; {body}", jobs=1)
    assert not result.lower_bound and result.optimal == (result.t_count == 0)


def test_what_the_expansion_of_a_control_rounds_is_counted():
    theta = math.pi / 4 + 1.5e-11  # too far off to be rounded, but half of it is not
    body = f"gate g a {{ p({theta}) a; }} qubit[3] q; ctrl(2) @ g q[0], q[1], q[2];"
    result = optimize(HEAD + body, jobs=1)
    assert all(isinstance(angle, Fraction) for angle in result.pbc.angles) and 0.7e-11 <= result.error_bound < 1e-10
