"""Qiskit's arithmetic gates as Toffoli gates.

Their definitions go through a Fourier transform, take a gate for each value, or are missing. Each circuit here is
right for every input, unless it is told of qubits that are in |0⟩. What is chosen is part of certificate format 3.
"""

import math
from collections.abc import Collection, Iterator, Sequence
from numbers import Real
from typing import Any

from qiskit import synthesis
from qiskit.circuit import Gate, library

from mcr_egraph._decompositions.arithmetic import added, at_least, multiplied, sum_of_terms
from mcr_egraph._decompositions.steps import Modified, Step, flip, qubits_of
from mcr_egraph._formats.sdks.qiskit.gates import Expand


def toffolis(gate: Any, qubits: Sequence[int], zeros: Collection[int], expand: Expand) -> list[Step] | None:
    """None for any other gate. Those of the `zeros` that are not its own may be used, and end in |0⟩."""
    kind = type(gate)
    if kind is library.HalfAdderGate:
        size = gate.num_state_qubits
        return added(qubits[:size], qubits[size:])
    if kind is library.MultiplierGate:
        size = gate.num_state_qubits
        return multiplied(qubits[:size], qubits[size : 2 * size], qubits[2 * size :], zeros)
    if kind is library.IntegerComparatorGate and isinstance(gate.value, Real):
        return _comparison(gate, qubits, zeros, expand)
    if kind is library.WeightedSumGate:
        size = gate.num_state_qubits
        return _polynomial([([i], weight) for i, weight in enumerate(gate.params)], qubits, size, zeros)
    if kind is library.QuadraticFormGate:
        return _polynomial(_terms(gate), qubits, gate.num_input_qubits, zeros)
    if kind is Gate and (original := _inverted(gate)) is not None:
        steps = toffolis(original, qubits, (), expand)
        return steps and [Modified(steps, power=-1)]
    return None


def _comparison(gate: Any, qubits: Sequence[int], zeros: Collection[int], expand: Expand) -> list[Step]:
    *state, result = qubits
    value, work = math.ceil(gate.value), sorted(set(zeros) - set(qubits))[: len(state) - 1]
    steps = at_least(state, value, result) + ([] if gate.geq else flip([], result))
    # Qiskit's takes two Toffoli gates for each bit, and a flip under k controls here about 2k − 3.
    cost = sum(max(2 * len(qubits_of(step)) - 5, 0) for step in steps)
    if len(work) == len(state) - 1 and cost > max(2 * len(state) - 3, 0):
        return expand(synthesis.synth_integer_comparator_2s(len(state), value, gate.geq).to_gate(), [*qubits, *work])
    return steps


def _terms(gate: Any) -> list[tuple[list[int], Any]]:
    """Of a quadratic form: the bits of each product, with its factor."""
    square, size = gate.quadratic, gate.num_input_qubits
    linear = gate.linear if len(gate.linear) else [0] * size
    terms = [([i], linear[i] + (square[i][i] if len(square) else 0)) for i in range(size)]
    terms += [([i, j], square[i][j] + square[j][i]) for i in range(len(square)) for j in range(i)]
    return [([], gate.offset), *terms]


def _polynomial(
    terms: list[tuple[list[int], Any]], qubits: Sequence[int], inputs: int, zeros: Collection[int]
) -> list[Step] | None:
    if not all(isinstance(factor, Real) and float(factor).is_integer() for _, factor in terms):
        return None
    return sum_of_terms([([qubits[i] for i in bits], int(factor)) for bits, factor in terms], qubits[inputs:], zeros)


def _inverted(gate: Gate) -> Any:
    """The arithmetic gate whose ``inverse`` this is. That has no class, so its definition must tell."""
    if gate.name.endswith("_dg") and gate.definition is not None:
        for candidate in _candidates(gate):
            if candidate.num_qubits == gate.num_qubits and candidate.inverse().definition == gate.definition:
                return candidate
    return None


def _candidates(gate: Gate) -> Iterator[Gate]:
    width = gate.num_qubits
    if gate.name == "HalfAdder_dg" and width > 2:
        yield library.HalfAdderGate(width // 2)
    elif gate.name == "Multiplier_dg":
        yield from (library.MultiplierGate(size, width - 2 * size) for size in range(-(-width // 4), width // 3 + 1))
    elif gate.name == "IntComp_dg":
        count = sum(len(item.qubits) > 1 for item in gate.definition.data)
        for value in count, (1 << width - 1) - count:
            yield from (library.IntegerComparatorGate(width - 1, value, geq) for geq in (True, False))
