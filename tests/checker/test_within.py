"""``verify(within=...)`` accepts a run's approximation, and no other."""

import json
import math
import re

import numpy as np
import pytest
from oracles import HEAD, matrix, random_program, random_qasm
from qiskit import QuantumCircuit

from mcr_egraph import PBC, InputError, optimize, verify

ANGLES = "0.3", "-0.3", "pi/7", "2.5", "pi/2+0.3", "1e-5"
TEXT = f"{HEAD}qreg q[2]; rz(0.3) q[0]; cx q[0],q[1]; rx(0.4) q[0]; t q[1]; ry(0.5) q[1];"


@pytest.fixture(scope="module")
def result():
    return optimize(TEXT, total_error=1e-4, jobs=1)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    "options",
    [
        {"epsilon": 0.05},
        {"epsilon": 1e-14, "strategy": "merge"},
        {"total_error": 1e-5, "zero": [0]},
        {"epsilon": 1e-3, "drop_barriers": True, "angle_tolerance": 1e-4},
    ],
)
def test_a_run_is_within_its_own_bound(seed, options, tmp_path):
    text = random_program(seed, 3, 40, 2 * seed, ANGLES)
    result = optimize(text, jobs=1, **options)
    reading = {name: options[name] for name in options.keys() & {"zero", "drop_barriers", "angle_tolerance"}}
    result.write(tmp_path / "out.pbc")
    for output in result.circuit, tmp_path / "out.pbc":
        verdict = verify(text, output, certificate=result.certificate, within=result.error_bound, **reading)
        assert verdict and verdict.status == "within"
        assert verdict.distance == pytest.approx(result.error_bound, rel=1e-6, abs=1e-14)
    assert not verify(text, result.circuit, certificate=result.certificate, **reading)


def test_it_decides_at_any_width():
    wide = PBC.from_paulis(["I" * k + axis + "I" * (78 - k) for axis in ("ZZ", "XI") for k in range(79)], [0.3] * 158)
    result = optimize(wide, total_error=1e-2, effort="low", without="majority", jobs=1)
    assert verify(wide, result.circuit, certificate=result.certificate, within=1e-2)


def test_the_distance_bounds_the_real_one(result):
    verdict = verify(TEXT, result.circuit, certificate=result.certificate, within=1e-4)
    real = np.linalg.norm(matrix(TEXT) - np.exp(1j * result.global_phase) * matrix(result.circuit), 2)
    assert real <= verdict.distance <= float(verdict.reason.split()[-1]) <= 1e-4


@pytest.mark.parametrize(("part", "status"), [(0.999, "unknown"), (0.01, "different"), (0, "different")])
def test_a_smaller_distance_is_not_confirmed(result, part, status):
    verdict = verify(TEXT, result.circuit, certificate=result.certificate, within=part * result.error_bound)
    assert (verdict.status, bool(verdict), verdict.distance) == (status, False, pytest.approx(result.error_bound))


def test_a_changed_circuit_or_certificate_is_not_accepted(result):
    steps, circuit = result.certificate, result.circuit
    assert verify(TEXT, circuit + "t q[0];", certificate=steps, within=1e-3).status == "different"
    assert not verify(TEXT.replace("0.4", "0.40001"), circuit, certificate=steps, within=1e-3)
    for line in re.findall(r"^(?:word|block) .*\n", steps, re.MULTILINE):
        other = line.replace("h:0", "x:0", 1) if line.startswith("word") else ""
        assert not verify(TEXT, circuit, certificate=steps.replace(line, other), within=1e-3)
    assert not verify(TEXT, circuit, certificate=steps.replace("approximated\n", ""))


def test_without_a_certificate_a_small_difference_is_unknown(result):
    assert verify(TEXT, result.circuit, within=1e-3).status == "unknown"
    assert verify(TEXT, TEXT + "t q[0];", within=1e-3).status == "different"
    assert verify(TEXT, TEXT.replace("q[2]", "q[3]"), within=1e-3).status == "different"


def test_an_exact_result_stays_equivalent():
    text = random_qasm(0, 3, 30)
    result = optimize(text, jobs=1)
    verdict = verify(text, result.circuit, certificate=result.certificate, within=0)
    assert (verdict.status, verdict.distance) == ("equivalent", 0)


def test_rounding_by_a_tolerance_counts():
    rough, exact = (f"{HEAD}qreg q[1]; {gate} q[0];" for gate in ("rz(0.785)", "t"))
    assert verify(rough, exact, angle_tolerance=1e-3, within=1e-3).distance == pytest.approx((math.pi / 4 - 0.785) / 2)
    assert not verify(rough, exact, angle_tolerance=1e-3, within=1e-4)


def test_a_loop_counts_each_round():
    counted, endless = QuantumCircuit(1, 1), QuantumCircuit(1, 1)
    for circuit, loop in (counted, counted.for_loop(range(50))), (endless, endless.while_loop((0, True))):
        with loop:
            circuit.rz(0.3, 0), circuit.measure(0, 0)
    results = [optimize(circuit, epsilon=1e-4, jobs=1) for circuit in (counted, endless)]
    bounded, unbounded = (
        verify(circuit, result.circuit, certificate=result.certificate, within=0.5)
        for circuit, result in zip((counted, endless), results, strict=True)
    )
    assert bounded and bounded.distance == pytest.approx(results[0].error_bound) and bounded.distance > 1e-3
    assert unbounded.status == "unknown" and "rounds are not known" in unbounded.reason


@pytest.mark.parametrize("within", [-1, math.nan, math.inf, "1e-3", True])
def test_a_bad_distance_is_refused(within):
    with pytest.raises(InputError, match="within must be"):
        verify(TEXT, TEXT, within=within)


def test_the_command(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in.qasm").write_text(TEXT)
    _, out, _ = command("optimize", "in.qasm", "-o", "out.qasm", "--total-error", 1e-4, "--certificate", "c", "--json")
    assert json.loads(out)["error_bound"] <= json.loads(out)["total_error"] == 1e-4
    asking = "verify", "in.qasm", "out.qasm", "--certificate", "c"
    status, answer, _ = command(*asking, "--within", 1e-4, "--json")
    assert (status, json.loads(answer)["distance"]) == (0, pytest.approx(json.loads(out)["error_bound"]))
    assert command(*asking, "--within", 1e-4)[1].startswith("within: their distance")
    assert command(*asking)[0] == command(*asking, "--within", 1e-7)[0] == 1
