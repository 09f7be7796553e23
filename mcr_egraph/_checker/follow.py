"""Follows a certificate from a circuit to the PBC that it claims, and trusts none of its lines."""

from collections import defaultdict
from itertools import groupby

from mcr_egraph._checker.certificate import ClaimedPatch, Claims, Round
from mcr_egraph._checker.collector import uncollected
from mcr_egraph._checker.merges import merge_round
from mcr_egraph._checker.moves import follow_runs
from mcr_egraph._checker.plans import Planner
from mcr_egraph._checker.runs import Runs
from mcr_egraph._checker.step import Rejected, basis
from mcr_egraph._checker.sums import Sums
from mcr_egraph._checker.sweep import Frame, Sweep, fence_of, is_blocker
from mcr_egraph._pbc.blockers import FENCE_UNIT
from mcr_egraph._pbc.gates import Gates
from mcr_egraph._pbc.pauli import Pauli
from mcr_egraph._pbc.rows import Rotation


@uncollected()
def follow(gates: Gates, qubits: int, claims: Claims, sums: Sums) -> tuple[list[Rotation], Frame]:
    """The PBC that the claims make of a circuit, whose last qubit is unused. It equals the circuit, or this raises."""
    if claims.runs and (claims.rounds or claims.patches):
        raise Rejected(claims.runs[0].line, "a circuit has runs, or rounds and patches, but not both")
    if claims.runs:
        return follow_runs(gates, qubits, claims.runs, sums)
    rounds = claims.rounds or [Round(False, {})]
    sweep = Sweep(qubits, sums)
    merge_round(sweep, sweep.frame.cells(gates), rounds[0])
    for claimed in rounds[1:]:
        last, sweep = sweep, Sweep(qubits, sums)
        merge_round(sweep, sweep.through_frame(last.live()), claimed)
        sweep.frame.follow(last.frame)
    merged, frame, done, planner = sweep.live(), Frame(qubits), 0, Planner(sums.add)
    if not claims.patches:
        return merged, sweep.frame
    result: list[Rotation] = []
    for patch in [*claims.patches, ClaimedPatch(0, len(merged), len(merged), set(), [])]:
        if not done <= patch.start <= patch.stop <= len(merged) or any(
            fence_of(merged[at - 1]) == fence_of(merged[at]) >= 0
            for at in (patch.start, patch.stop)
            if 0 < at < len(merged)
        ):
            raise Rejected(patch.line, "the patch overlaps another, cuts a fence, or lies outside the circuit")
        cells, left = _patched(merged[patch.start : patch.stop], patch, qubits, planner)
        result += frame.pass_over(merged[done : patch.start] + cells, left)
        done = patch.stop
    frame.follow(sweep.frame)
    return result, frame


def _patched(cells: list[Rotation], patch: ClaimedPatch, qubits: int, planner: Planner) -> tuple[list[Rotation], Frame]:
    """Make the steps, with each fence as its blockers times Z, then X, then those again, on the unused qubit."""
    link = 1 << qubits - 1
    _check_idle(cells, patch)
    chain: list[Rotation] = []
    for fence, group in groupby((cell for at, cell in enumerate(cells) if at not in patch.idle), fence_of):
        run = list(group)
        copy = [Rotation(axis.times(Pauli(0, link)), angle) for axis, angle in run] if fence >= 0 else []
        chain += [*copy, Rotation(Pauli(link), run[0].angle), *copy] if copy else run
    runs = Runs(chain, qubits)
    for line, lemma, positions in patch.steps:
        within = runs.open(positions)
        planner.apply(runs.cells, runs.frame, line, lemma, within)
    chain, frame = runs.closed()
    moved = {angle: axis.times(Pauli(0, link)) for axis, angle in chain if axis.z & link}
    fences = defaultdict(list)
    for axis, angle in filter(is_blocker, cells):
        fences[angle.turns // FENCE_UNIT].append(Rotation(moved.get(angle, axis), angle))
    waiting, result = sorted(fences, reverse=True), []
    for cell in chain:
        while cell.axis.x & link and waiting and waiting[-1] <= fence_of(cell):
            result += fences[waiting.pop()]
        if not is_blocker(cell):
            result.append(cell)
    return result + [blocker for fence in reversed(waiting) for blocker in fences[fence]], frame


def _check_idle(cells: list[Rotation], patch: ClaimedPatch) -> None:
    axes = basis([cell.axis for cell in cells if not is_blocker(cell)]) if patch.idle else []
    for at in patch.idle:
        if at >= len(cells) or not is_blocker(cells[at]) or any(map(cells[at].axis.anticommutes, axes)):
            raise Rejected(patch.line, f"cell {at} of the patch is no blocker that commutes with all its rotations")
