"""The operations of a computation, and its figures."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from mcr_egraph._pbc.angles import PI, Angle
from mcr_egraph._pbc.convert import t_layers
from mcr_egraph._pbc.pauli import Pauli
from mcr_egraph._pbc.rows import Rotation, Rows, pack

ROTATE, MEASURE, RESET = "rotate", "measure", "reset"
Condition = tuple[tuple[int, bool], ...]  # bits, each with the value that it must hold


class Step(NamedTuple):
    """One operation about an axis.

    Attributes:
        kind: ``ROTATE`` by the angle, if the condition holds; ``MEASURE`` into the bit, if there is one, which
            becomes 1 for the outcome −1; or ``RESET``: measure, and on −1 apply the correction.
    """

    kind: str
    axis: Pauli
    angle: Angle = Angle(0)
    condition: Condition = ()
    bit: int | None = None
    correction: Pauli = Pauli()

    @property
    def is_rotation(self) -> bool:
        """Whether it is a rotation that is not Clifford."""
        return bool(self.angle.rest or self.angle.turns % (PI // 2))

    @property
    def weight(self) -> int:
        """The qubits that it joins. A Pauli operator joins none, as it is only tracked."""
        return 0 if self.angle == Angle(PI) else (self.axis.x | self.axis.z).bit_count()


class Computation(NamedTuple):
    """Steps in time order, then the Clifford of the frame. The rest is as in a program."""

    steps: Sequence[Step]
    frame: Rows
    bits: int
    source: str
    symbols: Mapping[str, Any] = {}
    notes: Sequence[str] = ()

    @property
    def qubits(self) -> int:
        return len(self.frame) // 2


def layers(computation: Computation) -> list[list[int]]:
    """Put each step into the first layer after all that it must follow. Returns the rotations of those with any.

    A bit that is tested counts as one more qubit, on which a measurement is X and a test is Z.
    """
    tested = sorted({bit for step in computation.steps for bit, _ in step.condition})
    masks: dict[int | None, int] = {bit: 1 << place for place, bit in enumerate(tested, computation.qubits)}
    rows, owners = [], []
    for position, step in enumerate(computation.steps):
        axes = [Pauli(step.axis.x | masks.get(step.bit, 0), step.axis.z | sum(masks[b] for b, _ in step.condition))]
        for axis in axes + [step.correction] * (step.kind == RESET):
            rows.append(Rotation(axis, Angle(0)))
            owners.append(position)
    found: dict[int, list[int]] = {}
    for position, depth in zip(owners, t_layers(pack(rows, computation.qubits + len(tested))).tolist(), strict=True):
        if computation.steps[position].is_rotation:
            found.setdefault(depth, []).append(position)
    return [found[depth] for depth in sorted(found)]
