"""Compares a program with what its text reads back to."""

import numpy as np

from mcr_egraph._pbc.angles import TOLERANCE, Angle
from mcr_egraph._pbc.gates import PHASE, Gates, split_cliffords
from mcr_egraph._pbc.program import Program

_PHASE_TOLERANCE = 1e-9  # a phase is a sum over all rotations, each of which may be rounded


def same_program(written: Program, back: Program) -> bool:
    if len(written.qubits) != len(back.qubits) or len(written.fences) != len(back.fences):
        return False
    if not _same_gates(written.gates, back.gates):
        return False
    if back.kind == "qasm3" and not _near(written.phase, back.phase, _PHASE_TOLERANCE):
        return False
    for a, b in zip(written.fences, back.fences, strict=True):
        if (a.kind, a.meaning, len(a.bodies)) != (b.kind, b.meaning, len(b.bodies)):
            return False
        if not (all(map(same_program, a.bodies, b.bodies)) if a.bodies else a.qubits == b.qubits):
            return False
    return True


def _same_gates(a: Gates, b: Gates) -> bool:
    if a.tobytes() == b.tobytes() if len(a) < 1000 else np.array_equal(a, b):
        return True
    a, b = split_cliffords(a), split_cliffords(b)
    if a.shape != b.shape or not np.array_equal(a[:, :2], b[:, :2]):
        return False
    # The constant of a symbolic angle may be split otherwise into a multiple of π and a float.
    differ = (a != b).any(axis=1)
    return all(
        x[0] == PHASE
        and (angle := Angle.from_words(*x[2:])).symbolic
        and _near(angle, Angle.from_words(*y[2:]), TOLERANCE)
        for x, y in zip(a[differ].tolist(), b[differ].tolist(), strict=True)
    )


def _near(a: Angle, b: Angle, tolerance: float) -> bool:
    if a == b:
        return True
    difference = a.plus(b, -1)
    return not difference.symbolic and abs(np.exp(1j * difference.radians) - 1) <= tolerance
