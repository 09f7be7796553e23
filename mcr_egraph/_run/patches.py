"""Between a circuit's cells and the search: the parts that it gets, and where its patches belong."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from mcr_egraph._checker.algebra import is_true_identity
from mcr_egraph._errors import CheckError
from mcr_egraph._passes.ledger import Ledger
from mcr_egraph._pbc.arrays import distinct
from mcr_egraph._pbc.edits import Edit, Patch
from mcr_egraph._pbc.rows import Packed, Rows
from mcr_egraph._replay.rounding import Losses
from mcr_egraph._replay.steps import apply_edit
from mcr_egraph._run.chain import Mask, Stretch, linked, stretches_of, unchained

Range = tuple[int, int]


class Placed(NamedTuple):
    """Edits of the cells start:stop, which were made without those that are `idle`."""

    start: int
    stop: int
    idle: Mask
    edits: Sequence[Edit]


class Part(NamedTuple):
    """A stretch of the cells from `start` on, and which of those are idle."""

    stretch: Stretch
    start: int
    idle: Mask

    def placed(self, patch: Patch) -> Placed:
        first, stop = int(self.stretch.cells[patch.start]), int(self.stretch.cells[patch.stop - 1]) + 1
        return Placed(self.start + first, self.start + stop, self.idle[first:stop], patch.edits)


def parts_of(rows: Rows, qubits: int, ranges: Iterable[Range]) -> Iterator[Part]:
    for start, stop in ranges:
        stretches, idle = stretches_of(rows[start:stop], qubits)
        yield from (Part(stretch, start, idle) for stretch in stretches)


def replayed(original: Packed, patch: Placed, ledger: Ledger, losses: Losses) -> Packed:
    """What a patch makes of its PBC, with each lemma proved and each step entered in the accounts."""
    packed = linked(original, patch.idle)
    for edit in patch.edits:
        packed, _, _, used = apply_edit(packed, edit, losses)
        for index in distinct(used[:, 0]).tolist():
            if not is_true_identity(edit.lemmas[index]):
                raise CheckError(f"a rewrite by {' and '.join(edit.lemmas[index].rules)} is wrong")
        ledger.enter(edit, used.tolist())
    return unchained(packed, original.rotations, patch.idle)


def foreseen(original: Packed, patch: Placed) -> Packed:
    """The same, with no proof and no account."""
    packed = linked(original, patch.idle)
    for edit in patch.edits:
        packed = apply_edit(packed, edit).packed
    return unchained(packed, original.rotations, patch.idle)
