"""Two-qubit blocks and equal angles, through `optimize`, against Qiskit's matrices."""

import random
import re

import numpy as np
import pytest
from oracles import HEAD, matrix, random_program, random_qasm, same_circuit, same_instrument
from qiskit import QuantumCircuit, qasm2, transpile
from qiskit.circuit import Parameter
from qiskit.transpiler import CouplingMap

from mcr_egraph import PBC, optimize, verify

BLOCKS = "two-qubit-blocks"
BONDS = {"heisenberg": (1, 1, 1), "xxz": (1, 1, 0.7), "xy": (1, 1, 0), "xyz": (1, 0.6, 0.3), "ising": (0, 0, 1)}
pytestmark = pytest.mark.usefixtures("brief")


def trotter(model, qubits=4, steps=2, field=0.0):
    chance, circuit = random.Random(0), QuantumCircuit(qubits)
    couplings = {(q, q + 1): chance.uniform(0.2, 1) for q in (*range(0, qubits - 1, 2), *range(1, qubits - 1, 2))}
    for _ in range(steps):
        for edge, coupling in couplings.items():
            for gate, share in zip((circuit.rxx, circuit.ryy, circuit.rzz), BONDS[model], strict=True):
                if share:
                    gate(share * coupling, *edge)
        if field:
            circuit.rx(field, range(qubits))
    return circuit


def transpiled(circuit, basis=("u3", "cx"), **options):
    return transpile(circuit, basis_gates=list(basis), optimization_level=3, seed_transpiler=1, **options)


@pytest.mark.parametrize("basis", [("u3", "cx"), ("rz", "sx", "x", "ecr"), ("rx", "ry", "rxx")], ids="-".join)
@pytest.mark.parametrize("model", BONDS)
def test_a_transpiled_circuit_returns_to_its_own_rotations(model, basis):
    plain = trotter(model, field=0.3)
    circuit = transpiled(plain, basis)
    result = optimize(circuit, jobs=1)
    assert result.rotation_count <= len(plain.data)
    assert np.allclose(matrix(result.circuit), matrix(circuit), atol=1e-11) and result.error_bound < 1e-11
    assert verify(circuit, result.circuit, certificate=result.certificate)


def test_the_pass_is_credited_and_can_be_left_out():
    text = qasm2.dumps(transpiled(trotter("heisenberg")))
    result, merged = optimize(text, jobs=1), optimize(text, strategy="merge")
    assert result.rotation_count == 18 and result.two_qubit_count <= merged.two_qubit_count
    assert result.statistics.rules[BLOCKS].saved == merged.rotation_count + merged.t_count - 18 > 20
    for options in {"without": BLOCKS}, {"effort": "low"}:
        other = optimize(text, jobs=1, **options)
        assert other.rotation_count > 36 and BLOCKS not in other.statistics.rules


def test_swaps_of_a_coupling_map_cost_no_rotation():
    plain = trotter("xxz")
    plain.rzz(0.4, 0, 3)
    circuit = transpiled(plain, coupling_map=CouplingMap.from_line(4), initial_layout=[1, 3, 0, 2])
    result = optimize(circuit, jobs=1)
    assert result.rotation_count <= 19 and same_circuit(result.circuit, circuit)


def test_what_does_not_gain_is_left_as_it_was():
    text = f"{HEAD}qreg q[2]; rz(0.3) q[0]; cx q[0],q[1]; rx(pi/16) q[1]; h q[0]; rz(0.7) q[0]; cz q[0],q[1];"
    result = optimize(text, jobs=1)
    assert result.error_bound == 0 and "then" not in result.certificate
    assert result.circuit == optimize(text, jobs=1, without=BLOCKS).circuit


def test_toffoli_gates_beside_the_blocks_stay_exact():
    circuit = QuantumCircuit(7).compose(transpiled(trotter("heisenberg")), range(4))
    circuit.ccx(3, 4, 5)
    circuit.ch(5, 6)
    result = optimize(circuit, jobs=1)
    assert result.rotation_count == 18 and result.t_count <= 9 and same_circuit(result.circuit, circuit)


def test_a_symbol_and_a_fine_rotation_stay():
    circuit, a = transpiled(trotter("heisenberg", steps=1)), Parameter("a")
    circuit.rx(a, 1)
    circuit.ry(1e-11, 2)
    circuit.compose(transpiled(trotter("xxz", steps=1)), inplace=True)
    result = optimize(circuit, jobs=1)
    assert result.rotation_count == 20 and result.error_bound < 1e-12
    assert verify(circuit, result.circuit, certificate=result.certificate)
    assert same_circuit(*(each.assign_parameters([0.9]) for each in (result.circuit, circuit)))


