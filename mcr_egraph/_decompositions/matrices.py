"""Gates that are given as a matrix, where that is a Clifford, a one-qubit Clifford+T word, or like a Toffoli gate.

An SDK's numerical synthesis would give these arbitrary angles. What is chosen here is part of certificate format 3.
"""

import cmath
import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
import stim

from mcr_egraph._decompositions.steps import Gate, Step, controlled, global_phase, rounded_by
from mcr_egraph._pbc.values import Value, real
from mcr_egraph._synthesis.words import Matrix, axes

Word = list[tuple[str, tuple[int, ...]]]  # gates, each with its qubits

_NOISE = 1e-14  # what floats are off by through rounding alone, which is no slack
_MATRICES = {name: np.diag([1, 1j**power]) for name, power in (("t", 0.5), ("s", 1), ("z", 2), ("sdg", 3))}
_MATRICES |= {"h": np.array([[1, 1], [1, -1]]) / math.sqrt(2), "cx": np.eye(4)[[0, 1, 3, 2]]}
_MATRICES |= {"x": np.array([[0, 1], [1, 0]]), "y": np.array([[0, -1j], [1j, 0]])}
_TARGETS = ("x", "y", "z", "h", "s", "sdg")
_ROTATIONS = {"X": "h t h", "Y": "sdg h t h s", "Z": "t"}
_QUARTERS = ["", "s", "z", "sdg"]


def exact_steps(matrix: Any, qubits: Sequence[int], tolerance: float) -> list[Step] | None:
    """Exact steps for a matrix, with its global phase; None if it is not of these kinds.

    The first qubit is the most significant. The matrix may be off by the tolerance, in operator norm, and that
    becomes slack. A word has the least number of T gates, and is found up to about 70.
    """
    wanted = np.asarray(matrix, complex)
    if wanted.shape != (1 << len(qubits),) * 2 or not np.allclose(np.linalg.norm(wanted, axis=0), 1, 0, 0.1):
        return None
    for steps, found in _candidates(wanted, qubits, tolerance):
        phase = _phase(cmath.phase(np.vdot(found, wanted)), tolerance / 2)
        distance = float(np.linalg.norm(found * cmath.exp(1j * float(phase)) - wanted, 2))
        if distance <= tolerance:
            return [*steps, *global_phase(phase), *(rounded_by(distance) if distance > _NOISE else [])]
    return None


def _candidates(matrix: Matrix, qubits: Sequence[int], tolerance: float) -> Iterator[tuple[list[Step], Matrix]]:
    """Steps that may be the matrix up to a phase, each with their own matrix."""
    word = _word(matrix, tolerance) if len(qubits) == 1 else _clifford(matrix)
    if word is not None:
        yield (
            [Gate(name, [], [qubits[place] for place in places]) for name, places in word],
            _product(word, len(qubits)),
        )
    for idle in (matrix[0, 0], matrix[-1, -1], matrix[1, 1]) if len(qubits) > 1 else ():
        if abs(idle) > 0.9 and (found := _controlled(matrix / idle, qubits)) is not None:
            yield found


def _controlled(matrix: Matrix, qubits: Sequence[int]) -> tuple[list[Step], Matrix] | None:
    """A named Clifford gate on one qubit, under controls on all others."""
    result = np.eye(len(matrix), dtype=complex)
    moved = np.flatnonzero(np.abs(matrix - result).max(axis=1) > 0.1).tolist()
    pair = sorted({*moved, moved[0] ^ 1}) if len(moved) == 1 else moved
    if len(pair) != 2 or (pair[0] ^ pair[1]).bit_count() > 1:
        return None
    block, target = np.ix_(pair, pair), qubits[-(pair[0] ^ pair[1]).bit_length()]
    name = max(_TARGETS, key=lambda name: abs(np.vdot(_MATRICES[name], matrix[block])))
    phase = Value(Fraction(round(cmath.phase(np.vdot(_MATRICES[name], matrix[block])) * 4 / math.pi), 4))
    result[block] = _MATRICES[name] * cmath.exp(1j * float(phase))
    states = {qubit: pair[0] >> place & 1 for place, qubit in enumerate(reversed(qubits)) if qubit != target}
    return controlled([Gate(name, [], [target]), *global_phase(phase)], [*states], [*states.values()]), result


def _phase(radians: float, tolerance: float) -> Value:
    """Under a control the phase is a rotation, so it is made exact where it can be."""
    sixteenths = round(radians / (math.pi / 8))
    return Value(Fraction(sixteenths, 8)) if abs(radians - sixteenths * math.pi / 8) <= tolerance else real(radians)


def _word(matrix: Matrix, tolerance: float) -> Word | None:
    if abs(np.linalg.det(matrix)) < 0.5 or (found := axes(matrix, tolerance)) is None:
        return None
    rotations: Word = [(name, (0,)) for axis in reversed(found) for name in _ROTATIONS[axis].split()]
    first = _clifford(_product(rotations, 1).conj().T @ matrix)
    return None if first is None else _shortened(first + rotations)


def _clifford(matrix: Matrix) -> Word | None:
    """The gates of a Clifford that the matrix may be. stim looks at too few digits, so the caller checks."""
    sizes = np.abs(matrix) / (np.abs(matrix).max() or 1)
    if not sizes.any() or np.minimum(sizes, 1 - sizes).max() > 0.1:
        return None
    largest = matrix.flat[sizes.argmax()]
    units = np.round(matrix / largest) * abs(largest)
    try:
        circuit = stim.Tableau.from_unitary_matrix(units, endian="big").to_circuit("elimination")
    except ValueError:
        return None
    groups = ((step.name.lower(), group) for step in circuit for group in step.target_groups())
    return _shortened([(name, tuple(target.value for target in group)) for name, group in groups])


def _shortened(word: Word) -> Word:
    """Less the neighbours that cancel or merge, of which stim gives many."""
    result: Word = []
    for name, places in word:
        last = next((i for i in reversed(range(len(result))) if set(result[i][1]) & set(places)), None)
        if last is not None and result[last] == (name, places) and name in ("h", "cx"):
            del result[last]
        elif last is not None and name in _QUARTERS and result[last][0] in _QUARTERS:
            merged = _QUARTERS[(_QUARTERS.index(name) + _QUARTERS.index(result[last][0])) % 4]
            result[last : last + 1] = [(merged, places)] if merged else []
        else:
            result.append((name, places))
    return result


def _product(word: Word, width: int) -> Matrix:
    result = np.eye(1 << width, dtype=complex).reshape((2,) * width + (-1,))
    for name, places in word:
        count = len(places)
        result = np.tensordot(_MATRICES[name].reshape((2, 2) * count), result, (range(count, 2 * count), places))
        result = np.moveaxis(result, range(count), places)
    return result.reshape(1 << width, -1)
