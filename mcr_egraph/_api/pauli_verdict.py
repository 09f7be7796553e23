"""Compares a program with a PBC file, which has no barriers, and a fence for each Pauli product that needs one.

The certificate is followed to a PBC with blockers. Each fence of the program is then held against the lines that
stand for it, and its blockers are put in their place, so that what is left can cancel.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

from mcr_egraph._checker.blockers import with_blockers
from mcr_egraph._checker.cancel import cancels
from mcr_egraph._checker.certificate import Certificate, Claims
from mcr_egraph._checker.equivalence import judge
from mcr_egraph._checker.follow import follow
from mcr_egraph._checker.gates import CANCELLED, compare_gates
from mcr_egraph._checker.step import Rejected
from mcr_egraph._checker.sums import Sums
from mcr_egraph._checker.sweep import Frame, is_blocker
from mcr_egraph._checker.unthinning import unthinned
from mcr_egraph._checker.verdict import UNKNOWN, Verdict
from mcr_egraph._errors import InputError
from mcr_egraph._formats.files.pbc2 import names_as_read
from mcr_egraph._formats.files.pbc_symbols import plain_names, renamed
from mcr_egraph._formats.record import meanings_in
from mcr_egraph._merging.merge import merge
from mcr_egraph._pbc.angles import BLOCKER_REST, T_ANGLE, Angle
from mcr_egraph._pbc.blockers import FENCE_UNIT, LETTER_X, LETTER_Y, LETTER_Z, NEGATED
from mcr_egraph._pbc.gates import BLOCKER, FENCE, Gates, compact, gate_array, is_rotation, relabel, stretches
from mcr_egraph._pbc.partners import partners
from mcr_egraph._pbc.pauli import Pauli
from mcr_egraph._pbc.program import BLOCK, Fence, Program, with_bodies
from mcr_egraph._pbc.rows import Packed, Rotation, identity_frame, pack
from mcr_egraph._surgery.conversion import check, steps_of
from mcr_egraph._surgery.operations import MEASURE, RESET, ROTATE, Computation, Step
from mcr_egraph._synthesis.ladder import ladders

_OTHER = Verdict(UNKNOWN, "its rotations and measurements do not cancel against those of the PBC file")


class _Mismatch(Exception):
    """The comparison cannot go on."""


def judge_pbc(
    first: Program, second: Program, certificate: Certificate | None, start: Mapping[int, int], tolerance: float | None
) -> Verdict:
    """As :func:`judge`, for a second program that was read from a PBC file."""
    try:
        check(first, meanings_in(first))
    except InputError:
        return _OTHER
    return judge(first, second, certificate, start, tolerance, _compare)


def _compare(first: Program, second: Program, sections: Sequence[Claims], sums: Sums) -> Verdict:
    """A run that merges does so once more after its patches, and its certificate leaves that to be found again."""
    before = sums.error
    for merging in (True, False) if any(claims.patches for claims in sections) else (False,):
        sums.error = before
        try:
            if _same(*_followed(first, iter(sections), sums, merging), second, sums):
                return CANCELLED
        except (_Mismatch, Rejected, InputError):
            continue
    return _OTHER


def _followed(
    program: Program, sections: Iterator[Claims], sums: Sums, merging: bool
) -> tuple[Program, list[Rotation], Frame]:
    """The program with the bodies that the claims lead to, and the PBC that they make of its own gates."""

    def after(gates: Gates, qubits: int, claims: Claims) -> tuple[list[Rotation], Frame]:
        cells, frame = follow(gates, qubits + 1, claims, sums)
        if not (merging and claims.patches):
            return cells, frame
        merged = merge(_gates(cells, qubits, frame), qubits)[0]
        if not cancels([_about_z(cell) for cell in cells if any(cell.axis.unsigned)], frame, merged, sums):
            raise _Mismatch
        return follow(merged, qubits + 1, Claims(), sums)

    def new(body: Program) -> Program:
        gates, claims = unthinned(body.gates, body.fences, next(sections, Claims()))
        gates, wires = compact(gates)
        cells, frame = after(gates, len(wires), claims)
        return replace(body, gates=relabel(_gates(cells, len(wires), frame), wires))

    claims, program = next(sections, Claims()), with_bodies(program, new)
    gates, claims = unthinned(program.gates, program.fences, claims)
    return program, *after(gates, len(program.qubits), claims)


def _about_z(cell: Rotation) -> Rotation:
    """The cell as :func:`_gates` writes it."""
    if not is_blocker(cell):
        return cell
    code = cell.angle.turns & ~(3 | NEGATED) | LETTER_Z | NEGATED * bool(cell.axis.sign)
    return Rotation(cell.axis, Angle(code, BLOCKER_REST))


def _gates(cells: Sequence[Rotation], qubits: int, frame: Frame | None = None) -> Gates:
    """Ladders for a PBC. A T gate stands in for each blocker while they are made."""
    cells = [_about_z(cell) for cell in cells if any(cell.axis.unsigned)]
    rows = pack((Rotation(cell.axis, T_ANGLE) if is_blocker(cell) else cell for cell in cells), qubits)
    letters = (letter for qubit in range(qubits) for letter in (Pauli(1 << qubit), Pauli(0, 1 << qubit)))
    images = pack((Rotation(frame.image(axis), Angle(0)) for axis in letters), qubits) if frame else None
    gates = ladders(Packed(rows, identity_frame(qubits) if images is None else images))
    counted = (cell for cell in cells if (cell.angle.eighths or 0) % 2 or cell.angle.eighths is None)
    for site, cell in zip(np.flatnonzero(is_rotation(gates)).tolist(), counted, strict=True):
        if is_blocker(cell):
            gates[site, 0], gates[site, 2] = BLOCKER, cell.angle.turns
    return gates


def _same(first: Program, cells: list[Rotation], frame: Frame, second: Program, sums: Sums) -> bool:
    """Whether the PBC is the second program. Blockers that no line stands for, as of barriers, are dropped."""
    qubits, blockers = len(first.qubits), defaultdict(list)
    for cell in filter(is_blocker, cells):
        if any(cell.axis.unsigned):
            blockers[cell.angle.turns // FENCE_UNIT].append(cell)
    steps = [_steps(first, fence, blockers[number]) for number, fence in enumerate(first.fences)]
    everything = [Step(ROTATE, *cell) for cell in cells if not is_blocker(cell)] + [s for own in steps for s in own]
    names = names_as_read(plain_names(Computation(everything, identity_frame(0), 0, first.source)))
    parts, seen = stretches(second.gates), Frame(qubits)
    lines = zip(second.fences, parts, strict=False)
    pieces: list[Gates] = []
    for number, own in enumerate(steps):
        group = list(islice(lines, len(own)))
        if len(group) < len(own):
            return False
        marks, blockers[number] = blockers[number], []
        if own and own[0].kind == ROTATE:
            _check_conditions([step._replace(angle=renamed(step.angle, names)) for step in own], group, second, sums)
            list(seen.cells(group[0][1]))
            pieces += group[0][1], _gates(marks, qubits)
            blockers[number] = [_about_z(cell) for cell in marks]
            continue
        waiting = iter(marks)
        for step, (fence, part) in zip(own, group, strict=True):
            if fence.kind != step.kind or (
                step.kind == MEASURE and meanings_in(second).measured_bits(fence) != [step.bit]
            ):
                return False
            list(seen.cells(part))
            pieces.append(part)
            for letter in (LETTER_X, LETTER_Z) if step.kind == RESET else (LETTER_Z,):
                (axis, angle), (qubit,) = next(waiting), fence.qubits
                if letter == LETTER_X and seen.image(Pauli(1 << qubit)) == -axis:  # a correction has no sign
                    axis = -axis
                code = angle.turns & ~(3 | NEGATED) | letter
                pieces.append(gate_array([(BLOCKER, qubit, code, 0)]))
                blockers[number].append(Rotation(axis, Angle(code, BLOCKER_REST)))
    if next(lines, None):
        return False
    kept: list[Rotation] = []
    for cell in cells:
        if is_blocker(cell):
            kept += blockers.pop(cell.angle.turns // FENCE_UNIT, ())
        else:
            kept.append(Rotation(cell.axis, renamed(cell.angle, names)))
    return bool(cancels(kept, frame, np.concatenate([*pieces, parts[-1]]), sums))


def _steps(program: Program, fence: Fence, blockers: list[Rotation]) -> list[Step]:
    """The lines of a PBC file for a fence, given the axes of its blockers."""
    if fence.kind not in (MEASURE, RESET, BLOCK):
        return []
    alone = with_blockers(gate_array([(FENCE, 0, 0, 0)]), [fence]).tolist()
    places = [(qubit, code & 3) for _, qubit, code, _ in alone if code & 3]
    if len(places) != len(blockers):
        raise _Mismatch
    known: dict[int, dict[int, Pauli]] = defaultdict(dict)
    for (qubit, letter), blocker in zip(places, blockers, strict=True):
        known[qubit][letter] = blocker.axis
    if fence.kind == BLOCK:  # its bodies do not depend on what the other letters are
        singles = [(own, *next(iter(own.items()))) for own in known.values() if len(own) == 1]
        pairs = [(own[LETTER_X], own[LETTER_Z]) for own in known.values() if len(own) == 2]
        for (own, letter, axis), other in zip(singles, partners([s[2] for s in singles], pairs), strict=True):
            own[LETTER_X if letter == LETTER_Z else LETTER_Z] = other
            if letter == LETTER_Y:
                own[LETTER_X] = axis.times(other, 3)
    axes = [known[qubit].get(letter, Pauli()) for qubit in fence.qubits for letter in (LETTER_X, LETTER_Z)]
    bodies = tuple(replace(body, gates=body.gates[body.gates[:, 0] != BLOCKER]) for body in fence.bodies)
    return list(steps_of(meanings_in(program), replace(fence, bodies=bodies), axes))


def _check_conditions(steps: list[Step], lines: list[tuple[Fence, Gates]], second: Program, sums: Sums) -> None:
    """The lines follow each other at once, and those with one condition do together what its steps do."""
    wanted: dict[object, list[Rotation]] = defaultdict(list)
    found: dict[object, list[Gates]] = defaultdict(list)
    for index, (step, (fence, before)) in enumerate(zip(steps, lines, strict=True)):
        if (
            fence.kind != BLOCK
            or meanings_in(second).condition(fence) != dict(step.condition)
            or (index and len(before))
        ):
            raise _Mismatch
        wanted[step.condition].append(Rotation(step.axis, step.angle))
        found[step.condition].append(fence.bodies[0].gates)
    for condition, rotations in wanted.items():
        if not compare_gates(_gates(rotations, len(second.qubits)), np.concatenate(found[condition]), None, sums):
            raise _Mismatch
