"""Reads a ``pytket.Circuit``."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from pytket import Circuit, OpType, Qubit
from pytket.passes import AutoRebase

from mcr_egraph._decompositions.evolution import commute, term_of
from mcr_egraph._decompositions.steps import (
    RECORD,
    Gate,
    Kept,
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
from mcr_egraph._formats.sdks.exactness import WIDEST, corrected, exact, probe
from mcr_egraph._formats.sdks.linear import NoAngle, digits, fraction, from_half_turns
from mcr_egraph._formats.sdks.lowering import lowered
from mcr_egraph._formats.sdks.order import with_final_measurements_last
from mcr_egraph._formats.sdks.pytket.kept import alone, meaning_of, unwrapped
from mcr_egraph._pbc.program import BARRIER, BLOCK, MEASURE, OPAQUE, RESET, Program
from mcr_egraph._pbc.values import Value

_SAME = "H X Y Z S Sdg T Tdg CX CZ Rx Ry Rz U1 U2 U3 SX SXdg CY CH CRx CRy CRz CU1 CU3 CS CSdg CSX SWAP CSWAP CCX"
_NAMES = {name: name.lower() for name in _SAME.split()} | {"noop": "id", "Phase": "gphase"}
_NAMES |= {"XXPhase": "rxx", "YYPhase": "ryy", "ZZPhase": "rzz"}
_ROOTS = {"V": ("sx", -0.25), "Vdg": ("sxdg", 0.25)}  # with the half turns of the phase by which they differ
_CONTROLLED = {f"Cn{name}": name.lower() for name in ("X", "Y", "Z", "Rx", "Ry", "Rz")}
_KINDS = {OpType.Measure: MEASURE, OpType.Reset: RESET, OpType.Barrier: BARRIER}
_SYNTHESIZED = [OpType.Unitary1qBox, OpType.Unitary2qBox, OpType.Unitary3qBox, OpType.ExpBox, OpType.DiagonalBox]
_SYNTHESIZED += [OpType.MultiplexedU2Box, OpType.MultiplexedTensoredU2Box]
_UNEXPANDED = (OpType.DummyBox, OpType.StabiliserAssertionBox, OpType.Collapse)
_STATEFUL = ("WASM", "RNG", "JobShotNum")  # their order matters, though they may share no bit


def read(circuit: Circuit, reading: Reading) -> Program:
    reader = _Reader(circuit, reading)
    steps = reader.circuit(circuit, [*circuit.qubits, *circuit.bits], 0)
    steps = steps if reading.certificate_1 else with_final_measurements_last(steps)
    program = lowered(steps, [str(qubit) for qubit in circuit.qubits], reading, "pytket", "<pytket.Circuit>")
    registers = defaultdict(list)
    for qubit in circuit.qubits:
        registers[qubit.reg_name].append(reader.numbers[qubit])
    zeros = [reader.numbers[qubit] for qubit in circuit.created_qubits]
    return replace(program, symbols=reader.symbols, registers=dict(registers), zeros=zeros)


class _Reader:
    def __init__(self, root: Circuit, reading: Reading) -> None:
        self.reading, self.certificate_1 = reading, reading.certificate_1
        self.numbers = {unit: index for units in (root.qubits, root.bits) for index, unit in enumerate(units)}
        self.symbols: dict[str, Any] = {}

    def value(self, half_turns: Any) -> Value:
        if not isinstance(half_turns, float):
            return from_half_turns(half_turns, self.symbols)
        if self.certificate_1:
            return Value(digits(half_turns))
        # pytket holds −x as 4 − x, which rounds. Rounding x alike lets them cancel.
        if not 0 < half_turns < 4:
            return Value(fraction(half_turns))
        rounded = 4 - (4 - half_turns) or half_turns
        return Value(fraction(rounded) if rounded <= 2 else 4 - fraction(4 - rounded))

    def circuit(self, circuit: Circuit, units: Sequence[Any], depth: int) -> list[Step]:
        """The steps of a circuit whose qubits, and then bits, are these of the whole."""
        check_depth(depth)
        place: Mapping[Any, Any] = dict(zip([*circuit.qubits, *circuit.bits], units, strict=True))
        try:
            steps = global_phase(self.value(circuit.phase))
        except NoAngle:
            raise ValueError(f"the global phase {circuit.phase} is not understood") from None
        if self.certificate_1:
            circuit = circuit.copy()
            circuit.replace_implicit_wire_swaps()
        else:  # the permutation goes first, so that it comes behind no measurement
            ends = {qubit: place[end] for qubit, end in circuit.implicit_qubit_permutation().items()}
            steps += permutation({self.numbers[place[qubit]]: self.numbers[end] for qubit, end in ends.items()})
            place = {**place, **ends}
        for command in circuit.get_commands():
            steps += self.operation(command.op, [place[unit] for unit in command.args if unit in place], depth)
            check_size(len(steps))
        return steps

    def operation(self, op: Any, units: Sequence[Any], depth: int) -> list[Step]:
        try:
            return self._parts(op, units, [self.numbers[unit] for unit in units if isinstance(unit, Qubit)], depth)
        except Unexpanded as reason:
            return reason.of(self._kept(op, units))

    def _parts(self, op: Any, units: Sequence[Any], qubits: list[int], depth: int) -> list[Step]:
        kind = op.type
        if kind in _KINDS or kind in _UNEXPANDED:
            raise Unexpanded
        if kind == OpType.ProjectorAssertionBox:  # pytket reads its bits as a verdict, so it stays
            raise Unexpanded(self.circuit(op.get_circuit(), units, depth + 1))
        if self.certificate_1 and (len(qubits) < len(units) or op.free_symbols()):
            raise Unexpanded
        if kind.name in _NAMES:
            return [Gate(_NAMES[kind.name], [self.value(amount) for amount in op.params], qubits)]
        if kind.name in _ROOTS:
            return [Gate(_ROOTS[kind.name][0], [], qubits), *global_phase(self.value(_ROOTS[kind.name][1]))]
        if kind in (OpType.TermSequenceBox, OpType.PauliExpCommutingSetBox):
            terms = [term_of([pauli.name for pauli in paulis], qubits) for paulis, _ in op.get_paulis()]
            if not commute(terms):  # the box leaves their order open
                raise Unexpanded(inexact=True)
        if kind == OpType.Conditional:
            return [self._block(op, units, depth)]
        if kind.name in _CONTROLLED and not self.certificate_1:
            gate = Gate(_CONTROLLED[kind.name], [self.value(amount) for amount in op.params], qubits[-1:])
            return controlled([gate], qubits[:-1], [True] * (len(qubits) - 1))
        if kind == OpType.QControlBox and not self.certificate_1:
            count = op.get_n_controls()
            steps = unitary(self.operation(op.get_op(), units[count:], depth + 1))
            return controlled(steps, qubits[:count], op.get_control_state_bits())
        if kind in _SYNTHESIZED and len(units) <= WIDEST and not self.reading.before_3:
            found = exact(op.get_unitary(), qubits, self.reading)
            return self._defined(op, units, depth) if found is None else found
        return self._defined(op, units, depth)

    def _defined(self, op: Any, units: Sequence[Any], depth: int) -> list[Step]:
        if hasattr(op, "get_circuit"):
            inner = op.get_circuit()
        elif op.is_gate():
            inner = Circuit(len(units)).add_gate(op, list(range(len(units))))
            AutoRebase({OpType.CX, OpType.Rz, OpType.Rx}, allow_swaps=False).apply(inner)
        else:
            raise Unexpanded
        steps = self.circuit(inner, units, depth + 1)
        if self.certificate_1 or op.type not in _SYNTHESIZED or len(units) > WIDEST or not all_gates(steps):
            return steps
        state = probe(len(units))
        return corrected(steps, inner.get_unitary() @ state, op.get_unitary() @ state)

    def _kept(self, op: Any, units: Sequence[Any]) -> Kept:
        qubits = [self.numbers[unit] for unit in units if isinstance(unit, Qubit)]
        bits = tuple(self.numbers[unit] for unit in units if not isinstance(unit, Qubit))
        conditions, inner = unwrapped(op)
        piece, width = alone(op, units), sum(width for width, _ in conditions)
        name = "conditional " * bool(conditions) + inner.type.name
        meaning = name if op.type in (OpType.Measure, OpType.Reset) else meaning_of(piece)
        writes = [*bits[width:], *[RECORD] * inner.type.name.startswith(_STATEFUL)]
        return Kept(_KINDS.get(op.type, OPAQUE), name, qubits, (meaning, bits), piece, (), (), bits[:width], writes)

    def _block(self, op: Any, units: Sequence[Any], depth: int) -> Kept:
        conditions, inner = unwrapped(op)
        body = unitary(self.operation(inner, units[sum(width for width, _ in conditions) :], depth + 1))
        kept = self._kept(op, units)
        if kept.writes:
            raise Unexpanded(body)
        meaning = tuple(conditions), kept.reads
        return kept._replace(kind=BLOCK, qubits=sorted(kept.qubits), meaning=meaning, bodies=[body])
