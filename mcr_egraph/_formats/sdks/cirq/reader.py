"""Reads a ``cirq.Circuit``. Its qubits are numbered in their sorted order, as in its matrix."""

from collections.abc import Hashable, Iterable
from dataclasses import replace
from typing import Any

import cirq

from mcr_egraph._decompositions.ancillas import without_ancillas
from mcr_egraph._decompositions.steps import (
    Gate,
    Kept,
    Modified,
    Step,
    Unexpanded,
    all_gates,
    check_depth,
    check_size,
    controlled,
    global_phase,
    permutation,
    unitary,
)
from mcr_egraph._formats.reading import Reading
from mcr_egraph._formats.sdks.cirq.decompositions import ancillas_of, checked, from_matrix, is_only_its_parts, parts_of
from mcr_egraph._formats.sdks.cirq.gates import argument, power
from mcr_egraph._formats.sdks.exactness import WIDEST, exact
from mcr_egraph._formats.sdks.lowering import lowered
from mcr_egraph._formats.sdks.meaning import frozen
from mcr_egraph._formats.sdks.order import with_final_measurements_last
from mcr_egraph._pbc.program import BLOCK, MEASURE, OPAQUE, RESET, Program

_KINDS = {cirq.MeasurementGate: MEASURE, cirq.ResetChannel: RESET}
_BY_NUMBERS = (cirq.MatrixGate, cirq.DiagonalGate, cirq.TwoQubitDiagonalGate, cirq.ThreeQubitDiagonalGate)


def read(circuit: cirq.AbstractCircuit, reading: Reading) -> Program:
    qubits = sorted(circuit.all_qubits())
    for qubit in qubits:
        if qubit.dimension != 2:
            raise ValueError(f"{qubit} is no qubit: it has {qubit.dimension} levels")
    reader = _Reader(qubits, reading)
    steps = with_final_measurements_last(reader.operations(circuit.all_operations(), 0))
    program = lowered(steps, [str(qubit) for qubit in qubits], reading, "cirq", "<cirq.Circuit>")
    return replace(program, symbols=reader.symbols)


