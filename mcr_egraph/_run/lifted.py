"""One more stage for each spare qubit that lowers the T-depth."""

import random
from dataclasses import replace

import numpy as np

from mcr_egraph._checker.blockers import with_blockers
from mcr_egraph._formats.spare import with_spare
from mcr_egraph._passes.ledger import Ledger
from mcr_egraph._passes.settings import T_DEPTH
from mcr_egraph._passes.shallow.lifts import lifts
from mcr_egraph._pbc.angles import T_TURNS
from mcr_egraph._pbc.blockers import is_cell
from mcr_egraph._pbc.convert import to_packed
from mcr_egraph._pbc.endings import closing_fences
from mcr_egraph._pbc.gates import BLOCKER, FENCE, PHASE, compact, gate_array, is_rotation, stretches, with_stretches
from mcr_egraph._pbc.program import Program
from mcr_egraph._replay.certificate import Section
from mcr_egraph._run.depth import price_of
from mcr_egraph._run.draft import WIDE, Draft
from mcr_egraph._run.patches import Placed
from mcr_egraph._run.pipeline import Optimized, Run
from mcr_egraph._run.stages import then


def lifted(run: Run, start: Program, found: Optimized, allowed: int) -> Optimized:
    """From what the run found for its input `start`, with up to so many spare qubits in all. No body changes."""
    settings = run.settings
    wanted = settings.strategy == "egraph" and settings.effort != "low" and "todd" in settings.passes
    wanted = wanted and _has_room(start)
    while wanted and found.program.spare < allowed and len(found.program.qubits) < WIDE:
        ledger = Ledger()
        better = _with_one_more(replace(run, ledger=ledger), found)
        if not better or price_of(better.program, T_DEPTH)[0] >= price_of(found.program, T_DEPTH)[0]:
            break
        found = better
        run.ledger.uses.update(ledger.uses)
    return found


def _has_room(program: Program) -> bool:
    """A fence on all qubits takes in a new one. Before a rotation, that would shift what the certificate counts."""
    last = np.flatnonzero(is_rotation(program.gates)).max(initial=0)
    before = int(np.count_nonzero(program.gates[:last, 0] == FENCE))
    old, new = (
        [fence.qubits for part, _ in each.nested() for fence in part.fences[: before if part is each else None]]
        for each in (program, with_spare(program, program.spare + 1))
    )
    return old == new and not any(name.startswith("$") for name in program.qubits)


def _with_one_more(run: Run, found: Optimized) -> Optimized | None:
    """The stage before ends with a T gate and its inverse on the new qubit, wherever a lemma needs that axis."""
    wider, chance = with_spare(found.program, found.program.spare + 1), random.Random(run.settings.seed)
    pair = gate_array((PHASE, len(wider.qubits) - 1, turns, 0) for turns in (T_TURNS, -T_TURNS))
    parts, plans = stretches(wider.gates), {}
    for index, part in enumerate(parts):
        gates, wires = compact(padded := np.concatenate([part, pair]))
        if edits := lifts(to_packed(gates, len(wires)).rotations, chance, run.stop):
            parts[index], plans[index] = padded, edits
    if not plans:
        return None
    wider = replace(wider, gates=with_stretches(wider.gates, parts))
    draft = Draft(with_blockers(wider.gates, wider.fences), closing_fences(wider), True, run.strict)
    cells = np.flatnonzero(draft.gates[is_cell(draft.gates), 0] != BLOCKER)
    before = np.cumsum([0, *(np.count_nonzero(is_rotation(part)) for part in parts)])
    ranges = {index: (int(cells[before[index]]), int(cells[before[index + 1] - 1]) + 1) for index in plans}
    patches = [Placed(start, stop, np.zeros(stop - start, bool), plans[at]) for at, (start, stop) in ranges.items()]
    bodies = [Section() for _ in wider.nested()]
    result = run.with_patches(Optimized(wider, bodies[1:]), draft, patches)
    return then(Optimized(wider, found.sections or bodies, found.earlier), result.program, result.sections)
