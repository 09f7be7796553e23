"""Kernel: brings a whole stage of heavy axes onto separate qubits at once, by elimination.

As in ``gather.py``, one gate clears about log₂(qubits) letters. It needs axes that have one letter on each qubit.
"""

import cython
from cython.cimports.mcr_egraph._pbc.bits import i64
from cython.cimports.mcr_egraph._synthesis.columns import Columns

from mcr_egraph._synthesis.gather import cancellations


def untangle(state: Columns, stop: i64) -> None:
    """Give each pending rotation before `stop` the weight one, if their letters allow it. They are independent."""
    qubit: i64
    wanted = _column(state, 4, 0, stop) & (1 << cython.cast(object, stop - 64 * state.low)) - 1
    pairs = [
        (_column(state, 1, qubit, stop) & wanted, _column(state, 2, qubit, stop) & wanted)
        for qubit in range(state.qubits)
    ]
    for x, z in pairs:
        if x and z and x != z:
            return
    columns = {}
    for qubit, (x, z) in enumerate(pairs):
        columns[qubit] = x | z
        if x:
            state.turn(qubit, 3 if z else 1, 2)
    steps, holders = cancellations(columns)
    for changed, added in steps:
        columns[changed] ^= columns[added]
    for changed, added in [*steps, *_to_diagonal({qubit: columns[qubit] for qubit in holders})]:
        state.cx(changed, added)


@cython.cfunc
def _column(state: Columns, array: i64, qubit: i64, stop: i64) -> object:
    """The bits of the rows from the first word in view up to `stop`, from one of the state's arrays."""
    start: i64 = qubit * state.span
    return int.from_bytes(state.arrays[array][start + state.low : start + (stop + 63) // 64].astype("<u8"), "little")


def _to_diagonal(columns: dict[int, int]) -> list[tuple[int, int]]:
    """The same from the other end, for columns of distinct lengths, each of which keeps its length."""
    size = max(columns.values()).bit_length()
    mirrored = {key: int(f"{column:0{size}b}"[::-1], 2) for key, column in columns.items()}
    return cancellations(mirrored, {key: column.bit_length() for key, column in columns.items()})[0]
