"""The numerical stages before the search: two-qubit blocks, and then equal angles."""

import math
from collections.abc import Iterator
from dataclasses import replace

from mcr_egraph._checker.numerical import Block
from mcr_egraph._checker.stages import MAX_NOISE, free_rounding
from mcr_egraph._checker.sums import MAX_ERROR
from mcr_egraph._passes.ledger import Ledger
from mcr_egraph._passes.settings import BLOCKS, EQUAL_ANGLES
from mcr_egraph._pbc.account import total_slack
from mcr_egraph._pbc.gates import is_other, two_qubit_count
from mcr_egraph._pbc.parts import other_rotations
from mcr_egraph._pbc.program import Program
from mcr_egraph._run.pipeline import Optimized, Run, rotations_in
from mcr_egraph._run.stages import exactly, numerically

MAX_ROUNDS = 4  # of blocks: where one is no more, its neighbours join
SHARE = 0.5  # of what a verdict allows; the rest is for the sums of floats, and for what an estimate missed


def before_search(run: Run, program: Program, tolerance: float | None, limit: float = math.inf) -> Optimized:
    """What the search starts from. The stages round by no more than `verify` allows, nor than `limit` radians."""
    settings, start = run.settings, Optimized(program, [])
    blocks = BLOCKS in settings.passes and settings.strategy == "egraph" and settings.effort != "low"
    equal = EQUAL_ANGLES in settings.passes and settings.strategy in ("egraph", "saturate")
    if not (blocks or equal) or other_rotations(program) < 2 or run.stop():
        return start
    stages = _Stages(run, program, tolerance, limit)
    found = merged = stages.merged(start, stages.ledger)
    for _ in range(MAX_ROUNDS if blocks else 0):
        last, found = found, stages.with_blocks(found)
        if _two_qubit_gates(found.program) == _two_qubit_gates(last.program):
            break
    found = stages.with_equal_angles(found) if equal else found
    if found is merged:
        found = start
    else:
        run.ledger.uses += stages.ledger.uses
        run.ledger.saved.update(stages.ledger.saved)
    return found._replace(program=replace(found.program, remarks=[*program.remarks, *stages.remarks]))


class _Stages:
    def __init__(self, run: Run, program: Program, tolerance: float | None, limit: float) -> None:
        self.run, self.ledger, self.remarks = run, Ledger(), list[str]()
        self.noise = min(tolerance or 0.0, MAX_NOISE)
        free = MAX_ERROR - total_slack(program) if tolerance is None else MAX_ERROR + free_rounding(program, tolerance)
        self.most = total_slack(program) + min(SHARE * max(free, 0), limit)

    def merged(self, found: Optimized, ledger: Ledger) -> Optimized:
        settings = replace(self.run.settings, strategy="merge")
        return exactly(replace(self.run, settings=settings, ledger=ledger, merged=lambda _: None), found)

    def with_blocks(self, found: Optimized) -> Optimized:
        from mcr_egraph._numerical.blocks import Found, two_qubit_blocks

        left, own = self.most - total_slack(found.program), []
        for part, runs in _parts(found.program):
            idle = not runs or is_other(part.gates).sum() < 2 or self.run.stop()
            weight = self.run.settings.rotation_weight
            own.append(Found([], [], 0.0, 0) if idle else two_qubit_blocks(part, self.noise, left / runs, weight))
            left -= runs * own[-1].error
        if (forgone := sum(each.forgone for each in own)) and not self.remarks:
            self.remarks.append(
                f"{found.program.source}: {BLOCKS} would remove {forgone:,} more rotations, but round too much; if "
                "the angles have few digits, give --angle-tolerance 1e-9 or more (angle_tolerance= in Python)"
            )
        if not any(each.legs for each in own):
            return found
        pairs, legs = (each.pairs for each in own), (each.legs for each in own)
        better = self.merged(numerically(numerically(found, lambda _: next(pairs)), lambda _: next(legs)), Ledger())
        gain = other_rotations(found.program) - other_rotations(better.program)
        if gain <= 0 or total_slack(better.program) > self.most:
            return found
        self.ledger.uses[BLOCKS] += sum(len(each.pairs) or len(each.legs) for each in own)
        self.ledger.saved[BLOCKS] += rotations_in(found.program) - rotations_in(better.program)
        return better

    def with_equal_angles(self, found: Optimized) -> Optimized:
        from mcr_egraph._numerical.equal import equal_angles

        left, counts = self.most - total_slack(found.program), (runs for _, runs in _parts(found.program))

        def blocks_of(part: Program) -> list[Block]:
            nonlocal left
            runs = next(counts)
            blocks, error = (
                equal_angles(part, self.noise, left / runs, BLOCKS in self.ledger.uses) if runs else ([], 0.0)
            )
            left -= runs * error
            self.ledger.uses[EQUAL_ANGLES] += len(blocks)
            return blocks

        equal = numerically(found, blocks_of)
        self.ledger.saved[EQUAL_ANGLES] += rotations_in(found.program) - rotations_in(equal.program)
        return equal


def _parts(program: Program, runs: int = 1) -> Iterator[tuple[Program, int]]:
    """As :meth:`Program.nested`, but with no runs in a loop whose rounds are not known: no error there has a bound."""
    yield program, runs
    for fence in program.fences:
        for body in fence.bodies:
            yield from _parts(body, 0 if fence.unbounded else runs * fence.runs)


def _two_qubit_gates(program: Program) -> int:
    return sum(two_qubit_count(part.gates) for part, _ in program.nested())
