"""Steps that may bring in new axes. They act on a *run* of gates, whose cells are seen from its first gate.

Cliffords stay among the cells until all runs have ended, so that every axis keeps its meaning.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from mcr_egraph._checker.algebra import scalar
from mcr_egraph._checker.step import Rejected, fits
from mcr_egraph._checker.sums import Sums
from mcr_egraph._checker.sweep import Frame, Sweep, fence_of, is_blocker
from mcr_egraph._errors import InputError
from mcr_egraph._gf2.matrices import combination, set_bits
from mcr_egraph._pbc.angles import Angle
from mcr_egraph._pbc.blockers import is_cell
from mcr_egraph._pbc.gates import Gates, compact
from mcr_egraph._pbc.lemma import Add, Coordinates, Lemma
from mcr_egraph._pbc.pauli import Pauli
from mcr_egraph._pbc.rows import Rotation


class Order(NamedTuple):
    """The cells from `start` on stand anew: first the one that was so far from the start, and so on."""

    start: int
    offsets: Sequence[int]


class Rewrite(NamedTuple):
    """A lemma on the rotations from `start` on, with an axis for each generator that only its result has."""

    start: int
    lemma: Lemma
    witnesses: Sequence[Pauli] = ()


Move = Order | Rewrite


class ClaimedRun(NamedTuple):
    line: int
    start: int
    stop: int
    moves: list[Move]


def follow_runs(gates: Gates, qubits: int, runs: Sequence[ClaimedRun], sums: Sums) -> tuple[list[Rotation], Frame]:
    """The PBC that the runs make of a circuit."""
    sites, frame, cells, done = np.flatnonzero(is_cell(gates)), Frame(qubits), list[Rotation](), 0
    for line, start, stop, moves in runs:
        if not start < stop <= len(sites) or sites[start] < done:
            raise Rejected(line, "the run overlaps another, or lies outside the circuit")
        first, last = sites[start], sites[stop - 1] + 1
        old, wires = compact(gates[first:last])
        own = list(Frame(len(wires)).cells(old))
        if not own or is_blocker(own[0]) or is_blocker(own[-1]):
            raise Rejected(line, "a run must start and end with a rotation")
        try:
            make_moves(own, moves, len(wires), sums.add)
        except ValueError as cause:
            raise Rejected(line, str(cause)) from None
        cells += frame.cells(gates[done:first])
        bits = [1 << wire for wire in wires.tolist()]
        wide = [Rotation(Pauli(combination(bits, x), combination(bits, z), sign), angle) for (x, z, sign), angle in own]
        cells += frame.pass_over(wide)
        list(frame.cells(gates[first:last]))
        done = last
    sweep = Sweep(qubits, sums)
    for axis, angle in sweep.through_frame([*cells, *frame.cells(gates[done:])]):
        sweep.add(axis, angle)
    sweep.frame.follow(frame)
    return sweep.live(), sweep.frame


def make_moves(cells: list[Rotation], moves: Sequence[Move], qubits: int, add: Add = Angle.plus) -> list[Angle]:
    """Change the cells. Returns the phase of each rewrite, for rotations as phase gates. Raises ValueError."""
    phases = []
    for move in moves:
        size = len(move.offsets if isinstance(move, Order) else move.lemma.before)
        window = cells[move.start : move.start + size]
        if len(window) != size or not size:
            raise ValueError("a move names cells that are not there")
        if isinstance(move, Order):
            _check_order(window, move.offsets, qubits)
            cells[move.start : move.start + size] = [window[offset] for offset in move.offsets]
            _check_fences(window, cells[move.start : move.start + size])
        else:
            cells[move.start : move.start + size], phase = _rewritten(window, move, qubits, add)
            phases.append(phase)
    return phases


def _check_order(window: list[Rotation], offsets: Sequence[int], qubits: int) -> None:
    if sorted(offsets) != list(range(len(window))):
        raise ValueError("an order does not name each cell once")
    holders: dict[int, int] = defaultdict(int)  # for each bit of an axis, the cells placed so far that have it
    for offset in offsets:
        x, z, _ = window[offset].axis
        crossed = 0
        for bit in set_bits(z | x << qubits):
            crossed ^= holders[bit]
        if crossed >> offset:
            raise ValueError("an order swaps cells that anticommute")
        for bit in set_bits(x | z << qubits):
            holders[bit] |= 1 << offset


def _check_fences(old: list[Rotation], new: list[Rotation]) -> None:
    """Fences keep their order and stay whole. One that the window cuts keeps its place at that end."""
    numbers = [number for number, _ in groupby(map(fence_of, new)) if number >= 0]
    at_ends = all(old[end] == new[end] for end in (0, -1) if is_blocker(old[end]))
    if (
        list(filter(is_blocker, old)) != list(filter(is_blocker, new))
        or len(set(numbers)) < len(numbers)
        or not at_ends
    ):
        raise ValueError("an order swaps two fences, or splits one")


def _rewritten(window: list[Rotation], move: Rewrite, qubits: int, add: Add) -> tuple[list[Rotation], Angle]:
    coordinates = Coordinates(qubits)
    try:
        same = not any(map(is_blocker, window)) and fits(
            coordinates, coordinates.rotors(window), window, move.lemma, add
        )
    except (IndexError, InputError):  # an amount names an angle that no rotation has
        same = False
    if not same:
        raise ValueError("the rotations do not have the shape of the lemma")
    for axis in move.witnesses:
        if (axis.x | axis.z) >> qubits or axis.sign % 2:
            raise ValueError("a new axis is not on the qubits of its run")
        coordinates.local(axis)
    try:
        return coordinates.rotations(move.lemma.after, add), coordinates.angle(scalar(move.lemma))
    except (IndexError, ValueError, InputError):
        raise ValueError("the lemma does not hold") from None
