"""A sequence of rotations, with the edits that led to it."""

import time
from collections.abc import Callable, Iterable

from mcr_egraph._pbc.edits import Edit
from mcr_egraph._pbc.rows import Packed, Rows
from mcr_egraph._replay.steps import apply_edit


class Trail:
    """Every change goes through the replay, so a search can only ever hold what the checker accepts."""

    def __init__(self, rows: Rows, report: Callable[[int], None] = lambda gain: None) -> None:
        self.rows = rows
        self.report = report
        self.edits: list[Edit] = []

    def __len__(self) -> int:
        return len(self.rows)

    def apply(self, edit: Edit) -> int:
        """Returns how many rotations went."""
        before = len(self.rows)
        if len(edit.steps):
            self.rows = apply_edit(Packed(self.rows, self.rows[:0]), edit).packed.rotations
            self.edits.append(edit._replace(found_at=time.time()) if not edit.found_at else edit)
            self.report(before - len(self.rows))
        return before - len(self.rows)

    def extend(self, edits: Iterable[Edit], offset: int = 0) -> None:
        """Apply edits that were made on the rotations from `offset` on."""
        for edit in edits:
            self.apply(edit.shifted(offset))
