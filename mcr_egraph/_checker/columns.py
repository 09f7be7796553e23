"""A sequence of cells that tells quickly whether one commutes with all after it."""

from dataclasses import dataclass

from mcr_egraph._gf2.matrices import combination, transposed
from mcr_egraph._pbc.pauli import Pauli
from mcr_egraph._pbc.rows import Rotation

MAX_BLOCK = 2048  # cells, beyond which two blocks are not joined
NEAR = 16  # the last cells, which are always looked at one by one
PATIENCE = 8  # how often the newest cells are looked at one by one, before it pays to transpose them


@dataclass
class _Block:
    """The axes from `start` to the next block, transposed: bit k of each column belongs to cell ``start + k``."""

    start: int
    columns: list[int]
    live: int


class Columns:
    """Cells by their numbers, with None where one was taken away."""

    def __init__(self, qubits: int) -> None:
        self.cells: list[Rotation | None] = []
        self._qubits = qubits
        self._blocks: list[_Block] = []
        self._covered = 0  # the cells before this one are in blocks
        self._looks = 0

    def live(self, start: int = 0, stop: int | None = None) -> list[Rotation]:
        return list(filter(None, self.cells[start:stop]))

    def reaches(self, index: int, axis: Pauli) -> bool:
        """Whether that cell is live, on this axis, and commutes with all after it."""
        cells, (x, z, _) = self.cells, axis
        if not (0 <= index < len(cells) and (cell := cells[index]) and cell[0][:2] == (x, z)):
            return False
        size = len(cells)
        far = size - index > NEAR
        if far and self._looks > PATIENCE * (size - self._covered + self._qubits + 64):
            self._cover()
        first = max(index + 1, min(self._covered, size - NEAR)) if far else index + 1
        for at in range(size - 1, first - 1, -1):
            if cell := cells[at]:
                a, b, _ = cell[0]
                if (a & z ^ b & x).bit_count() & 1:
                    self._looks += far * (size - at)
                    return False
        if not far:
            return True
        self._looks += size - first
        for block in reversed(self._blocks) if index + 1 < first else ():
            if (combination(block.columns, z | x << self._qubits) & block.live) >> max(0, index - block.start):
                return False
            if block.start <= index:
                break
        return True

    def take(self, index: int) -> Rotation:
        cell, self.cells[index] = self.cells[index], None
        if cell is None:
            raise IndexError(index)
        if index < self._covered:
            at = -1
            while self._blocks[at].start > index:
                at -= 1
            self._blocks[at].live ^= 1 << index - self._blocks[at].start
        return cell

    def trim(self) -> None:
        """Give the numbers of the last cells back, as far as these were taken away."""
        cells = self.cells
        while cells and not cells[-1]:
            cells.pop()
        if len(cells) < self._covered:
            self._covered = len(cells)
            while self._blocks and self._blocks[-1].start >= len(cells):
                self._blocks.pop()

    def _cover(self) -> None:
        start, stop, qubits = self._covered, len(self.cells), self._qubits
        self._covered, self._looks = stop, 0
        if start == stop:
            return
        masks = [cell[0][0] | cell[0][1] << qubits if cell else 0 for cell in self.cells[start:]]
        block = _Block(start, transposed(masks, 2 * qubits), (1 << stop - start) - 1)
        while self._blocks and block.start - self._blocks[-1].start < min(2 * (stop - block.start), MAX_BLOCK):
            old = self._blocks.pop()
            size = block.start - old.start
            columns = [a & old.live | b << size for a, b in zip(old.columns, block.columns, strict=True)]
            block = _Block(old.start, columns, old.live | block.live << size)
        self._blocks.append(block)
