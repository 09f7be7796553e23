from fractions import Fraction

import numpy as np
import pytest
from oracles import HEAD, matrix
from qiskit import QuantumCircuit, qasm2

from mcr_egraph._formats.builder import Builder, each_gate, written_phase
from mcr_egraph._formats.circuits import load
from mcr_egraph._formats.reading import USUAL, Reading
from mcr_egraph._pbc.symbols import linear
from mcr_egraph._pbc.values import Value, real, symbol


def exact_matrix(program, **bound):
    def number(angle):
        return angle.constant.radians + sum(bound[name] * float(factor) for name, factor in linear(angle.rest).terms)

    circuit = QuantumCircuit(len(program.qubits), global_phase=number(written_phase(program)))
    for name, angle, qubits in each_gate(program.gates):
        getattr(circuit, name)(*([] if angle is None else [number(angle)]), *qubits)
    return matrix(circuit)


@pytest.mark.parametrize("gate", qasm2.LEGACY_CUSTOM_INSTRUCTIONS[:-1], ids=lambda gate: gate.name)
def test_each_standard_gate_has_qiskits_phase(gate):
    for angles in ["0.3", "-1.1", "8.5", "0.7"], ["3*pi", "pi/3", "0.2", "1"], ["6.283185307179586", "1", "2", "pi"]:
        head = f"{gate.name}({'2' if gate.name == 'u0' else ','.join(angles[: gate.num_params])})"
        call = f"{head} {','.join(f'q[{q}]' for q in range(gate.num_qubits))};"
        text = f"{HEAD}qreg q[{gate.num_qubits}];{call * 3}"  # the scanner takes the second and the third
        assert np.allclose(exact_matrix(load(text)), matrix(text), atol=1e-10)


def test_symbols_and_sub_circuits():
    builder = Builder(USUAL)
    qubits, child = [builder.add_qubit(name) for name in "ab"], builder.child()
    a = symbol("a").scaled(Fraction(3)).plus(Value(Fraction(7, 3)))
    child.add(child.standard("cu", [a, symbol("b"), real(0.2), a], 2), [0, 1])
    child.add(child.standard("rx", [a], 1), [0])
    child.add_phase(symbol("b"))
    builder.add(child.template(), qubits[::-1])
    expected, value = QuantumCircuit(2, global_phase=-1.3), 3 * 0.9 + 7 * np.pi / 3
    expected.cu(value, -1.3, 0.2, value, 1, 0)
    expected.rx(value, 1)
    assert np.allclose(exact_matrix(builder.program("test", ""), a=0.9, b=-1.3), matrix(expected))


def test_slack_adds_up_what_rounding_does_not_explain():
    def slack(angle, reading=USUAL):
        return load(f"{HEAD}qreg q[1];{f'rz({angle}) q[0];' * 1000}", reading).slack

    assert slack("0.785398163397448") == slack("pi/3") == slack("0.3") == slack("0.78539816") == 0
    assert slack("0.7853981634") == pytest.approx(1000 * (0.7853981634 - np.pi / 4))
    assert slack("0.78539816", Reading(1e-7)) == pytest.approx(1000 * (np.pi / 4 - 0.78539816))
