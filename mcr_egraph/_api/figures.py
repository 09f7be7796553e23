"""What is counted of a circuit, under the names that a result has for it."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from mcr_egraph._pbc.convert import t_layers, to_packed
from mcr_egraph._pbc.endings import closing_fences
from mcr_egraph._pbc.gates import FENCE, compact, is_rotation, is_t, two_qubit_count
from mcr_egraph._pbc.program import BARRIER, MEASURE, Program
from mcr_egraph._pbc.rows import width
from mcr_egraph._synthesis.retime import depth_of

MOST_LETTERS = 1 << 28  # of a PBC with its frame, beyond which its figures would not be cheap


class Layering(NamedTuple):
    """Of the rotations of a circuit, once its Cliffords are moved to the end."""

    t_layers: int | None = None
    pauli_weight: int | None = None


def counts(program: Program, suffix: str = "") -> dict[str, int]:
    figures = Counter(t_depth=depth_of(program.gates, len(program.qubits)))
    for part, runs in program.nested():
        t_gates = int(np.count_nonzero(is_t(part.gates)))
        figures["t_count"] += runs * (t_gates + sum(fence.held_t for fence in part.fences))
        figures["two_qubit_count"] += runs * two_qubit_count(part.gates)
        figures["rotation_count"] += runs * (int(np.count_nonzero(is_rotation(part.gates))) - t_gates)
    return {name + suffix: figure for name, figure in figures.items()}


def layering(program: Program) -> Layering:
    """Defined where all that acts on qubits is gates, barriers and final measurements."""
    closing = closing_fences(program)
    for number, fence in enumerate(program.fences):
        if fence.kind != BARRIER and any(fence.kind != MEASURE or closing[qubit] > number for qubit in fence.qubits):
            return Layering()
    gates = program.gates[program.gates[:, 0] != FENCE]
    sites = np.flatnonzero(is_rotation(gates))
    if not len(sites):
        return Layering(0, 0)
    gates, wires = compact(gates[: sites[-1] + 1])
    if (len(sites) + 2 * len(wires)) * len(wires) > MOST_LETTERS:
        return Layering()
    rows = to_packed(gates, len(wires)).rotations
    w = width(rows)
    return Layering(int(t_layers(rows).max()) + 1, int(np.bitwise_count(rows[:, :w] | rows[:, w : 2 * w]).sum()))
