"""Cliffords and merging in plain Python integers, for the checker. It shares no code with the kernels."""

from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from itertools import chain

from mcr_egraph._checker.axes import BATCH, images, pushed
from mcr_egraph._checker.columns import Columns
from mcr_egraph._checker.sums import Sums
from mcr_egraph._pbc.angles import BLOCKER_REST, PI, T_ANGLE, Angle
from mcr_egraph._pbc.blockers import FENCE_UNIT, NEGATED
from mcr_egraph._pbc.gates import BLOCKER, CX, CZ, PHASE, Gates, H, Y
from mcr_egraph._pbc.pauli import Pauli, as_pauli, product
from mcr_egraph._pbc.rows import Rotation

ZERO = Angle(0)

as_rotation: Callable[[tuple[Pauli, Angle]], Rotation] = partial(tuple.__new__, Rotation)


def settle(axis: Pauli, angle: Angle) -> tuple[Rotation, int]:
    """The same rotation with a positive angle, less its Clifford part; and that part, in quarter turns."""
    negative, angle, quarters = _parts(angle) if angle.rest else _exact_parts(angle.turns)
    return as_rotation((-axis if negative else axis, angle)), quarters


def _parts(angle: Angle) -> tuple[bool, Angle, int]:
    negative = (angle.rest or angle.turns) < 0
    if negative:
        angle = Angle(angle.turns if angle.turns == PI else -angle.turns, -angle.rest or 0.0)
    quarters = 0 if angle.eighths is None else angle.eighths // 2
    return negative, Angle(angle.turns - quarters * (PI // 2), angle.rest) if quarters else angle, quarters


@lru_cache(maxsize=256)
def _exact_parts(turns: int) -> tuple[bool, Angle, int]:
    negative, angle, quarters = _parts(Angle(turns))
    return negative, T_ANGLE if angle == T_ANGLE else angle, quarters  # one object compares quickest


def is_blocker(cell: Rotation) -> bool:
    return cell.angle.rest == BLOCKER_REST


def fence_of(cell: Rotation) -> int:
    """The number of a blocker's fence, and −1 for a rotation."""
    return cell.angle.turns // FENCE_UNIT if is_blocker(cell) else -1


class Frame:
    """A Clifford C, as the images C† X C and C† Z C of each qubit."""

    def __init__(self, qubits: int) -> None:
        self.xs = [as_pauli((1 << q, 0, 0)) for q in range(qubits)]
        self.zs = [as_pauli((0, 1 << q, 0)) for q in range(qubits)]
        self._last = 0  # the qubit of the last rotation among the gates

    def copy(self) -> "Frame":
        result = Frame(0)
        result.xs, result.zs = self.xs.copy(), self.zs.copy()
        return result

    def is_identity(self) -> bool:
        pairs = enumerate(zip(self.xs, self.zs, strict=True))
        return all(x == (1 << q, 0, 0) and z == (0, 1 << q, 0) for q, (x, z) in pairs)

    def image(self, axis: Pauli) -> Pauli:
        return product(self.xs, axis.x).times(product(self.zs, axis.z), axis.phase)

    def pass_over(self, cells: list[Rotation], later: "Frame | None" = None) -> list[Rotation]:
        """What cells after C are before it. The Clifford that follows them is put after C."""
        qubits, more = len(self.xs), [] if later is None or later.is_identity() else later.xs + later.zs
        if not self.is_identity():
            found = images(self.xs + self.zs, [cell[0] for cell in cells] + more)
            cells, more = (
                list(map(as_rotation, zip(found, [cell[1] for cell in cells], strict=False))),
                found[len(cells) :],
            )
        if more:
            self.xs, self.zs = more[:qubits], more[qubits:]
        return cells

    def push(self, axis: Pauli, quarters: int) -> None:
        """Put a Clifford rotation before C."""
        x, z, _ = axis
        if self.zs and self.zs[self._last][:2] == (x, z):  # it then commutes with every other image
            self.xs[self._last] = self.xs[self._last].after_push(axis, quarters)
        elif quarters:
            self.xs, self.zs = pushed(self.xs, axis, quarters), pushed(self.zs, axis, quarters)

    def follow(self, later: "Frame") -> None:
        """Put another Clifford after C."""
        self.pass_over([], later)

    def cells(self, gates: Gates) -> Iterator[Rotation]:
        """Put the Clifford gates after C, and yield each other gate as a rotation or a blocker before it."""
        batches = (zip(*gates[at : at + BATCH].T.tolist(), strict=True) for at in range(0, len(gates), BATCH))
        for op, a, b, rest in chain.from_iterable(batches):
            xs, zs = self.xs, self.zs
            if op == CX:
                (x, z, phase), (u, v, own) = xs[a], xs[b]  # `times`, twice, without the calls
                xs[a] = as_pauli((x ^ u, z ^ v, phase + own + 2 * (z & u).bit_count() & 3))
                (x, z, phase), (u, v, own) = zs[a], zs[b]
                zs[b] = as_pauli((x ^ u, z ^ v, phase + own + 2 * (z & u).bit_count() & 3))
            elif op == PHASE:
                negative, angle, quarters = _parts(Angle.from_words(b, rest)) if rest else _exact_parts(b)
                axis, self._last = zs[a], a
                if negative:
                    axis = as_pauli((axis[0], axis[1], axis[2] ^ 2))
                if quarters:
                    xs[a] = xs[a].after_push(axis, quarters)
                if angle is T_ANGLE or angle != ZERO:
                    yield as_rotation((axis, angle))
            elif op == H:
                xs[a], zs[a] = zs[a], xs[a]
            elif op == CZ:
                xs[a], xs[b] = xs[a].times(zs[b]), xs[b].times(zs[a])
            elif op == BLOCKER:
                axis = xs[a].times(zs[a], 1) if b & 3 == 3 else (Pauli(), xs[a], zs[a])[b & 3]
                yield as_rotation((-axis if b & NEGATED else axis, Angle(b, BLOCKER_REST)))
            else:
                xs[a], zs[a] = -xs[a] if op == Y else xs[a], -zs[a]


class Sweep(Columns):
    """Takes cells one by one, as seen through its frame, and merges rotations into later ones."""

    def __init__(self, qubits: int, sums: Sums) -> None:
        super().__init__(qubits)
        self.frame = Frame(qubits)
        self.sums = sums
        self._pushes = 0

    def add(self, axis: Pauli, angle: Angle) -> None:
        """Append a cell, whose Clifford part goes into the frame."""
        cell, quarters = settle(axis, angle)
        if quarters:
            self.frame.push(cell.axis, quarters)
            self._pushes += 1
        self.cells.append(None if cell.angle == ZERO else cell)

    def through_frame(self, cells: list[Rotation]) -> Iterator[Rotation]:
        """Each cell as it is before the frame, which may change from one to the next."""
        done, size = 0, BATCH // 64
        while done < len(cells):
            pushes = self._pushes
            for cell in self.frame.pass_over(cells[done : done + size]):
                yield cell
                done += 1
                if self._pushes != pushes:
                    size = max(1, size // 4)
                    break
            else:
                size = min(2 * size, BATCH)
