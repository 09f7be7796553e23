"""Empties a stage by chains of exchanges: matroid partitioning, as in Tpar (arXiv:1303.2042), but across T layers."""

import numpy as np

from mcr_egraph._gf2.elimination import Span
from mcr_egraph._gf2.matrices import from_words, set_bits
from mcr_egraph._pbc.gates import Gates
from mcr_egraph._pbc.levels import count_of
from mcr_egraph._pbc.rows import Rows, width


def without_last_stage(rows: Rows, timed: Gates, slots: Gates) -> Gates | None:
    """Slots with one stage fewer, or None. Within one T layer, that means that there are none."""
    w, last = width(rows), 2 * count_of(slots) - 1
    if last < 3:
        return None
    parity = np.zeros((len(rows), len(rows)), np.uint64)
    for k in range(w):
        parity ^= rows[:, k, None] & rows[:, w + k] ^ rows[:, w + k, None] & rows[:, k]
    precedes = np.triu(np.bitwise_count(parity) & 1).astype(bool)
    axes, slots = from_words(rows[:, : 2 * w]), slots.copy()
    firsts, seconds = np.nonzero(precedes)
    for row in np.flatnonzero(slots == last).tolist():
        if not _rehouse(row, axes, precedes, slots, last):
            return None
        if (slots[firsts] + timed[firsts] > slots[seconds]).any():  # two that moved have crossed
            return None
    return np.minimum(slots, last - 1)


def _rehouse(start: int, axes: list[int], precedes: np.ndarray, slots: Gates, last: int) -> bool:
    """Move a row to an earlier stage. By the shortest chain, each takes the place of one that it depends on."""
    stages: dict[int, tuple[list[int], Span]] = {}
    ousted_by, queue = {start: -1}, [start]
    for row in queue:
        earliest, stop = slots[precedes[:, row]].max(initial=0) + 1 | 1, slots[precedes[row]].min(initial=last)
        for slot in range(earliest, min(stop, last), 2):
            if slot not in stages:
                members, span = stages[slot] = np.flatnonzero(slots == slot).tolist(), Span()
                for member in members:
                    span.add(axes[member])
            members, span = stages[slot]
            if (mask := span.add(axes[row])) is None:
                while row >= 0:
                    slots[row], slot, row = slot, int(slots[row]), ousted_by[row]
                return True
            found = [members[k] for k in set_bits(mask) if members[k] not in ousted_by]
            ousted_by |= dict.fromkeys(found, row)
            queue += found
    return False
