"""Pieces of search that any worker can do.

Budgets count work, and each task has its own seed. So a result depends on neither the speed of the machine
nor the number of jobs.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from mcr_egraph._passes.interface import Context, Method
from mcr_egraph._passes.ledger import Ledger
from mcr_egraph._passes.settings import Settings
from mcr_egraph._passes.trail import Trail
from mcr_egraph._pbc.edits import Edit
from mcr_egraph._pbc.program import symbolic_rests
from mcr_egraph._pbc.rows import Rows
from mcr_egraph._pbc.symbols import Symbols, keeping
from mcr_egraph._workers import Stop

TINY = 32  # rows; shorter pieces share a task, and so the cost of starting one
BATCH = 1024  # rows of such a task


class Piece(NamedTuple):
    method: Method
    rows: Rows
    budget: int


class Task(NamedTuple):
    pieces: Sequence[Piece]
    settings: Settings
    seed: str
    stop: Stop
    symbols: Symbols


def tasks_for(pieces: Sequence[Piece], settings: Settings, name: object, stop: Stop) -> list[Task]:
    """Tasks whose pieces, one after another, are those given."""
    return [
        Task(batch, settings, f"{settings.seed}/{name}/{index}", stop, _symbols(batch))
        for index, batch in enumerate(_batches(pieces))
    ]


def _batches(pieces: Sequence[Piece]) -> Iterator[list[Piece]]:
    batch: list[Piece] = []
    rows = 0
    for piece in pieces:
        size = len(piece.rows) if len(piece.rows) < TINY else BATCH
        if batch and rows + size > BATCH:
            yield batch
            batch, rows = [], 0
        batch.append(piece)
        rows += size
    if batch:
        yield batch


def _symbols(pieces: Sequence[Piece]) -> Symbols:
    return Symbols(symbolic_rests(np.concatenate([piece.rows[:, -1:] for piece in pieces])))


@keeping()
def perform(task: Task) -> tuple[list[list[Edit]], Ledger]:
    """The edits of each piece, and the account of what was tried."""
    context = Context(task.settings, task.seed, task.stop)
    trails = [Trail(piece.rows, task.stop.report) for piece in task.pieces]
    for piece, trail in zip(task.pieces, trails, strict=True):
        if not task.stop():
            piece.method(context, trail, piece.budget)
    return [trail.edits for trail in trails], context.ledger
