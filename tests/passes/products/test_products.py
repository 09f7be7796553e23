"""The pass on multipliers in many disguises."""

import random
import sys
from functools import reduce
from itertools import product

import numpy as np
import pytest
from oracles import ROOT, SHARED, matrix, needs_shared, same_circuit
from qiskit import QuantumCircuit
from qiskit.converters import circuit_to_dag, dag_to_circuit

from mcr_egraph import optimize, verify
from mcr_egraph._api.circuits import load
from mcr_egraph._checker.algebra import is_true_identity
from mcr_egraph._merging.merge import merge
from mcr_egraph._passes.interface import Context
from mcr_egraph._passes.products.opening import rebuild_products
from mcr_egraph._passes.settings import Settings
from mcr_egraph._passes.trail import Trail
from mcr_egraph._pbc.convert import to_packed

sys.path.append(str(ROOT / "experiments"))
from products_check import same_phase_polynomial

AES, GF16, GF4096 = 0x11B, 0b10011, 0x1009
OTHER_PASSES = ["walk", "todd", "transport", "flips"]


def remainder(value, modulus):
    while modulus and value.bit_length() >= modulus.bit_length():
        value ^= modulus << value.bit_length() - modulus.bit_length()
    return value


def toffolis(modulus, first=None, second=None):
    """c += a b, on the qubits of a, then b, then c. Modulus 0 is the full product."""
    first, second = first or modulus.bit_length() - 1, second or modulus.bit_length() - 1
    return [
        (i, first + j, first + second + k)
        for i, j, k in product(range(first), range(second), range(first + second))
        if remainder(1 << i + j, modulus) >> k & 1
    ]


def circuit_of(gates, qubits=None):
    circuit = QuantumCircuit(qubits or max(map(max, gates)) + 1)
    for gate in gates:
        circuit.ccx(*gate)
    return circuit


def scrambler(qubits, chance, names=("cx", "cx", "h", "s"), among=None, length=None):
    circuit = QuantumCircuit(qubits)
    for name in chance.choices(names, k=length or 20 * qubits):
        getattr(circuit, name)(*chance.sample(among or range(qubits), {"cx": 2, "ccx": 3}.get(name, 1)))
    return circuit


def rebuilt(circuit):
    """How many rotations the pass alone leaves, after a proof of each of its lemmas."""
    qubits = circuit.num_qubits
    trail = Trail(to_packed(merge(load(circuit).gates, qubits)[0], qubits).rotations)
    rebuild_products(Context(Settings(()), "0", lambda: False), trail, 0)
    assert all(is_true_identity(lemma) for edit in trail.edits for lemma in edit.lemmas)
    return len(trail)


@pytest.mark.parametrize(
    ("modulus", "most"),
    [
        (0b1101, 29),
        (0b11111, 39),
        (0b1011011, 71),
        (AES, 113),
        (GF4096, 191),
        (0x201B, 227),  # prime degree, beyond the table
        (0x1002D, 267),
        (1 << 15 | 1, 137),  # five factors: 1 + 6 + 16 + 3 × 38
        (1 << 12, 207),  # the low half of a product
        (1 << 12 | 1, 153),  # (x + 1)⁴ (x² + x + 1)⁴
        (0x10145, 305),  # the square of the AES polynomial
        (1 << 31 | 1, 355),
    ],
)
def test_any_modulus_in_any_order_of_qubits_and_gates(modulus, most):
    chance, gates = random.Random(modulus), toffolis(modulus)
    wires = chance.sample(range(qubits := max(map(max, gates)) + 1), qubits)
    assert rebuilt(circuit_of([[wires[q] for q in gate] for gate in chance.sample(gates, len(gates))])) <= most


@pytest.mark.parametrize(("first", "second", "most"), [(4, 4, 51), (8, 8, 129), (5, 12, 139), (16, 16, 301)])
@pytest.mark.parametrize("disguise", ["none", "bases", "clifford"])
def test_full_products(first, second, most, disguise):
    circuit, chance = circuit_of(toffolis(0, first, second)), random.Random(first)
    qubits = circuit.num_qubits
    registers = range(first), range(first, first + second), range(first + second, qubits)
    changes = [scrambler(qubits, chance, ["cx"], register) for register in registers if disguise == "bases"]
    changes += [scrambler(qubits, chance)] * (disguise == "clifford")
    assert rebuilt(reduce(QuantumCircuit.compose, [*changes, circuit])) <= most


