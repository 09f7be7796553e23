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
from qiskit.circuit.library import PauliEvolutionGate, PermutationGate
from qiskit.exceptions import QiskitError
from qiskit.quantum_info import Clifford, Statevector

from mcr_egraph._formats.reading import Reading
from mcr_egraph._formats.sdks.exactness import WIDEST, corrected, probe
from mcr_egraph._formats.sdks.linear import NoAngle
from mcr_egraph._formats.sdks.lowering import lowered
from mcr_egraph._formats.sdks.qiskit import gates
from mcr_egraph._formats.sdks.qiskit.meanings import Meanings
from mcr_egraph._formats.sdks.qiskit.parameters import Parameters
from mcr_egraph._formats.sdks.steps import (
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
from mcr_egraph._pbc.program import BARRIER, BLOCK, BOX, MEASURE, OPAQUE, RESET, Program, numbered

_SAME = "id x y z h s sdg t tdg sx sxdg p rx ry rz u u1 u2 u3 cx cy cz ch cs csdg csx cp crx cry crz cu cu1 cu3 swap"
_NAMES = {name: name for name in f"{_SAME} rxx ryy rzz ccx ccz cswap rccx".split()}
_NAMES |= {"rcccx": "rc3x", "global_phase": "gphase"}
_NAMES_1 = _NAMES | {"c3sx": "c3sqrtx"}  # as certificates of format 1 have them
_KINDS = {Measure: MEASURE, Reset: RESET, Barrier: BARRIER}
_BLOCKS = (IfElseOp, ForLoopOp, WhileLoopOp, SwitchCaseOp, BoxOp)


def read(circuit: QuantumCircuit, reading: Reading) -> Program:
    parameters, every = Parameters(), range(circuit.num_qubits)
    scope = _Scope(reading.certificate_1, parameters, Meanings(circuit, parameters), {}, every)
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
        certificate_1: Whether to expand just what certificates of format 1 do.
        bits: The position of each classical bit in the whole circuit.
        loop: The qubits of the innermost loop, whose gates a jump skips.
    """

    certificate_1: bool
    parameters: Parameters
    meanings: Meanings
    bits: Mapping[Any, int]
    loop: Sequence[int]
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
            steps += inner.instruction(item, [place[q] for q in item.qubits], [bits[bit] for bit in item.clbits])
            check_size(len(steps))
        return steps

    def instruction(self, item: CircuitInstruction, qubits: Sequence[int], clbits: Sequence[int]) -> list[Step]:
        names = _NAMES_1 if self.certificate_1 else _NAMES
        try:
            if self.certificate_1 and (clbits or item.is_parameterized()):
                raise Unexpanded
            if item.is_standard_gate() and item.name in names:
                return [Gate(names[item.name], [self.parameters.value(value) for value in item.params], qubits)]
            if isinstance(item.operation, _BLOCKS) and not self.certificate_1:
                return [self._block(item.operation, qubits, clbits)]
            return self._parts(item.operation, qubits, clbits)
        except Unexpanded as reason:
            return reason.of(self._kept(item.operation, qubits, clbits))

    def _inner(self, operation: Any, qubits: Sequence[int]) -> list[Step]:
        check_depth(self.depth)
        return replace(self, depth=self.depth + 1).instruction(CircuitInstruction(operation), qubits, [])

    def _parts(self, operation: Any, qubits: Sequence[int], clbits: Sequence[int]) -> list[Step]:
        if self.certificate_1:
            if isinstance(operation, PauliEvolutionGate):
                gates.evolution_terms(operation, qubits)
        elif isinstance(operation, AnnotatedOperation):
            return gates.annotated(operation, qubits, self._inner)
        elif isinstance(operation, Clifford):
            return self.circuit(operation.to_circuit(), qubits, [])
        elif isinstance(operation, PermutationGate):
            return permutation({qubits[old]: qubits[new] for new, old in enumerate(operation.pattern)})
        elif isinstance(operation, PauliEvolutionGate):
            return gates.evolution(operation, qubits, self.parameters)
        elif isinstance(operation, ControlledGate) and (steps := gates.with_controls(operation, qubits, self._inner)):
            return steps
        return self._defined(operation, qubits, clbits)

    def _defined(self, operation: Any, qubits: Sequence[int], clbits: Sequence[int]) -> list[Step]:
        try:
            whole = isinstance(operation, (*_KINDS, ControlFlowOp))
            definition = None if whole else getattr(operation, "definition", None)
        except (QiskitError, TypeError):  # as of a gate whose matrix has unbound parameters
            definition = None
        if definition is None:
            raise Unexpanded
        steps = self.circuit(definition, qubits, clbits)
        own_matrix = hasattr(operation, "__array__") and 0 < len(qubits) <= WIDEST
        if self.certificate_1 or not own_matrix or definition.parameters or not all_gates(steps):
            return steps
        state = probe(len(qubits))
        return corrected(steps, Statevector(state).evolve(definition).data, operation.to_matrix() @ state)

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
            bodies = [scope.circuit(block, qubits, clbits) for block in operation.blocks]
        kind, meaning = BOX if isinstance(operation, BoxOp) else BLOCK, self.meanings.of_block(operation, self.bits)
        payload, runs = (operation, qubits, clbits), runs and len(indices)
        return Kept(kind, operation.name, sorted(qubits), meaning, payload, bodies, writes=[RECORD], runs=runs)