def test_a_file_with_few_digits_needs_a_tolerance():
    text = re.sub(r"\d+\.\d{10,}", lambda x: f"{float(x[0]):.9f}", qasm2.dumps(transpiled(trotter("heisenberg"))))
    strict, lenient = optimize(text, jobs=1), optimize(text, jobs=1, angle_tolerance=1e-9)
    assert verify(text, strict.circuit, certificate=strict.certificate)
    assert lenient.rotation_count == 18 < strict.rotation_count
    assert verify(text, lenient.circuit, certificate=lenient.certificate, angle_tolerance=1e-9)
    assert verify(text, lenient.circuit, certificate=lenient.certificate).status == "unknown"
    ours, theirs = matrix(lenient.circuit), matrix(text)
    gap = np.linalg.norm(ours * np.exp(1j * np.angle(np.vdot(ours, theirs))) - theirs, 2)
    assert 1e-11 < gap <= lenient.error_bound < 1e-7


@pytest.mark.parametrize("seed", range(12))
def test_random_circuits(seed):
    text = random_qasm(seed, 2 + seed % 3, 70, angles=(0.3, 0.1 + 0.2, 1.1, "pi/8"))
    result, merged = optimize(text, jobs=1), optimize(text, strategy="merge")
    assert same_circuit(result.circuit, text) and verify(text, result.circuit, certificate=result.certificate)
    assert result.rotation_count + result.t_count <= merged.rotation_count + merged.t_count


@pytest.mark.parametrize("seed", [0, 1, 2, 4, 5, 7])  # on which blocks gain
def test_random_programs(seed, tmp_path):
    text = random_program(seed, 2 + seed % 2, 130, fences=3, angles=(0.3, 0.1 + 0.2, 1.1, 2.5))
    text = re.sub(r"^y ", "u3(0.3,1.1,0.2) ", text.replace("rz(2.5)", "u3(2.5,0.4,0.3)"), flags=re.MULTILINE)
    options = {"zero": [0] * (seed % 2), "drop_barriers": seed % 4 > 1}
    result = optimize(text, jobs=1, **options)
    result.write(tmp_path / "out.pbc")
    assert "\nblock " in result.certificate and same_instrument(result.circuit, text, options["zero"])
    for output in result.circuit, tmp_path / "out.pbc":
        assert verify(text, output, certificate=result.certificate, **options)


@pytest.mark.parametrize(("loop", "left"), [("if (c)", 3), ("while (c)", 5)])
def test_a_body_is_taken_unless_its_rounds_are_unknown(loop, left):
    body = "rz(0.1) q; rx(0.2) q; rz(0.3) q; rx(0.4) q; rz(0.5) q; h q; c = measure q;"
    text = f'OPENQASM 3; include "stdgates.inc"; qubit q; bit c; c = measure q; {loop} {{ {body} }}'
    result = optimize(text, jobs=1)
    assert result.rotation_count == left and result.error_bound < 1e-14
    assert verify(text, result.circuit, certificate=result.certificate)


@pytest.mark.parametrize("options", [{"effort": "low"}, {"strategy": "saturate"}], ids=str)
def test_rules_take_angles_that_differ_by_noise_as_equal(options):
    angles = [0.4, 0.3999999999999996, 0.7, 0.7000000000000003] * 2
    pbc = PBC.from_paulis(["XX", "YY", "XY", "YX"] * 2, angles)
    result = optimize(pbc, jobs=1, **options)
    assert result.rotation_count == 4 and verify(pbc, result.circuit, certificate=result.certificate)
    assert optimize(pbc, jobs=1, without="equal-angles", **options).rotation_count == 8


@pytest.mark.parametrize(("other", "left"), [(0.3999999999999996, 2), (0.4, 3)])
def test_a_speck_of_a_rotation_goes_only_where_angles_are_noisy(other, left):
    text = f"{HEAD}qreg q[3]; rz(0.4) q[0]; rz({other}) q[1]; rz(1.0e-15) q[2];"
    result = optimize(text, jobs=1)
    assert result.rotation_count == left and verify(text, result.circuit, certificate=result.certificate)
    assert (result.error_bound >= 5e-16) == (left == 2)
