"""Seeded circuits with odd angles, through each SDK and against its own matrices."""

import math
import random
from fractions import Fraction

import cirq
import numpy as np
import pennylane as qml
import pytest
import pytket
import pyzx
from oracles import same_matrix
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator
from qiskit.transpiler import PassManager

from mcr_egraph import optimize, verify
from mcr_egraph.qiskit import MCROptimization

QUBITS = 3
HALF_TURNS = [1 / 3, -1 / 3, 1 / 7, 2 / 7, 0.1, 0.1 / math.pi, -0.1 / math.pi, 1 / 4, -1 / 4, 1 / 12]
ARITY = {"h": 1, "t": 1, "rz": 1, "rx": 1, "cx": 2, "cz": 2, "ccx": 3}


def random_gates(seed, count=25):
    chance = random.Random(seed)
    names = chance.choices(list(ARITY), [2, 2, 5, 2, 3, 1, 1], k=count)
    return [(n, [chance.choice(HALF_TURNS)] * (n[0] == "r"), chance.sample(range(QUBITS), ARITY[n])) for n in names]


def in_qiskit(gates):
    circuit = QuantumCircuit(QUBITS, global_phase=0.2)
    for name, amounts, qubits in gates:
        getattr(circuit, name)(*(amount * math.pi for amount in amounts), *qubits)
    return circuit


def in_pytket(gates):
    circuit = pytket.Circuit(QUBITS).add_phase(0.2)
    for name, amounts, qubits in gates:
        getattr(circuit, name.title() if amounts else name.upper())(*amounts, *qubits)
    return circuit


def in_pyzx(gates):
    names = {"h": "HAD", "t": "T", "rz": "ZPhase", "rx": "XPhase", "cx": "CNOT", "cz": "CZ", "ccx": "TOF"}
    circuit = pyzx.Circuit(QUBITS)
    for name, amounts, qubits in gates:
        circuit.add_gate(names[name], *qubits, *(Fraction(amount).limit_denominator(10**9) for amount in amounts))
    return circuit


def in_cirq(gates):
    line = cirq.LineQubit.range(QUBITS)
    circuit = cirq.Circuit(cirq.I.on_each(line))
    for name, amounts, qubits in gates:
        gate = getattr(cirq, name)(amounts[0] * math.pi) if amounts else getattr(cirq, name.upper())
        circuit.append(gate.on(*(line[qubit] for qubit in qubits)))
    return circuit


def in_pennylane(gates):
    kinds = {name: getattr(qml, {"cx": "CNOT", "ccx": "Toffoli"}.get(name, name.upper())) for name in ARITY}
    operations = [kinds[name](*(a * math.pi for a in amounts), wires=qubits) for name, amounts, qubits in gates]
    return qml.tape.QuantumScript([qml.Identity(range(QUBITS)), *operations])


SDKS = {
    "qiskit": (in_qiskit, lambda circuit: Operator(circuit).data),
    "pytket": (in_pytket, lambda circuit: circuit.get_unitary()),
    "pyzx": (in_pyzx, lambda circuit: circuit.to_matrix(strategy="naive")),
    "cirq": (in_cirq, cirq.unitary),
    "pennylane": (in_pennylane, lambda tape: qml.matrix(tape, wire_order=range(QUBITS))),
}


@pytest.mark.parametrize("seed", range(1, 4))
@pytest.mark.parametrize("sdk", SDKS)
def test_certificates_hold_and_verdicts_agree_with_the_matrices(brief, sdk, seed):
    (build, matrix), gates = SDKS[sdk], random_gates(seed)
    circuit = build(gates)
    result = optimize(circuit, seed=seed, jobs=1)
    found, wanted = matrix(result.circuit), matrix(circuit)
    assert same_matrix(found, wanted) if sdk == "pyzx" else np.allclose(found, wanted, rtol=0, atol=1e-9)
    assert verify(circuit, result.circuit, certificate=result.certificate)
    for place in random.Random(seed).sample(range(len(gates) - 1), 3):
        swapped = [*gates[:place], gates[place + 1], gates[place], *gates[place + 2 :]]
        other = build(swapped)
        status = "equivalent" if same_matrix(matrix(other), wanted) else "different"
        assert verify(other, result.circuit).status == verify(result.circuit, in_qiskit(swapped)).status == status


@pytest.mark.parametrize("seed", range(3))
def test_the_pass_keeps_the_operator(brief, seed):
    circuit = in_qiskit(random_gates(seed))
    assert Operator(PassManager([MCROptimization(jobs=1)]).run(circuit)) == Operator(circuit)


def test_the_output_says_what_it_assumes():
    gates = [("t", [], [0]), ("h", [], [1]), ("t", [], [1])]
    results = [optimize(build(gates), zero="all") for build in (in_qiskit, in_cirq)]
    assert [result.t_count for result in results] == [1, 1]
    assert tuple(results[0].circuit.metadata["mcr_egraph"]) == results[1].circuit.tags != ()
