"""Gives an SDK's circuit more qubits, which its reader numbers last."""

from numbers import Integral
from typing import Any

from mcr_egraph._errors import InputError
from mcr_egraph._formats.spare import unused_name
from mcr_egraph._pbc.program import Program


def with_room(original: Any, program: Program) -> Any:
    """A copy of the original that has the spare qubits of the program.

    Raises:
        InputError: It cannot hold them.
    """
    if not program.spare or program.kind not in _WIDER:  # a ZX diagram is written from nothing
        return original
    try:
        return _WIDER[program.kind](original, program.spare)
    except ValueError as error:
        raise InputError(f"{program.source}: it cannot take spare qubits, as {error}") from None


def _qiskit(original: Any, count: int) -> Any:
    from qiskit import QuantumRegister

    named = [*original.qregs, *original.cregs, *original.iter_vars(), *original.parameters]
    circuit = original.copy()
    circuit.add_register(QuantumRegister(count, unused_name(" ".join(item.name for item in named))))
    return circuit


def _pytket(original: Any, count: int) -> Any:
    """It sorts qubits by the names of their registers."""
    name = unused_name(" ".join({unit.reg_name for unit in (*original.qubits, *original.bits)}))
    last, circuit = original.qubits[-1].reg_name, original.copy()
    circuit.add_q_register(name if name > last else f"{last}_{name}", count)
    return circuit


def _cirq(original: Any, count: int) -> Any:
    import cirq

    last = max(original.all_qubits())
    if isinstance(last, cirq.LineQubit):
        qubits: list[Any] = [last + step for step in range(1, count + 1)]
    elif isinstance(last, cirq.GridQubit):
        qubits = [cirq.GridQubit(last.row, last.col + step) for step in range(1, count + 1)]
    else:
        name = f"{last.name}_spare" if isinstance(last, cirq.NamedQubit) else "spare"
        qubits = cirq.NamedQubit.range(count, prefix=name)
    if qubits[0] <= last:
        raise ValueError(f"no kind of qubit is known that Cirq sorts after a {type(last).__name__}")
    circuit = (original.unfreeze() + cirq.Moment(map(cirq.I, qubits))).untagged.with_tags(*original.tags)
    return circuit.freeze() if isinstance(original, cirq.FrozenCircuit) else circuit


def _pennylane(original: Any, count: int) -> Any:
    import pennylane as qml

    from mcr_egraph._formats.sdks.pennylane.wires import wires_of

    if everywhere := [measurement for measurement in original.measurements if not len(measurement.wires)]:
        raise ValueError(f"{everywhere[0]} would measure them too: name its wires")
    own = wires_of(original)
    if isinstance(own[-1], Integral):
        first = 1 + max(int(wire) for wire in (*own, *original.wires) if isinstance(wire, Integral))
        wires: list[Any] = list(range(first, first + count))
    else:
        name = f"{own[-1]}_{unused_name(repr([*own, *original.wires]))}"
        wires = [f"{name}{number:0{len(str(count - 1))}}" for number in range(count)]
    with qml.QueuingManager.stop_recording():
        operations = [*original.operations, *map(qml.Identity, wires)]
    tape = original.copy(operations=operations, trainable_params=original.trainable_params)
    if wires_of(tape) != own + wires:
        raise ValueError(f"no wire is known that sorts after {own[-1]!r}")
    return tape


def _pyzx(original: Any, count: int) -> Any:
    if any(gate.name == "InitAncilla" and gate.label >= original.qubits for gate in original.gates):
        raise ValueError("an InitAncilla has the next number")
    circuit = original.copy()
    circuit.qubits += count
    if (zeros := getattr(original, "_initialize_qubits", None)) is not None:
        circuit._initialize_qubits = [*zeros, *[False] * count]
    circuit._postselect_qubits = getattr(original, "_postselect_qubits", None)
    return circuit


_WIDER = {"qiskit": _qiskit, "pytket": _pytket, "cirq": _cirq, "pennylane": _pennylane, "pyzx": _pyzx}
