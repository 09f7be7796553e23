"""The exact stages after the search. Few runs need one, so each is imported only then."""

from mcr_egraph._approximation.goal import Goal
from mcr_egraph._passes.settings import T_DEPTH
from mcr_egraph._pbc.program import Program
from mcr_egraph._run.pipeline import Optimized, Run


def after_search(
    run: Run, start: Program, found: Optimized, goal: Goal | None, rotation_cost: float | None, spare_qubits: int
) -> Optimized:
    """A user's rules with witnesses, the majority rule, and then less depth by up to so many borrowed qubits."""
    if any(rule.witnesses for rule in run.settings.rules):
        from mcr_egraph._run.witnessed import with_witnesses

        found = with_witnesses(run, found, rotation_cost or (goal.rotation_cost(found.program) if goal else None))
    if rotation_cost and not goal:  # an approximation chooses between that rule and fusion
        from mcr_egraph._run.majority import with_majority

        found = with_majority(run, found, rotation_cost)
    if spare_qubits and run.settings.minimize == T_DEPTH:
        from mcr_egraph._run.lifted import lifted

        found = lifted(run, start, found, spare_qubits)
    return found
