"""Pairs of gates on every qubit, against Qiskit's operator with its global phase."""

import random

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.circuit.library import SXGate, XGate, ZGate
from qiskit.quantum_info import Operator

from mcr_egraph import optimize, verify


def add(circuit, chance, gate, controls):
    gate = gate.control(controls, ctrl_state=chance.randrange(2**controls), annotated=True) if controls else gate
    circuit.append(gate, chance.sample(range(circuit.num_qubits), controls + 1))


def merged(circuit):
    result = optimize(circuit, strategy="merge")
    assert np.allclose(Operator(result.circuit).data, Operator(circuit).data)
    return result


@pytest.mark.parametrize("seed", range(30))
def test_an_even_number_gives_clifford_t(seed):
    chance, width = random.Random(seed), 4 + seed % 2
    circuit = QuantumCircuit(width)
    for _ in range(2 + seed % 3):
        add(circuit, chance, chance.choice([XGate(), XGate(), ZGate()]), width - 1)
        for _ in range(chance.randrange(4)):
            add(circuit, chance, chance.choice([XGate(), ZGate()]), chance.randrange(width - 1))
            circuit.t(chance.randrange(width))
    result = merged(circuit)
    assert (result.rotation_count > 0) == (seed % 3 == 1) == bool(result.statistics.messages)


@pytest.mark.parametrize("between", ["h", "sx", "csx", "ry", "hth", "hzh"])
def test_other_gates_between_them_stay_right(between):
    for seed in range(4):
        chance, circuit = random.Random(seed), QuantumCircuit(4)
        add(circuit, chance, XGate(), 3)
        if between == "csx":
            add(circuit, chance, SXGate(), 1)
        for name in {"hth": "hth", "hzh": "hzh", "csx": ""}.get(between, [between]):
            getattr(circuit, name)(*[1e-3] * (name == "ry"), seed)
        add(circuit, chance, XGate(), 3)
        merged(circuit)


def test_the_cost_of_a_pair_and_its_certificate():
    text = ".v a,b,c,d\nBEGIN\nt4 a,b,c,d\nt4 b,c,d,a\nEND\n"
    result = optimize(text, effort="low", jobs=1)
    assert (result.t_count_before, result.rotation_count_before) == (2 * (7 + 4), 0)
    assert verify(text, result.circuit, certificate=result.certificate)


@pytest.mark.parametrize("names", ["a,b,c,d", "a,b,c,d,e,f"])
def test_two_that_are_equal_cancel(names):
    result = optimize(f".v {names}\nBEGIN\ntof {names}\ntof {names}\nEND\n", strategy="merge")
    assert (result.t_count, result.rotation_count) == (0, 0)
