"""Takes a program and its bodies through merging, search and synthesis."""

from collections.abc import Callable, Iterator, Sequence
from copy import deepcopy
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from mcr_egraph._checker.blockers import with_blockers
from mcr_egraph._egraph.library import BASIC
from mcr_egraph._passes.ledger import Ledger
from mcr_egraph._passes.settings import T_COUNT, T_DEPTH, Settings
from mcr_egraph._passes.shallow.cost import is_worse
from mcr_egraph._pbc.account import charged
from mcr_egraph._pbc.edits import Patch
from mcr_egraph._pbc.endings import closing_fences
from mcr_egraph._pbc.gates import is_rotation, two_qubit_count
from mcr_egraph._pbc.program import RESET, Program, with_bodies
from mcr_egraph._replay.certificate import Section, Stage
from mcr_egraph._run.depth import cheapened, flattened
from mcr_egraph._run.draft import Draft
from mcr_egraph._run.endings import check_endings
from mcr_egraph._run.patches import Part, Placed, Range
from mcr_egraph._run.phase import phase_of
from mcr_egraph._search.schedule import search
from mcr_egraph._synthesis.cheapest import Synthesizer
from mcr_egraph._synthesis.retime import depth_of
from mcr_egraph._workers import Stop, Workers

# Small circuits get many tries at synthesis, and large ones one, so that it stays a small share of the time.
SYNTHESIS_ALLOWANCE = {"high": 200_000, "max": 200_000}
USUAL_ALLOWANCE = 12_000
MAX_TRIES = 400


class Optimized(NamedTuple):
    """A program after the stages.

    Attributes:
        program: Unless the run kept the phases, its own lacks that of the replacements in each stage's first section.
        sections: What was done to it, and then to each body in it, in the last stage. None after a numerical one.
        earlier: The stages before that, as ``stages.py`` chains them.
    """

    program: Program
    sections: list[Section]
    earlier: Sequence[Stage] = ()

    @property
    def stages(self) -> list[Stage]:
        return [*self.earlier, Stage(self.sections or [Section() for _ in self.program.nested()])]


def rotations_in(program: Program) -> int:
    return sum(int(np.count_nonzero(is_rotation(part.gates))) for part, _ in program.nested())


