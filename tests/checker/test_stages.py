"""Certificates of several stages, written by hand: those that hold, and those that are forged."""

import pytest
from oracles import HEAD

from mcr_egraph import InputError, verify

ONE = f"{HEAD}qreg q[1];"


def stages(*each):
    return "mcr-egraph certificate 3\n" + "\nthen\n".join(f"circuit\n{lines}" for lines in each) + "\nend\n"


def nudge(radians):
    return f"word 0 p:0:0:{radians!r}\nblock 0 0"


def test_an_exact_and_a_numerical_stage_hold():
    certificate = stages("round\nmerge 0 1\nthrough p:0:0:0.75", nudge(0.75 + 1e-10), "")
    assert verify(f"{ONE} rz(0.5) q; rz(0.25) q;", f"{ONE} rz(0.7500000001) q;", certificate=certificate)


@pytest.mark.parametrize(
    ("tolerance", "off", "status"),
    [(None, 9e-10, "equivalent"), (None, 2e-9, "unknown"), (1e-7, 9e-8, "equivalent"), (1e-2, 2e-6, "unknown")],
)
def test_numerical_steps_count_towards_what_a_verdict_allows(tolerance, off, status):
    circuits = f"{ONE} rz(0.5) q;", f"{ONE} rz({0.5 + off!r}) q;"
    assert verify(*circuits, certificate=stages(nudge(0.5 + off), ""), angle_tolerance=tolerance).status == status


def test_small_steps_add_up():
    certificate = stages(*(nudge(0.5 + k * 4e-10) for k in (1, 2, 3)), "")
    assert verify(f"{ONE} rz(0.5) q;", f"{ONE} rz({0.5 + 12e-10!r}) q;", certificate=certificate).status == "unknown"


@pytest.mark.parametrize(
    "forged",
    [
        ["through p:0:0:0.6", ""],
        ["through p:0:0:0.5 h:1 h:1", nudge(0.6), ""],
        ["through p:0:0:0.5 fence", nudge(0.6), ""],
        [f"through p:0:0:0.6\n{nudge(0.6)}", ""],
        [f"{nudge(0.6)}\ncircuit", ""],
        [nudge(0.6), ""],
    ],
)
def test_a_forged_stage_proves_nothing(forged):
    assert not verify(f"{ONE} rz(0.5) q;", f"{ONE} rz(0.6) q;", certificate=stages(*forged))


@pytest.mark.parametrize("last", [nudge(0.6), "through p:0:0:0.6"])
def test_a_last_stage_that_leads_elsewhere_is_refused(last):
    with pytest.raises(InputError, match="the last stage must lead to the second circuit"):
        verify(f"{ONE} rz(0.5) q;", f"{ONE} rz(0.6) q;", certificate=stages(last))


def test_a_stage_that_fails_does_not_make_equal_circuits_different():
    for forged in stages("through p:0:0:0.6", ""), stages(nudge(0.6), ""):
        assert verify(f"{ONE} rz(0.5) q;", f"{ONE} rz(0.5) q;", certificate=forged).status == "unknown"
