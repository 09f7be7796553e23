"""Dense matrices and random circuits for the tests. Nothing here uses the package."""

import random
from fractions import Fraction
from functools import reduce
from pathlib import Path

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator, random_statevector

ROOT = Path(__file__).parent.parent
SHARED = ROOT.parent / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the benchmark data is not beside the checkout")
HEAD = 'OPENQASM 2.0;\ninclude "qelib1.inc";\n'
PAIRS = ["XX", "YY", "XY", "YX"] * 2

_LETTERS = {"I": np.eye(2), "X": [[0, 1], [1, 0]], "Y": [[0, -1j], [1j, 0]], "Z": [[1, 0], [0, -1]]}
_ARITY = {"h": 1, "x": 1, "y": 1, "z": 1, "s": 1, "sdg": 1, "t": 1, "tdg": 1, "cx": 2, "cz": 2, "swap": 2, "ccx": 3}


def pauli_matrix(text):
    """With qubit 0 as the least significant bit, as in Qiskit."""
    letters = text.lstrip("+-").replace("_", "I")
    return (-1 if text[0] == "-" else 1) * reduce(np.kron, [np.array(_LETTERS[c]) for c in reversed(letters)])


def rotations_matrix(paulis, angles=None, qubits=None):
    result = np.eye(2 ** (qubits or len(paulis[0].lstrip("+-"))), dtype=complex)
    for text, angle in zip(paulis, angles or [Fraction(1, 4)] * len(paulis), strict=True):
        half = (angle * np.pi if isinstance(angle, Fraction) else angle) / 2
        result = np.cos(half) * result - 1j * np.sin(half) * pauli_matrix(text) @ result
    return result


def pbc_matrix(pbc):
    clifford = pbc.tableau.to_unitary_matrix(endian="little").astype(complex)
    return clifford @ rotations_matrix(pbc.paulis, pbc.angles, pbc.num_qubits)


def same_matrix(a, b, tolerance=1e-6):
    overlap = np.vdot(a, b)
    return abs(overlap) > 1e-3 and np.allclose(a * overlap / abs(overlap), b, atol=tolerance)


def as_qiskit(circuit):
    return QuantumCircuit.from_qasm_str(circuit) if isinstance(circuit, str) else circuit


def matrix(circuit):
    return Operator(as_qiskit(circuit)).data


def same_circuit(a, b):
    a, b = as_qiskit(a), as_qiskit(b)
    state = random_statevector(2**a.num_qubits, seed=1)
    return same_matrix(state.evolve(a).data, state.evolve(b).data, 1e-9)


def t_gates(circuit):
    counts = as_qiskit(circuit).count_ops()
    return counts.get("t", 0) + counts.get("tdg", 0)


def random_qasm(seed, qubits, gates, names=(*_ARITY, "t", "t", "cx", "h"), angles=()):
    chance, lines = random.Random(seed), [f"{HEAD}qreg q[{qubits}];"]
    for _ in range(gates):
        name = chance.choice([name for name in names if _ARITY[name] <= qubits])
        operands = ",".join(f"q[{q}]" for q in chance.sample(range(qubits), _ARITY[name]))
        generic = angles and name == "t" and chance.random() < 0.6
        lines.append(f"{f'rz({chance.choice(angles)})' if generic else name} {operands};")
    return "\n".join(lines) + "\n"


def random_paulis(seed, qubits, count, letters="IXYZ"):
    chance, paulis = random.Random(seed), []
    while len(paulis) < count:
        text = "".join(chance.choices(letters, k=qubits))
        paulis += [chance.choice("+-") + text] if text.strip("I") else []
    return paulis


def instrument(circuit, zeros=()):
    """For each classical record, the Choi matrix of a Qiskit circuit whose qubits in `zeros` start in |0⟩."""
    circuit = as_qiskit(circuit)
    size = 2**circuit.num_qubits
    start = np.eye(size)[:, [k for k in range(size) if not any(k >> q & 1 for q in zeros)]]
    branches = _branches(circuit, range(circuit.num_qubits), range(circuit.num_clbits), [((), 0, start)])
    result = {}
    for record, _, kraus in branches:
        result[record] = result.get(record, 0) + np.outer(kraus.ravel(), kraus.ravel().conj())
    return result


def _branches(circuit, qubits, bits, branches):
    """Each branch is the outcomes so far, the value of all bits, and its Kraus operator."""
    for item in circuit.data:
        wires = [qubits[circuit.find_bit(qubit).index] for qubit in item.qubits]
        cells = [bits[circuit.find_bit(bit).index] for bit in item.clbits]
        operation, following = item.operation, []
        for record, value, kraus in branches:
            if item.name == "if_else":
                target, wanted = operation.condition
                tested = [
                    bits[circuit.find_bit(bit).index] for bit in (target if hasattr(target, "size") else [target])
                ]
                block = operation.params[sum((value >> bit & 1) << k for k, bit in enumerate(tested)) != wanted]
                own = [(record, value, kraus)]
                following += own if block is None else _branches(block, wires, cells, own)
            elif item.name in ("measure", "reset"):
                for outcome in 0, 1:
                    landing = np.eye(2)[outcome if cells else 0]
                    part = _applied(np.outer(landing, np.eye(2)[outcome]), wires, kraus)
                    stored = value & ~(1 << cells[0]) | outcome << cells[0] if cells else value
                    following += [(record + (outcome,) * len(cells), stored, part)] * bool(abs(part).max() > 1e-9)
            else:
                gate = np.eye(2 ** len(wires)) if item.name == "barrier" else Operator(operation).data
                following.append((record, value, _applied(gate, wires, kraus)))
        branches = following
    return branches


def _applied(gate, wires, kraus):
    count = len(kraus).bit_length() - 1
    axes = [count - 1 - wire for wire in reversed(wires)]
    moved = np.moveaxis(kraus.reshape([2] * count + [-1]), axes, range(len(wires)))
    return np.moveaxis((gate @ moved.reshape(len(gate), -1)).reshape(moved.shape), range(len(wires)), axes).reshape(
        kraus.shape
    )


def same_instrument(a, b, zeros=()):
    a, b = instrument(a, zeros), instrument(b, zeros)
    return all(np.allclose(a.get(record, 0), b.get(record, 0), atol=1e-8) for record in {*a, *b})


def random_program(seed, qubits, gates, fences=5, angles=(), kinds=("measure", "reset", "if", "if", "barrier")):
    """OpenQASM 2 with measurements, resets, barriers and conditions at random places."""
    chance = random.Random(seed)
    lines = random_qasm(seed, qubits, gates, angles=angles).split("\n")[:-1]
    for _ in range(fences):
        qubit, gate = f"q[{chance.randrange(qubits)}]", random_qasm(chance.random(), qubits, 1).split("\n")[3]
        forms = {
            "measure": f"measure {qubit} -> c[{chance.randrange(2)}];",
            "if": f"if(c=={chance.randrange(3)}) {gate}",
        }
        kind = chance.choice(kinds)
        lines.insert(chance.randint(3, len(lines)), forms.get(kind, f"{kind} {qubit};"))
    return "\n".join([*lines[:3], "creg c[2];", *lines[3:], ""])
