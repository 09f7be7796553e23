"""Works out what each fence blocks. Certificates count these blockers."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from mcr_egraph._checker.sweep import Frame
from mcr_egraph._checker.thinning import Group, thinned
from mcr_egraph._pbc.blockers import (
    FENCE_UNIT,
    IDENTITY,
    LETTER_X,
    LETTER_Y,
    LETTER_Z,
    NEGATED,
    SERIAL_UNIT,
    WALL,
    ZEROED,
)
from mcr_egraph._pbc.gates import BLOCKER, FENCE, Gates, compact, gate_array, is_two_qubit
from mcr_egraph._pbc.pauli import Pauli
from mcr_egraph._pbc.program import BARRIER, BLOCK, BOX, MEASURE, RESET, Fence, Program

_START = "start"
# What a fence can do to a qubit, as the codes of its blockers there. Row k has the kind 1 << k.
_CODES = np.array(
    [
        (LETTER_X, LETTER_Z),
        (LETTER_X, 0),
        (LETTER_Z, 0),
        (LETTER_Y, 0),
        (LETTER_X | IDENTITY, LETTER_Z | IDENTITY),
        (LETTER_X, LETTER_Z | ZEROED),
        (LETTER_X, LETTER_Z | ZEROED | NEGATED),
    ]
)
_ANYTHING, _NOTHING, _TO_ZERO = 0, 4, 5
_ROWS = {MEASURE: LETTER_Z, BARRIER: _NOTHING, RESET: _TO_ZERO}
_NO_BLOCKER = Group(*np.zeros((3, 1), np.int64))
_ALL_LETTERS = 1 << LETTER_X | 1 << LETTER_Z | 1 << LETTER_Y


def with_blockers(gates: Gates, fences: Sequence[Fence]) -> Gates:
    """The gates with the blockers of each fence in its place. Two circuits to be compared must get theirs together."""
    return each_with_blockers([gates], fences)[0]


def each_with_blockers(circuits: Sequence[Gates], fences: Sequence[Fence], thin: bool = True) -> list[Gates]:
    """The same for circuits that have the same fences. Certificates before format 3 count them without `thin`."""
    numbers = circuits[0][circuits[0][:, 0] == FENCE, 1]
    if not len(numbers):
        return list(circuits)
    groups = [_blockers(fences[number]) for number in numbers.tolist()]
    walls = np.zeros(len(groups), np.int64)
    for at, group in thinned(groups, circuits).items() if thin else ():
        groups[at], walls[at] = group if len(group.qubits) else _NO_BLOCKER, WALL
    sizes = np.array([len(group.qubits) for group in groups])
    qubits, codes = np.concatenate([g.qubits for g in groups]), np.concatenate([g.codes for g in groups])
    codes += np.repeat(FENCE_UNIT * numbers + walls - SERIAL_UNIT * (np.cumsum(sizes) - sizes), sizes)
    codes += SERIAL_UNIT * np.arange(len(codes))
    results = []
    for gates in circuits:
        repeats = np.ones(len(gates), np.int64)
        repeats[gates[:, 0] == FENCE] = sizes
        results.append(result := np.repeat(gates, repeats, axis=0))
        rows = result[:, 0] == FENCE
        result[rows, 0], result[rows, 1], result[rows, 2] = BLOCKER, qubits, codes
    return results


def _blockers(fence: Fence) -> Group:
    if fence.kind == _START:
        qubits, bits = np.array(sorted(fence.meaning.items())).T
        return _group(qubits, _TO_ZERO + bits)
    if fence.kind not in (BLOCK, BOX):
        return _alike(tuple(fence.qubits), _ROWS.get(fence.kind, _ANYTHING))
    return _around(tuple(with_blockers(body.gates, body.fences).tobytes() for body in fence.bodies), fence.kind == BOX)


@lru_cache(maxsize=256)
def _alike(qubits: tuple[int, ...], row: int) -> Group:
    return _group(np.array(qubits, np.int64), np.full(len(qubits), row))


def _group(qubits: Gates, rows: Gates) -> Group:
    owners, places = np.nonzero(_CODES[rows])
    return Group(qubits[owners], _CODES[rows[owners], places], 1 << rows[owners]) if len(qubits) else _NO_BLOCKER


@lru_cache(maxsize=256)
def _around(bodies: tuple[bytes, ...], closed: bool) -> Group:
    """On each qubit of the bodies, a letter passes if it commutes with them all, unless the fence is `closed`."""
    arrays = [np.frombuffer(body, np.int64).reshape(-1, 4) for body in bodies]
    arrays = [gates[(gates[:, 0] != BLOCKER) | (gates[:, 2] & 3 != 0)] for gates in arrays]
    qubits = compact(np.concatenate([gate_array(), *arrays]))[1]
    passing = np.full(qubits.max(initial=0) + 1, 0 if closed else _ALL_LETTERS)
    for gates in () if closed else arrays:
        _keep_commuting(passing, gates)
    qubits = qubits[np.bitwise_count(passing[qubits]) < 2]
    return _group(qubits, np.array([_ANYTHING, LETTER_X, LETTER_Z, 0, LETTER_Y])[passing[qubits] >> 1])


def _keep_commuting(passing: Gates, gates: Gates) -> None:
    """Keep each qubit's bits for the letters that commute with the Clifford of the gates, and with each cell."""
    acting = gates[gates[:, 0] != BLOCKER]
    plain = np.isin(gates[:, 1], np.concatenate([acting[:, 1], acting[is_two_qubit(acting), 2]]), invert=True)
    np.bitwise_and.at(passing, gates[plain, 1], 1 << (gates[plain, 2] & 3))
    gates, wires = compact(gates[~plain])
    frame, xs, zs, mixed = Frame(len(wires)), 0, 0, 0
    for axis, _ in frame.cells(gates):
        xs, zs, mixed = xs | axis.x, zs | axis.z, mixed | axis.x ^ axis.z
    for q, wire in enumerate(wires.tolist()):
        tests = (
            (LETTER_X, Pauli(1 << q), zs),
            (LETTER_Z, Pauli(0, 1 << q), xs),
            (LETTER_Y, Pauli(1 << q, 1 << q, 1), mixed),
        )
        passing[wire] &= sum(
            1 << letter for letter, axis, met in tests if not met >> q & 1 and frame.image(axis) == axis
        )


def starting_in(program: Program, start: Mapping[int, int]) -> Program:
    """The program after a fence 0 that sets each of these qubits to its bit."""
    if not start:
        return program
    gates = np.concatenate([gate_array([(FENCE, -1, 0, 0)]), program.gates])
    gates[gates[:, 0] == FENCE, 1] += 1
    return replace(program, gates=gates, fences=[Fence(_START, _START, tuple(start), start), *program.fences])
