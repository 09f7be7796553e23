"""No gate goes on a qubit after what was its last operation."""

import random

import numpy as np
import pytest
from oracles import same_instrument
from qiskit import QuantumCircuit, qasm2, qasm3
from qiskit.primitives import StatevectorSampler

from mcr_egraph import CheckError, optimize, verify
from mcr_egraph._run import draft

OPTIONS = [
    {"effort": "low"},
    {},
    {"strategy": "greedy"},
    {"strategy": "saturate", "iterations": 1},
    {"effort": "low", "zero": [0]},
    {"effort": "low", "drop_barriers": True},
]


def endings(circuit):
    """For each qubit, how many operations that are no gates follow its last gate; the same for each body."""
    counts, bodies = [0] * circuit.num_qubits, []
    for item in circuit.data:
        fence = item.name in ("measure", "reset", "barrier") or item.is_control_flow()
        bodies += [endings(block) for block in item.operation.blocks] if item.is_control_flow() else []
        for qubit in item.qubits:
            index = circuit.find_bit(qubit).index
            counts[index] = counts[index] + (item.name != "barrier") if fence else 0
    return counts + [count for body in bodies for count in body]


def keeps_endings(before, after):
    return all(old <= new for old, new in zip(endings(before), endings(after), strict=True))


def dwindling(seed, qubits=5, kinds=("measure", "measure", "reset", "if")):
    """Toffoli gates on fewer and fewer qubits, with fences on those that leave and on those that stay."""
    chance, circuit, live = random.Random(seed), QuantumCircuit(qubits, 2), list(range(qubits))

    def fence(qubit):
        kind = chance.choice(kinds)
        if kind == "if":
            with circuit.if_test((0, 1)):
                chance.choice([circuit.x, circuit.z])(qubit)
        else:
            circuit.measure(qubit, chance.randrange(2)) if kind == "measure" else circuit.reset(qubit)

    while len(live) > 1:
        for _ in range(chance.randint(2, 3)):
            gate = chance.choice([circuit.ccx, circuit.ccz]) if len(live) > 2 else circuit.cs
            gate(*chance.sample(live, min(3, len(live))))
            chance.choice([circuit.t, circuit.t, circuit.h])(chance.choice(live))
        fence(live.pop(chance.randrange(len(live))))
        if len(kinds) > 1 and chance.random() < 0.4:
            fence(chance.choice(live))
    circuit.t(live[0])
    return circuit


def three_toffolis():
    circuit = QuantumCircuit(3, 1)
    for qubits in (2, 1, 0), (1, 0, 2), (0, 2, 1):
        circuit.ccx(*qubits)
    circuit.measure(0, 0)
    circuit.t(1)
    return circuit


@pytest.mark.parametrize("seed", range(12))
def test_no_gate_follows_a_last_operation(seed):
    circuit, options = dwindling(seed, 4 + seed % 2), OPTIONS[seed % len(OPTIONS)]
    result = optimize(circuit, jobs=1, **options)
    assert keeps_endings(circuit, result.circuit)
    assert same_instrument(circuit, result.circuit, options.get("zero", ()))
    assert (
        verify(circuit, result.circuit, certificate=result.certificate, zero=options.get("zero")).status == "equivalent"
    )


def test_a_patch_that_needs_a_closed_qubit_is_searched_again(monkeypatch):
    refusals, safe_parts = [], draft.Draft.safe_parts
    monkeypatch.setattr(draft.Draft, "safe_parts", lambda *both: refusals.append(both) or safe_parts(*both))
    for seed in range(10, 100):
        circuit = dwindling(seed, 4 + seed % 3)
        result = optimize(circuit, jobs=1)
        if refusals and result.t_count < optimize(circuit, strategy="merge").t_count:
            break
        refusals.clear()
    assert refusals and keeps_endings(circuit, result.circuit)
    assert verify(circuit, result.circuit, certificate=result.certificate).status == "equivalent"


@pytest.mark.parametrize("way", [None, qasm2, qasm3])
def test_the_sampler_takes_the_output_which_still_gains(way):
    circuit = three_toffolis()
    result = optimize(way.dumps(circuit) if way else circuit, jobs=1)
    StatevectorSampler().run([way.loads(result.circuit) if way else result.circuit], shots=1).result()
    assert result.t_count < optimize(circuit, strategy="merge").t_count


def test_a_body_and_an_approximation_keep_their_endings():
    circuit = QuantumCircuit(3, 1)
    circuit.rz(0.3, 2)
    circuit.if_test((0, 0), three_toffolis(), [0, 1, 2], [0])
    result = optimize(circuit, jobs=1, epsilon=0.1)
    assert keeps_endings(circuit, result.circuit)
    assert result.t_count < optimize(circuit, strategy="merge", epsilon=0.1).t_count


def test_the_run_notices_a_gate_after_a_last_operation(monkeypatch):
    result = draft.Draft.result
    monkeypatch.setattr(draft.Draft, "result", lambda self: np.concatenate([result(self), np.zeros((2, 4), np.int64)]))
    with pytest.raises(CheckError, match="after its last operation"):
        optimize(three_toffolis(), strategy="merge")
