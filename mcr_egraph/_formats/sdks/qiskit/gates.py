"""Qiskit's gates that are better read by what they mean than by their definitions."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from qiskit.circuit import AnnotatedOperation, ControlledGate, ControlModifier, InverseModifier, PowerModifier, library
from qiskit.quantum_info import Operator, SparseObservable, Statevector

from mcr_egraph._formats.sdks.evolution import Term, commute, rotation
from mcr_egraph._formats.sdks.exactness import ERROR, WIDEST, probe
from mcr_egraph._formats.sdks.qiskit.parameters import Parameters
from mcr_egraph._formats.sdks.steps import Modified, Step, Unexpanded, controlled, unitary

Expand = Callable[[Any, Sequence[int]], list[Step]]

_WIDEST_ROOT = 3  # qubits of a gate whose fractional power is synthesized from its matrix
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


def evolution(gate: Any, qubits: Sequence[int], parameters: Parameters) -> list[Step]:
    terms = evolution_terms(gate, qubits)
    return [step for term, factor in terms for step in rotation(term, parameters.value(gate.time * (2 * factor)))]


def _under(steps: list[Step], controls: Sequence[int], state: int) -> list[Step]:
    return controlled(steps, controls, [state >> index & 1 for index in range(len(controls))])


def with_controls(gate: Any, qubits: Sequence[int], expand: Expand) -> list[Step] | None:
    """A ControlledGate as its base gate under controls; None if only its definition tells what it does."""
    base, count = gate.base_gate, gate.num_ctrl_qubits
    if base is None or count + base.num_qubits != len(qubits):
        return None
    if base.name == "u" and len(base.params) > 3:  # a CUGate's phase
        return None
    steps = unitary(expand(base, qubits[count:]))
    if gate.base_class in _CONTROLLED or (gate.base_class is ControlledGate and _is_its_base(gate)):
        return _under(steps, qubits[:count], gate.ctrl_state)
    return None


def _is_its_base(gate: Any) -> bool:
    """Whether a gate that ``control`` made does what its base gate says.

    That of a CUGate lacks a phase, and assigning parameters does not reach the definition of a base gate.
    """
    base = gate.base_gate
    if base.params and not hasattr(base, "__array__"):
        return False
    if base.name != "u" or gate.definition is None:
        return True
    if gate.is_parameterized() or gate.num_qubits > WIDEST:
        return False
    state, modifier = Statevector(probe(gate.num_qubits)), ControlModifier(gate.num_ctrl_qubits, gate.ctrl_state)
    return np.allclose(state.evolve(gate), state.evolve(Operator(AnnotatedOperation(base, modifier))), 0, ERROR)


def annotated(operation: AnnotatedOperation, qubits: Sequence[int], expand: Expand) -> list[Step]:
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
            if not 0 < root.num_qubits <= _WIDEST_ROOT or any(getattr(p, "parameters", ()) for p in root.params):
                raise Unexpanded(steps)
            steps = unitary(expand(library.UnitaryGate(Operator(root)), qubits[start:]))
    return steps
