"""Kernel: a beam search for few CX gates that bring each of some parities onto a wire, and end in a given linear map.

A row is a parity in terms of the present wires. CX(c, t) adds bit c to each row that has bit t. A state is worth the
sum of its rows' costs, and each gate brings a nearest row one step closer, so the search always ends. A gate also
costs by how many rotations it has to wait for, which keeps the circuit shallow.
"""

import cython
import numpy as np
from cython.cimports.libc.string import memmove
from cython.cimports.mcr_egraph._pbc.bits import Longs, Words, bit, i64, longs, lowest, popcount, u64, words

from mcr_egraph._pbc.gates import Gates
from mcr_egraph._pbc.rows import Rows

MOST_GATES = cython.declare(i64, 96)  # weighed for one state

# `rows` holds what each of the `wires` must end as, and then `count` parities that have not been on a wire yet.
State = cython.struct(rows=Words, count=i64, wires=i64, of_parity=Longs, of_wire=Longs)


@cython.cfunc
@cython.exceptval(check=False)
def _changes(state: cython.pointer[State], target: i64, wrongs: Words, savings: Longs, rise: Longs) -> i64:
    """List the rows that a gate on this target changes. Each costs more, by `rise` in all, unless it saves."""
    count: i64 = 0
    i: i64
    rise[0] = 0
    for i in range(state.wires + state.count):
        wrongs[count] = state.rows[i] ^ bit(i) if i < state.wires else state.rows[i]
        costs: Longs = (state.of_wire if i < state.wires else state.of_parity) + popcount(wrongs[count])
        hit: i64 = state.rows[i] >> target & 1
        rise[0] += (costs[2] - costs[1]) & -hit
        savings[count] = costs[2] - costs[0]
        count += hit
    return count


@cython.cfunc
@cython.exceptval(check=False)
def _useful_gates(state: cython.pointer[State], controls: Words) -> cython.bint:
    """For each target, the mask of the controls that bring a nearest row closer. False if all rows have arrived."""
    least: i64 = 65
    settled: u64 = 0
    i: i64
    first: i64 = state.wires if state.count else 0
    for i in range(first, state.wires + state.count):
        wrong: u64 = state.rows[i] if state.count else state.rows[i] ^ bit(i)
        if wrong:
            least = min(least, popcount(wrong))
        else:
            settled |= bit(i)
    for i in range(state.wires):
        controls[i] = 0
    for i in range(first, state.wires + state.count):
        wrong = state.rows[i] if state.count else state.rows[i] ^ bit(i)
        targets: u64 = state.rows[i] & ~settled if popcount(wrong) == least else 0
        while targets:
            controls[lowest(targets)] |= wrong & ~(targets & -targets)
            targets &= targets - 1
    return least < 65


@cython.cfunc
@cython.exceptval(check=False)
def _offer(best: Longs, size: i64, width: i64, worth: i64, move: i64) -> i64:
    """Keep the `width` pairs of least worth in order. Of equal ones, which are mostly one state, only the first."""
    if size == width and worth >= best[2 * size - 2]:
        return size
    at: i64 = 0
    stop: i64 = size
    while at < stop:
        if best[(at + stop) & ~1] < worth:
            at = (at + stop) // 2 + 1
        else:
            stop = (at + stop) // 2
    if at < size and best[2 * at] == worth:
        return size
    memmove(best + 2 * at + 2, best + 2 * at, 16 * (min(size, width - 1) - at))
    best[2 * at], best[2 * at + 1] = worth, move
    return min(size + 1, width)


@cython.cfunc
@cython.exceptval(check=False)
def _advance(clock: Longs, wires: i64, control: i64, target: i64, rotations: i64) -> cython.void:
    clock[target] = max(clock[control], clock[wires + target])
    clock[wires + target] = clock[target] + rotations
    clock[wires + control] = max(clock[wires + control], clock[target])


def cx_network(ends: Rows, parities: Rows, costs: Gates, delay: i64, width: i64) -> list[tuple[int, int]]:
    """The control and target of each gate.

    Args:
        ends: The parity that each of at most 64 wires must hold at the end. They are independent.
        parities: Each of at least two wires.
        costs: Two rows: of a parity by its weight, and of a wire's end by the number of its wrong bits; from −1 to 65.
        delay: The cost of a gate for each rotation on the longest path to it.
        width: How many states to keep.
    """
    state = cython.declare(State)
    state.wires, state.of_parity, state.of_wire = len(ends), longs(costs[0]), longs(costs[1])
    size: i64 = len(ends) + len(parities) + 1  # a state is stored as its count and its rows
    beams = np.zeros((2, width, size), np.uint64)
    beams[0, 0] = np.concatenate([np.array([len(parities)], np.uint64), ends, parities])
    old: Words = words(beams[0])
    new: Words = words(beams[1])
    clocks = np.zeros((2, width, 2 * len(ends)), np.int64)  # when each wire gets its parity, then when it is free
    then: Longs = longs(clocks[0])
    now: Longs = longs(clocks[1])
    wires: i64 = len(ends)
    controls = cython.declare(u64[64])
    history: list = []
    scratch = np.zeros((3, size), np.int64)
    wrongs: Words = words(scratch[0])
    savings: Longs = longs(scratch[1])
    last: Longs = longs(scratch[2])  # the worth and the move of each state
    rise: i64 = 0
    j: i64
    alive: i64 = 1
    s: i64
    i: i64
    while True:
        chosen_array = np.empty(2 * width, np.int64)
        chosen: Longs = longs(chosen_array)
        found: i64 = 0
        for s in range(alive):
            state.count, state.rows = old[s * size], old + s * size + 1
            if not _useful_gates(cython.address(state), controls):
                return _traced(history, s)
            weighed: i64 = 0
            for i in range(state.wires):
                count: i64 = (
                    _changes(cython.address(state), i, wrongs, savings, cython.address(rise)) if controls[i] else 0
                )
                while controls[i] and weighed < MOST_GATES:
                    control: i64 = lowest(controls[i])
                    clock: Longs = then + 2 * wires * s
                    worth: i64 = last[2 * s] + rise + delay * max(clock[control], clock[wires + i])
                    for j in range(count):
                        worth -= savings[j] & -(wrongs[j] >> control & 1)
                    found = _offer(chosen, found, width, worth, (s * 64 + control) * 64 + i)
                    controls[i] &= controls[i] - 1
                    weighed += 1
        for s in range(found):
            move: i64 = chosen[2 * s + 1]
            source: Words = old + (move >> 12) * size
            kept: i64 = 0
            for i in range(state.wires + cython.cast(i64, source[0])):
                row: u64 = source[1 + i] ^ (source[1 + i] >> (move & 63) & 1) << (move >> 6 & 63)
                new[s * size + 1 + kept] = row
                kept += i < state.wires or row & (row - 1) != 0
            new[s * size] = kept - state.wires
            clock = now + 2 * wires * s
            memmove(clock, then + 2 * wires * (move >> 12), 16 * wires)
            _advance(clock, wires, move >> 6 & 63, move & 63, new[s * size] < source[0])
        history.append(chosen_array)
        old, new, then, now, alive, last = new, old, now, then, found, chosen


def _traced(history: list[Gates], last: int) -> list[tuple[int, int]]:
    gates = []
    for chosen in reversed(history):
        last, gate = divmod(int(chosen[2 * last + 1]), 64 * 64)
        gates.append(divmod(gate, 64))
    return gates[::-1]
