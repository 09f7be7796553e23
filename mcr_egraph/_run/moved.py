"""The stage of a rule with witnesses: runs of gates are planned, rewritten and synthesized anew."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mcr_egraph._checker.blockers import with_blockers
from mcr_egraph._checker.moves import Move, Rewrite, make_moves
from mcr_egraph._errors import CheckError
from mcr_egraph._passes.ledger import Ledger
from mcr_egraph._passes.settings import T_COUNT, Settings
from mcr_egraph._passes.shallow.cost import cost as cost_of
from mcr_egraph._pbc.account import charged
from mcr_egraph._pbc.blockers import FENCE_UNIT, WALL, is_cell, with_fences
from mcr_egraph._pbc.convert import settled, to_packed
from mcr_egraph._pbc.endings import closing_fences
from mcr_egraph._pbc.gates import BLOCKER, Gates, compact, is_two_qubit, relabel
from mcr_egraph._pbc.parts import other_rotations
from mcr_egraph._pbc.program import Program, with_bodies
from mcr_egraph._pbc.rows import Packed, Rows, pack, unpack
from mcr_egraph._replay.certificate import Replacement, Section
from mcr_egraph._replay.rounding import Losses
from mcr_egraph._run.across import check_cells, synthesized
from mcr_egraph._run.chain import Mask
from mcr_egraph._run.endings import check_endings, closes_any, in_time
from mcr_egraph._run.phase import phase_of
from mcr_egraph._run.pipeline import Optimized, Run, rotations_in
from mcr_egraph._run.stages import exactly, then
from mcr_egraph._synthesis.cheapest import Synthesizer

LONGEST_RUN = 8192  # cells; no match reaches from one run into the next, which keeps the work linear
WIDEST_GAP = 256  # cells without a member, which end a run and keep their gates


class Method(NamedTuple):
    """How a rule of `size` rotations is applied.

    Attributes:
        takes: Marks the gates of the kinds that it can take.
        members: The positions, among cells, of those that a run should hold.
        moves: Plans a run, from its gates and their rotations. It may also give gates for the result.
        sure: Whether each plan lowers the cost, whatever the merging after it does.
        rounds: How often it may plan anew for what it left.
    """

    rule: str
    size: int
    takes: Callable[[Gates], Mask]
    members: Callable[[Gates], Gates]
    moves: Callable[[Gates, Rows], tuple[list[Move], Gates | None]]
    sure: bool
    rounds: int = 1


def moved(run: Run, found: Optimized, method: Method, cost: float) -> Optimized:
    """If an other rotation is worth `cost` T gates. The rule's own T gates are then merged and searched."""
    stage, result = _Stage(run, method), found
    again = replace(run, ledger=Ledger(), progress=None, merged=lambda _: None, checkpoint=None)
    merging = replace(again, settings=replace(run.settings, strategy="merge", minimize=T_COUNT))
    for _ in range(method.rounds):
        program, sections = stage.rewritten(result.program)
        if not any(section.replacements for section in sections):
            break
        result = exactly(merging, then(result, program, sections))
    if result is found:
        return found
    effort = "default" if run.settings.effort in ("high", "max") else run.settings.effort
    result = exactly(replace(again, settings=replace(run.settings, effort=effort)), result)
    priced = replace(run.settings, rotation_weight=max(1, round(cost)))
    judged = priced.minimize != T_COUNT or not method.sure
    if judged and _price(result.program, priced) >= _price(found.program, priced):
        return found
    run.ledger.add(again.ledger)
    run.ledger.uses.update(again.ledger.uses)
    run.ledger.uses[method.rule] += stage.uses
    counts = other_rotations, rotations_in
    run.ledger.saved[method.rule] += max(count(found.program) - count(result.program) for count in counts)
    return result


def _price(program: Program, settings: Settings) -> tuple[int, ...]:
    total = np.zeros(2, np.int64)
    for part, runs in program.nested():
        gates, wires = compact(with_blockers(part.gates, part.fences))
        total += runs * np.array(cost_of(to_packed(gates, len(wires)).rotations, settings)) if len(gates) else 0
    return tuple(total.tolist())


