"""Fractional powers of gates. Each eigenvalue exp(iθ), with θ in (−π, π], becomes exp(ikθ)."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from mcr_egraph import _controls as controls
from mcr_egraph._decompositions.steps import Gate
from mcr_egraph._pbc.angles import Angle
from mcr_egraph._pbc.program import Program
from mcr_egraph._pbc.values import Value, real
from mcr_egraph._synthesis.unitaries import NOISE, Matrix, eigen, matrix_of, pauli_terms, two_level

WIDEST = 8  # qubits of a gate whose logarithm is a sum of commuting Paulis
WIDEST_GENERAL = 4  # of any other, which takes some 4^n controlled gates


def root(gate: Program, exponent: Fraction, slack: float) -> tuple[list[Gate], float] | None:
    """Standard gates for a power of the gate, with its exact phase, and what becomes of its slack; or None."""
    if len(gate.qubits) > WIDEST or (matrix := matrix_of(gate := controls.expand(gate))) is None:
        return None
    vectors, phases = eigen(matrix)
    steps = _power(vectors, phases, exponent, len(gate.qubits))
    return None if steps is None else (steps, _magnified(slack + gate.slack, phases, exponent))


def _magnified(slack: float, phases: NDArray[np.float64], exponent: Fraction) -> float:
    """The logarithm magnifies an error more the nearer an eigenvalue is to −1, and jumps there."""
    if not slack:
        return 0.0
    gap = math.pi - float(np.abs(phases).max()) - slack
    return min(math.tau, abs(float(exponent)) * slack * math.tau / gap) if gap > 0 else math.tau


def _power(vectors: Matrix, phases: NDArray[np.float64], exponent: Fraction, arity: int) -> list[Gate] | None:
    terms = pauli_terms((vectors * phases) @ vectors.conj().T, arity)
    if len(terms) > 1 << arity > 1 << WIDEST_GENERAL:  # so many cannot commute
        return None
    if all(sum(0 != a != b != 0 for a, b in zip(p, q, strict=True)) % 2 == 0 for p, q in combinations(terms, 2)):
        return [step for axis, weight in terms.items() for step in _rotation(axis, _exact(weight).scaled(exponent))]
    if arity == 1:
        x, y, z = (terms.get((letter,), 0.0) for letter in (1, 2, 3))
        tilt, turn, length = _exact(math.atan2(math.hypot(x, y), z)), _exact(math.atan2(y, x)), math.hypot(x, y, z)
        if Angle.of(tilt).eighths is not None and Angle.of(turn).eighths is not None:
            back = [Gate("ry", [tilt], [0]), Gate("rz", [turn], [0])]
            there = [Gate(name, [value.scaled(Fraction(-1))], on) for name, (value,), on, _ in back[::-1]]
            phase = Gate("gphase", [_exact(terms.get((0,), 0.0)).scaled(exponent)], [])
            return [*there, *_rotation((3,), _exact(length).scaled(exponent)), *back, phase]
    if arity > WIDEST_GENERAL:
        return None
    factors = two_level((vectors * np.exp(1j * float(exponent) * phases)) @ vectors.conj().T, arity)
    return [step for axis, weight in factors for step in _rotation(axis, real(weight))]


def _exact(radians: float) -> Value:
    ratio = Fraction(radians / math.pi).limit_denominator(4096)
    return Value(ratio) if abs(radians - float(ratio) * math.pi) < NOISE / 10 else real(radians)


def _rotation(axis: Sequence[int], weight: Value) -> list[Gate]:
    """exp(i weight P)"""
    qubits = [qubit for qubit, letter in enumerate(axis) if letter]
    if not qubits:
        return [Gate("gphase", [weight], [])]
    there = [Gate({1: "h", 2: "sx"}[axis[qubit]], [], [qubit]) for qubit in qubits if axis[qubit] < 3]
    there += [Gate("cx", [], [qubit, qubits[-1]]) for qubit in qubits[:-1]]
    back = [gate._replace(name="sxdg") if gate.name == "sx" else gate for gate in there[::-1]]
    return [*there, Gate("rz", [weight.scaled(Fraction(-2))], qubits[-1:]), *back]
