"""A piece of search that any worker can do.

Budgets count work, and each task has its own seed. So a result depends on neither the speed of the machine
nor the number of jobs.
"""

from collections.abc import Callable
from typing import NamedTuple

from mcr_egraph._egraph.rule import Rule
from mcr_egraph._egraph.shapes import Tally
from mcr_egraph._pbc.edits import Edit
from mcr_egraph._pbc.rows import Rows
from mcr_egraph._search.moves import Searcher
from mcr_egraph._search.trail import Trail
from mcr_egraph._workers import Stop

Method = Callable[[Searcher, Trail, int], None]  # searches a trail, with a budget


class Task(NamedTuple):
    method: Method
    rows: Rows
    budget: int
    rules: tuple[Rule, ...]
    passes: frozenset[str]
    seed: str
    stop: Stop


def perform(task: Task) -> tuple[list[Edit], Tally]:
    if task.stop():
        return [], Tally()
    searcher, trail = (Searcher(task.rules, task.passes, task.seed, task.stop), Trail(task.rows, task.stop.report))
    task.method(searcher, trail, task.budget)
    return trail.edits, searcher.tally()
