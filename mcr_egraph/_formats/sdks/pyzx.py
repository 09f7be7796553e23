"""Converts to and from ``pyzx.Circuit``, whose angles count half turns."""

from fractions import Fraction
from typing import Any

from pyzx import Circuit
from pyzx.circuit import gates

from mcr_egraph._formats.builder import Builder, each_gate
from mcr_egraph._formats.qasm.expressions import Value
from mcr_egraph._formats.reading import Reading
from mcr_egraph._pbc.angles import PI, Angle
from mcr_egraph._pbc.program import Program

_ROTATIONS = {gates.ZPhase: "rz", gates.XPhase: "rx", gates.YPhase: "ry"}
_WRITTEN = {"h": "HAD", "x": "NOT", "z": "Z", "s": "S", "t": "T", "cx": "CNOT", "cz": "CZ"}


def read(circuit: Circuit, reading: Reading) -> Program:
    builder = Builder(reading)
    for qubit in range(circuit.qubits):
        builder.add_qubit(f"q[{qubit}]")
    for gate in circuit.gates:
        parts = [gate] if isinstance(gate, tuple(_ROTATIONS)) else gate.to_basic_gates()
        calls = [_call(part) for part in parts]
        if None in calls:
            builder.add_opaque(gate.copy())
            continue
        for name, values, qubits in filter(None, calls):
            if not all(0 <= qubit < circuit.qubits for qubit in qubits):
                raise ValueError(f"{gate} is out of range: the circuit has {circuit.qubits} qubits")
            builder.add(builder.standard(name, values, len(qubits)), qubits)
    return builder.program("pyzx", "<pyzx.Circuit>")


def _call(gate: Any) -> tuple[str, list[Value], list[int]] | None:
    for kind, name in _ROTATIONS.items():
        if isinstance(gate, kind) and isinstance(gate.phase, int | float | Fraction):
            return name, [Value(Fraction(str(gate.phase)))], [gate.target]
    if type(gate) is gates.HAD:
        return "h", [], [gate.target]
    if type(gate) in (gates.CNOT, gates.CZ):
        return "cx" if type(gate) is gates.CNOT else "cz", [], [gate.control, gate.target]
    return None


def write(program: Program, original: Circuit) -> Circuit:
    circuit = Circuit(original.qubits, original.name, original.bits)
    for name, detail, qubits in each_gate(program.gates):
        if isinstance(detail, int):
            circuit.add_gate(program.fences[detail].payload.copy())
        elif isinstance(detail, Angle):
            circuit.add_gate(
                "ZPhase", *qubits, Fraction(detail.half_turns) if detail.rest else Fraction(detail.turns, PI)
            )
        elif name in ("sdg", "tdg"):
            circuit.add_gate(_WRITTEN[name[0]], *qubits, adjoint=True)
        else:
            for part in ("z", "x") if name == "y" else (name,):
                circuit.add_gate(_WRITTEN[part], *qubits)
    return circuit
