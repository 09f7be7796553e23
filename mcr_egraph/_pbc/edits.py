"""The record of a search: steps that apply lemmas, grouped by the part of the sequence that they touch."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcr_egraph._pbc.lemma import Lemma


class Edit(NamedTuple):
    """A run of steps. Each is the index of a lemma, then the position of each of its rotations, less `offset`."""

    lemmas: Sequence[Lemma]
    steps: NDArray[np.int64]
    offset: int = 0
    found_at: float = 0.0  # time.time()

    @classmethod
    def single(cls, lemma: Lemma, positions: Sequence[int]) -> "Edit":
        return cls([lemma], np.array([0, *positions], np.int64))

    def shifted(self, distance: int) -> "Edit":
        return self._replace(offset=self.offset + distance)

    def each_step(self) -> Iterator[tuple[Lemma, list[int]]]:
        words, at = self.steps.tolist(), 0
        while at < len(words):
            lemma = self.lemmas[words[at]]
            end = at + 1 + len(lemma.before)
            yield lemma, [position + self.offset for position in words[at + 1 : end]]
            at = end


@dataclass
class Patch:
    """Edits that turn the original rotations start:stop, and no others, into `length` rotations."""

    start: int
    stop: int
    length: int
    edits: list[Edit] = field(default_factory=list)  # positions count from `start`

    @property
    def change(self) -> int:
        return self.length - (self.stop - self.start)


def record(patches: list[Patch], edit: Edit, first: int, stop: int, change: int) -> None:
    """Add an edit of the current rotations first:stop to sorted patches, joining those that it overlaps."""
    shifts = [0, *accumulate(patch.change for patch in patches)]
    starts = [patch.start + shift for patch, shift in zip(patches, shifts, strict=False)]
    low = high = bisect_right([start + patch.length for start, patch in zip(starts, patches, strict=True)], first)
    while high < len(patches) and starts[high] < stop:
        first, stop = min(first, starts[high]), max(stop, starts[high] + patches[high].length)
        high += 1
    kept = low < high and starts[low] == first  # copying its edits each time would be quadratic in their number
    edits = patches[low].edits if kept else []
    edits += [old.shifted(starts[i] - first) for i in range(low + kept, high) for old in patches[i].edits]
    edits.append(edit.shifted(-first))
    patches[low:high] = [Patch(first - shifts[low], stop - shifts[high], stop - first + change, edits)]
