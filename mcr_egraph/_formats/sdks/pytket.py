"""Converts to and from ``pytket.Circuit``, whose angles count half turns."""

from fractions import Fraction
from typing import Any

from pytket import Circuit, OpType
from pytket.passes import AutoRebase

from mcr_egraph._formats.builder import Builder, each_gate
from mcr_egraph._formats.qasm.expressions import Value
from mcr_egraph._formats.reading import Reading
from mcr_egraph._pbc.angles import Angle
from mcr_egraph._pbc.program import Program

_WRITTEN = {"h": "H", "x": "X", "y": "Y", "z": "Z", "s": "S", "sdg": "Sdg", "t": "T", "tdg": "Tdg"}
_WRITTEN |= {"cx": "CX", "cz": "CZ", "rz": "Rz"}
_SAME = "Rx Ry U1 U2 U3 SX SXdg CY CH CRx CRy CRz CU1 CU3 CS CSdg CSX SWAP CSWAP CCX"
_NAMES = {name: name.lower() for name in (*_WRITTEN.values(), *_SAME.split())}
_NAMES |= {"V": "sx", "Vdg": "sxdg", "noop": "id", "Phase": "gphase"}
_NAMES |= {"XXPhase": "rxx", "YYPhase": "ryy", "ZZPhase": "rzz"}


def read(circuit: Circuit, reading: Reading) -> Program:
    builder = Builder(reading)
    _add(builder, circuit, {qubit: builder.add_qubit(str(qubit)) for qubit in circuit.qubits}, circuit.qubits)
    return builder.program("pytket", "<pytket.Circuit>")


def _add(builder: Builder, circuit: Circuit, place: dict[Any, int], units: list[Any]) -> None:
    circuit = circuit.copy()
    circuit.replace_implicit_wire_swaps()
    for command in circuit.get_commands():
        op, qubits = command.op, [place[qubit] for qubit in command.qubits]
        plain = len(qubits) == len(command.args) and not op.free_symbols()
        if plain and op.type.name in _NAMES:
            values = [Value(Fraction(repr(float(half_turns)))) for half_turns in op.params]
            builder.add(builder.standard(_NAMES[op.type.name], values, len(qubits)), qubits)
        elif plain and (inner := _parts(op, len(qubits))) is not None:
            _add(builder, inner, dict(zip(inner.qubits, qubits, strict=True)), units)
        else:
            builder.add_opaque((op, [units[place[unit]] if unit in place else unit for unit in command.args]))


def _parts(op: Any, qubits: int) -> Circuit | None:
    """A box's circuit, or a gate in terms of simpler ones; None for what is not unitary."""
    if hasattr(op, "get_circuit"):
        return op.get_circuit()
    if not op.is_gate() or op.type in (OpType.Reset, OpType.Collapse):
        return None
    circuit = Circuit(qubits).add_gate(op, list(range(qubits)))
    AutoRebase({OpType.CX, OpType.Rz, OpType.Rx}, allow_swaps=False).apply(circuit)
    return circuit


def write(program: Program, original: Circuit) -> Circuit:
    circuit, units = Circuit() if original.name is None else Circuit(name=original.name), original.qubits
    for qubit in units:
        circuit.add_qubit(qubit)
    for bit in original.bits:
        circuit.add_bit(bit)
    for qubit in original.created_qubits:
        circuit.qubit_create(qubit)
    for name, detail, qubits in each_gate(program.gates):
        if not isinstance(detail, int):
            angles = [detail.half_turns] if isinstance(detail, Angle) else []
            circuit.add_gate(getattr(OpType, _WRITTEN[name]), angles, [units[qubit] for qubit in qubits])
        elif (fence := program.fences[detail].payload)[0].type == OpType.Barrier:
            circuit.add_barrier(fence[1], fence[0].data)
        else:
            circuit.add_gate(*fence)
    for qubit in original.discarded_qubits:
        circuit.qubit_discard(qubit)
    return circuit
