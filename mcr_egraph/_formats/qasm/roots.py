"""Fractional powers of gates. Each eigenvalue exp(iθ), with θ in (−π, π], becomes exp(ikθ)."""

import cmath
import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from mcr_egraph import _controls as controls
from mcr_egraph._formats.qasm.gateset import NotExpandable
from mcr_egraph._formats.qasm.values import Value, real
from mcr_egraph._formats.scanner import Template
from mcr_egraph._pbc.angles import Angle, angle
from mcr_egraph._pbc.gates import CX, CZ, PHASE, H, X, Y
from mcr_egraph._pbc.program import Program, numbered

Matrix = NDArray[np.complex128]
Step = tuple[str, list[Value], list[int]]  # a standard gate

WIDEST = 8  # qubits of a gate whose logarithm is a sum of commuting Paulis
WIDEST_GENERAL = 4  # of any other, which takes some 4^n controlled gates
_NOISE = 1e-12
_PAULIS = np.array([[[1, 0], [0, 1]], [[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])
_MATRICES = {H: (_PAULIS[1] + _PAULIS[3]) / math.sqrt(2), X: _PAULIS[1], Y: _PAULIS[2]}


def root(template: Template, exponent: Fraction, arity: int) -> tuple[list[Step], float]:
    """Standard gates for a power of the template, with its exact phase; and what becomes of its slack."""
    if arity > WIDEST:
        raise NotExpandable
    program = Program(template.gates, numbered(arity), "", "", fences=template.fences, phase=template.phase)
    program = controls.expand(program)
    vectors, phases = _eigen(_matrix(program))
    return _power(vectors, phases, exponent, arity), _magnified(template.slack + program.slack, phases, exponent)


def _magnified(slack: float, phases: NDArray[np.float64], exponent: Fraction) -> float:
    """The logarithm magnifies an error more the nearer an eigenvalue is to −1, and jumps there."""
    if not slack:
        return 0.0
    gap = math.pi - float(np.abs(phases).max()) - slack
    return min(math.tau, abs(float(exponent)) * slack * math.tau / gap) if gap > 0 else math.tau


def _power(vectors: Matrix, phases: NDArray[np.float64], exponent: Fraction, arity: int) -> list[Step]:
    terms = _pauli_terms((vectors * phases) @ vectors.conj().T, arity)
    if all(sum(0 != a != b != 0 for a, b in zip(p, q, strict=True)) % 2 == 0 for p, q in combinations(terms, 2)):
        return [step for axis, weight in terms.items() for step in _rotation(axis, _exact(weight).scaled(exponent))]
    if arity == 1:
        x, y, z = (terms.get((letter,), 0.0) for letter in (1, 2, 3))
        tilt, turn, length = _exact(math.atan2(math.hypot(x, y), z)), _exact(math.atan2(y, x)), math.hypot(x, y, z)
        if tilt.angle.eighths is not None and turn.angle.eighths is not None:
            back: list[Step] = [("ry", [tilt], [0]), ("rz", [turn], [0])]
            there: list[Step] = [(name, [value.scaled(Fraction(-1))], on) for name, (value,), on in back[::-1]]
            phase: Step = ("gphase", [_exact(terms.get((0,), 0.0)).scaled(exponent)], [])
            return [*there, *_rotation((3,), _exact(length).scaled(exponent)), *back, phase]
    if arity > WIDEST_GENERAL:
        raise NotExpandable
    return _two_level((vectors * np.exp(1j * float(exponent) * phases)) @ vectors.conj().T, arity)


def _exact(radians: float) -> Value:
    ratio = Fraction(radians / math.pi).limit_denominator(4096)
    return Value(ratio) if abs(radians - float(ratio) * math.pi) < _NOISE / 10 else real(radians)


def _matrix(program: Program) -> Matrix:
    """With qubit 0 as the highest bit."""
    width = len(program.qubits)
    angles = [Angle.from_words(*words) for words in program.gates[program.gates[:, 0] == PHASE, 2:].tolist()]
    if any(each.symbolic for each in (program.phase, *angles)) or len(program.gates) << 2 * width > 1 << 28:
        raise NotExpandable
    result = np.eye(1 << width, dtype=complex) * cmath.exp(1j * program.phase.radians)
    states = np.arange(1 << width)
    for op, first, second, rest in program.gates.tolist():
        on = states >> width - 1 - first & 1
        if op == PHASE:
            result[on == 1] *= cmath.exp(1j * Angle.from_words(second, rest).radians)
        elif op == CX:
            result = result[states ^ on << width - 1 - second]
        elif op == CZ:
            result[on & states >> width - 1 - second == 1] *= -1
        else:
            result = (_MATRICES[op] @ result.reshape(1 << first, 2, -1)).reshape(result.shape)
    return result


def _eigen(unitary: Matrix) -> tuple[Matrix, NDArray[np.float64]]:
    """Orthonormal eigenvectors and their phases, by the Cayley transform about the widest gap between the phases."""
    rough = np.sort(np.angle(np.linalg.eigvals(unitary)))
    gaps = np.diff(rough, append=rough[0] + math.tau)
    turned = unitary * cmath.exp(1j * (math.pi - rough[gaps.argmax()] - gaps.max() / 2))
    identity = np.eye(len(unitary))
    vectors = np.linalg.eigh(1j * np.linalg.solve(identity + turned, identity - turned))[1]
    phases = np.angle(np.einsum("ji,jk,ki->i", vectors.conj(), unitary, vectors, optimize=True))
    return vectors, np.where(phases < _NOISE - math.pi, math.pi, phases)


def _pauli_terms(hermitian: Matrix, arity: int) -> dict[tuple[int, ...], float]:
    """The weight of each product of Paulis, with 0 to 3 for I, X, Y and Z."""
    tensor = hermitian.reshape((2,) * 2 * arity)
    for left in range(arity, 0, -1):
        tensor = np.tensordot(tensor, _PAULIS / 2, ([0, left], [2, 1]))
    axes = np.argwhere(np.abs(tensor) > _NOISE / 100).tolist()
    if len(axes) > 1 << arity > 1 << WIDEST_GENERAL:  # so many cannot commute
        raise NotExpandable
    return {tuple(axis): float(tensor[tuple(axis)].real) for axis in axes}


def _rotation(axis: Sequence[int], weight: Value) -> list[Step]:
    """exp(i weight P)"""
    qubits = [qubit for qubit, letter in enumerate(axis) if letter]
    if not qubits:
        return [("gphase", [weight], [])]
    there: list[Step] = [({1: "h", 2: "sx"}[axis[qubit]], [], [qubit]) for qubit in qubits if axis[qubit] < 3]
    there += [("cx", [], [qubit, qubits[-1]]) for qubit in qubits[:-1]]
    back = [("sxdg" if name == "sx" else name, values, on) for name, values, on in there[::-1]]
    return [*there, ("rz", [weight.scaled(Fraction(-2))], qubits[-1:]), *back]


def _two_level(unitary: Matrix, arity: int) -> list[Step]:
    """Any unitary, as gates that each mix two basis states which differ in one bit."""
    order = [index ^ index >> 1 for index in range(1 << arity)]
    rest, factors = unitary[np.ix_(order, order)], []
    for column in range(len(order) - 2):
        for row in range(len(order) - 1, column, -1):
            a, b = rest[row - 1 : row + 1, column]
            if abs(b) > _NOISE / 100 or row == column + 1:
                factor = np.array([[a, -b.conjugate()], [b, a.conjugate()]]) / math.hypot(abs(a), abs(b))
                rest[row - 1 : row + 1] = factor.conj().T @ rest[row - 1 : row + 1]
                factors.append((order[row - 1], order[row], factor))
    factors.append((order[-2], order[-1], rest[-2:, -2:]))
    return [step for first, second, factor in factors[::-1] for step in _between(first, second, factor, arity)]


def _between(first: int, second: int, factor: Matrix, arity: int) -> Iterator[Step]:
    target = arity - (first ^ second).bit_length()
    others = [qubit for qubit in range(arity) if qubit != target]
    factor = factor if first < second else factor[::-1, ::-1]
    phase = cmath.phase(np.linalg.det(factor)) / 2
    top, bottom = factor[:, 0] * cmath.exp(-1j * phase)
    tilt, sums, differences = 2 * math.atan2(abs(bottom), abs(top)), -cmath.phase(top), cmath.phase(bottom)
    for letter, weight in (3, (differences - sums) / 2), (2, -tilt / 2), (3, -(sums + differences) / 2), (0, phase):
        for mask in range(1 << len(others)) if any(angle(0, weight)) else ():
            axis, sign = [0] * arity, 1
            axis[target] = letter
            for place, qubit in enumerate(others):
                if mask >> place & 1:
                    axis[qubit], sign = 3, -sign if first >> arity - 1 - qubit & 1 else sign
            yield from _rotation(axis, real(sign * weight / (1 << len(others))))
