"""The pass that puts anticommuting neighbours on one qubit, where one word then stands for them all. It is exact."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mcr_egraph._approximation.cover import cover
from mcr_egraph._approximation.gathering import gathered
from mcr_egraph._checker.blockers import with_blockers
from mcr_egraph._pbc.blockers import with_fences
from mcr_egraph._pbc.convert import to_packed
from mcr_egraph._pbc.gates import BLOCKER, FENCE, Gates, compact, is_other, is_rotation, relabel, split_cliffords
from mcr_egraph._pbc.parts import with_each_part
from mcr_egraph._pbc.program import Program


class Blocks(NamedTuple):
    """A program, and what is to be approximated in it.

    Attributes:
        program: Each block is a run of gates on one qubit.
        ranges: For the program and each body in it, the first gate of each block and the one after its last.
    """

    program: Program
    ranges: list[Gates]


def unfused(program: Program) -> Blocks:
    """Each rotation by itself."""
    return Blocks(program, [_ranges(part.gates, np.full(len(part.gates), -1)) for part, _ in program.nested()])


def fused(program: Program) -> Blocks:
    ranges: list[Gates] = []

    def change(part: Program) -> Program:
        gates, numbers = _fused(part)
        ranges.append(_ranges(gates, numbers))
        return replace(part, gates=gates)

    return Blocks(with_each_part(program, change), ranges)


def _fused(part: Program) -> tuple[Gates, Gates]:
    """The gates, with the number of each one's block."""
    if np.count_nonzero(is_other(part.gates)) < 2:
        return part.gates, np.full(len(part.gates), -1)
    gates = split_cliffords(with_blockers(part.gates, part.fences))
    first, last = np.flatnonzero(is_rotation(gates))[[0, -1]]
    core, wires = compact(gates[first : last + 1])
    rows = to_packed(core, len(wires)).rotations
    core, numbers = gathered(core, len(wires), rows, cover(rows))
    gates = np.concatenate([gates[:first], relabel(core, wires), gates[last + 1 :]])
    numbers = np.pad(numbers, (first, len(gates) - first - len(core)), constant_values=-1)
    result = with_fences(gates)
    marks = np.full(len(result), -1)
    marks[result[:, 0] != FENCE] = numbers[gates[:, 0] != BLOCKER]
    return result, marks


def _ranges(gates: Gates, numbers: Gates) -> Gates:
    lone, inside = is_other(gates) & (numbers < 0), numbers >= 0
    starts = lone | (inside & (np.diff(numbers, prepend=-1) != 0))
    ends = lone | (inside & (np.diff(numbers, append=-1) != 0))
    return np.stack([np.flatnonzero(starts), np.flatnonzero(ends) + 1], axis=1)
