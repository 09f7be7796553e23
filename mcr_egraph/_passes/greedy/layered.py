"""Rotations in T layers, as the greedy compiler sees them, with a record of each change."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import compress

import numpy as np

from mcr_egraph._pbc.angles import T_ANGLE
from mcr_egraph._pbc.convert import t_layers
from mcr_egraph._pbc.edits import Edit
from mcr_egraph._pbc.gathering import gathered
from mcr_egraph._pbc.lemma import Coordinates, Lemma, Rotor
from mcr_egraph._pbc.pauli import Pauli
from mcr_egraph._pbc.rows import Rotation, Rows, is_blocker_row, unpack, width


@dataclass(eq=False)
class Item:
    """A rotation, which keeps its identity while steps move it and Cliffords turn it."""

    axis: Pauli
    is_t: bool = True


class Stopped(Exception):
    """The time is up in the middle of a pass."""


class Layered:
    """`order` follows the replay of the steps. `layers` starts as the T layers, and is the caller's to update.

    Blockers are in the order, where they keep windows apart, but in no layer.
    """

    def __init__(self, rows: Rows, stopped: Callable[[], bool]) -> None:
        self._stopped = stopped
        self.order = [Item(axis, angle == T_ANGLE) for axis, angle in unpack(rows)]
        free = ~is_blocker_row(rows)
        depths = t_layers(rows[free]).tolist()
        self.layers: list[list[Item]] = [[] for _ in range(max(depths, default=-1) + 1)]
        for item, depth in zip(compress(self.order, free), depths, strict=True):
            self.layers[depth].append(item)
        self._qubits = 64 * width(rows)
        self._lemmas: dict[Lemma, int] = {}
        self._steps: list[int] = []

    def check_time(self) -> None:
        if self._stopped():
            raise Stopped

    def _axes(self, low: int, high: int) -> Iterator[Pauli]:
        for item in self.order[low:high]:
            self.check_time()
            yield item.axis

    def edit(self) -> Edit:
        return Edit(list(self._lemmas), np.array(self._steps, np.int64))

    def rewrite(self, name: str, window: list[Item], result: list[Item], split: Item | None = None) -> bool:
        """Put `result` in place of `window`, unless other rotations keep the window apart.

        If `split` is given, a rotation by π/2 about it comes first, and it changes sign.
        """
        positions = [self.order.index(item) for item in window]
        low, high = min(positions), max(positions) + 1
        sides = gathered(self._axes(low, high), positions)
        if not sides:
            return False
        ahead, behind = ([self.order[at] for at in side] for side in sides)
        coordinates = Coordinates(self._qubits)
        before = tuple(coordinates.rotor(Rotation(item.axis, T_ANGLE)) for item in window)
        after = [Rotor(coordinates.local(-item.axis if item is split else item.axis)) for item in result]
        if split:
            after.insert(0, Rotor(coordinates.local(split.axis), 2))
        self._steps += (self._lemmas.setdefault(Lemma(before, tuple(after), (name,)), len(self._lemmas)), *positions)
        self.order[low:high] = ahead + result + behind
        if split:
            axis, split.axis = split.axis, -split.axis
            for item in self.order[low + len(ahead) :]:
                item.axis = item.axis.after_push(axis, 1)
        return True
