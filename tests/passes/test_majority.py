"""The majority rule in `optimize`, against Qiskit's matrices."""

import random

import numpy as np
import pytest
from oracles import HEAD, matrix, random_program, random_qasm, same_circuit, same_instrument
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter
from qiskit.synthesis import synth_qft_full

from mcr_egraph import PBC, InputError, optimize, verify
from mcr_egraph._run import majority

pytestmark = pytest.mark.usefixtures("brief")
PRICED = {"rotation_cost": 60, "jobs": 1}


def layer(qubits, angle):
    circuit = QuantumCircuit(qubits)
    circuit.rz(angle, range(qubits))
    return circuit


def holds(circuit, result, **options):
    return verify(circuit, result.circuit, certificate=result.certificate, **options).status == "equivalent"


def test_nine_rotations_by_a_symbol_become_four():
    circuit = layer(9, Parameter("a"))
    result = optimize(circuit, **PRICED)
    assert result.rotation_count == 4 and result.t_count <= 40 and holds(circuit, result)
    assert (result.statistics.rules["majority"].uses, result.statistics.rules["majority"].saved) == (5, 5)
    assert np.allclose(*(matrix(each.assign_parameters([0.7])) for each in (circuit, result.circuit)))


@pytest.mark.parametrize(
    "options", [{**PRICED, "without": "majority"}, {**PRICED, "rules": "standard"}, {"rotation_cost": 8}, {}], ids=str
)
def test_without_the_rule_or_a_price_that_pays_they_stay(options):
    result = optimize(layer(9, 0.3), **options)
    assert (result.rotation_count, result.t_count) == (9, 0)


@pytest.mark.parametrize(
    ("count", "left", "options"), [(9, 4, {"strategy": "saturate"}), (27, 8, {}), (81, 16, {"effort": "low"})], ids=str
)
def test_it_nests(count, left, options):
    circuit = layer(count, Parameter("a"))
    result = optimize(circuit, **PRICED, **options)
    assert result.two_qubit_count <= 20 * (count - left)
    assert result.rotation_count <= left and result.t_count <= 8 * (count - left) and holds(circuit, result)


def test_angles_are_equal_up_to_sign_quarter_turns_and_noise():
    circuit = QuantumCircuit(3)
    for qubit, angle in enumerate((0.4, -0.3999999999999996, 0.4 + np.pi / 2)):
        circuit.rx(angle, qubit)
    result = optimize(circuit, **PRICED)
    assert result.rotation_count == 2 and np.allclose(matrix(result.circuit), matrix(circuit))


@pytest.mark.parametrize(("last", "left"), [("ZZZ", 2), ("-ZZZ", 1)])
def test_a_sum_merges(last, left):
    pbc = PBC.from_paulis(["ZII", last, "IZI", "IIZ"], [0.3] * 4)
    result = optimize(pbc, **PRICED | {"rotation_cost": 5})
    assert (result.rotation_count, result.t_count) == (left, 8) and holds(pbc, result)


def test_a_carry_joins_rotations_by_twice_the_angle():
    circuit = layer(3, 0.3).tensor(layer(2, 0.6))
    result = optimize(circuit, **PRICED)
    assert result.rotation_count == 3 and np.allclose(matrix(result.circuit), matrix(circuit))


def test_what_a_round_leaves_is_planned_again(monkeypatch):
    circuit = synth_qft_full(22, do_swaps=False)
    result = optimize(circuit, **PRICED, effort="low", without="spider-nest")
    monkeypatch.setattr(majority, "ROUNDS", 1)
    assert result.rotation_count < optimize(circuit, **PRICED, effort="low", without="spider-nest").rotation_count
    assert holds(circuit, result)


def controlled_phase(qubits):
    circuit = QuantumCircuit(qubits)
    circuit.mcp(np.pi / 2, list(range(qubits - 1)), qubits - 1)
    return circuit


