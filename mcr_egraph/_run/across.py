"""Synthesizes rotations that have fences among them. At each fence, its blockers must be back on their qubits."""

from collections.abc import Iterator

import numpy as np

from mcr_egraph._checker.sweep import Frame
from mcr_egraph._errors import CheckError
from mcr_egraph._pbc.arrays import distinct
from mcr_egraph._pbc.blockers import FENCE_UNIT
from mcr_egraph._pbc.convert import to_packed
from mcr_egraph._pbc.gates import BLOCKER, Gates, is_rotation, is_two_qubit
from mcr_egraph._pbc.rows import Packed, Rows, is_blocker_row, unpack
from mcr_egraph._replay.checks import check_order, check_synthesis
from mcr_egraph._run.endings import in_time, inner_blockers
from mcr_egraph._run.frames import between, frame_of, frame_rows, images, seen, turned
from mcr_egraph._synthesis.cheapest import Synthesizer


def synthesized(packed: Packed, old: Gates, closing: Gates, synthesizer: Synthesizer) -> Gates:
    """Checked gates for a PBC that has the fences of the old gates, with none on a qubit after its closing fence."""
    qubits, blockers = len(packed.frame) // 2, is_blocker_row(packed.rotations)
    if not blockers.any():
        return _unitary(packed, synthesizer)
    apart = ~_joined_to_rotations(old, qubits)
    if apart[old[:, 0] == BLOCKER].all():  # then the fences and the gates on their qubits simply follow
        undo = Frame(qubits)
        list(undo.cells(old[apart]))
        frame = frame_of(packed.frame)
        rest = frame_rows((frame.image(seen(undo, axis)) for axis in images(Frame(qubits))), qubits)
        gates = np.concatenate([_unitary(Packed(packed.rotations[~blockers], rest), synthesizer), old[apart]])
    elif ordered := in_time(packed, old, closing):
        gates = np.concatenate(list(_between_fences(ordered, old, closing, synthesizer)))
    else:
        raise CheckError("a patch needs a qubit after its last operation")
    check_cells(packed, to_packed(gates, qubits))
    return gates


def _unitary(packed: Packed, synthesizer: Synthesizer) -> Gates:
    gates = synthesizer.synthesize(packed)
    check_synthesis(packed, gates)
    return gates


def _joined_to_rotations(gates: Gates, qubits: int) -> np.ndarray:
    """Which gates are on a qubit that two-qubit gates join to a rotation."""
    joined, pairs = np.zeros(qubits, bool), distinct(gates[is_two_qubit(gates), 1:3])
    joined[gates[is_rotation(gates), 1]] = True
    while len(growing := pairs[joined[pairs[:, 0]] != joined[pairs[:, 1]]]):
        joined[growing] = True
    return joined[gates[:, 1]]


def _between_fences(packed: Packed, old: Gates, closing: Gates, synthesizer: Synthesizer) -> Iterator[Gates]:
    qubits, rows, end = len(closing), packed.rotations, frame_of(packed.frame)
    sites, positions = np.flatnonzero(old[:, 0] == BLOCKER), np.flatnonzero(is_blocker_row(rows))
    inner = inner_blockers(old[sites], closing)
    cuts = np.flatnonzero(np.diff(old[sites[:inner], 2] // FENCE_UNIT, append=-1)) + 1
    original, current, free, read, done = Frame(qubits), Frame(qubits), list(range(qubits)), 0, 0
    for site, position in zip(np.split(sites, cuts)[:-1], np.split(positions, cuts)[:-1], strict=True):
        list(original.cells(old[read : site[0]]))
        for qubit in [qubit for qubit in free if closing[qubit] <= old[site[0], 2] // FENCE_UNIT]:
            original = turned(original, images(original, [qubit]), images(end, [qubit]), free)
            free.remove(qubit)
        axes, wanted = ([axis for axis, _ in cells] for cells in (original.cells(old[site]), unpack(rows[position])))
        target = turned(original, axes, wanted, free)
        yield _unitary(between(current, rows[done : position[0]], target), synthesizer)
        yield old[site]
        current, read, done = target, site[-1] + 1, position[-1] + 1
    yield _unitary(between(current, rows[done : len(rows) - len(sites[inner:])], end), synthesizer)
    yield old[sites[inner:]]


def check_cells(wanted: Packed, read: Packed) -> None:
    """The same frame, and the same fences in their order. For commutation, a blocker is a rotation like no other."""

    def parts(packed: Packed) -> tuple[Rows, Packed]:
        rows, blockers = packed.rotations.copy(), is_blocker_row(packed.rotations)
        rows[blockers, -1] = np.float64(2**-20).view(np.uint64)
        return packed.rotations[blockers], Packed(rows, packed.frame)

    (fences, cells), (found_fences, found) = parts(wanted), parts(read)
    if not np.array_equal(fences, found_fences):
        raise CheckError("the synthesized circuit does not have the fences of its PBC")
    check_order(cells, found)
