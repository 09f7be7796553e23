"""Turns what a run found into its result: approximated if that was asked for, written, and with its messages."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mcr_egraph._api.circuits import in_form_of
from mcr_egraph._api.figures import counts
from mcr_egraph._api.result import Result
from mcr_egraph._api.spare import settled
from mcr_egraph._approximation.goal import Goal, inexact_in
from mcr_egraph._checker.blockers import starting_in
from mcr_egraph._checker.certificate import APPROXIMATED, NO_BARRIERS
from mcr_egraph._checker.sums import MAX_ERROR
from mcr_egraph._passes.ledger import Ledger
from mcr_egraph._passes.nullity import nullity
from mcr_egraph._passes.settings import T_DEPTH, T_LAYERS
from mcr_egraph._pbc.account import error_bound, total_slack
from mcr_egraph._pbc.convert import to_packed
from mcr_egraph._pbc.gates import FENCE, compact, is_rotation
from mcr_egraph._pbc.program import BARRIER, MEASURE, OPAQUE, Program, is_unitary, without_barriers, without_fences
from mcr_egraph._run.pipeline import Optimized, Run, rotations_in
from mcr_egraph._run.statistics import summarize
from mcr_egraph._workers import Stop, interrupted


@dataclass
class Request:
    """What the user gave and asked for, besides the options of the search."""

    circuit: Any
    program: Program
    start: dict[int, int]
    drop_barriers: bool
    goal: Goal | None
    lenient: bool
    spare_qubits: int
    end: Stop  # of the whole run, where the search has less time

    @property
    def prepared(self) -> Program:
        """What the stages start from."""
        return starting_in(without_barriers(self.program) if self.drop_barriers else self.program, self.start)


def result_of(request: Request, run: Run, found: Optimized, ledger: Ledger) -> Result:
    before, start = request.program, request.start
    after, left = found.program, rotations_in(found.program)
    messages, preamble = _messages(after, request.lenient), [NO_BARRIERS] * request.drop_barriers
    notes = [_start_note(before, start)] if start else []
    if request.goal and inexact_in(after):
        from mcr_egraph._run.approximated import approximated

        found, remarks = approximated(
            replace(run, ledger=ledger, stop=request.end), request.goal, request.prepared, found
        )
        after = found.program
        messages += remarks
        preamble.append(APPROXIMATED)
        notes.append(f"approximates its input within {error_bound(after):.3g} in operator norm")
    elif request.goal:
        request.goal.budget(after)  # which the rounding of angles alone may pass
    stopped = (
        None if run.settings.strategy == "merge" else "interrupt" if interrupted() else run.stop() and "time limit"
    )
    unpaid = [] if run.phases else [item for stage in found.stages for item in stage.sections[0].replacements]
    after = without_fences(after, [bool(start) and not index for index in range(len(after.fences))])
    after, remarks = settled(replace(after, notes=[*after.notes, *notes]), request.spare_qubits)
    figures: dict[str, Any] = counts(before, "_before") | counts(after)
    if figures["t_depth"] > figures["t_depth_before"] and not figures["rotation_count_before"]:
        remarks.append(_deeper(run.settings.minimize))
    if (run.settings.strategy, run.settings.minimize) == ("merge", T_LAYERS):
        remarks.append("the merge strategy has no choice to make, so minimizing t-layers has no effect on it")
    optimized = in_form_of(request.circuit, after)
    bound = None if start or APPROXIMATED in preamble else _lower_bound(after)
    ledger.mark(left)
    statistics = summarize(ledger, run.settings.rules, stopped or None)
    return Result(
        optimized,
        **figures,
        lower_bound=bound,
        statistics=replace(statistics, messages=(*messages, *remarks, *statistics.messages)),
        _before=before,
        _after=after,
        _stages=found.stages,
        _preamble=[*preamble, *(f"# {note}" for note in notes)],
        _unpaid=unpaid,
        error_bound=error_bound(after),
        zero=tuple(before.qubits[qubit] for qubit in start),
        spare_qubits=after.spare,
    )


def _deeper(minimize: str) -> str:
    advice = "" if minimize == T_DEPTH else "; --minimize t-depth (minimize= in Python) puts the depth first"
    return f"the result has a greater T-depth than the input{advice}"


def _start_note(program: Program, start: dict[int, int]) -> str:
    def names(bit: int) -> str:
        chosen = [program.qubits[qubit] for qubit, own in start.items() if own == bit]
        return "all qubits" if len(chosen) == len(program.qubits) > 1 else ", ".join(chosen)

    states = " and ".join(f"{names(bit)} in |{bit}>" for bit in sorted(set(start.values())))
    return f"optimized with the option zero: it equals its input only from {states}"


def _messages(program: Program, lenient: bool) -> list[str]:
    messages = list(dict.fromkeys(remark for part, _ in program.nested() for remark in part.remarks))
    opaque = Counter(f.name for part, _ in program.nested() for f in part.fences if f.kind == OPAQUE and f.qubits)
    if opaque:
        kinds = ", ".join(f"{name} ({count})" for name, count in opaque.items())
        messages.append(f"{program.source}: left opaque, so nothing on their qubits passes them: {kinds}")
    if (slack := total_slack(program)) > MAX_ERROR and not lenient:
        messages.append(f"{program.source}: angles were rounded to exact ones, by {slack:.1e} radians in all")
    return messages


def _lower_bound(program: Program) -> int | None:
    """Only of a unitary of which all is known. A measurement, even a final one, can make a rotation useless."""
    if not is_unitary(program) or any(fence.kind not in (MEASURE, BARRIER) for fence in program.fences):
        return None
    gates = program.gates[program.gates[:, 0] != FENCE]
    sites = np.flatnonzero(is_rotation(gates))
    if not len(sites):
        return 0
    if program.record.outputs or any(fence.kind == MEASURE for fence in program.fences):
        return None
    core, wires = compact(gates[sites[0] : sites[-1] + 1])
    return nullity(to_packed(core, len(wires)).rotations)