@pytest.mark.parametrize(
    "circuit",
    [layer(4, np.pi / 8), layer(6, 3 * np.pi / 8), layer(9, 3 * np.pi / 16), synth_qft_full(8), controlled_phase(4)],
    ids=["pi/8", "3pi/8", "3pi/16", "qft", "mcp"],
)
def test_exact_angles_gain_and_keep_their_phase(circuit):
    result, plain = optimize(circuit, **PRICED), optimize(circuit, **PRICED, without="majority")
    assert 60 * result.rotation_count + result.t_count < 60 * plain.rotation_count + plain.t_count
    assert np.allclose(matrix(result.circuit), matrix(circuit)) and holds(circuit, result)


@pytest.mark.parametrize("seed", range(10))
def test_random_trotter_circuits(seed):
    chance, circuit = random.Random(seed), QuantumCircuit(6)
    for _ in range(3):
        gate, angle = chance.choice([circuit.rzz, circuit.rxx, circuit.rzx]), chance.choice([0.3, 0.6, np.pi / 8])
        for _ in range(9):
            gate(angle * chance.choice([1, -1]), *chance.sample(range(6), 2))
        circuit.ry(0.3, range(6))
        circuit.compose(QuantumCircuit.from_qasm_str(random_qasm(seed, 6, 4)), inplace=True)
    result = optimize(circuit, **PRICED, effort="low")
    assert result.statistics.rules["majority"].uses > 2
    assert np.allclose(matrix(result.circuit), matrix(circuit)) and holds(circuit, result)


@pytest.mark.parametrize("seed", range(10))
def test_random_programs(seed, tmp_path):
    text = random_program(seed, 4, 30, fences=4, angles=(0.3,)).replace("y q", "rz(0.3) q; y q")
    text = text.replace("creg c[2];", "creg c[2]; ry(0.3) q;") + "rx(0.7) q; measure q[0] -> c[0]; rz(0.7) q[1];"
    options = {"zero": [3] * (seed % 2), "drop_barriers": seed % 4 > 1}
    result = optimize(text, **PRICED, **options)
    result.write(tmp_path / "out.pbc")
    assert result.statistics.rules["majority"].uses and same_instrument(result.circuit, text, options["zero"])
    assert holds(text, result, **options)
    assert verify(text, tmp_path / "out.pbc", certificate=result.certificate, **options)


def test_a_set_is_gathered_through_a_fence_and_in_a_body():
    body = "rz(0.3) q[0]; rz(0.3) q[1]; c = measure q[0]; rz(0.3) q[2]; h q[0];"
    head = 'OPENQASM 3; include "stdgates.inc"; qubit[3] q; bit c; '
    for text in head + body, f"{head} c = measure q[1]; while (c) {{ {body} }}":
        result = optimize(text, **PRICED)
        assert result.rotation_count == 2 and holds(text, result)


def test_without_a_price_no_t_gates_pay_for_another_rotation():
    for seed in range(3):
        text = random_qasm(seed, 3, 80, angles=("pi/8",), names=("h", "t", "t", "t", "tdg", "cx", "ccx", "s"))
        merged = optimize(text, strategy="merge").rotation_count
        for options in {"effort": "low"}, {}:
            result = optimize(text, jobs=1, **options)
            assert result.rotation_count <= merged and same_circuit(result.circuit, text)


@pytest.mark.parametrize(
    "options",
    [{"rotation_cost": cost} for cost in (0, -1, float("nan"), float("inf"), "60", True)]
    + [{"rotation_cost": 60, "strategy": name} for name in ("merge", "greedy")],
    ids=str,
)
def test_a_price_that_cannot_be_used_is_refused(options):
    with pytest.raises(InputError, match=r"rotation.cost"):
        optimize(f"{HEAD}qreg q[1];", **options)


def test_the_command_takes_a_price(command, tmp_path):
    (tmp_path / "in.qasm").write_text(f"{HEAD}qreg q[3]; rz(0.3) q;")
    status, out, _ = command("optimize", tmp_path / "in.qasm", "--rotation-cost", 60, "--json")
    assert status == 0 and '"rotation_count": 2' in out
