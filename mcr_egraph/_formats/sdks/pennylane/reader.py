"""Reads the operations of a PennyLane tape. Its measurements are no part of the program."""

from collections.abc import Iterable
from copy import copy
from dataclasses import replace
from numbers import Integral
from typing import Any

import pennylane as qml

from mcr_egraph._decompositions.evolution import commute, rotation, term_of
from mcr_egraph._decompositions.steps import (
    RECORD,
    Gate,
    Kept,
    Modified,
    Step,
    Unexpanded,
    check_depth,
    check_size,
    controlled,
    qubits_of,
    unitary,
)
from mcr_egraph._formats.reading import Reading
from mcr_egraph._formats.sdks.exactness import WIDEST, exact
from mcr_egraph._formats.sdks.lowering import lowered
from mcr_egraph._formats.sdks.meaning import frozen
from mcr_egraph._formats.sdks.pennylane import definitions
from mcr_egraph._formats.sdks.pennylane.parameters import Parameters, Pin, is_trainable, pinned
from mcr_egraph._formats.sdks.pennylane.wires import is_dynamic, wires_of, work_wires
from mcr_egraph._pbc.program import BARRIER, BLOCK, MEASURE, OPAQUE, Program
from mcr_egraph._pbc.values import Value, symbol

_SAME = "S T SX RX RY RZ U1 U2 U3 CY CZ CH CRX CRY CRZ SWAP CSWAP CCZ"
_NAMES = {getattr(qml, name): name.lower() for name in _SAME.split()}
_NAMES |= {qml.Hadamard: "h", qml.PauliX: "x", qml.PauliY: "y", qml.PauliZ: "z", qml.CNOT: "cx", qml.Toffoli: "ccx"}
_NAMES |= {qml.PhaseShift: "p", qml.ControlledPhaseShift: "cp"}
_NAMES |= {qml.IsingXX: "rxx", qml.IsingYY: "ryy", qml.IsingZZ: "rzz"}
_EVERYWHERE = ("Snapshot", "Allocate", "Deallocate")  # these see the whole state, or change its wires
_UNEXPANDED = ("Barrier", "WireCut", "MidMeasureMP", "PauliMeasure", "ParametrizedEvolution", *_EVERYWHERE)
_BRANCHES = 10  # measurements in a condition whose table is still written out
_MATRICES = qml.QubitUnitary | qml.SpecialUnitary  # whose synthesis depends on the values
_SYNTHESIZED = 3  # qubits of an operation that is synthesized from its matrix, for want of exact parts
_PREPARATION = qml.operation.StatePrepBase


def read(tape: Any, reading: Reading) -> Program:
    wires, steps = wires_of(tape, reading), []
    reader, picked = _Reader(wires, reading, tape.operations[:1]), {} if reading.before_3 else pinned(tape)
    with qml.QueuingManager.stop_recording():
        for place, operation in enumerate(tape.operations):
            steps += reader.pinned(operation, picked[place]) if place in picked else reader.operations([operation], 0)
            check_size(len(steps))
    names, dynamic = [f"wire {wire}" for wire in wires], [i for i, wire in enumerate(wires) if is_dynamic(wire)]
    program = lowered(steps, names, reading, "pennylane", "<tape>", unavailable=dynamic)
    if not reading.before_3 and work_wires(tape.operations).keys() - set(wires):
        remark = "work wires that no gate acts on are not used, as a measurement of all wires would then see them"
        program = replace(program, remarks=(*program.remarks, f"<tape>: {remark}"))
    return replace(program, symbols=reader.parameters.symbols)


