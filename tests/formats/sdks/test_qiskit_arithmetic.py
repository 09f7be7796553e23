"""Qiskit's arithmetic gates, against its definitions and against integers."""

import numpy as np
import pytest
from qiskit import QuantumCircuit, QuantumRegister, transpile
from qiskit.circuit import library
from qiskit.quantum_info import Statevector, random_statevector

from mcr_egraph import optimize, verify
from mcr_egraph._formats.circuits import in_form_of, load
from mcr_egraph._formats.reading import Reading
from mcr_egraph._pbc.gates import is_rotation, is_t


def holding(gate, idle=1):
    circuit = QuantumCircuit(gate.num_qubits + idle)
    circuit.append(gate, range(gate.num_qubits))
    return circuit


def state_with(zeros, width):
    data = random_statevector(1 << width, seed=0).data * (np.arange(1 << width) & sum(1 << q for q in zeros) == 0)
    return Statevector(data / np.linalg.norm(data))


def assert_computes(circuit, function, zeros=()):
    """In Clifford+T, on the numbers whose bits are the qubits. Returns the number of T gates."""
    program, state = load(circuit, Reading(zeros=tuple(zeros))), state_with(zeros, circuit.num_qubits)
    assert not program.fences and is_rotation(program.gates).sum() == is_t(program.gates).sum()
    wanted = np.zeros_like(state.data)
    wanted[[function(number) for number in range(len(wanted))]] = state.data
    assert np.allclose(state.evolve(in_form_of(circuit, program)).data, wanted, rtol=0, atol=1e-9)
    return is_t(program.gates).sum()


def adding(amount, start, size):
    """The function that adds amount(number) to these bits of a number."""
    mask = (1 << size) - 1 << start
    return lambda number: number & ~mask | (number + (amount(number) << start)) & mask


@pytest.mark.parametrize(("bits", "result"), [(1, 1), (1, 2), (2, 2), (2, 3), (2, 4), (3, 3), (3, 5), (3, 6)])
def test_a_multiplier_for_every_input_and_from_zero(bits, result):
    gate, mask = library.MultiplierGate(bits, result), (1 << bits) - 1
    circuit, out = holding(gate, 1 if bits == 1 else 0), range(2 * bits, gate.num_qubits)
    function = adding(lambda number: (number & mask) * (number >> bits & mask), 2 * bits, result)
    assert assert_computes(circuit, function, out) < assert_computes(circuit, function) + (result == 1)
    if bits < 3:
        assert_computes(circuit, function, out[1:])
        undone = adding(lambda number: -(number & mask) * (number >> bits & mask), 2 * bits, result)
        assert_computes(circuit.inverse(), undone, out)


@pytest.mark.parametrize("bits", [1, 2, 3, 4])
def test_the_adders(bits):
    mask = (1 << bits) - 1
    half = holding(library.HalfAdderGate(bits), 0)
    assert assert_computes(half, adding(lambda number: number & mask, bits, bits + 1)) == 7 * (2 * bits - 1)
    assert assert_computes(half.inverse(), adding(lambda n: -(n & mask), bits, bits + 1)) == 7 * (2 * bits - 1)
    assert_computes(holding(library.ModularAdderGate(bits), 0), adding(lambda number: number & mask, bits, bits))
    full = adding(lambda number: (number & 1) + (number >> 1 & mask), bits + 1, bits + 1)
    assert_computes(holding(library.FullAdderGate(bits), 0), full)


@pytest.mark.parametrize("geq", [True, False])
def test_a_comparator(geq):
    for value in [*range(-1, 18), 4.5]:
        function = adding(lambda number, value=value: int((number & 15 >= value) == geq), 4, 1)
        circuit = holding(library.IntegerComparatorGate(4, value, geq))
        assert assert_computes(circuit, function) == assert_computes(circuit.inverse(), function)
        if value in (5, 6, 11):
            assert_computes(holding(circuit[0].operation, 3), function, [5, 6, 7])


def test_a_wide_comparator_is_small_and_smaller_with_idle_zeros():
    circuit = holding(library.IntegerComparatorGate(32, 0x55555555), 31)
    plain, helped = (is_t(load(circuit, Reading(zeros=z)).gates).sum() for z in ((), tuple(range(33, 64))))
    assert helped <= 7 * 2 * 32 < plain <= 4 * 32 * 32


@pytest.mark.parametrize("weights", [[1, 1, 1], [3, 0, 5, 2], [7]])
def test_a_weighted_sum(weights):
    gate, size = library.WeightedSumGate(len(weights), weights), len(weights)
    function = adding(
        lambda number: sum(w * (number >> i & 1) for i, w in enumerate(weights)), size, gate.num_sum_qubits
    )
    assert_computes(holding(gate), function)
    assert_computes(holding(gate), function, range(size, gate.num_qubits))
    theirs = transpile(holding(gate, gate.num_sum_qubits), basis_gates=["x", "h", "t", "tdg", "cx", "ccx"])
    for number in range(1 << size):  # where Qiskit says what the gate does
        assert (
            Statevector.from_int(number, 1 << theirs.num_qubits).evolve(theirs).probabilities()[function(number)] > 0.99
        )


def test_a_quadratic_form():
    def form(number):
        x = np.array([number & 1, number >> 1 & 1])
        return int(x @ [[1, 2], [3, -1]] @ x + x @ [0, -2] + 3)

    gate = library.QuadraticFormGate(3, [[1, 2], [3, -1]], [0, -2], 3)
    for zeros in (), (2, 3, 4):
        assert_computes(holding(gate), adding(form, 2, 3), zeros)
    fractional = holding(library.QuadraticFormGate(2, None, [0.5]))
    state = state_with((), 4)
    assert state.evolve(in_form_of(fractional, load(fractional))) == state.evolve(fractional)


def test_zeros_are_not_trusted_after_a_gate_or_in_a_loop():
    gate, reading = library.MultiplierGate(2), Reading(zeros=(4, 5, 6, 7))
    once = len(load(holding(gate, 0)).gates)
    touched, looped, reset = (QuantumCircuit(8) for _ in range(3))
    touched.x(5)
    reset.reset(range(4, 8))
    reset.barrier()
    for circuit in touched, reset:
        circuit.append(gate, range(8))
    with looped.for_loop(range(2)):
        looped.append(gate, range(8))
    assert len(load(touched, reading).gates) == once + 1
    assert len(load(looped, reading).fences[0].bodies[0].gates) == once
    assert len(load(holding(gate.power(-1, annotated=True), 0), reading).gates) == once
    assert len(load(reset).gates) == len(load(holding(gate, 0), reading).gates) + 5 < once


@pytest.mark.parametrize(("bits", "qiskits"), [(2, 134), (3, 420)])
def test_a_run_and_its_verdict_read_the_zeros_alike(bits, qiskits):
    circuit = QuantumCircuit(QuantumRegister(2 * bits, "factors"), QuantumRegister(2 * bits, "product"))
    circuit.append(library.MultiplierGate(bits), circuit.qubits)
    result = optimize(circuit, zero=iter(["product"]), strategy="merge")
    assert result.rotation_count == 0 and result.t_count < qiskits and len(result.zero) == 2 * bits
    assert verify(circuit, result.circuit, zero="product", certificate=result.certificate)
    if bits == 2:
        state = state_with(range(4, 8), 8)
        assert state.evolve(result.circuit) == state.evolve(circuit)
        assert verify(circuit, result.circuit, zero="product")
        assert verify(circuit, result.circuit).status == "different"
