"""Cliffords and merging in plain Python integers, for the checker. It shares no code with the kernels."""

from collections import defaultdict
from collections.abc import Iterator

from mcr_egraph._checker.sums import Sums
from mcr_egraph._gf2.matrices import set_bits
from mcr_egraph._pbc.angles import BLOCKER_REST, PI, Angle
from mcr_egraph._pbc.blockers import NEGATED
from mcr_egraph._pbc.gates import BLOCKER, CX, CZ, PHASE, Gates, H, Y
from mcr_egraph._pbc.pauli import Pauli, product
from mcr_egraph._pbc.rows import Rotation

_BLOCK = 1024


def settle(axis: Pauli, angle: Angle) -> tuple[Rotation, int]:
    """The same rotation with a positive angle, less its Clifford part; and that part, in quarter turns."""
    if (angle.rest or angle.turns) < 0:
        axis, angle = -axis, Angle(angle.turns if angle.turns == PI else -angle.turns, -angle.rest or 0.0)
    quarters = 0 if angle.eighths is None else angle.eighths // 2
    return Rotation(axis, Angle(angle.turns - quarters * (PI // 2), angle.rest)), quarters


def is_blocker(cell: Rotation) -> bool:
    return cell.angle.rest == BLOCKER_REST


class Frame:
    """A Clifford C, as the images C† X C and C† Z C of each qubit."""

    def __init__(self, qubits: int) -> None:
        self.xs = [Pauli(1 << q, 0) for q in range(qubits)]
        self.zs = [Pauli(0, 1 << q) for q in range(qubits)]

    def is_identity(self) -> bool:
        return vars(self) == vars(Frame(len(self.xs)))

    def image(self, axis: Pauli) -> Pauli:
        return product(self.xs, axis.x).times(product(self.zs, axis.z), axis.phase)

    def push(self, axis: Pauli, quarters: int) -> None:
        """Put a Clifford rotation before C."""
        if quarters:
            x, z, _ = axis  # most images share no qubit with the axis
            self.xs, self.zs = (
                [p.after_push(axis, quarters) if p.x & z or p.z & x else p for p in side] for side in (self.xs, self.zs)
            )

    def follow(self, later: "Frame") -> None:
        """Put another Clifford after C."""
        self.xs, self.zs = [self.image(axis) for axis in later.xs], [self.image(axis) for axis in later.zs]

    def cells(self, gates: Gates) -> Iterator[Rotation]:
        """Put the Clifford gates after C, and yield each other gate as a rotation or a blocker before it."""
        for op, a, b, rest in gates.tolist():
            xs, zs = self.xs, self.zs
            if op == H:
                xs[a], zs[a] = zs[a], xs[a]
            elif op == CX:
                xs[a], zs[b] = xs[a].times(xs[b]), zs[a].times(zs[b])
            elif op == CZ:
                xs[a], xs[b] = xs[a].times(zs[b]), xs[b].times(zs[a])
            elif op == BLOCKER:
                axis = xs[a].times(zs[a], 1) if b & 3 == 3 else (Pauli(), xs[a], zs[a])[b & 3]
                yield Rotation(-axis if b & NEGATED else axis, Angle(b, BLOCKER_REST))
            elif op != PHASE:
                xs[a], zs[a] = -xs[a] if op == Y else xs[a], -zs[a]
            else:
                rotation, quarters = settle(zs[a], Angle.from_words(b, rest))
                xs[a] = xs[a].after_push(rotation.axis, quarters)
                if any(rotation.angle):
                    yield rotation


class Sweep:
    """Takes cells one by one, as seen through its frame, and merges rotations into later ones."""

    def __init__(self, qubits: int, sums: Sums) -> None:
        self.frame = Frame(qubits)
        self.sums = sums
        self.live: dict[int, Rotation] = {}
        self.count = 0
        self._qubits = qubits
        self._blocks: dict[int, dict[int, int]] = defaultdict(dict)  # the live axes, transposed

    def _toggle(self, index: int, axis: Pauli) -> None:
        block = self._blocks[index // _BLOCK]
        for column in set_bits(axis.x | axis.z << self._qubits):
            block[column] = block.get(column, 0) ^ 1 << index % _BLOCK
            if not block[column]:
                del block[column]

    def reaches(self, index: int, axis: Pauli) -> bool:
        """Whether that cell is live, on this axis, and commutes with all after it."""
        if index not in self.live or self.live[index].axis.unsigned != axis.unsigned:
            return False
        columns = list(set_bits(axis.z | axis.x << self._qubits)) if index + 1 < self.count else []
        for number in range(index // _BLOCK, self.count // _BLOCK + 1):
            block, crossings = self._blocks[number], 0
            for column in columns if block else ():
                crossings ^= block.get(column, 0)
            if crossings >> max(0, index - number * _BLOCK):
                return False
        return True

    def take(self, index: int) -> Rotation:
        self._toggle(index, self.live[index].axis)
        return self.live.pop(index)

    def add(self, axis: Pauli, angle: Angle) -> None:
        """Append a cell, whose Clifford part goes into the frame."""
        cell, quarters = settle(axis, angle)
        self.frame.push(cell.axis, quarters)
        if any(cell.angle):
            self.live[self.count] = cell
            self._toggle(self.count, axis)
        self.count += 1
