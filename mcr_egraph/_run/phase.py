"""The global phase between gates and those that replaced them.

Every rotation is read as the phase gate (1 + P)/2 + exp(iθ) (1 − P)/2. Then only three things make a phase: a lemma,
turning a negative angle into a negative axis, and two ways of writing one Clifford.
"""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from mcr_egraph._checker.step import apply_step
from mcr_egraph._checker.sweep import Frame
from mcr_egraph._pbc.angles import PI, T_TURNS, Angle, angle, total
from mcr_egraph._pbc.blockers import is_cell
from mcr_egraph._pbc.convert import to_packed
from mcr_egraph._pbc.gates import CX, PHASE, Gate, Gates, H, gate_array, inverse, is_rotation
from mcr_egraph._pbc.pauli import Pauli, set_bits
from mcr_egraph._pbc.rows import unpack
from mcr_egraph._replay.certificate import Replacement
from mcr_egraph._run.amplitude import clifford_phase
from mcr_egraph._run.chain import linked


class _Pushes(Frame):
    """Lists the Clifford rotations that steps move to the end, in place of multiplying them."""

    def __init__(self, qubits: int) -> None:
        super().__init__(qubits)
        self.pushed: list[tuple[Pauli, int]] = []

    def push(self, axis: Pauli, quarters: int) -> None:
        self.pushed.append((axis, quarters))


def phase_of(replacements: Iterable[Replacement]) -> Angle:
    """The phase that the new gates lack, to equal the old ones."""
    return total((part, 1) for replacement in replacements for part in _phases(replacement))


def _phases(replacement: Replacement) -> Iterable[Angle]:
    old, new, wires, _, idle, edits = replacement
    pushes = _Pushes(len(wires) + 1)
    if edits:
        rotations = unpack(linked(to_packed(old, len(wires)), idle).rotations)
        for lemma, positions in (step for edit in edits for step in edit.each_step()):
            yield apply_step(rotations, pushes, 0, lemma, positions)
    pushed: list[Gate] = []
    for axis, quarters in reversed(pushes.pushed):
        pushed += _ladder(axis, angle(quarters * (1 - axis.sign) * PI // 2))
        yield angle(quarters * (axis.sign // 2) * PI // 2)
    loop = np.concatenate([gate_array(pushed), old[~is_cell(old)], inverse(new[~is_cell(new)])])
    yield angle(clifford_phase(loop, len(wires)) * T_TURNS)
    yield _negative_angles(old).plus(_negative_angles(new), -1)


def _negative_angles(gates: Gates) -> Angle:
    words = gates[is_rotation(gates), 2:]
    kinds, counts = np.unique(words[np.where(words[:, 1], words[:, 1], words[:, 0]) < 0], axis=0, return_counts=True)
    return total((Angle.from_words(*kind), count) for kind, count in zip(kinds.tolist(), counts.tolist(), strict=True))


def _ladder(axis: Pauli, turn: Angle) -> list[Gate]:
    """The phase gate about the axis, taken with a plus sign."""
    support, ys = list(set_bits(axis.x | axis.z)), list(set_bits(axis.x & axis.z))
    into: list[Gate] = [(H, qubit, 0, 0) for qubit in set_bits(axis.x)] + [(CX, a, b, 0) for a, b in pairwise(support)]
    middle = [*into, (PHASE, support[-1], turn.turns, 0), *into[::-1]] if support else []
    return [*((PHASE, qubit, -PI // 2, 0) for qubit in ys), *middle, *((PHASE, qubit, PI // 2, 0) for qubit in ys)]