class _Reader:
    def __init__(self, qubits: list[cirq.Qid], reading: Reading) -> None:
        self.reading = reading
        self.numbers = {qubit: index for index, qubit in enumerate(qubits)}  # and then the ancillas of decompositions
        self.context = cirq.DecompositionContext(cirq.SimpleQubitManager(__name__), extract_global_phases=True)
        self.symbols: dict[str, Any] = {}

    def operations(self, operations: Iterable[cirq.Operation], depth: int) -> list[Step]:
        check_depth(depth)
        steps: list[Step] = []
        for operation in operations:
            try:
                steps += self._parts(operation.untagged, [self.numbers[qubit] for qubit in operation.qubits], depth + 1)
            except Unexpanded as reason:
                steps += reason.of(self._kept(operation))
            check_size(len(steps))
        return steps

    def _parts(self, operation: Any, qubits: list[int], depth: int) -> list[Step]:
        if isinstance(operation, cirq.ClassicallyControlledOperation):
            body = unitary(self.operations([operation.without_classical_controls()], depth))
            meaning = frozenset(map(repr, operation.classical_controls))
            return [self._kept(operation)._replace(kind=BLOCK, qubits=sorted(qubits), meaning=meaning, bodies=[body])]
        if isinstance(operation, cirq.CircuitOperation):
            return self._subcircuit(operation, depth)
        gate = operation.gate
        if isinstance(operation, cirq.ControlledOperation):
            return self._controlled(operation.sub_operation, operation.control_values, qubits, depth)
        if isinstance(gate, cirq.ControlledGate):
            inner = gate.sub_gate.on(*operation.qubits[gate.num_controls() :])
            return self._controlled(inner, gate.control_values, qubits, depth)
        if (steps := power(gate, qubits, self.symbols)) is not None:
            return steps
        if isinstance(gate, cirq.GlobalPhaseGate):
            return global_phase(argument(gate.coefficient, self.symbols, self.reading))
        if isinstance(gate, cirq.QubitPermutationGate):
            return permutation({qubits[old]: qubits[new] for old, new in enumerate(gate.permutation)})
        if isinstance(gate, cirq.IdentityGate | cirq.CSwapGate):
            return [Gate("cswap", [], qubits)] if isinstance(gate, cirq.CSwapGate) else []
        acts = cirq.is_parameterized(operation) or cirq.has_unitary(operation)
        if isinstance(gate, cirq.WaitGate) or not (
            acts or (is_only_its_parts(operation) and not self.reading.before_3)
        ):
            raise Unexpanded
        return self._decomposed(operation, qubits, depth)

    def _controlled(self, inner: Any, values: Any, qubits: list[int], depth: int) -> list[Step]:
        steps, controls = unitary(self.operations([inner], depth)), qubits[: len(qubits) - len(inner.qubits)]
        return [step for states in sorted(set(values.expand())) for step in controlled(steps, controls, states)]

    def _subcircuit(self, operation: cirq.CircuitOperation, depth: int) -> list[Step]:
        rounds = operation.repetitions
        known = operation.repeat_until is None and not cirq.is_parameterized(rounds)
        once = operation.replace(repetitions=1, repeat_until=None, repetition_ids=None)
        steps = self.operations(once.mapped_circuit().all_operations(), depth)
        if not known:
            raise Unexpanded(steps)
        if rounds == 1 and not operation.use_repetition_ids:
            return steps
        if all_gates(steps):
            return [Modified(steps, power=int(rounds))]
        check_size(len(steps) * abs(int(rounds)))
        return self.operations(operation.mapped_circuit().all_operations(), depth)

    def _decomposed(self, operation: Any, qubits: list[int], depth: int) -> list[Step]:
        if isinstance(operation.gate, _BY_NUMBERS) and (steps := self._exact(operation, qubits)) is not None:
            return steps
        parts = parts_of(operation, self.context, self.reading)
        if parts is None and len(qubits) <= WIDEST and (steps := self._exact(operation, qubits)) is not None:
            return steps
        parts = from_matrix(operation) if parts is None else parts
        ancillas = ancillas_of(operation, parts)
        if ancillas and (self.reading.before_3 or not self.numbers.keys().isdisjoint(ancillas)):
            raise Unexpanded
        self.numbers |= {ancilla: len(self.numbers) + index for index, ancilla in enumerate(ancillas)}
        steps = self.operations(parts, depth)
        if ancillas:
            steps = without_ancillas(steps, [self.numbers.pop(ancilla) for ancilla in ancillas])
        if not all_gates(steps) and not self.reading.before_3 and is_only_its_parts(operation):
            return steps
        return checked(unitary(steps), operation, parts, self.reading)

    def _exact(self, operation: Any, qubits: list[int]) -> list[Step] | None:
        cheap = len(qubits) <= WIDEST or isinstance(operation.gate, cirq.MatrixGate)
        matrix = cirq.unitary(operation, None) if cheap else None
        return None if matrix is None else exact(matrix, qubits, self.reading)

    def _kept(self, operation: Any) -> Kept:
        plain = operation.untagged.without_classical_controls().untagged
        name = "conditional " * bool(operation.classical_controls) + type(plain.gate or plain).__name__
        kind, qubits = _KINDS.get(type(operation.gate), OPAQUE), [self.numbers[qubit] for qubit in operation.qubits]
        reads, writes = (sorted(map(str, keys(operation))) for keys in (cirq.control_keys, cirq.measurement_key_objs))
        return Kept(kind, name, qubits, self._meaning(operation), operation, reads=reads, writes=writes)

    def _meaning(self, operation: Any) -> Hashable:
        placed = operation.transform_qubits(lambda qubit: cirq.LineQubit(self.numbers[qubit]))
        try:
            return cirq.to_json(placed, indent=None)
        except (TypeError, ValueError):  # a user's own class
            return frozen(placed)
