"""Two circuits are equivalent only if they give back the same bits."""

import pytest

from mcr_egraph import optimize, verify

HEAD = 'OPENQASM 3.0; include "stdgates.inc"; qubit[2] q; '


@pytest.mark.parametrize(
    ("one", "other", "status"),
    [
        ("bit a; bit b; bit c;", "bit a; bit b;", "different"),
        ("output bit a; bit b;", "bit a; output bit b;", "unknown"),
        ("output bit a; bit b;", "bit a; bit b;", "unknown"),
        ("bit a; bit b; output int n;", "bit a; bit b; output int m;", "unknown"),
        ("bit a; bit b; input bit c;", "bit a; bit b; bit c;", "unknown"),
        ("output bit a; output bit b;", "bit a; bit b;", "equivalent"),
        ("output bit a; bit b; bit c;", "output bit a; bit b;", "equivalent"),
    ],
)
def test_the_declarations_of_openqasm(one, other, status):
    first, second = (f"{HEAD}{own} a = measure q[0]; b = measure q[1];" for own in (one, other))
    assert verify(first, second).status == verify(second, first).status == status


def test_the_bits_of_a_pbc_file():
    text = HEAD + "output bit[2] c; bit d; t q[0]; c[0] = measure q[0];"
    written = optimize(text, jobs=1).surgery.to_text()
    assert verify(text, written) and verify(text, written.replace("bits 3", "bits 2")).status == "different"


def test_the_bits_of_each_sdk():
    qiskit, pytket, pyzx = map(pytest.importorskip, ("qiskit", "pytket", "pyzx"))
    for make in qiskit.QuantumCircuit, pytket.Circuit, lambda qubits, bits: pyzx.Circuit(qubits, bit_amount=bits):
        assert verify(make(2, 2), make(2, 2)) and verify(make(2, 2), make(2, 1)).status == "different"
        assert verify(make(2, 2), HEAD) and verify(make(2, 2), HEAD + "bit[3] c;").status == "different"


def test_the_measurements_of_a_tape():
    qml = pytest.importorskip("pennylane")
    z, again, x = (qml.tape.QuantumScript([qml.T(0)], [qml.expval(axis(0))]) for axis in (qml.Z, qml.Z, qml.X))
    assert verify(z, again) and verify(z, x).status == "unknown"
    assert not optimize(z, jobs=1).optimal