class _Stage:
    def __init__(self, run: Run, method: Method) -> None:
        self.run, self.method = run, method
        self.synthesizer = Synthesizer(run.settings.seed, 1, run.stop)
        self.uses = 0

    def rewritten(self, given: Program) -> tuple[Program, list[Section]]:
        """Bodies come first, since they decide what may pass their block."""
        inner: list[Section] = []

        def body(part: Program) -> Program:
            part, sections = self.rewritten(part)
            inner.extend(sections)
            return part

        program = with_bodies(given, body)
        if np.count_nonzero(self.method.takes(program.gates)) < self.method.size:
            return program, [Section(), *inner]
        gates, closing = with_blockers(program.gates, program.fences), closing_fences(program)
        sites, pieces, done = np.flatnonzero(is_cell(gates)), list[Gates](), 0
        self.losses = Losses(self.run.strict)
        runs = _runs(gates[sites], self.method.members(gates[sites]))
        replacements = [new for each in runs for new in self._replacements(gates, sites, each, closing)]
        for item in replacements:
            pieces += gates[done : sites[item.start]], relabel(item.new, item.wires)
            done = sites[item.start + len(item.idle) - 1] + 1
        phase = program.phase.plus(phase_of(replacements)) if self.run.phases else program.phase
        result = replace(program, gates=with_fences(np.concatenate([*pieces, gates[done:]])), phase=phase)
        check_endings(program, result)
        return charged(result, self.losses.radians), [Section(replacements=replacements), *inner]

    def _replacements(self, gates: Gates, sites: Gates, members: Gates, closing: Gates) -> Iterator[Replacement]:
        """For the cells from the first to the last of the members; or, if that needs a qubit after its last operation,
        for those between the fences that close one."""
        if len(members) < self.method.size:
            return
        start, stop = int(members[0]), int(members[-1]) + 1
        old, wires = compact(gates[sites[start] : sites[stop - 1] + 1])
        packed = to_packed(old, len(wires))
        moves, new = self.method.moves(old, packed.rotations)
        if not moves:
            return
        cells = unpack(packed.rotations)
        try:
            make_moves(cells, moves, len(wires), self.losses.plus)
        except ValueError as cause:
            raise CheckError(f"a plan for the rule {self.method.rule} is wrong: {cause}") from None
        packed = settled(Packed(pack(cells, len(wires)), packed.frame))
        if new is not None and not _is_late(new, closing[wires]):
            check_cells(packed, to_packed(new, len(wires)))
        elif not closes_any(old, closing[wires]) or in_time(packed, old, closing[wires]):
            new = synthesized(packed, old, closing[wires], self.synthesizer)
        else:
            own = gates[sites[start:stop]]
            closers = start + np.flatnonzero((own[:, 0] == BLOCKER) & np.isin(own[:, 2] // FENCE_UNIT, closing))
            parts = np.split(members, np.searchsorted(members, closers))
            for part in parts if len(closers) else ():
                yield from self._replacements(gates, sites, part, closing)
            return
        self.uses += sum(isinstance(move, Rewrite) and self.method.rule in move.lemma.rules for move in moves)
        yield Replacement(old, new, wires, start, np.zeros(stop - start, bool), (), moves)


def _is_late(gates: Gates, closing: Gates) -> bool:
    """Whether a gate follows the fence that closes one of its qubits."""
    blockers = gates[:, 0] == BLOCKER
    passed = np.maximum.accumulate(np.where(blockers, gates[:, 2] // FENCE_UNIT, -1))
    other = np.where(is_two_qubit(gates), gates[:, 2], gates[:, 1])
    return bool((~blockers & (passed >= np.minimum(closing[gates[:, 1]], closing[other]))).any())


def _runs(cells: Gates, members: Gates) -> Iterator[Gates]:
    """The members of each run. None spans a wall."""
    walls = np.flatnonzero((cells[:, 0] == BLOCKER) & (cells[:, 2] & WALL != 0))
    cuts = (np.diff(members) > WIDEST_GAP) | (np.diff(np.searchsorted(walls, members)) > 0)
    for own in np.split(members, np.flatnonzero(cuts) + 1) if len(members) else ():
        yield from np.array_split(own, (own[-1] - own[0]) // LONGEST_RUN + 1)
