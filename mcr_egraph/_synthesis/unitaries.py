"""The dense matrix of a few qubits: from gates, as a logarithm, and back to Pauli rotations."""

import cmath
import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from mcr_egraph._pbc.angles import Angle, angle
from mcr_egraph._pbc.gates import CX, CZ, PHASE, H, X, Y
from mcr_egraph._pbc.program import Program

Matrix = NDArray[np.complex128]
Term = tuple[list[int], float]  # exp(i weight P), for a product P of Paulis

NOISE = 1e-12
_PAULIS = np.array([[[1, 0], [0, 1]], [[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])
_MATRICES = {H: (_PAULIS[1] + _PAULIS[3]) / math.sqrt(2), X: _PAULIS[1], Y: _PAULIS[2]}


def matrix_of(program: Program) -> Matrix | None:
    """With qubit 0 as the highest bit; None if it has a symbol, or would take long."""
    width = len(program.qubits)
    angles = [Angle.from_words(*words) for words in program.gates[program.gates[:, 0] == PHASE, 2:].tolist()]
    if any(each.symbolic for each in (program.phase, *angles)) or len(program.gates) << 2 * width > 1 << 28:
        return None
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


def eigen(unitary: Matrix) -> tuple[Matrix, NDArray[np.float64]]:
    """Orthonormal eigenvectors and their phases, by the Cayley transform about the widest gap between the phases."""
    rough = np.sort(np.angle(np.linalg.eigvals(unitary)))
    gaps = np.diff(rough, append=rough[0] + math.tau)
    turned = unitary * cmath.exp(1j * (math.pi - rough[gaps.argmax()] - gaps.max() / 2))
    identity = np.eye(len(unitary))
    vectors = np.linalg.eigh(1j * np.linalg.solve(identity + turned, identity - turned))[1]
    phases = np.angle(np.einsum("ji,jk,ki->i", vectors.conj(), unitary, vectors, optimize=True))
    return vectors, np.where(phases < NOISE - math.pi, math.pi, phases)


def pauli_terms(hermitian: Matrix, arity: int) -> dict[tuple[int, ...], float]:
    """The weight of each product of Paulis, with 0 to 3 for I, X, Y and Z."""
    tensor = hermitian.reshape((2,) * 2 * arity)
    for left in range(arity, 0, -1):
        tensor = np.tensordot(tensor, _PAULIS / 2, ([0, left], [2, 1]))
    axes = np.argwhere(np.abs(tensor) > NOISE / 100).tolist()
    return {tuple(axis): float(tensor[tuple(axis)].real) for axis in axes}


def two_level(unitary: Matrix, arity: int) -> list[Term]:
    """Any unitary, by way of factors that each mix two basis states which differ in one bit."""
    order = [index ^ index >> 1 for index in range(1 << arity)]
    rest, factors = unitary[np.ix_(order, order)], []
    for column in range(len(order) - 2):
        for row in range(len(order) - 1, column, -1):
            a, b = rest[row - 1 : row + 1, column]
            if abs(b) > NOISE / 100 or row == column + 1:
                factor = np.array([[a, -b.conjugate()], [b, a.conjugate()]]) / math.hypot(abs(a), abs(b))
                rest[row - 1 : row + 1] = factor.conj().T @ rest[row - 1 : row + 1]
                factors.append((order[row - 1], order[row], factor))
    factors.append((order[-2], order[-1], rest[-2:, -2:]))
    return [term for first, second, factor in factors[::-1] for term in _between(first, second, factor, arity)]


def _between(first: int, second: int, factor: Matrix, arity: int) -> Iterator[Term]:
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
            yield axis, sign * weight / (1 << len(others))
