"""Works out what each fence blocks. Certificates of format 2 count these blockers."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from mcr_egraph._checker.sweep import Frame
from mcr_egraph._pbc.blockers import FENCE_UNIT, IDENTITY, LETTER_X, LETTER_Y, LETTER_Z, NEGATED, SERIAL_UNIT, ZEROED
from mcr_egraph._pbc.gates import BLOCKER, FENCE, Gates, compact, gate_array
from mcr_egraph._pbc.pauli import Pauli
from mcr_egraph._pbc.program import BARRIER, BLOCK, BOX, MEASURE, RESET, Fence, Program

_START = "start"
_LETTERS = {
    MEASURE: (LETTER_Z,),
    RESET: (LETTER_X, LETTER_Z | ZEROED),
    BARRIER: (LETTER_X | IDENTITY, LETTER_Z | IDENTITY),
}
_EVERYTHING = LETTER_X, LETTER_Z


def with_blockers(gates: Gates, fences: Sequence[Fence]) -> Gates:
    """The gates with the blockers of each fence in its place."""
    sites = np.flatnonzero(gates[:, 0] == FENCE)
    if not len(sites):
        return gates
    known: dict[tuple[str, tuple[int, ...]], list[tuple[int, int]]] = {}
    groups = []
    for number in gates[sites, 1].tolist():
        fence = fences[number]
        if fence.bodies or (fence.kind, fence.qubits) not in known:
            blockers = [(qubit, SERIAL_UNIT * k + letter) for k, (qubit, letter) in enumerate(_blockers(fence))]
            groups.append(blockers if fence.bodies else known.setdefault((fence.kind, fence.qubits), blockers))
        else:
            groups.append(known[fence.kind, fence.qubits])
    repeats = np.ones(len(gates), np.int64)
    repeats[sites] = [len(group) for group in groups]
    result = np.repeat(gates, repeats, axis=0)
    rows, found = result[:, 0] == FENCE, np.array([blocker for group in groups for blocker in group], np.int64)
    result[rows, 2] = FENCE_UNIT * result[rows, 1] + found[:, 1]
    result[rows, 0], result[rows, 1] = BLOCKER, found[:, 0]
    return result


def _blockers(fence: Fence) -> list[tuple[int, int]]:
    if fence.kind == _START:
        bits = sorted(fence.meaning.items())
        return [(qubit, letter) for qubit, bit in bits for letter in (LETTER_X, LETTER_Z | ZEROED | NEGATED * bit)]
    if fence.kind not in (BLOCK, BOX):
        return [(qubit, letter) for qubit in fence.qubits for letter in _LETTERS.get(fence.kind, _EVERYTHING)] or [
            (0, 0)
        ]
    passing: dict[int, set[int]] = {}  # the letters that commute with every body
    for body in fence.bodies:
        gates = with_blockers(body.gates, body.fences)
        for qubit, letters in _commuting_letters(gates.tobytes()):
            passing[qubit] = passing.get(qubit, set(letters)) & set(letters) if fence.kind == BLOCK else set()
    chosen = ((qubit, letters or _EVERYTHING) for qubit, letters in sorted(passing.items()) if len(letters) < 2)
    return [(qubit, letter) for qubit, letters in chosen for letter in letters] or [(0, 0)]


@lru_cache(maxsize=1024)
def _commuting_letters(data: bytes) -> tuple[tuple[int, tuple[int, ...]], ...]:
    """For each qubit of some gates, its Paulis that commute with their Clifford and with each of their cells."""
    gates = np.frombuffer(data, np.int64).reshape(-1, 4)
    gates, wires = compact(gates[(gates[:, 0] != BLOCKER) | (gates[:, 2] & 3 != 0)])
    frame, xs, zs, mixed = Frame(len(wires)), 0, 0, 0
    for axis, _ in frame.cells(gates):
        xs, zs, mixed = xs | axis.x, zs | axis.z, mixed | axis.x ^ axis.z

    def letters(q: int) -> tuple[int, ...]:
        tests = (
            (LETTER_X, Pauli(1 << q), zs),
            (LETTER_Z, Pauli(0, 1 << q), xs),
            (LETTER_Y, Pauli(1 << q, 1 << q, 1), mixed),
        )
        return tuple(letter for letter, axis, met in tests if not met >> q & 1 and frame.image(axis) == axis)

    return tuple((wire, letters(q)) for q, wire in enumerate(wires.tolist()))


def starting_in(program: Program, start: Mapping[int, int]) -> Program:
    """The program after a fence 0 that sets each of these qubits to its bit."""
    if not start:
        return program
    gates = np.concatenate([gate_array([(FENCE, -1, 0, 0)]), program.gates])
    gates[gates[:, 0] == FENCE, 1] += 1
    return replace(program, gates=gates, fences=[Fence(_START, _START, tuple(start), start), *program.fences])
