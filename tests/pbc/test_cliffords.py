import random

import pytest
import stim
from oracles import random_paulis

from mcr_egraph import PBC
from mcr_egraph._gf2.elimination import independent
from mcr_egraph._pbc.cliffords import QUARTER, as_rotations, frame_of
from mcr_egraph._pbc.pauli import Pauli
from mcr_egraph._pbc.rows import Rotation, unpack


def tableau(rotations, qubits):
    result = stim.Tableau(qubits)
    for axis, angle in rotations:
        text = axis.text(qubits)
        target = "!" * (text[0] == "-") + "*".join(f"{p}{q}" for q, p in enumerate(text[1:]) if p != "I")
        turn = stim.Tableau.from_circuit(stim.Circuit(f"I {qubits - 1}\nSPP {target}"))
        result = result.then(turn ** (angle.turns // QUARTER.turns))
    return result


@pytest.mark.parametrize("seed", range(40))
def test_the_rotations_make_the_clifford_within_its_span(seed):
    qubits = 1 + seed % 5
    texts = [text for text in random_paulis(seed, qubits, random.Random(seed).randint(1, 9)) if text.strip("+-I")]
    given = [Rotation(Pauli.parse(text), QUARTER) for text in texts]
    found = as_rotations(frame_of(given, qubits))
    assert tableau(found, qubits) == tableau(given, qubits)
    vectors = [axis.x | axis.z << qubits for axis, _ in given + found]
    assert all(index < len(given) for index in independent(vectors))


@pytest.mark.parametrize("gate", ["SWAP", "CZ", "CX", "ISWAP", "XCX"])
def test_gates_that_move_no_generator_onto_an_anticommuting_one(gate):
    pbc = PBC.from_paulis([], tableau=stim.Tableau.from_named_gate(gate))
    assert tableau(as_rotations(axis for axis, _ in unpack(pbc._packed.frame)), 2) == pbc.tableau