class _Reader:
    def __init__(self, wires: list[Any], reading: Reading, first: list[Any]) -> None:
        self.numbers = {wire: index for index, wire in enumerate(wires)}
        self.reading, self.first, self.parameters = reading, first, Parameters()
        self.measurements: dict[Any, int] = {}
        self.pins = 0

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

    def pinned(self, operation: Any, picked: list[int]) -> list[Step]:
        """It stays. If it is one rotation, its body lets those pass that commute with it at every angle."""
        kept, self.pins = self._kept(operation), self.pins + 1
        kept = kept._replace(meaning=Pin(kept.meaning, tuple(picked)), operation=copy(operation))
        if len(operation.data) == 1 and (body := self._gate(operation, [symbol(f"trainable {self.pins}")])):
            return [kept._replace(kind=BLOCK, qubits=sorted(kept.qubits), bodies=[body])]
        return [kept._replace(held=self.operations([operation], 0))]

    def _gate(self, operation: Any, values: list[Value] | None = None) -> list[Step]:
        """Its steps if it is a standard gate or a Pauli rotation, and else none."""
        if type(operation) not in _NAMES and not isinstance(operation, qml.PauliRot | qml.MultiRZ):
            return []
        qubits, values = [self.numbers[wire] for wire in operation.wires], values or self.parameters.of(operation)
        if type(operation) in _NAMES:
            return [Gate(_NAMES[type(operation)], values, qubits)]
        return rotation(term_of(operation.hyperparameters.get("pauli_word", "Z" * len(qubits)), qubits), values[0])

    def _parts(self, operation: Any, qubits: list[int], depth: int) -> list[Step]:
        if steps := self._gate(operation):
            return steps
        if operation.name in _UNEXPANDED:
            raise Unexpanded
        if isinstance(operation, _PREPARATION):
            return self._preparation(operation, depth)
        if isinstance(operation, qml.Identity):
            return []
        if isinstance(operation, qml.GlobalPhase):
            return [Gate("gphase", [Value().plus(self.parameters.of(operation)[0], -1)], [])]
        if isinstance(operation, qml.ops.Conditional):
            body, meaning = self._base(operation, depth), frozen(operation.meas_val, self._plain)
            spare = [] if self.reading.before_3 else work_wires([operation]).keys() & self.numbers.keys()
            qubits = sorted({*qubits, *(self.numbers[wire] for wire in spare)})
            return [self._kept(operation)._replace(kind=BLOCK, qubits=qubits, meaning=meaning, bodies=[body])]
        if isinstance(operation, qml.ops.Controlled):
            controls, steps = [self.numbers[wire] for wire in operation.control_wires], self._base(operation, depth)
            if not set(controls).isdisjoint(qubits_of(Modified(steps))):  # a control is a work wire of the base
                raise Unexpanded(steps)
            return controlled(steps, controls, operation.control_values)
        if isinstance(operation, qml.ops.Adjoint):
            return [Modified(self._base(operation, depth), power=-1)]
        if isinstance(operation, qml.ops.Pow):
            if is_trainable(operation.z) or qml.math.ndim(operation.z):
                raise Unexpanded(inexact=True)
            whole = isinstance(operation.z, float) and operation.z.is_integer() and not self.reading.before_3
            if whole or isinstance(operation.z, Integral):
                return [Modified(self._base(operation, depth), power=int(operation.z))]
        return self._defined(operation, qubits, depth)

    def _base(self, operation: Any, depth: int) -> list[Step]:
        return unitary(self.operations([operation.base], depth))

    def _preparation(self, operation: Any, depth: int) -> list[Step]:
        """A device takes it as its parts, except at the start, where it sets the state."""
        leads = depth == 1 and operation is self.first[0]
        bits = isinstance(operation, qml.BasisState)
        if self.reading.before_3 or (
            leads and (definitions.varies(operation) or (len(operation.wires) > WIDEST and not bits))
        ):
            raise Unexpanded
        parts = definitions.parts_of(operation)
        steps = unitary(self._inside(parts, depth))
        return definitions.prepared(steps, operation, parts) if leads and not bits else steps

    def _defined(self, operation: Any, qubits: list[int], depth: int) -> list[Step]:
        """An operation that is known by its parts, or by its matrix."""
        sampled = operation.hyperparameters.get("seed", 0) is None  # it has other parts each time
        if sampled or (isinstance(operation, _MATRICES) and definitions.varies(operation)):
            raise Unexpanded(inexact=True)
        if self.reading.before_3:
            if isinstance(operation, qml.QDrift):
                raise Unexpanded(inexact=True)
            return self._decomposed(operation, depth)
        if isinstance(operation, qml.ops.Exp):
            return self._exponential(operation, depth)
        if isinstance(operation, _MATRICES | qml.DiagonalQubitUnitary | qml.BlockEncode | qml.ops.Pow):
            matrix = definitions.matrix_of(operation)
            if matrix is not None and (steps := exact(matrix, qubits, self.reading)) is not None:
                return steps
        try:
            return self._decomposed(operation, depth)
        except Unexpanded:
            if (
                isinstance(operation, qml.QubitUnitary)
                or (matrix := definitions.matrix_of(operation, _SYNTHESIZED)) is None
            ):
                raise
        return unitary(self.operations([qml.QubitUnitary(matrix, operation.wires)], depth))

    def _exponential(self, operation: Any, depth: int) -> list[Step]:
        if (rotations := definitions.pauli_rotations(operation)) is None:
            return self._decomposed(operation, depth)
        terms = [{self.numbers[wire]: letter for wire, letter in word.items()} for word, _ in rotations]
        if not commute(terms):
            raise Unexpanded(inexact=True)
        values = [self.parameters.value(angle) for _, angle in rotations]
        return [step for pair in zip(terms, values, strict=True) for step in rotation(*pair)]

    def _decomposed(self, operation: Any, depth: int) -> list[Step]:
        """Parts that are no gates stay among the others."""
        parts = definitions.parts_of(operation)
        steps = self._inside(parts, depth)
        if self.reading.before_3 or all(isinstance(step, Kept) for step in steps):
            unitary(steps)
        return definitions.checked(steps, operation, parts)

    def _inside(self, parts: list[Any], depth: int) -> list[Step]:
        if not all(isinstance(p, qml.operation.Operator) and set(p.wires) <= self.numbers.keys() for p in parts):
            raise Unexpanded
        return self.operations(parts, depth)

    def _kept(self, operation: Any) -> Kept:
        kind, qubits = OPAQUE, [self.numbers[wire] for wire in operation.wires]
        everywhere = operation.name in _EVERYWHERE or isinstance(operation, _PREPARATION)
        everywhere |= bool(operation.hyperparameters.get("work_wires"))  # which may not be among its wires
        everywhere |= not self.reading.before_3 and bool(work_wires([operation]))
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
            return type(value), value.wires, [id(p) if is_trainable(p) else p for p in value.data], settings, parts
        if type(value).__name__ == "MeasurementValue":
            places = [self.measurements.get(measurement, id(measurement)) for measurement in value.measurements]
            return places, value.branches if len(places) <= _BRANCHES else id(value)
        return value
