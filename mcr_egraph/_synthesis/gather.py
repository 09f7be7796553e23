"""Kernel: confines the next rotations of a wide, dense circuit to about as many qubits as they have independent axes.

One gate here clears about log₂(qubits) letters, where a greedy one clears two or three. And rotations that come in
blocks of low rank, as the pass `products` leaves them, are all light once their block is gathered.
"""

from heapq import heapify, heappop, heappush, heapreplace

import cython
from cython.cimports.mcr_egraph._pbc.bits import has, i64, u64
from cython.cimports.mcr_egraph._synthesis.columns import Columns

from mcr_egraph._gf2.elimination import Span
from mcr_egraph._gf2.matrices import from_words

MOST_AXES = 32  # independent ones in a block: more than the largest small product has
FEW_AXES = 10  # below which a block goes on, since each visit to all the qubits has its price


def gather(state: Columns) -> int:
    """Gather a block of the first pending rotations. Returns the number of the rotation after it."""
    generators, stop = _block(state)
    qubit: i64
    for qubit in range(state.qubits):
        x, z = _pattern(state, qubit, generators, 1), _pattern(state, qubit, generators, 2)
        if x and z in (0, x):
            state.turn(qubit, 3 if z else 1, 2)
    steps, holders = cancellations({qubit: _pattern(state, qubit, generators, 1) for qubit in range(state.qubits)})
    for changed, added in steps:
        state.cx(added, changed)
    others = {qubit: _pattern(state, qubit, generators, 2) for qubit in range(state.qubits) if qubit not in holders}
    for changed, added in cancellations(others)[0]:
        state.cx(changed, added)
    return stop


def cancellations(
    columns: dict[int, int], ranks: dict[int, int] | None = None
) -> tuple[list[tuple[int, int]], set[int]]:
    """Additions of one column to another that leave only independent ones, and the keys of those.

    The largest column takes the next largest, with which it shares the most leading bits, as in the method of Bos and
    Coster for powers. If there are ranks, it is the one of higher rank that changes.
    """
    heap = [(-column, key) for key, column in columns.items() if column]
    heapify(heap)
    steps, holders = [], set()
    while heap:
        column, key = heappop(heap)
        if heap and heap[0][0].bit_length() == column.bit_length():
            rest, other = -column ^ -heap[0][0], heap[0][1]
            if ranks and ranks[key] < ranks[other]:
                heapreplace(heap, (column, key))
                key, other = other, key
            steps.append((key, other))
            if rest:
                heappush(heap, (-rest, key))
        else:
            holders.add(key)
    return steps, holders


@cython.cfunc
def _block(state: Columns) -> tuple:
    """Its independent rotations, and its end: where a new axis follows a run of dependent ones."""
    span = Span()
    generators: list = []
    dependent: i64 = 0
    r: i64 = 64 * state.low
    stop: i64 = min(64 * state.high, state.count)
    for axis in from_words(state.arrays[0][r:stop, : 2 * state.w]):
        if has(state.pending, r):
            if span.add(axis) is not None:
                dependent += 1
            elif len(generators) == MOST_AXES or FEW_AXES <= len(generators) <= 2 * dependent:
                break
            else:
                generators.append(r)
                dependent = 0
        r += 1
    return generators, r


@cython.cfunc
def _pattern(state: Columns, qubit: i64, generators: list, part: i64) -> u64:
    """Which of the generators have an X part (1) or a Z part (2) on the qubit."""
    result: u64 = 0
    r: i64
    for r in generators:
        result = 2 * result + (state.letter(qubit, r) & part != 0)
    return result
