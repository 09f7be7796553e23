"""Synthesizes rotations that have fences among them. At each fence, its blockers must be back on their qubits."""

from collections.abc import Iterator

import numpy as np

from mcr_egraph._checker.sweep import Frame
from mcr_egraph._errors import CheckError
from mcr_egraph._gf2.elimination import Span
from mcr_egraph._pbc.angles import Angle
from mcr_egraph._pbc.blockers import FENCE_UNIT
from mcr_egraph._pbc.convert import to_packed
from mcr_egraph._pbc.gates import BLOCKER, Gates, is_rotation, is_two_qubit
from mcr_egraph._pbc.pauli import Pauli
from mcr_egraph._pbc.rows import Packed, Rotation, Rows, is_blocker_row, pack, unpack
from mcr_egraph._replay.checks import check_synthesis
from mcr_egraph._synthesis.cheapest import Synthesizer


def synthesized(packed: Packed, old: Gates, synthesizer: Synthesizer) -> Gates:
    """Checked gates for a PBC that has the fences of the old gates."""
    qubits, blockers = len(packed.frame) // 2, is_blocker_row(packed.rotations)
    if not blockers.any():
        gates = synthesizer.synthesize(packed)
        check_synthesis(packed, gates)
        return gates
    apart = ~_joined_to_rotations(old, qubits)
    if apart[old[:, 0] == BLOCKER].all():  # then the fences and the gates on their qubits simply follow
        undo = Frame(qubits)
        list(undo.cells(old[apart]))
        frame = _frame_of(packed.frame)
        rest = pack((Rotation(frame.image(_seen(undo, axis)), Angle(0)) for axis in _images(Frame(qubits))), qubits)
        gates = np.concatenate([synthesized(Packed(packed.rotations[~blockers], rest), old, synthesizer), old[apart]])
    else:
        gates = np.concatenate(list(_between_fences(packed, old, synthesizer)))
    _check(packed, to_packed(gates, qubits), blockers, apart[old[:, 0] == BLOCKER].all())
    return gates


def _joined_to_rotations(gates: Gates, qubits: int) -> np.ndarray:
    """Which gates are on a qubit that two-qubit gates join to a rotation."""
    joined, pairs = np.zeros(qubits, bool), np.unique(gates[is_two_qubit(gates), 1:3], axis=0)
    joined[gates[is_rotation(gates), 1]] = True
    while len(growing := pairs[joined[pairs[:, 0]] != joined[pairs[:, 1]]]):
        joined[growing] = True
    return joined[gates[:, 1]]


def _between_fences(packed: Packed, old: Gates, synthesizer: Synthesizer) -> Iterator[Gates]:
    qubits, rows = len(packed.frame) // 2, packed.rotations
    sites, positions = np.flatnonzero(old[:, 0] == BLOCKER), np.flatnonzero(is_blocker_row(rows))
    cuts = np.flatnonzero(np.diff(old[sites, 2] // FENCE_UNIT)) + 1
    original, current, read, done = Frame(qubits), Frame(qubits), 0, 0

    def up_to(stop: int, target: Frame) -> Gates:
        rotations = pack((Rotation(_seen(current, axis), angle) for axis, angle in unpack(rows[done:stop])), qubits)
        frame = pack((Rotation(_seen(current, axis), Angle(0)) for axis in _images(target)), qubits)
        return synthesized(Packed(rotations, frame), old, synthesizer)

    for site, position in zip(np.split(sites, cuts), np.split(positions, cuts), strict=True):
        list(original.cells(old[read : site[0]]))
        target = _turned(original, [axis for axis, _ in original.cells(old[site])], unpack(rows[position]))
        yield up_to(position[0], target)
        yield old[site]
        current, read, done = target, site[-1] + 1, position[-1] + 1
    yield up_to(len(rows), _frame_of(packed.frame))


def _images(frame: Frame) -> list[Pauli]:
    return [image for pair in zip(frame.xs, frame.zs, strict=True) for image in pair]


def _frame_of(rows: Rows) -> Frame:
    frame, images = Frame(0), [axis for axis, _ in unpack(rows)]
    frame.xs, frame.zs = images[::2], images[1::2]
    return frame


def _seen(frame: Frame, axis: Pauli) -> Pauli:
    """The operator whose image is this axis."""
    x = sum(axis.anticommutes(image) << q for q, image in enumerate(frame.zs))
    z = sum(axis.anticommutes(image) << q for q, image in enumerate(frame.xs))
    return Pauli(x, z, (axis.phase - frame.image(Pauli(x, z)).phase) & 3)


def _turned(frame: Frame, axes: list[Pauli], wanted: list[Rotation]) -> Frame:
    """A frame near this one, in which the blockers that have these axes have the wanted ones."""
    result, qubits = Frame(0), len(frame.xs)
    result.xs, result.zs = list(frame.xs), list(frame.zs)

    def push(about: Pauli, quarters: int) -> None:
        about = Pauli(about.x, about.z, (about.x & about.z).bit_count() & 3)
        result.push(about, quarters)
        axes[:] = [axis.after_push(about, quarters) for axis in axes]

    for k, (goal, _) in enumerate(wanted):
        placed = [(axis, axis.anticommutes(goal)) for axis in axes[:k]]
        if axes[k].unsigned != goal.unsigned and not axes[k].anticommutes(goal):
            push(axes[k].times(_solution([*placed, (axes[k], True), (goal, True)], qubits)), 1)
        if axes[k].anticommutes(goal):
            push(axes[k].times(goal), 1)
        if axes[k] != goal:
            push(_solution([*((axis, False) for axis in axes[:k]), (goal, True)], qubits), 2)
    return result


def _solution(conditions: list[tuple[Pauli, bool]], qubits: int) -> Pauli:
    """An operator that anticommutes with each of these axes or not, as its condition says."""
    span, chosen, result = Span(), [], Pauli()
    for letter in _images(Frame(qubits)):
        if span.add(sum(letter.anticommutes(axis) << k for k, (axis, _) in enumerate(conditions))) is None:
            chosen.append(letter)
    mask = span.add(sum(wanted << k for k, (_, wanted) in enumerate(conditions))) or 0
    for k, letter in enumerate(chosen):
        result = result.times(letter) if mask >> k & 1 else result
    return result


def _check(wanted: Packed, read: Packed, blockers: np.ndarray, apart: bool) -> None:
    """The parts have been checked. Together they must give the same frame, fences and rotations between them."""
    found = is_blocker_row(read.rotations)

    def contents(rows: Rows, fences: np.ndarray) -> Rows:
        between = np.column_stack([rows, (np.cumsum(fences) * (not apart)).astype(np.uint64)])[~fences]
        return between[np.lexsort(between.T)]

    same = np.array_equal(read.frame, wanted.frame) and np.array_equal(
        read.rotations[found], wanted.rotations[blockers]
    )
    if not (same and np.array_equal(contents(read.rotations, found), contents(wanted.rotations, blockers))):
        raise CheckError("the synthesized circuit does not have the fences of its PBC")
