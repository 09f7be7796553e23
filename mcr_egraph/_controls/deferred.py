"""The fences that readers leave for controlled gates. Each has its line as its payload."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mcr_egraph._pbc.angles import Angle
from mcr_egraph._pbc.gates import FENCE, Gates, X, gate_array, inverse
from mcr_egraph._pbc.program import Fence, Program

CONTROLLED = "controlled"


@dataclass(frozen=True)
class Controlled:
    """exp(i phase) times some gates, under controls. It can be hashed, so that equal gates are worked out once.

    Attributes:
        values: What each control must hold. The controls are the first qubits of the fence.
        data: The bytes of the gates, whose qubit 0 is the first after the controls.
        inner: For each fence among the gates, its qubits and its meaning.
    """

    values: tuple[bool, ...]
    data: bytes
    phase: Angle
    inner: tuple[tuple[tuple[int, ...], "Controlled"], ...] = ()

    @property
    def gates(self) -> Gates:
        return np.frombuffer(self.data, np.int64).reshape(-1, 4)

    @cached_property
    def size(self) -> int:
        """Its gates, with those inside its fences."""
        return len(self.gates) + sum(gate.size for _, gate in self.inner)

    @cached_property
    def inverted(self) -> "Controlled":
        inner = tuple((qubits, gate.inverted) for qubits, gate in self.inner)
        return Controlled(self.values, inverse(self.gates).tobytes(), Angle(0).plus(self.phase, -1), inner)


_NOT, _NOTHING = gate_array([(X, 0, 0, 0)]), gate_array()


def controlled(
    gates: Gates,
    phase: Angle,
    controls: Sequence[int],
    targets: Sequence[int],
    *,
    negative: Collection[int] = (),
    inner: Sequence[Fence] = (),
    line: int = 0,
) -> Fence:
    """A deferred fence for exp(i phase) times the gates, where the controls are 1 and the negative ones 0.

    Args:
        gates: On qubits 0, 1, …, which stand for the targets. ``(FENCE, k, 0, 0)`` stands for ``inner[k]``.
        phase: The global phase of the gates.
        controls: All controls, the negative ones included.
        targets: The qubits of the gates.
        negative: The controls that must be 0.
        inner: Deferred fences, on the same qubits as the gates.
        line: For messages; 0 if there is none.
    """
    zeros = set(negative)
    values = tuple(control not in zeros for control in controls)
    held: list[Fence] = []
    if inner:
        gates, places = gates.copy(), gates[:, 0] == FENCE
        held = [inner[number] for number in gates[places, 1].tolist()]
        gates[places, 1] = np.arange(len(held))
    meaning = Controlled(values, gates.tobytes(), phase, tuple((fence.qubits, fence.meaning) for fence in held))
    return Fence(CONTROLLED, "controlled gate", (*controls, *targets), meaning, line)


def controlled_x(controls: Sequence[int], target: int, *, negative: Collection[int] = (), line: int = 0) -> Fence:
    return controlled(_NOT, Angle(0), controls, [target], negative=negative, line=line)


def controlled_phase(qubits: Sequence[int], angle: Angle, *, negative: Collection[int] = (), line: int = 0) -> Fence:
    """The factor exp(i angle) where all these qubits are 1, and the negative ones 0."""
    return controlled(_NOTHING, angle, qubits, [], negative=negative, line=line)


def inverted(fence: Fence) -> Fence:
    return replace(fence, meaning=fence.meaning.inverted)


def at_line(fence: Fence, line: int) -> Fence:
    return replace(fence, payload=line)


def defers(program: Program) -> bool:
    return any(fence.kind == CONTROLLED for body, _ in program.nested() for fence in body.fences)
