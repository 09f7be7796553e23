"""A sequence of rotations, with the edits that led to it."""

import time
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from mcr_egraph._pbc.edits import Edit
from mcr_egraph._pbc.rows import Packed, Rows, is_blocker_row, is_t_row
from mcr_egraph._replay.steps import apply_edit


class Reach(NamedTuple):
    """An edit touched only the rows first:stop, by their positions before it, and changed their number so much."""

    first: int
    stop: int
    change: int


class Trail:
    """Every change goes through the replay, so a search can only ever hold what the checker accepts."""

    def __init__(self, rows: Rows, report: Callable[[int], None] = lambda gain: None) -> None:
        self.rows = rows
        self.report = report
        self.edits: list[Edit] = []
        self.reaches: list[Reach] = []

    def __len__(self) -> int:
        return len(self.rows)

    def cost(self, weight: int) -> int:
        """One for each T rotation, and `weight` for each other row. No edit changes the blockers' part of it."""
        return len(self) + (int(np.count_nonzero(~is_t_row(self.rows))) * (weight - 1) if weight > 1 else 0)

    def copy(self) -> "Trail":
        twin = Trail(self.rows)
        twin.edits, twin.reaches = list(self.edits), list(self.reaches)
        return twin

    def apply(self, edit: Edit) -> int:
        """Returns how many rotations went."""
        before = len(self.rows)
        if len(edit.steps):
            replayed = apply_edit(Packed(self.rows, self.rows[:0]), edit)
            self.rows = replayed.packed.rotations
            self.edits.append(edit._replace(found_at=time.time()) if not edit.found_at else edit)
            self.reaches.append(Reach(replayed.first, replayed.stop, len(self.rows) - before))
            self.report(before - len(self.rows))
        return before - len(self.rows)

    def extend(self, edits: Iterable[Edit], offset: int = 0) -> None:
        """Apply edits that were made on the rotations from `offset` on."""
        for edit in edits:
            self.apply(edit.shifted(offset))


def rotation_count(rows: Rows) -> int:
    return len(rows) - int(np.count_nonzero(is_blocker_row(rows)))
