"""What a sequence of rotations costs under each goal."""

import numpy as np

from mcr_egraph._passes.settings import T_COUNT, T_LAYERS, Settings
from mcr_egraph._pbc.levels import count_of, slots_of
from mcr_egraph._pbc.rows import Rows, is_blocker_row, is_t_row, width
from mcr_egraph._synthesis.stages import stages_of

SHORT = 1024  # rows, up to which the stages are sought with some care
TRIES = 3


def cost(rows: Rows, settings: Settings) -> tuple[int, int]:
    """The T layers or the stages, if either is the goal, and then the T gates. Another rotation has its weight."""
    weight, rotations = settings.rotation_weight, ~is_blocker_row(rows)
    dear = rotations & ~is_t_row(rows)
    t_gates = int(np.count_nonzero(rotations)) + (weight - 1) * int(np.count_nonzero(dear))
    if settings.minimize == T_COUNT:
        return 0, t_gates
    found = levels(rows, rotations, settings.minimize)
    return found + ((weight - 1) * levels(rows, dear, settings.minimize) if weight > 1 else 0), t_gates


def is_worse(rows: Rows, others: Rows, settings: Settings) -> bool:
    """Whether the rows take more layers or stages than the others. A bound on those often spares scheduling them."""
    if settings.minimize == T_COUNT:
        return False
    own, w = cost(rows, settings)[0], width(others)
    qubits = int(np.bitwise_count(np.bitwise_or.reduce(others[:, :w] | others[:, w : 2 * w])).sum())
    if settings.minimize != T_LAYERS and own * qubits <= np.count_nonzero(~is_blocker_row(others)):
        return False
    return own > cost(others, settings)[0]


def levels(rows: Rows, timed: np.ndarray, goal: str) -> int:
    """How many layers or stages the rows that are marked take."""
    marks = timed.astype(np.int64)
    if goal == T_LAYERS:
        return count_of(slots_of(rows, marks, False))
    return count_of(stages_of(rows, marks, TRIES) if len(rows) <= SHORT else stages_of(rows, marks, turns=1))
