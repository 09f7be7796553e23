"""A piece of search that any worker can do.

Budgets count work, and each task has its own seed. So a result depends on neither the speed of the machine
nor the number of jobs.
"""

from typing import NamedTuple

from mcr_egraph._passes.interface import Context, Method
from mcr_egraph._passes.ledger import Ledger
from mcr_egraph._passes.settings import Settings
from mcr_egraph._passes.trail import Trail
from mcr_egraph._pbc.edits import Edit
from mcr_egraph._pbc.rows import Rows
from mcr_egraph._workers import Stop


class Task(NamedTuple):
    method: Method
    rows: Rows
    budget: int
    settings: Settings
    seed: str
    stop: Stop


def perform(task: Task) -> tuple[list[Edit], Ledger]:
    if task.stop():
        return [], Ledger()
    context, trail = Context(task.settings, task.seed, task.stop), Trail(task.rows, task.stop.report)
    task.method(context, trail, task.budget)
    return trail.edits, context.ledger
