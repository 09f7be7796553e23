"""The last steps of a draft, which change no rotation: other gates for the same PBC, cheaper or shallower."""

from fractions import Fraction

import numpy as np

from mcr_egraph._checker.blockers import with_blockers
from mcr_egraph._passes.settings import T_DEPTH, T_LAYERS
from mcr_egraph._passes.shallow.cost import levels
from mcr_egraph._pbc.blockers import is_cell
from mcr_egraph._pbc.convert import to_packed
from mcr_egraph._pbc.gates import BLOCKER, Gates, compact, is_rotation, is_t, relabel, two_qubit_count
from mcr_egraph._pbc.program import Program
from mcr_egraph._pbc.rows import Packed, is_blocker_row
from mcr_egraph._replay.certificate import Replacement
from mcr_egraph._replay.checks import check_synthesis
from mcr_egraph._run.across import check_cells, synthesized
from mcr_egraph._run.chain import linked, unchained
from mcr_egraph._run.draft import Draft
from mcr_egraph._run.endings import in_time
from mcr_egraph._synthesis.cheapest import MOST_SCHEDULES, UNLIMITED, Synthesizer
from mcr_egraph._synthesis.retime import depth_of, retimed
from mcr_egraph._synthesis.stages import stages_of


def cheapened(draft: Draft, synthesizer: Synthesizer, allowance: int, ceiling: int) -> Draft:
    """With few two-qubit gates and little depth; and no deeper than the ceiling, if its rotations allow that."""
    draft = _retimed(_resynthesized(draft, synthesizer, allowance, None), synthesizer)
    if (depth := _depth(draft, synthesizer)) > ceiling:
        draft = _resynthesized(draft, synthesizer, allowance, Fraction(ceiling, depth))
    return flattened(draft, synthesizer, allowance) if _depth(draft, synthesizer) > ceiling else draft


def flattened(draft: Draft, synthesizer: Synthesizer, allowance: int) -> Draft:
    """With the least depth that is found, and then few two-qubit gates."""
    choices = [_retimed(draft, synthesizer), *filter(None, [_regrouped(draft, synthesizer)])]
    found = (_resynthesized(choice, synthesizer, allowance, Fraction(0)) for choice in choices)
    return min(found, key=lambda each: synthesizer.price(each.gates, each.qubits, 0))


def price_of(program: Program, minimize: str) -> tuple[int, int]:
    """The figure that is the goal, and then the T-count, by which two programs in Clifford+T are compared."""
    figure = t_gates = 0
    for part, runs in program.nested():
        t_gates += runs * int(np.count_nonzero(is_t(part.gates)))
        if minimize == T_DEPTH:
            figure += runs * depth_of(part.gates, len(part.qubits))
        elif minimize == T_LAYERS:
            gates, wires = compact(with_blockers(part.gates, part.fences))
            rows = to_packed(gates, len(wires)).rotations
            figure += runs * levels(rows, ~is_blocker_row(rows), T_LAYERS)
    return figure, t_gates


def _depth(draft: Draft, synthesizer: Synthesizer) -> int:
    return depth_of(draft.gates, draft.qubits, synthesizer.weight)


def _with_gates(draft: Draft, gates: Gates, replacements: list[Replacement]) -> Draft:
    result = draft.copy()
    result.gates, result.packed = gates, to_packed(gates, draft.qubits)
    result.section = draft.section._replace(replacements=[*draft.section.replacements, *replacements])
    return result


def _replacement(draft: Draft, old: Gates, new: Gates, wires: Gates) -> Replacement:
    return Replacement(old, new, draft.wires[wires], 0, np.zeros(0, bool), ())


def _retimed(draft: Draft, synthesizer: Synthesizer) -> Draft:
    gates = retimed(draft.gates, draft.qubits, synthesizer.weight)
    if depth_of(gates, draft.qubits, synthesizer.weight) >= _depth(draft, synthesizer):
        return draft
    result = _with_gates(draft, gates, [])
    check_cells(draft.packed, result.packed)
    return result


def _resynthesized(draft: Draft, synthesizer: Synthesizer, allowance: int, share: Fraction | None) -> Draft:
    """Synthesize each short run of gates between fences from nothing, and each that must lose all but a share of
    its depth. The better circuit is kept."""
    blockers, replacements = draft.gates[:, 0] == BLOCKER, []
    pieces = np.split(draft.gates, np.flatnonzero(np.diff(blockers)) + 1)
    for index, piece in enumerate(pieces):
        if two_qubit_count(piece) < (2 if share is None else 1):
            continue
        old, wires = compact(piece)
        qubits, rotations = len(wires), int(np.count_nonzero(is_rotation(old)))
        short = rotations + qubits**2 // 8 <= allowance
        if short or (share is not None and rotations > 1):
            ceiling = UNLIMITED if share is None else int(share * depth_of(old, qubits, synthesizer.weight))
            new = synthesizer.improve(old, qubits, synthesizer.tries * short, ceiling)
            if synthesizer.price(new, qubits, ceiling) < synthesizer.price(old, qubits, ceiling):
                check_synthesis(to_packed(old, qubits), new)
                replacements.append(_replacement(draft, old, new, wires))
                pieces[index] = relabel(new, wires)
    return _with_gates(draft, np.concatenate(pieces), replacements) if replacements else draft


def _regrouped(draft: Draft, synthesizer: Synthesizer) -> Draft | None:
    """Move rotations past the fences that they commute with, so that all those of a stage are between the same two."""
    if not is_blocker_row(draft.packed.rotations).any():
        return None
    sites, done, replacements = np.flatnonzero(is_cell(draft.gates)), 0, []
    pieces: list[Gates] = []
    for part in draft.parts():
        start, stop = int(part.stretch.cells[0]), int(part.stretch.cells[-1]) + 1
        old, wires = compact(draft.gates[sites[start] : sites[stop - 1] + 1])
        if not (old[:, 0] == BLOCKER).any():
            continue
        packed, idle, closing = to_packed(old, len(wires)), part.idle[start:stop], draft.closing[wires]
        rows, frame = linked(packed, idle)
        slots = stages_of(rows, (~is_blocker_row(rows)).astype(np.int64), min(synthesizer.tries, MOST_SCHEDULES))
        ordered = unchained(Packed(rows[np.argsort(slots, kind="stable")], frame), packed.rotations, idle)
        check_cells(packed, ordered)
        if in_time(ordered, old, closing):
            new = synthesized(ordered, old, closing, Synthesizer(0, 1, synthesizer.stopped, synthesizer.weight))
            replacements.append(_replacement(draft, old, new, wires))
            pieces += draft.gates[done : sites[start]], relabel(new, wires)
            done = sites[stop - 1] + 1
    return _with_gates(draft, np.concatenate([*pieces, draft.gates[done:]]), replacements) if replacements else None
