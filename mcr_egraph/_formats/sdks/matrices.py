"""Gates that are given as a matrix, where that is a Clifford or a one-qubit Clifford+T word.

An SDK's numerical synthesis would give these arbitrary angles. What is chosen here is part of certificate format 3.
"""

import cmath
import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np
import stim

from mcr_egraph._formats.qasm.values import Value, real
from mcr_egraph._formats.reading import Reading
from mcr_egraph._formats.sdks.steps import Gate, Step, global_phase, rounded_by
from mcr_egraph._formats.sdks.words import Matrix, axes
from mcr_egraph._pbc.angles import TOLERANCE

Word = list[tuple[str, tuple[int, ...]]]  # gates, each with its qubits

_NOISE = 1e-14  # what floats are off by through rounding alone, which is no slack
_MATRICES = {name: np.diag([1, 1j**power]) for name, power in (("t", 0.5), ("s", 1), ("z", 2), ("sdg", 3))}
_MATRICES |= {"h": np.array([[1, 1], [1, -1]]) / math.sqrt(2), "cx": np.eye(4)[[0, 1, 3, 2]]}
_ROTATIONS = {"X": "h t h", "Y": "sdg h t h s", "Z": "t"}
_QUARTERS = ["", "s", "z", "sdg"]


def exact(matrix: Any, qubits: Sequence[int], reading: Reading) -> list[Step] | None:
    """Clifford+T steps for a matrix, with its global phase; None if it is not of these kinds.

    The first qubit is the most significant. The matrix may be off by as much as the reading's angle tolerance
    makes a rotation, and that becomes slack. A word has the least number of T gates, and is found up to about 70.
    """
    if reading.before_3 or not qubits:
        return None
    wanted = np.asarray(matrix, complex)
    if wanted.shape != (1 << len(qubits),) * 2 or not np.allclose(np.linalg.norm(wanted, axis=0), 1, 0, 0.1):
        return None
    tolerance = max(reading.angle_tolerance, TOLERANCE) / 2
    word = _word(wanted, tolerance) if len(qubits) == 1 else _clifford(wanted)
    if word is None:
        return None
    found = _product(word, len(qubits))
    phase = _phase(cmath.phase(np.vdot(found, wanted)), tolerance / 2)
    distance = float(np.linalg.norm(found * cmath.exp(1j * float(phase)) - wanted, 2))
    if distance > tolerance:
        return None
    steps: list[Step] = [Gate(name, [], [qubits[place] for place in places]) for name, places in word]
    return [*steps, *global_phase(phase), *(rounded_by(distance) if distance > _NOISE else [])]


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
    sizes = np.abs(matrix) / np.abs(matrix).max()
    if np.minimum(sizes, 1 - sizes).max() > 0.1:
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
