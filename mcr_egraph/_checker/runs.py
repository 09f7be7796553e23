"""The cells of a patch as short runs, each followed by a Clifford.

A Clifford that a step leaves then moves only to the end of its run. It moves on when a step reaches into the next.
"""

from mcr_egraph._checker.sweep import Frame
from mcr_egraph._pbc.rows import Rotation

SHORTEST = 24  # cells in a run as it is cut; with many qubits it has more, as a frame is then dearer


class Runs:
    """One run is open, with its `cells` and the `frame` after them."""

    def __init__(self, cells: list[Rotation], qubits: int) -> None:
        self._identity = Frame(qubits)
        self.cells, self.frame = cells, self._identity.copy()
        self._size = SHORTEST + qubits
        self._start = 0
        self._earlier: list[tuple[list[Rotation], Frame]] = []
        self._later: list[tuple[list[Rotation], Frame]] = []  # the nearest last

    def open(self, positions: list[int]) -> list[int]:
        """Make one run of all that lies between these positions, and return where they are in it."""
        rising = sorted(positions)
        low, high, start = rising[0], rising[-1] + 1, self._start
        if low < start or not high - start <= len(self.cells) <= 3 * self._size:
            self._move(low, high)
            start = self._start
        return [position - start for position in positions]

    def _move(self, low: int, high: int) -> None:
        while low < self._start:
            self._later.append((self.cells, self.frame))
            self.cells, self.frame = self._earlier.pop()
            self._start -= len(self.cells)
        while high > self._start + len(self.cells) and self._later:
            if low < self._start + len(self.cells):
                self._join()
            else:
                self._earlier.append((self.cells, self.frame))
                self._start += len(self.cells)
                self.cells, self.frame = self._later.pop()
        if len(self.cells) > 3 * self._size + 2 * (high - low):
            self._cut(low - self._start, high - self._start)

    def closed(self) -> tuple[list[Rotation], Frame]:
        """All cells, with every Clifford moved to the end."""
        self._later += [(self.cells, self.frame), *reversed(self._earlier)]
        self.cells, self.frame = self._later.pop()
        self._earlier, self._start = [], 0
        while self._later:
            self._join()
        return self.cells, self.frame

    def _join(self) -> None:
        self.cells += self.frame.pass_over(*self._later.pop())

    def _cut(self, low: int, high: int) -> None:
        cells, size = self.cells, self._size
        first, stop = max(0, min(low, len(cells)) - size // 2) // size * size, high + size // 2
        for at in reversed(range(stop, len(cells), size)):
            self._later.append((cells[at : at + size], self.frame))
            self.frame = self._identity.copy()
        self._earlier += [(cells[at : at + size], self._identity.copy()) for at in range(0, first, size)]
        self.cells, self._start = cells[first:stop], self._start + first