@dataclass
class Run:
    """What the stages need.

    Attributes:
        known_states: Whether to use what resets say.
        phases: Whether the output holds global phases, which must then be worked out at once.
        merged: Hears of the merged program, before the search.
        strict: Whether the account of error takes in even the last bits of a sum of floats.
    """

    settings: Settings
    known_states: bool
    phases: bool
    stop: Stop
    workers: Workers
    ledger: Ledger
    progress: Callable[[int], None] | None = None
    merged: Callable[[Program], None] = lambda program: None
    checkpoint: Callable[[Optimized, Ledger], None] | None = None
    strict: bool = False

    def optimized(self, program: Program) -> Optimized:
        """Bodies come first, the deepest before the others, since a block's bodies decide what may pass it."""
        return self._level([program], True)[0]

    def with_patches(self, start: Optimized, draft: Draft, patches: Sequence[Placed]) -> Optimized:
        """The same for a draft of the program whose patches are known."""
        return self._finished(start, *self._synthesized([(draft, patches)], USUAL_ALLOWANCE, self.ledger))

    def _level(self, programs: list[Program], top: bool) -> list[Optimized]:
        bodies = [body for program in programs for fence in program.fences for body in fence.bodies]
        done = iter(self._level(bodies, False) if bodies else ())
        starts = [self._with_new_bodies(program, done) for program in programs]
        merging = set(BASIC) <= {rule.name for rule in self.settings.rules}
        drafts = {
            index: Draft(with_blockers(program.gates, program.fences), closing_fences(program), merging, self.strict)
            for index, (program, *_) in enumerate(starts)
            if program.qubits and (top or _may_gain(program))
        }
        for draft in drafts.values():
            draft.merge(self.known_states, self.ledger)
        if top:
            self.merged(replace(starts[0].program, gates=drafts[0].result()) if drafts else starts[0].program)
        if self.settings.strategy == "merge" and not merging:  # greedy merges by single rules, before its first pass
            greedy = replace(self, settings=replace(self.settings, strategy="greedy", iterations=0))
            drafts = dict(zip(drafts, greedy._search(starts, drafts, top), strict=True))
        elif self.settings.strategy != "merge" or self.settings.minimize == T_DEPTH:
            drafts = dict(zip(drafts, self._search(starts, drafts, top), strict=True))
        return [self._finished(start, drafts.get(index)) for index, start in enumerate(starts)]

    @staticmethod
    def _with_new_bodies(program: Program, done: Iterator[Optimized]) -> Optimized:
        sections: list[Section] = []

        def following(_: Program) -> Program:
            body = next(done)
            sections.extend(body.sections)
            return body.program

        return Optimized(with_bodies(program, following), sections)

    def _search(self, starts: list[Optimized], drafts: dict[int, Draft], top: bool) -> list[Draft]:
        own = list(drafts.values())
        if self.settings.effort == "max":  # which leaves no time to search again
            parts = [draft.safe_parts([(0, len(draft.packed.rotations))]) for draft in own]
        else:
            parts = [draft.parts() for draft in own]

        def keep(patches: Sequence[Sequence[Patch]]) -> None:
            share, ledger = (drafts[0], drafts[0].fitting(_placed(parts, patches)[0])[0]), deepcopy(self.ledger)
            (draft,) = self._synthesized([share], USUAL_ALLOWANCE, ledger)
            if self.checkpoint:
                self.checkpoint(self._finished(starts[0], draft), ledger)

        endless = self.settings.effort == "max" and not top  # the program itself must get its turn
        settings = replace(self.settings, effort="high") if endless else self.settings

        def searched(parts: list[list[Part]], heard: bool) -> list[tuple[list[Placed], list[Range]]]:
            rows = [part.stretch.rows for each in parts for part in each]
            listeners = (self.progress, keep if drafts and self.checkpoint else None) if heard else ()
            found = _placed(parts, search(rows, settings, self.stop, self.workers, self.ledger, *listeners))
            return [draft.fitting(patches) for draft, patches in zip(own, found, strict=True)]

        found = searched(parts, top)
        if any(refused for _, refused in found):
            again = searched([draft.safe_parts(refused) for draft, (_, refused) in zip(own, found, strict=True)], False)
            found = [(kept + more, []) for (kept, _), (more, _) in zip(found, again, strict=True)]
        shares = [(draft, kept) for draft, (kept, _) in zip(own, found, strict=True)]
        return self._synthesized(shares, SYNTHESIS_ALLOWANCE.get(self.settings.effort, USUAL_ALLOWANCE), self.ledger)

    def _synthesized(
        self, shares: Sequence[tuple[Draft, Sequence[Placed]]], allowance: int, ledger: Ledger
    ) -> list[Draft]:
        size = sum(len(d.packed.rotations) + two_qubit_count(d.gates) // 4 + d.qubits**2 // 8 for d, _ in shares)
        tries, weight = max(1, min(allowance // (size + 100), MAX_TRIES)), self.settings.rotation_weight
        synthesizer = Synthesizer(self.settings.seed, tries, self.stop, weight if weight > 1 else 0)
        drafts = (self._patched(draft, patches, synthesizer, ledger) for draft, patches in shares)
        if self.settings.minimize == T_DEPTH:
            return [flattened(draft, synthesizer, allowance) for draft in drafts]
        return [cheapened(d, synthesizer, allowance, depth_of(d.given, d.qubits, synthesizer.weight)) for d in drafts]

    def _patched(self, draft: Draft, patches: Sequence[Placed], synthesizer: Synthesizer, ledger: Ledger) -> Draft:
        """Parts are searched apart, so patches that each serve the goal may still harm it together."""
        patched, judged = draft.copy(), self.settings.minimize != T_COUNT and len(patches) > 1
        account = deepcopy(ledger) if judged else ledger
        patched.patch(patches, synthesizer, account)
        if judged and is_worse(patched.packed.rotations, draft.packed.rotations, self.settings):
            return draft
        vars(ledger).update(vars(account))
        return patched

    def _finished(self, start: Optimized, draft: Draft | None) -> Optimized:
        if draft is None:
            return Optimized(start.program, [Section(), *start.sections])
        phase = start.program.phase.plus(draft.phase)
        if self.phases:
            phase = phase.plus(phase_of(draft.section.replacements))
        program = charged(replace(start.program, gates=draft.result(), phase=phase), draft.losses.radians)
        check_endings(start.program, program)
        return Optimized(program, [draft.section, *start.sections])


def _placed(parts: list[list[Part]], patches: Sequence[Sequence[Patch]]) -> list[list[Placed]]:
    """For each draft's parts, their patches."""
    found = iter(patches)
    return [[part.placed(patch) for part in own for patch in next(found)] for own in parts]


def _may_gain(body: Program) -> bool:
    return int(np.count_nonzero(is_rotation(body.gates))) + any(fence.kind == RESET for fence in body.fences) > 1
