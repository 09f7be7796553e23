"""The stage of the majority rule: runs of gates with equal angles are planned, rewritten and synthesized anew."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from mcr_egraph._checker.blockers import with_blockers
from mcr_egraph._checker.moves import Rewrite, make_moves
from mcr_egraph._errors import CheckError
from mcr_egraph._passes.ledger import Ledger
from mcr_egraph._passes.majority.lemmas import Lemmas, lemmas_of
from mcr_egraph._passes.majority.plan import plan_for
from mcr_egraph._passes.settings import MAJORITY, T_COUNT, Settings
from mcr_egraph._passes.shallow.cost import cost as cost_of
from mcr_egraph._pbc.account import charged
from mcr_egraph._pbc.blockers import FENCE_UNIT, WALL, is_cell, with_fences
from mcr_egraph._pbc.convert import settled, to_packed
from mcr_egraph._pbc.endings import closing_fences
from mcr_egraph._pbc.gates import BLOCKER, Gates, compact, is_other, relabel
from mcr_egraph._pbc.meter import Meter
from mcr_egraph._pbc.parts import other_rotations
from mcr_egraph._pbc.program import Program, with_bodies
from mcr_egraph._pbc.rows import Packed, Rows, pack, unpack
from mcr_egraph._replay.certificate import Replacement, Section
from mcr_egraph._run.across import synthesized
from mcr_egraph._run.chain import Mask
from mcr_egraph._run.endings import check_endings, closes_any, in_time
from mcr_egraph._run.phase import phase_of
from mcr_egraph._run.pipeline import Optimized, Run
from mcr_egraph._run.stages import exactly, then
from mcr_egraph._synthesis.cheapest import Synthesizer

LONGEST_RUN = 8192  # cells; no set reaches from one run into the next, which keeps the work linear
WIDEST_GAP = 256  # cells without a rotation that has two equals, which end a run and keep their gates

Spared = Callable[[Rows], Mask]


def with_majority(run: Run, found: Optimized, cost: float, spared: Spared | None = None) -> Optimized:
    """If an other rotation is worth `cost` T gates. The rule's own T gates are then merged and searched.

    The work is linear, so it is done even after the time limit. `spared` marks the rotations of a run that are
    to stay as they are.
    """
    lemmas = lemmas_of([*run.settings.rules, *run.settings.planned])
    if lemmas is None:
        return found
    stage = _Stage(run, lemmas, cost, spared)
    program, sections = stage.rewritten(found.program)
    if not any(section.replacements for section in sections):
        return found
    effort = "default" if run.settings.effort in ("high", "max") else run.settings.effort
    again = replace(run, settings=replace(run.settings, effort=effort), ledger=Ledger(), progress=None, checkpoint=None)
    result = exactly(replace(again, merged=lambda _: None), then(found, program, sections))
    priced = replace(run.settings, rotation_weight=max(1, round(cost)))
    if priced.minimize != T_COUNT and _price(result.program, priced) >= _price(found.program, priced):
        return found
    run.ledger.add(again.ledger)
    run.ledger.uses.update(again.ledger.uses)
    run.ledger.uses[MAJORITY] += stage.uses
    run.ledger.saved[MAJORITY] += other_rotations(found.program) - other_rotations(result.program)
    return result


def _price(program: Program, settings: Settings) -> tuple[int, ...]:
    total = np.zeros(2, np.int64)
    for part, runs in program.nested():
        gates, wires = compact(with_blockers(part.gates, part.fences))
        total += runs * np.array(cost_of(to_packed(gates, len(wires)).rotations, settings)) if len(gates) else 0
    return tuple(total.tolist())


class _Stage:
    def __init__(self, run: Run, lemmas: Lemmas, cost: float, spared: Spared | None) -> None:
        self.run, self.lemmas, self.cost, self.spared = run, lemmas, cost, spared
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
        if np.count_nonzero(is_other(program.gates)) < 3:
            return program, [Section(), *inner]
        gates, closing = with_blockers(program.gates, program.fences), closing_fences(program)
        sites, pieces, done = np.flatnonzero(is_cell(gates)), list[Gates](), 0
        with Meter() as meter:
            replacements = [
                new for each in _runs(gates[sites]) for new in self._replacements(gates, sites, each, closing)
            ]
        for item in replacements:
            pieces += gates[done : sites[item.start]], relabel(item.new, item.wires)
            done = sites[item.start + len(item.idle) - 1] + 1
        phase = program.phase.plus(phase_of(replacements)) if self.run.phases else program.phase
        result = replace(program, gates=with_fences(np.concatenate([*pieces, gates[done:]])), phase=phase)
        check_endings(program, result)
        return charged(result, meter.radians), [Section(replacements=replacements), *inner]

    def _replacements(self, gates: Gates, sites: Gates, members: Gates, closing: Gates) -> Iterator[Replacement]:
        """For the cells from the first to the last of the members; or, if that needs a qubit after its last operation,
        for those between the fences that close one."""
        if len(members) < 3:
            return
        start, stop = int(members[0]), int(members[-1]) + 1
        old, wires = compact(gates[sites[start] : sites[stop - 1] + 1])
        packed = to_packed(old, len(wires))
        spared = self.spared(packed.rotations) if self.spared else None
        moves, _ = plan_for(packed.rotations, self.lemmas, self.cost, spared)
        if not moves:
            return
        cells = unpack(packed.rotations)
        try:
            make_moves(cells, moves, len(wires))
        except ValueError as cause:
            raise CheckError(f"a plan for the majority rule is wrong: {cause}") from None
        packed = settled(Packed(pack(cells, len(wires)), packed.frame))
        if closes_any(old, closing[wires]) and not in_time(packed, old, closing[wires]):
            own = gates[sites[start:stop]]
            closers = start + np.flatnonzero((own[:, 0] == BLOCKER) & np.isin(own[:, 2] // FENCE_UNIT, closing))
            parts = np.split(members, np.searchsorted(members, closers))
            for part in parts if len(closers) else ():
                yield from self._replacements(gates, sites, part, closing)
            return
        self.uses += sum(isinstance(move, Rewrite) and bool(move.witnesses) for move in moves)
        new = synthesized(packed, old, closing[wires], self.synthesizer)
        yield Replacement(old, new, wires, start, np.zeros(stop - start, bool), (), moves)


def _runs(cells: Gates) -> Iterator[Gates]:
    """For each run, its rotations that have two equals, or twice the angle of such. None spans a wall."""
    others = np.flatnonzero(is_other(cells))
    sizes = list(
        zip(np.abs(cells[others, 2]).tolist(), np.abs(cells[others, 3].view(np.float64)).tolist(), strict=True)
    )
    useful = {size for size, count in Counter(sizes).items() if count > 2}
    useful |= {(2 * turns, 2 * rest) for turns, rest in useful}
    common = others[[size in useful for size in sizes]]
    walls = np.flatnonzero((cells[:, 0] == BLOCKER) & (cells[:, 2] & WALL != 0))
    cuts = (np.diff(common) > WIDEST_GAP) | (np.diff(np.searchsorted(walls, common)) > 0)
    for members in np.split(common, np.flatnonzero(cuts) + 1) if len(common) else ():
        yield from np.array_split(members, (members[-1] - members[0]) // LONGEST_RUN + 1)
