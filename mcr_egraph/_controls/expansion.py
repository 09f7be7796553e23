"""Replaces the deferred fences of a program by gates."""

from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np

from mcr_egraph._controls.deferred import CONTROLLED, Controlled, defers
from mcr_egraph._controls.factors import Factor, factors, placed
from mcr_egraph._controls.idle import Idle, used_qubits
from mcr_egraph._controls.joints import HALF_TURN, Joint
from mcr_egraph._controls.neighbours import Choice, Site, borrows, choose
from mcr_egraph._controls.pairs import Item, paired
from mcr_egraph._controls.phases import phase, rotation, spares
from mcr_egraph._controls.pieces import TOO_MANY, Piece, Template, assemble, size_of
from mcr_egraph._controls.spare import worth_adding
from mcr_egraph._controls.toffoli import CNOT, HADAMARD
from mcr_egraph._errors import InputError, located
from mcr_egraph._limits import MAX_EXPANSIONS, MAX_GATES, MAX_QUBITS
from mcr_egraph._pbc.angles import Angle
from mcr_egraph._pbc.gates import CX, CZ, FENCE, PHASE, X, stretches
from mcr_egraph._pbc.meter import Meter
from mcr_egraph._pbc.program import BOX, Fence, Program, with_spare_names

_NOT = Template.of((X, 0, 0, 0))


def expanded(
    program: Program, physical: bool, grow: bool, unavailable: Collection[int], spare: int, since_3: bool
) -> Program:
    physical = physical or any(name.startswith("$") for name in program.qubits)
    spare = min(spare, MAX_QUBITS - len(program.qubits))
    if spare and (count := worth_adding(program, _idle(program, physical, unavailable, since_3), grow, {}, spare)):
        if physical:
            raise InputError(f"{program.source}: it cannot take spare qubits, as it is on a device's physical qubits")
        program = with_spare_names(program, count)
    expansion = _Expansion(program, grow, physical, since_3)
    result = expansion.of(program, _idle(program, physical, unavailable, since_3))
    return replace(result, remarks=(*program.remarks, *expansion.remarks()))


def _idle(program: Program, physical: bool, unavailable: Collection[int], strict: bool) -> Idle:
    everything = np.ones(len(program.qubits), bool)
    allowed = used_qubits(program, len(everything)) if physical else everything.copy()
    allowed[list(unavailable)] = False
    return Idle(program, everything, allowed, ~everything, strict)


