"""Moves the Cliffords of a program to its end, through its measurements, resets and conditions."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from mcr_egraph._errors import InputError
from mcr_egraph._gf2.matrices import set_bits
from mcr_egraph._pbc import program as kinds
from mcr_egraph._pbc.angles import PI, T_TURNS, Angle
from mcr_egraph._pbc.convert import to_packed
from mcr_egraph._pbc.gates import FENCE, PHASE, Gate, H, compact, gate_array, is_rotation, stretches
from mcr_egraph._pbc.pauli import Pauli, product
from mcr_egraph._pbc.program import BARRIER, BLOCK, Fence, Program
from mcr_egraph._pbc.rows import Rotation, unpack
from mcr_egraph._surgery.operations import MEASURE, RESET, ROTATE, Computation, Condition, Step


class Meanings(NamedTuple):
    """What the program's reader says of a fence, or None where it cannot say it so plainly.

    Attributes:
        measured_bits: The bit for each qubit of a measurement, with None for an outcome that is not kept.
        condition: The values of bits on which the first body of a block runs.
    """

    measured_bits: Callable[[Fence], list[int | None] | None]
    condition: Callable[[Fence], dict[int, bool] | None]


def check(program: Program, meanings: Meanings) -> None:
    """Refuse what a computation cannot hold exactly."""
    measured: set[int | None] = set()

    def fault(fence: Fence) -> str | None:
        if fence.kind == kinds.MEASURE:
            measured.update((bits := meanings.measured_bits(fence)) or ())
            return "a measurement whose outcome goes to no numbered bit" if bits is None else None
        if fence.kind != BLOCK:
            return None if fence.kind in (kinds.RESET, BARRIER) else f"`{fence.name}`"
        if (test := meanings.condition(fence)) is None:
            return f"`{fence.name}`: of all blocks, only an `if` that compares bits with a constant can be held"
        if any(bit in given and bit not in measured for bit in test for given in program.record.inputs):
            return "a condition on an `input` bit, as all their bits start as 0"
        inner = [inner for body in fence.bodies for inner in body.fences if inner.kind != BARRIER]
        return f"`{inner[0].name}` under a condition" if inner else None

    if what := next(filter(None, map(fault, program.fences)), None):
        raise InputError(f"{program.source}: Pauli rotations and measurements cannot stand for {what}")


def computation_of(program: Program, meanings: Meanings) -> Computation:
    """A T gate stands in for Z and for X on each qubit of a fence, so that their axes come out among the rotations."""
    check(program, meanings)
    parts = stretches(program.gates)
    pieces = [parts[0]]
    for fence, part in zip(program.fences, parts[1:], strict=True):
        pieces += [gate_array(_probes(fence)), part]
    packed = to_packed(np.concatenate(pieces), len(program.qubits))
    rotations, at = unpack(packed.rotations), 0
    steps: list[Step] = []
    counts = [int(np.count_nonzero(is_rotation(piece))) for piece in pieces]
    for index, count in enumerate(counts):
        own, at = rotations[at : at + count], at + count
        if index % 2:
            steps += steps_of(meanings, program.fences[index // 2], [axis for axis, _ in own])
        else:
            steps += [Step(ROTATE, *rotation) for rotation in own]
    used = [bit for step in steps for bit in (step.bit, *dict(step.condition)) if bit is not None]
    bits = max(program.record.bits, max(used, default=-1) + 1)
    barriers = any(fence.kind == BARRIER for body, _ in program.nested() for fence in body.fences)
    notes = [*program.notes, *["Barriers are left out."] * barriers]
    return Computation(steps, packed.frame, bits, program.source, program.symbols, notes)


def _probes(fence: Fence) -> Iterator[Gate]:
    for qubit in fence.qubits if fence.kind != BARRIER else ():
        yield from ((H, qubit, 0, 0), (PHASE, qubit, T_TURNS, 0), (H, qubit, 0, 0), (PHASE, qubit, T_TURNS, 0))


def steps_of(meanings: Meanings, fence: Fence, axes: list[Pauli]) -> Iterator[Step]:
    """What stands for a fence, given the axes that X and Z of each of its qubits have there."""
    xs, zs = axes[::2], axes[1::2]
    if fence.kind == kinds.MEASURE:
        bits = meanings.measured_bits(fence) or ()
        yield from (Step(MEASURE, z, bit=bit) for z, bit in zip(zs, bits, strict=True))
    elif fence.kind == kinds.RESET:
        yield from (Step(RESET, z, correction=-x if x.sign else x) for x, z in zip(xs, zs, strict=True))
    elif fence.kind == BLOCK:
        test: Condition = tuple(sorted((meanings.condition(fence) or {}).items()))
        otherwise = [(*test[:count], (bit, not value)) for count, (bit, value) in enumerate(test)]
        for body, conditions in zip(fence.bodies, ([test], otherwise), strict=False):
            gates = body.gates[body.gates[:, 0] != FENCE]
            if not len(gates):
                continue
            gates, qubits = compact(gates)
            places = [fence.qubits.index(qubit) for qubit in qubits.tolist()]
            packed = to_packed(gates, len(places))
            own = unpack(packed.rotations) + _as_rotations([axis for axis, _ in unpack(packed.frame)])
            own_xs, own_zs = [xs[place] for place in places], [zs[place] for place in places]
            moved = [(product(own_xs, a.x).times(product(own_zs, a.z), a.phase), angle) for a, angle in own]
            yield from (Step(ROTATE, axis, angle, condition) for condition in conditions for axis, angle in moved)


def _as_rotations(images: list[Pauli]) -> list[Rotation]:
    """The Clifford C with these C†XC and C†ZC, as rotations by π/2 and then at most one by π."""
    rotations: list[Rotation] = []
    for index in range(len(images)):
        mask = 1 << index // 2
        goal, start = Pauli(0, mask) if index % 2 else Pauli(mask, 0), images[index]
        if start.unsigned == goal.unsigned:
            continue
        for stop in [goal] if start.anticommutes(goal) else [_between(start, mask, index % 2 == 1), goal]:
            axis = images[index].times(stop, 1)
            axis = axis if images[index].after_push(axis, -1) == stop else -axis
            images = [image.after_push(axis, -1) for image in images]
            rotations.append(Rotation(axis, Angle(PI // 2)))
    x, z = (sum((image.sign == 2) << qubit for qubit, image in enumerate(images[start::2])) for start in (1, 0))
    return rotations + [Rotation(Pauli(x, z, (x & z).bit_count() & 3), Angle(PI))] * bool(x | z)


def _between(image: Pauli, mask: int, for_z: bool) -> Pauli:
    """An axis that anticommutes with the image and with its goal, and leaves alone what is already in place."""
    if for_z:
        return Pauli(mask, mask, 1)
    if image.x & mask:
        return Pauli(0, mask)
    other = 1 << next(set_bits(image.x | image.z))
    return Pauli(0, mask | other) if image.x & other else Pauli(other, mask)
