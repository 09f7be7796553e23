"""Reads the operations of a PennyLane tape. Its measurements are no part of the program.

A parameter that is trainable, traced or a batch is a symbol, which stands for that very object. The writer adds
multiples of these objects, so derivatives pass through.
"""

from collections.abc import Iterable
from dataclasses import replace
from numbers import Integral
from typing import Any

import numpy as np
import pennylane as qml

from mcr_egraph._formats.qasm.values import Value, real, symbol
from mcr_egraph._formats.reading import Reading
from mcr_egraph._formats.sdks.evolution import rotation, term_of
from mcr_egraph._formats.sdks.exactness import WIDEST, corrected, probe
from mcr_egraph._formats.sdks.linear import NoAngle
from mcr_egraph._formats.sdks.lowering import lowered
from mcr_egraph._formats.sdks.meaning import frozen
from mcr_egraph._formats.sdks.steps import (
    RECORD,
    Gate,
    Kept,
    Modified,
    Step,
    Unexpanded,
    check_depth,
    check_size,
    controlled,
    unitary,
)
from mcr_egraph._pbc.program import BARRIER, BLOCK, MEASURE, OPAQUE, Program

_SAME = "S T SX RX RY RZ U1 U2 U3 CY CZ CH CRX CRY CRZ SWAP CSWAP CCZ"
_NAMES = {getattr(qml, name): name.lower() for name in _SAME.split()}
_NAMES |= {qml.Hadamard: "h", qml.PauliX: "x", qml.PauliY: "y", qml.PauliZ: "z", qml.CNOT: "cx", qml.Toffoli: "ccx"}
_NAMES |= {qml.PhaseShift: "p", qml.ControlledPhaseShift: "cp"}
_NAMES |= {qml.IsingXX: "rxx", qml.IsingYY: "ryy", qml.IsingZZ: "rzz"}
_EVERYWHERE = ("Snapshot", "Allocate", "Deallocate")  # these see the whole state, or change its wires
_UNEXPANDED = ("Barrier", "WireCut", "MidMeasureMP", "PauliMeasure", *_EVERYWHERE)
_BRANCHES = 10  # measurements in a condition whose table is still written out


def wires_of(tape: Any) -> list[Any]:
    """The wires of the operations, sorted."""
    wires = dict.fromkeys(wire for operation in tape.operations for wire in operation.wires)
    return sorted(wires, key=lambda wire: (0, wire, "") if isinstance(wire, Integral) else (1, 0, repr(wire)))


def is_dynamic(wire: Any) -> bool:
    """Whether it exists only from its allocation on."""
    return type(wire).__name__ == "DynamicWire"


def read(tape: Any, reading: Reading) -> Program:
    wires = wires_of(tape)
    reader = _Reader(wires)
    with qml.QueuingManager.stop_recording():
        steps = reader.operations(tape.operations, 0)
    names, dynamic = [f"wire {wire}" for wire in wires], [i for i, wire in enumerate(wires) if is_dynamic(wire)]
    return replace(lowered(steps, names, reading, "pennylane", "<tape>", unavailable=dynamic), symbols=reader.symbols)


def _varies(parameter: Any) -> bool:
    return qml.math.is_abstract(parameter) or qml.math.requires_grad(parameter)


