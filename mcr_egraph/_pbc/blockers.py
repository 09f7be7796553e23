"""Fences as blockers: axes that a rotation must commute with, if it is to pass.

A blocker is the gate ``(BLOCKER, qubit, code, 0)``, or a row whose turns are that code. The code is
``FENCE_UNIT * fence + SERIAL_UNIT * serial + flags + letter``, so codes rise along the circuit. The letter is 1 for
X, 2 for Z and 3 for Y. A fence that blocks nothing keeps its place by one blocker with letter 0.
"""

import numpy as np
from numpy.typing import NDArray

from mcr_egraph._pbc.gates import BLOCKER, FENCE, Gates, is_rotation

LETTER_X, LETTER_Z, LETTER_Y = 1, 2, 3
ZEROED = 4  # the qubit is |0⟩ after this blocker; the flags are in bits.pxd too
IDENTITY = 8  # the fence leaves the state as it is
NEGATED = 16  # the axis has a minus sign, so that with ZEROED the qubit is |1⟩
WALL = 32  # the fence lacks blockers that later ones stand for, so no gates may be synthesized across it
SERIAL_UNIT = 64
FENCE_UNIT = 1 << 22


def is_cell(gates: Gates) -> NDArray[np.bool_]:
    """Which gates have a row in the PBC: the rotations and the blockers."""
    return is_rotation(gates) | (gates[:, 0] == BLOCKER)


def is_zeroing(gates: Gates) -> NDArray[np.bool_]:
    return (gates[:, 0] == BLOCKER) & (gates[:, 2] & ZEROED != 0)


def with_fences(gates: Gates) -> Gates:
    """The gates with each fence in place of its blockers."""
    sites = np.flatnonzero(gates[:, 0] == BLOCKER)
    if not len(sites):
        return gates
    result, numbers = gates.copy(), gates[sites, 2] // FENCE_UNIT
    result[sites, :2], result[sites, 2] = np.stack([np.full_like(numbers, FENCE), numbers], axis=1), 0
    return np.delete(result, sites[1:][numbers[1:] == numbers[:-1]], axis=0)
