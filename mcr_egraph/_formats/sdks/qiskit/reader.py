"""Reads a ``QuantumCircuit``."""

from collections import ChainMap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from qiskit import QuantumCircuit
from qiskit.circuit import (
    AnnotatedOperation,
    Barrier,
    BoxOp,
    BreakLoopOp,
    CircuitInstruction,
    ContinueLoopOp,
    ControlFlowOp,
    ControlledGate,
    ForLoopOp,
    IfElseOp,
    Measure,
    Parameter,
    Reset,
    Store,
    SwitchCaseOp,
    WhileLoopOp,
)
from qiskit.circuit.library import PauliEvolutionGate, PauliProductRotationGate, PermutationGate
from qiskit.quantum_info import Clifford

from mcr_egraph._decompositions.steps import (
    RECORD,
    Gate,
    Kept,
    Step,
    Unexpanded,
    all_gates,
    check_depth,
    check_size,
    global_phase,
    permutation,
)
from mcr_egraph._formats.reading import Reading
from mcr_egraph._formats.sdks.linear import NoAngle
from mcr_egraph._formats.sdks.lowering import lowered
from mcr_egraph._formats.sdks.qiskit import gates
from mcr_egraph._formats.sdks.qiskit.arithmetic import toffolis
from mcr_egraph._formats.sdks.qiskit.definitions import checked, definition_of
from mcr_egraph._formats.sdks.qiskit.meanings import Meanings
from mcr_egraph._formats.sdks.qiskit.parameters import Parameters
from mcr_egraph._pbc.program import BARRIER, BLOCK, BOX, MEASURE, OPAQUE, RESET, Program, numbered

_SAME = "id x y z h s sdg t tdg sx sxdg p rx ry rz u u1 u2 u3 cx cy cz ch cs csdg csx cp crx cry crz cu cu1 cu3 swap"
_NAMES = {name: name for name in f"{_SAME} rxx ryy rzz ccx ccz cswap rccx".split()}
_NAMES |= {"rcccx": "rc3x", "global_phase": "gphase"}
_NAMES_1 = _NAMES | {"c3sx": "c3sqrtx"}  # as certificates of format 1 have them
_KINDS = {Measure: MEASURE, Reset: RESET, Barrier: BARRIER}
_BLOCKS = (IfElseOp, ForLoopOp, WhileLoopOp, SwitchCaseOp, BoxOp)


def read(circuit: QuantumCircuit, reading: Reading) -> Program:
    parameters, every = Parameters(), range(circuit.num_qubits)
    zeros = set(reading.zeros)
    if zeros and circuit.layout is not None:  # a device's unused qubit may be out of service
        zeros &= {circuit.find_bit(q).index for item in circuit.data if item.name != "barrier" for q in item.qubits}
    scope = _Scope(reading, parameters, Meanings(circuit, parameters), {}, every, zeros)
    steps = scope.circuit(circuit, every, range(circuit.num_clbits))
    program = lowered(
        steps, numbered(len(every)), reading, "qiskit", "<QuantumCircuit>", physical=circuit.layout is not None
    )
    registers = {register.name: [circuit.find_bit(qubit).index for qubit in register] for register in circuit.qregs}
    return replace(program, symbols=parameters.symbols, registers=registers)