class _Reader:
    def __init__(self, wires: list[Any]) -> None:
        self.numbers = {wire: index for index, wire in enumerate(wires)}
        self.symbols: dict[str, Any] = {}
        self.names: dict[int, str] = {}  # by the identity of a parameter
        self.measurements: dict[Any, int] = {}

    def value(self, parameter: Any) -> Value:
        if _varies(parameter) or qml.math.ndim(parameter):
            name = self.names.setdefault(id(parameter), f"parameter {len(self.names)} at {id(parameter)}")
            self.symbols[name] = np.asarray(parameter) if isinstance(parameter, list | tuple) else parameter
            return symbol(name)
        if complex(parameter).imag:
            raise NoAngle
        return real(complex(parameter).real)

    def operations(self, operations: Iterable[Any], depth: int) -> list[Step]:
        check_depth(depth)
        steps: list[Step] = []
        for operation in operations:
            try:
                steps += self._parts(operation, [self.numbers[wire] for wire in operation.wires], depth + 1)
            except Unexpanded as reason:
                steps += reason.of(self._kept(operation))
            check_size(len(steps))
        return steps

    def _parts(self, operation: Any, qubits: list[int], depth: int) -> list[Step]:
        if type(operation) in _NAMES:
            return [Gate(_NAMES[type(operation)], [self.value(parameter) for parameter in operation.data], qubits)]
        if operation.name in _UNEXPANDED or isinstance(operation, qml.operation.StatePrepBase):
            raise Unexpanded
        if isinstance(operation, qml.Identity):
            return []
        if isinstance(operation, qml.GlobalPhase):
            return [Gate("gphase", [Value().plus(self.value(operation.data[0]), -1)], [])]
        if isinstance(operation, qml.PauliRot | qml.MultiRZ):
            word = operation.hyperparameters.get("pauli_word", "Z" * len(qubits))
            return rotation(term_of(word, qubits), self.value(operation.data[0]))
        if isinstance(operation, qml.ops.Conditional):
            body = unitary(self.operations([operation.base], depth))
            meaning = frozen(operation.meas_val, self._plain)
            return [self._kept(operation)._replace(kind=BLOCK, qubits=sorted(qubits), meaning=meaning, bodies=[body])]
        if isinstance(operation, qml.ops.Controlled):
            controls = [self.numbers[wire] for wire in operation.control_wires]
            return controlled(unitary(self.operations([operation.base], depth)), controls, operation.control_values)
        if isinstance(operation, qml.ops.Adjoint):
            return [Modified(unitary(self.operations([operation.base], depth)), power=-1)]
        if isinstance(operation, qml.ops.Pow) and isinstance(operation.z, Integral):
            return [Modified(unitary(self.operations([operation.base], depth)), power=int(operation.z))]
        return self._decomposed(operation, depth)

    def _decomposed(self, operation: Any, depth: int) -> list[Step]:
        varies = operation.batch_size is not None or any(map(_varies, operation.data))
        if isinstance(operation, qml.QDrift) or (varies and isinstance(operation, qml.QubitUnitary)):
            raise Unexpanded(inexact=True)  # a random sample; a synthesis whose form depends on the values
        if not operation.has_decomposition:
            raise Unexpanded(inexact=isinstance(operation, qml.ops.Exp))
        parts, wires = operation.decomposition(), operation.wires
        if not all(wire in self.numbers for part in parts for wire in part.wires):
            raise Unexpanded
        steps, inside = unitary(self.operations(parts, depth)), all(w in wires for part in parts for w in part.wires)
        if varies or not (inside and operation.has_matrix and parts and 0 < len(wires) <= WIDEST):
            return steps
        found, state = qml.matrix(qml.tape.QuantumScript(parts), wire_order=wires), probe(len(wires))
        return corrected(steps, np.asarray(found) @ state, np.asarray(operation.matrix()) @ state)

    def _kept(self, operation: Any) -> Kept:
        kind, qubits = OPAQUE, [self.numbers[wire] for wire in operation.wires]
        everywhere = operation.name in _EVERYWHERE or isinstance(operation, qml.operation.StatePrepBase)
        everywhere |= bool(operation.hyperparameters.get("work_wires"))  # which may not be among its wires
        if operation.name == "Barrier":
            kind = BARRIER
        elif operation.name in ("MidMeasureMP", "PauliMeasure"):
            self.measurements[operation] = len(self.measurements)
            kind = MEASURE if operation.name == "MidMeasureMP" and not operation.reset else OPAQUE
        name = "measurement with reset" if getattr(operation, "reset", False) else operation.name
        reach = range(len(self.numbers)) if everywhere or not qubits else qubits
        return Kept(kind, name, reach, frozen(operation, self._plain), operation, writes=[RECORD])

    def _plain(self, value: Any) -> Any:
        if isinstance(value, qml.wires.Wires):
            return [self.numbers.get(wire, repr(wire)) for wire in value]
        if isinstance(value, qml.operation.Operator):
            settings = {name: setting for name, setting in value.hyperparameters.items() if name != "meas_uid"}
            parts = [getattr(value, name, None) for name in ("operands", "scalar")]
            return type(value), value.wires, [id(p) if _varies(p) else p for p in value.data], settings, parts
        if type(value).__name__ == "MeasurementValue":
            places = [self.measurements.get(measurement, id(measurement)) for measurement in value.measurements]
            return places, value.branches if len(places) <= _BRANCHES else id(value)
        return value