def karatsuba(a, b, c):
    """The three masks of each of its products of bits."""
    if len(a) == 1:
        return [(a[0], b[0], c[0])]
    half = len(a) // 2
    middle = c[half : 3 * half - 1]
    sums = ([p ^ q for p, q in zip(side[:half], side[half:], strict=True)] for side in (a, b))
    low, high = ([p ^ q for p, q in zip(part, middle, strict=False)] for part in (c, c[2 * half :]))
    return karatsuba(a[:half], b[:half], low) + karatsuba(a[half:], b[half:], high) + karatsuba(*sums, middle)


@pytest.mark.parametrize(("modulus", "qubits", "most"), [(0x1002D, 48, 267), (0, 63, 277)])
def test_a_karatsuba_multiplier_behind_a_clifford(modulus, qubits, most):
    circuit, bits = scrambler(qubits, random.Random(16)), [1 << q for q in range(32)]
    for masks in karatsuba(bits[:16], bits[16:], [remainder(bit, modulus) << 32 for bit in bits[:31]]):
        wires = [[q for q in range(qubits) if mask >> q & 1] for mask in masks]
        sums = QuantumCircuit(qubits)
        for own in wires:
            for other in own[1:]:
                sums.cx(other, own[0])
        circuit.compose(sums, inplace=True)
        circuit.ccz(*(own[0] for own in wires))
        circuit.compose(sums, inplace=True)
    assert rebuilt(circuit) <= most


def test_a_short_factor():
    assert rebuilt(circuit_of(toffolis(0x1002D, 8))) <= 267


@pytest.mark.parametrize(("modulus", "most"), [(GF16, 39), (AES, 113), (1 << 9 | 1, 93)])
def test_toffolis_on_dense_parities_behind_a_clifford(modulus, most):
    """In another basis the tensor is dense, and no choice of qubits or of light parities need show its blocks."""
    chance, size = random.Random(1), modulus.bit_length() - 1
    terms = {tuple(gate) for gate in toffolis(modulus)}
    for _ in range(40 * size):  # substitute x_i + x_j for x_i, across the blocks too
        i, j = chance.sample(range(3 * size), 2)
        terms ^= {tuple(sorted(j if q == i else q for q in term)) for term in terms if i in term and j not in term}
    circuit = scrambler(3 * size, chance)
    for term in sorted(terms):
        circuit.ccz(*term)
    assert rebuilt(circuit) <= most


@pytest.mark.parametrize("seed", range(3, 8))
@pytest.mark.parametrize("interleaved", [False, True])
def test_a_multiplier_among_other_gates(seed, interleaved):
    chance, names = random.Random(seed), ("cx", "h", "s", "t", "t", "cx", "h", "ccx")
    before, after = (scrambler(28, chance, names, length=60) for _ in range(2))
    whole = before.compose(circuit_of(toffolis(AES), 28)).compose(after)
    if interleaved:
        whole = dag_to_circuit(circuit_to_dag(whole))
    others = rebuilt(before) + rebuilt(after)
    assert rebuilt(whole) <= 113 + others + 6


@pytest.mark.parametrize(
    ("modulus", "extra"),
    [(AES, (0, 8, 24)), (AES, (0, 24, 16)), (AES, (0, 1, 17)), (AES, (3, 9, 16)), (0, (2, 11, 31)), (0, (0, 1, 31))],
)
def test_a_stray_toffoli_costs_only_its_own_gates(modulus, extra):
    assert rebuilt(circuit_of([*toffolis(modulus, 8, 8), extra])) <= (113 if modulus else 129) + 7


def test_a_large_multiplier_among_other_gates_is_worth_the_work_of_finding_it():
    chance, names = random.Random(0), ("cx", "h", "s", "t", "t", "cx", "h", "ccx")
    before, after = (scrambler(123, chance, names, length=300) for _ in range(2))
    whole = before.compose(circuit_of(toffolis(1 << 41 | 0b1001))).compose(after)
    assert rebuilt(whole) <= 900 + rebuilt(before) + rebuilt(after)


