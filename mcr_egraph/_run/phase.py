"""The global phase between gates and those that replaced them.

Every rotation is read as the phase gate (1 + P)/2 + exp(iθ) (1 − P)/2. Then only three things make a phase: a lemma,
turning a negative angle into a negative axis, and two ways of writing one Clifford.
"""

from collections import Counter
from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from mcr_egraph._checker.moves import make_moves
from mcr_egraph._checker.step import apply_step, settle_in_place
from mcr_egraph._checker.sweep import Frame, is_blocker
from mcr_egraph._gf2.matrices import set_bits
from mcr_egraph._pbc.angles import PI, T_ANGLE, T_TURNS, Angle, angle, total
from mcr_egraph._pbc.blockers import is_cell
from mcr_egraph._pbc.convert import to_packed
from mcr_egraph._pbc.edits import Edit
from mcr_egraph._pbc.gates import CX, PHASE, Gate, Gates, H, gate_array, inverse, is_rotation
from mcr_egraph._pbc.lemma import Lemma
from mcr_egraph._pbc.pauli import Pauli
from mcr_egraph._pbc.rows import Packed, Rows, unpack
from mcr_egraph._replay.certificate import Replacement
from mcr_egraph._replay.steps import apply_edit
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
    old, new, wires, _, idle, edits, moves = replacement
    pushes = _Pushes(len(wires) + 1)
    if edits:
        yield _of_steps(linked(to_packed(old, len(wires)), idle).rotations, edits, pushes)
    if moves:
        cells = unpack(to_packed(old, len(wires)).rotations)
        yield total(Counter(make_moves(cells, moves, len(wires))).items())
        for at in reversed(range(len(cells))):
            yield Angle(0) if is_blocker(cells[at]) else settle_in_place(cells, at, pushes, Angle(0))
    pushed: list[Gate] = []
    for axis, quarters in reversed(pushes.pushed):
        pushed += _ladder(axis, angle(quarters * (1 - axis.sign) * PI // 2))
        yield angle(quarters * (axis.sign // 2) * PI // 2)
    loop = np.concatenate([gate_array(pushed), old[~is_cell(old)], inverse(new[~is_cell(new)])])
    yield angle(clifford_phase(loop, len(wires)) * T_TURNS)
    yield _negative_angles(old).plus(_negative_angles(new), -1)


def _of_steps(rows: Rows, edits: Iterable[Edit], pushes: _Pushes) -> Angle:
    """The kernel makes the steps. Python looks at a window only if it has another angle than π/4 or leaves a Clifford,
    or if its lemma is new: any other step has the phase that its lemma had before."""
    plain: dict[Lemma, Angle] = {}
    uses: Counter[Angle] = Counter()
    for edit in edits:
        made = at = 0
        for lemma, positions in edit.each_step():
            if (phase := plain.get(lemma)) is None:
                rows, made = _after(rows, edit, made, at), at
                window, before = unpack(rows[positions]), len(pushes.pushed)
                fixed = all(rotation.angle == T_ANGLE for rotation in window)
                phase = apply_step(window, pushes, 0, lemma, list(range(len(window))))
                if fixed and len(pushes.pushed) == before:
                    plain[lemma] = phase
            uses[phase] += 1
            at += 1 + len(positions)
        rows = _after(rows, edit, made, at)
    return total(uses.items())


def _after(rows: Rows, edit: Edit, start: int, stop: int) -> Rows:
    if start == stop:
        return rows
    return apply_edit(Packed(rows, rows[:0]), edit._replace(steps=edit.steps[start:stop])).packed.rotations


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