class _Expansion:
    def __init__(self, whole: Program, blocks_grow: bool, closed: bool, since_3: bool) -> None:
        self.whole, self.blocks_grow, self.since_3 = whole, blocks_grow, since_3
        self.known: dict[Controlled, list[Factor]] = {}
        self.closed = closed  # whether a spare qubit would be out of reach here
        self.size = sum(len(body.gates) - len(body.fences) for body, _ in whole.nested())
        self.templates: dict[tuple[int, Angle, bool, int], Template] = {}
        self.rounded: dict[object, float] = {}  # by each gate's factors, and by each template
        self.slack = 0.0  # of the circuit or body in hand
        self.short: list[tuple[int, int, bool]] = []  # gates that lacked idle qubits: line, how many, `closed`

    def of(self, program: Program, idle: Idle) -> Program:
        outer, self.slack, total = self.slack, program.slack, program.phase
        items: list[tuple[Piece | Joint, int]] = []  # each with its line
        fences: list[Fence] = []
        sites: list[Site] = []
        changed: set[int] = set()
        touched: set[int] = set()
        given = self.items(program)
        for what, position, line in paired(given, len(self.whole.qubits)) if self.since_3 else given:
            if isinstance(what, Template):
                part = what.gates
                items.append(((what, None), 0))
                changed.update(part[part[:, 0] == CX, 2].tolist(), part[part[:, 0] < PHASE, 1].tolist())
                touched.update(part[:, 1].tolist(), part[(part[:, 0] == CX) | (part[:, 0] == CZ), 2].tolist())
                continue
            if isinstance(what, Fence):
                items.append(((Template.of((FENCE, len(fences), 0, 0)), None), 0))
                fences.append(self.with_bodies(what, idle, position))
                changed.update(what.qubits)
                touched.update(what.qubits)
                continue
            if not isinstance(what, Joint):
                changed.update(what[1])
                touched.update(what[1])
            elif not what.qubits:
                total = total.plus(what.angle)
                continue
            elif borrows(what):
                sites.append(Site(what, position, changed, touched))
                changed, touched = set(), set()
            else:
                changed.update(what.qubits[-1:] if what.flips else ())
                touched.update(what.qubits)
            items.append((what, line))
        choices = iter(choose(sites, idle.at, len(self.whole.qubits)))
        pieces: list[Piece] = []
        for item, line in items:
            if isinstance(item, Joint):
                own = self.pieces(item, next(choices) if borrows(item) else Choice(item.qubits, (), False), line)
                self.grow(size_of(own) - _least_size(item), line)
                pieces += own
            else:
                pieces.append(item)
        gates = assemble(pieces)
        slack, self.slack = self.slack, outer
        return replace(program, gates=gates, qubits=self.whole.qubits, fences=fences, phase=total, slack=slack)

    def items(self, program: Program) -> Iterator[Item]:
        places, parts = np.flatnonzero(program.gates[:, 0] == FENCE), stretches(program.gates)
        for position, part, number in zip(places.tolist(), parts, program.gates[places, 1].tolist(), strict=False):
            fence = program.fences[number]
            if len(part):
                yield Item(Template(part), position)
            if fence.kind != CONTROLLED:
                yield Item(fence, position)
                continue
            line = fence.payload
            if fence.meaning.size > MAX_EXPANSIONS:
                raise self.refusal(line, f"a controlled gate holds more than the limit of {MAX_EXPANSIONS:,} gates")
            self.slack += self.factored(fence.meaning)
            for local in self.known[fence.meaning]:
                self.grow(_least_size(local), line)
                yield Item(placed(local, fence.qubits), position, line)
        yield Item(Template(parts[-1]), len(program.gates))

    def factored(self, gate: Controlled) -> float:
        """Work out the factors of a gate. Returns what that rounds."""
        if gate not in self.rounded:
            inner = sum(self.factored(part) for _, part in gate.inner)
            with Meter() as meter:
                factors(gate, self.known)
            self.rounded[gate] = inner + meter.radians
        return self.rounded[gate]

    def with_bodies(self, fence: Fence, idle: Idle, position: int) -> Fence:
        if not any(map(defers, fence.bodies)):
            return fence
        closed = fence.kind == BOX or not self.blocks_grow
        outer, self.closed = self.closed, self.closed or closed
        bodies = tuple(self.of(body, idle.inside(fence, position, body, closed)) for body in fence.bodies)
        self.closed = outer
        used = np.any([used_qubits(body, len(self.whole.qubits)) for body in bodies], axis=0)
        qubits = [*fence.qubits, *sorted(set(np.flatnonzero(used).tolist()) - set(fence.qubits))]
        in_order = list(fence.qubits) == sorted(fence.qubits)
        return replace(fence, bodies=bodies, qubits=tuple(sorted(qubits) if in_order else qubits))

    def pieces(self, joint: Joint, choice: Choice, line: int) -> list[Piece]:
        size, borrowed = len(joint.qubits), len(choice.borrowed)
        around: list[Piece] = [(_NOT, [qubit]) for qubit in sorted(joint.negative)]
        if joint.flips and size <= 2 and joint.angle == HALF_TURN:
            return [*around, (CNOT if size == 2 else _NOT, joint.qubits[::-1]), *around]
        key = size, joint.angle, joint.centred, borrowed
        if key not in self.templates:
            try:
                build = rotation if joint.centred else phase
                with Meter() as meter:
                    self.templates[key] = Template(build(range(size), joint.angle, range(size, size + borrowed)))
            except ValueError as error:
                raise self.refusal(line, str(error)) from None
            uses = int(np.count_nonzero(self.templates[key].gates[:, 0] == PHASE)) if meter.radians else 0
            self.rounded[key] = meter.radians * max(uses, 1 << min(size, 8))  # one rounded angle serves many gates
        self.slack += self.rounded[key]
        if not joint.centred and (lack := (spares(size, joint.angle) or 0) - borrowed) > 0:
            self.short.append((line, lack, self.closed))
        around += [(HADAMARD, joint.qubits[-1:])] if joint.flips else []
        template = self.templates[key].inverse if choice.backwards else self.templates[key]
        return [*around, (template, [*choice.qubits, *choice.borrowed]), *around]

    def grow(self, gates: int, line: int) -> None:
        self.size += gates
        if self.size > MAX_GATES:
            raise self.refusal(line, TOO_MANY)

    def refusal(self, line: int, cause: str) -> InputError:
        return located(self.whole.source, line, cause) if line else InputError(f"{self.whole.source}: {cause}")

    def remarks(self) -> list[str]:
        if not self.short:
            return []
        count, line, lack = len(self.short), self.short[0][0], max(lack for _, lack, _ in self.short)
        which = "a controlled gate finds" if count == 1 else f"{count} controlled gates find"
        where = f" ({'' if count == 1 else 'the first '}on line {line})" if line else ""
        if any(closed for _, _, closed in self.short):
            cure = f"{lack} more within its reach, in its block or in use on its device, would avoid them"
        else:
            total = lack + self.whole.spare
            spare = "one spare qubit" if total == 1 else f"{total} spare qubits"
            cure = f"{spare} would avoid them: --spare-qubits {total} (spare_qubits= in Python)"
        return [f"{which} too few idle qubits{where}, which takes rotations finer than π/4; {cure}"]


def _least_size(factor: Factor) -> int:
    """A lower bound on its gates, by which most circuits that are too large are refused at once."""
    if not isinstance(factor, Joint):
        return factor[0].size
    return max(min(len(factor.qubits), 1), 15 * (len(factor.qubits) - 2))