def test_t_gates_on_dense_parities_cost_one_each():
    circuit, chance = circuit_of(toffolis(AES)), random.Random(0)
    mixing = scrambler(24, chance, ["cx"], range(16))
    circuit.compose(mixing, inplace=True)
    circuit.t(range(4))
    assert rebuilt(circuit) <= 113 + 4


@pytest.mark.parametrize("lost", [0, 20, 63])
def test_a_full_product_that_lacks_a_toffoli(lost):
    gates = toffolis(0, 8, 8)
    assert rebuilt(circuit_of(gates[:lost] + gates[lost + 1 :], 31)) <= 129 + 6


@pytest.mark.parametrize("wiring", [(3, 4, 5), (0, 3, 4), (3, 4, 2), (2, 3, 4), (2, 1, 0)])
def test_two_multipliers_apart_sharing_a_register_or_in_a_row(wiring):
    gates = toffolis(0b100101)
    second = [[5 * wiring[q // 5] + q % 5 for q in gate] for gate in gates]
    assert rebuilt(circuit_of(gates + second)) <= 2 * 59


def test_a_random_cubic_form_is_left_alone():
    chance = random.Random(0)
    circuit = circuit_of([gate for gate in product(range(6), range(6, 12), range(12, 18)) if chance.random() < 0.3])
    assert rebuilt(circuit) == optimize(circuit, strategy="merge").t_count


@pytest.mark.parametrize("modulus", [GF16, 0b1100001, 0, 1 << 23 | 0b100001])
def test_a_run_is_certified_and_has_the_phase_polynomial_of_its_input(modulus):
    size = max(modulus.bit_length() - 1, 0) or 5
    circuit = circuit_of(toffolis(modulus, size, size))
    result = optimize(circuit, without=OTHER_PASSES, jobs=1)
    assert result.statistics.rules["products"].saved >= size**2
    assert same_phase_polynomial(circuit, result.circuit)
    assert verify(circuit, result.circuit, certificate=result.certificate)
    assert size > 4 or same_circuit(circuit, result.circuit)


def test_a_multiplier_between_a_barrier_and_measurements_keeps_them_and_its_global_phase():
    circuit = circuit_of(toffolis(0b1011))
    assert np.allclose(matrix(optimize(circuit, without=OTHER_PASSES).circuit), matrix(circuit))
    circuit.measure_all()
    circuit.compose(circuit_of(toffolis(0b1011)), inplace=True)
    result = optimize(circuit, without=OTHER_PASSES)
    assert result.t_count == 2 * 29
    assert verify(circuit, result.circuit, certificate=result.certificate)


def test_rotations_that_were_not_merged():
    circuit = circuit_of(toffolis(GF16))
    trail = Trail(to_packed(load(circuit).gates, 12).rotations)
    rebuild_products(Context(Settings(()), "0", lambda: False), trail, 0)
    assert len(trail) == 39 and is_true_identity(trail.edits[0].lemmas[0])


def test_the_pass_can_be_switched_off():
    result = optimize(circuit_of(toffolis(AES)), without=[*OTHER_PASSES, "products"], jobs=1)
    assert result.t_count > 250 and "products" not in result.statistics.rules


@pytest.mark.parametrize(
    ("gate", "same"),
    [(("ccx", 0, 4, 9), False), (("cz", 0, 5), False), (("z", 1), False), (("t", 2), False), (("t", 9), None)],
)
def test_the_phase_polynomial_notices_any_gate(gate, same):
    circuit = circuit_of(toffolis(GF16))
    other = circuit.copy()
    getattr(other, gate[0])(*gate[1:])
    assert same_phase_polynomial(circuit, other) is same


@needs_shared
@pytest.mark.parametrize(("size", "most"), {4: 39, 5: 59, 6: 77, 7: 101, 8: 113, 9: 139, 10: 157, 32: 800}.items())
def test_the_benchmarks_reach_the_best_known_counts(size, most):
    assert rebuilt(QuantumCircuit.from_qasm_file(SHARED / f"circuits/arithmetic/gf2^{size}_mult.qasm")) <= most
