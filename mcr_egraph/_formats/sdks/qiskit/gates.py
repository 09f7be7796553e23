"""Qiskit's gates that are better read by what they mean than by their definitions."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from qiskit.circuit import (
    AnnotatedOperation,
    ControlledGate,
    ControlModifier,
    Gate,
    InverseModifier,
    PowerModifier,
    library,
)
from qiskit.quantum_info import Operator, SparseObservable
from qiskit.synthesis import MatrixExponential

from mcr_egraph._decompositions.evolution import Term, commute, rotation, term_of
from mcr_egraph._decompositions.steps import Modified, Step, Unexpanded, controlled, unitary
from mcr_egraph._formats.reading import Reading
from mcr_egraph._formats.sdks.exactness import WIDEST, exact
from mcr_egraph._formats.sdks.qiskit.definitions import NO_VALUE, fresh, has_matrix, is_its_base, parameters_of
from mcr_egraph._formats.sdks.qiskit.parameters import Parameters

Expand = Callable[[Any, Sequence[int]], list[Step]]

_WIDEST_MATRIX, _WIDEST_MATRIX_2 = 5, 3  # qubits of a gate that is synthesized from its matrix; in format 2
_BY_NUMBERS = (library.DiagonalGate, library.UCGate, library.UCPauliRotGate, library.Isometry, library.RVGate)
_CONTROLLED = [library.MCXGate, library.MCPhaseGate, library.MCU1Gate]
_CONTROLLED += [library.C3XGate, library.C4XGate, library.C3SXGate]


def evolution_terms(gate: Any, qubits: Sequence[int]) -> list[tuple[Term, float]]:
    """The terms of a PauliEvolutionGate, which must commute."""
    operators = gate.operator if isinstance(gate.operator, list) else [gate.operator]
    sums = [SparseObservable(operator).simplify(0) for operator in operators]
    found = [term for part in sums for term in part.to_sparse_list() if term[2]]
    terms = [dict(zip([qubits[index] for index in indices], letters, strict=True)) for letters, indices, _ in found]
    if not commute(terms):
        raise Unexpanded(inexact=True)
    return [(term, float(factor.real)) for term, (_, _, factor) in zip(terms, found, strict=True)]


def evolution(gate: Any, qubits: Sequence[int], parameters: Parameters, reading: Reading) -> list[Step] | None:
    """None if its terms do not commute, but it asks for a definition that is exact."""
    try:
        terms = evolution_terms(gate, qubits)
    except Unexpanded:
        if isinstance(gate.synthesis, MatrixExponential) and len(qubits) <= _WIDEST_MATRIX and not reading.before_3:
            return None
        raise
    return [step for term, factor in terms for step in rotation(term, parameters.value(gate.time * (2 * factor)))]


def pauli_rotation(gate: Any, qubits: Sequence[int], parameters: Parameters, reading: Reading) -> list[Step] | None:
    """Its definition lacks the phase that a rotation about the identity is."""
    term = term_of(gate.pauli().to_label()[::-1], qubits)
    return None if term and reading.before_3 else rotation(term, parameters.value(gate.params[0]))


def _under(steps: list[Step], controls: Sequence[int], state: int) -> list[Step]:
    return controlled(steps, controls, [state >> index & 1 for index in range(len(controls))])


def with_controls(gate: Any, qubits: Sequence[int], expand: Expand, reading: Reading) -> list[Step] | None:
    """A ControlledGate as its base gate under controls; None if only its definition tells what it does."""
    base, count = gate.base_gate, gate.num_ctrl_qubits
    if base is None or (base.name == "u" and len(base.params) > 3):  # a CUGate's phase
        return None
    if gate.base_class is library.MCMTGate and base.params and has_matrix(base) and not reading.before_3:
        steps = [step for qubit in qubits[count:] for step in unitary(expand(fresh(base), [qubit]))]
        return _under(steps, qubits[:count], gate.ctrl_state)
    if count + base.num_qubits != len(qubits):
        return None
    steps = unitary(expand(fresh(base), qubits[count:]))
    if gate.base_class in _CONTROLLED or (gate.base_class is ControlledGate and is_its_base(gate)):
        return _under(steps, qubits[:count], gate.ctrl_state)
    return None


def recognized(gate: Any, qubits: Sequence[int], reading: Reading) -> list[Step] | None:
    """The exact steps of a gate that is given by numbers, if these make a Clifford or a Clifford+T word."""
    given = isinstance(gate, _BY_NUMBERS) and len(qubits) <= WIDEST
    if reading.before_3 or not (given or isinstance(gate, library.UnitaryGate)):
        return None
    try:
        return exact(Operator(gate).data, qubits[::-1], reading)
    except NO_VALUE:
        return None


def from_matrix(gate: Any, qubits: Sequence[int], expand: Expand, reading: Reading) -> list[Step] | None:
    """For a gate that has a matrix, and no definition that agrees with it."""
    known = isinstance(gate, Gate) and has_matrix(gate)  # a delay has one too
    if reading.before_3 or not known or isinstance(gate, library.UnitaryGate) or not 0 < len(qubits) <= WIDEST:
        return None
    try:
        plain = library.UnitaryGate(gate.to_matrix())
    except NO_VALUE:
        return None
    return unitary(expand(plain, qubits)) if len(qubits) <= _WIDEST_MATRIX else recognized(plain, qubits, reading)


def annotated(operation: AnnotatedOperation, qubits: Sequence[int], expand: Expand, reading: Reading) -> list[Step]:
    widest = _WIDEST_MATRIX_2 if reading.before_3 else _WIDEST_MATRIX
    start = len(qubits) - operation.base_op.num_qubits
    steps = unitary(expand(operation.base_op, qubits[start:]))
    for count, modifier in enumerate(operation.modifiers, 1):
        if isinstance(modifier, ControlModifier):
            start -= modifier.num_ctrl_qubits
            steps = _under(steps, qubits[start : start + modifier.num_ctrl_qubits], modifier.ctrl_state)
        elif isinstance(modifier, InverseModifier):
            steps = [Modified(steps, power=-1)]
        elif not isinstance(modifier, PowerModifier) or not isinstance(modifier.power, int | float | Fraction):
            raise Unexpanded(steps)
        elif modifier.power == int(modifier.power):
            steps = [Modified(steps, power=int(modifier.power))]
        else:
            root = AnnotatedOperation(operation.base_op, operation.modifiers[:count])
            if not 0 < root.num_qubits <= widest or parameters_of(root):
                raise Unexpanded(steps)
            steps = unitary(expand(library.UnitaryGate(Operator(root)), qubits[start:]))
    return steps
