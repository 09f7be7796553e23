"""Applies a user's rules with witnesses, after the search."""

from functools import partial

import numpy as np

from mcr_egraph._checker.moves import Move
from mcr_egraph._passes.majority.lemmas import as_majority, lemmas_of
from mcr_egraph._passes.witnessed import Planner
from mcr_egraph._pbc.gates import Gates, is_rotation
from mcr_egraph._pbc.rows import Rows
from mcr_egraph._run.moved import Method, moved
from mcr_egraph._run.pipeline import Optimized, Run, rotations_in

ROUNDS = 4  # as one rule, or the search after it, may make way for another


def with_witnesses(run: Run, found: Optimized, cost: float | None) -> Optimized:
    """If an other rotation is worth `cost` T gates. A rule of the majority rule's form is left to that planner."""
    rules = [rule for rule in run.settings.rules if rule.witnesses]
    if lemmas_of(run.settings.rules):
        rules = [rule for rule in rules if not as_majority(rule)]
    names = {rule.name for rule in run.settings.rules}
    hops, merges = "commute" in names, {"commute", "merge", "cancel"} <= names
    for _ in range(ROUNDS if run.settings.strategy in ("egraph", "saturate") else 0):
        before = found
        for rule in rules:
            planner = Planner(rule, cost, hops, merges, rotations_in(found.program), run.stop)
            method = Method(rule.name, rule.size, is_rotation, _rotations, partial(_unplaced, planner), False)
            found = moved(run, found, method, cost or 1)
        if found is before:
            break
    return found


def _unplaced(planner: Planner, _: Gates, rows: Rows) -> tuple[list[Move], None]:
    return planner.moves(rows), None


def _rotations(cells: Gates) -> Gates:
    return np.flatnonzero(is_rotation(cells))