@dataclass(frozen=True)
class _Scope:
    """Reads the operations of one circuit, body or definition.

    Attributes:
        bits: The position of each classical bit in the whole circuit.
        loop: The qubits of the innermost loop, whose gates a jump skips.
        zeros: The qubits that are known to be in |0⟩ before the next operation.
    """

    reading: Reading
    parameters: Parameters
    meanings: Meanings
    bits: Mapping[Any, int]
    loop: Sequence[int]
    zeros: set[int]
    depth: int = 0

    def circuit(self, circuit: QuantumCircuit, qubits: Sequence[int], clbits: Sequence[int]) -> list[Step]:
        check_depth(self.depth)
        place, bits = dict(zip(circuit.qubits, qubits, strict=True)), dict(zip(circuit.clbits, clbits, strict=True))
        inner = replace(self, bits=ChainMap(bits, self.bits) if bits else self.bits, depth=self.depth + 1)  # type: ignore[arg-type]
        try:
            steps = global_phase(self.parameters.value(circuit.global_phase))
        except NoAngle:
            raise ValueError(f"the global phase {circuit.global_phase} is not understood") from None
        for item in circuit.data:
            operands = [place[qubit] for qubit in item.qubits]
            steps += inner.instruction(item, operands, [bits[bit] for bit in item.clbits])
            self._note(item, operands)
            check_size(len(steps))
        return steps

    def _note(self, item: CircuitInstruction, qubits: Sequence[int]) -> None:
        """Brings the zeros up to date."""
        if item.name == "reset" and item.operation.base_class is Reset:
            self.zeros.update(qubits)
        elif self.zeros and not (item.name == "barrier" and isinstance(item.operation, Barrier)):
            self.zeros.difference_update(qubits)

    def instruction(self, item: CircuitInstruction, qubits: Sequence[int], clbits: Sequence[int]) -> list[Step]:
        names = _NAMES_1 if self.reading.certificate_1 else _NAMES
        try:
            if self.reading.certificate_1 and (clbits or item.is_parameterized()):
                raise Unexpanded
            if item.is_standard_gate() and item.name in names:
                return [Gate(names[item.name], [self.parameters.value(value) for value in item.params], qubits)]
            if isinstance(item.operation, _BLOCKS) and not self.reading.certificate_1:
                return [self._block(item.operation, qubits, clbits)]
            return self._parts(item.operation, qubits, clbits)
        except Unexpanded as reason:
            return reason.of(self._kept(item.operation, qubits, clbits))

    def _inner(self, operation: Any, qubits: Sequence[int]) -> list[Step]:
        """Of an operation that may then be inverted or repeated, so nothing is known of its qubits."""
        check_depth(self.depth)
        scope = replace(self, depth=self.depth + 1, zeros=set())
        return scope.instruction(CircuitInstruction(operation), qubits, [])

    def _parts(self, operation: Any, qubits: Sequence[int], clbits: Sequence[int]) -> list[Step]:
        if self.reading.certificate_1:
            if isinstance(operation, PauliEvolutionGate):
                gates.evolution_terms(operation, qubits)
        elif (steps := self._by_meaning(operation, qubits)) is not None:
            return steps
        try:
            return self._defined(operation, qubits, clbits)
        except Unexpanded:
            if (steps := gates.from_matrix(operation, qubits, self._inner, self.reading)) is None:
                raise
            return steps

    def _by_meaning(self, operation: Any, qubits: Sequence[int]) -> list[Step] | None:
        reading = self.reading
        if isinstance(operation, AnnotatedOperation):
            return gates.annotated(operation, qubits, self._inner, reading)
        if isinstance(operation, Clifford):
            return self.circuit(operation.to_circuit(), qubits, [])
        if isinstance(operation, PermutationGate):
            return permutation({qubits[old]: qubits[new] for new, old in enumerate(operation.pattern)})
        if isinstance(operation, PauliEvolutionGate):
            return gates.evolution(operation, qubits, self.parameters, reading)
        if isinstance(operation, PauliProductRotationGate):
            return gates.pauli_rotation(operation, qubits, self.parameters, reading)
        if isinstance(operation, ControlledGate):
            return gates.with_controls(operation, qubits, self._inner, reading) or None
        if not reading.before_3 and (steps := toffolis(operation, qubits, self.zeros, self._inner)) is not None:
            return steps
        return gates.recognized(operation, qubits, reading)

    def _defined(self, operation: Any, qubits: Sequence[int], clbits: Sequence[int]) -> list[Step]:
        if isinstance(operation, (*_KINDS, ControlFlowOp)) or (definition := definition_of(operation)) is None:
            raise Unexpanded
        steps = self.circuit(definition, qubits, clbits)
        return steps if self.reading.certificate_1 or not all_gates(steps) else checked(steps, operation, definition)

    def _kept(self, operation: Any, qubits: Sequence[int], clbits: Sequence[int]) -> Kept:
        kind = next((kind for base, kind in _KINDS.items() if isinstance(operation, base)), OPAQUE)
        plain = getattr(operation, "base_class", None) in _KINDS
        meaning = (operation.name if plain else self.meanings.of(operation, self.bits)), tuple(clbits)
        reach = self.loop if isinstance(operation, BreakLoopOp | ContinueLoopOp) else qubits
        writes = [*clbits, RECORD] if isinstance(operation, Store | ControlFlowOp) else clbits
        payload = operation, qubits, clbits
        return Kept(kind, operation.name, reach, meaning, payload, reads=[RECORD] * bool(clbits), writes=writes)

    def _block(self, operation: Any, qubits: Sequence[int], clbits: Sequence[int]) -> Kept:
        scope = replace(self, loop=sorted(qubits)) if isinstance(operation, ForLoopOp | WhileLoopOp) else self
        runs = None if isinstance(operation, WhileLoopOp) else 1
        indices, variable = operation.params[:2] if isinstance(operation, ForLoopOp) else ([0], None)
        with self.parameters.loop(variable if isinstance(variable, Parameter) else None):
            bodies = [replace(scope, zeros=set()).circuit(block, qubits, clbits) for block in operation.blocks]
        kind, meaning = BOX if isinstance(operation, BoxOp) else BLOCK, self.meanings.of_block(operation, self.bits)
        payload, runs = (operation, qubits, clbits), runs and len(indices)
        return Kept(kind, operation.name, sorted(qubits), meaning, payload, bodies, writes=[RECORD], runs=runs)
