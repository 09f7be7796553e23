"""Writes a Clifford as rotations, which is how a lemma holds one."""

from collections.abc import Iterable, Sequence
from itertools import chain, combinations

from mcr_egraph._pbc.angles import PI, Angle
from mcr_egraph._pbc.pauli import Pauli
from mcr_egraph._pbc.rows import Rotation

QUARTER, HALF = Angle(PI // 2), Angle(PI)


def generators(qubits: int) -> list[Pauli]:
    """X and Z of each qubit, in the order of a frame."""
    return [axis for q in range(qubits) for axis in (Pauli(1 << q), Pauli(0, 1 << q))]


def frame_of(cliffords: Sequence[Rotation], qubits: int) -> list[Pauli]:
    """C† P C for each generator P, where C is these rotations by multiples of π/2, in time order."""
    images = generators(qubits)
    for axis, angle in reversed(cliffords):
        images = [image.after_push(axis, angle.turns // QUARTER.turns) for image in images]
    return images


def as_rotations(frame: Iterable[Pauli]) -> list[Rotation]:
    """Quarter turns and at most one half turn with this frame.

    Their axes are products of what the Clifford multiplies Paulis by. So if it is the product of any rotations, they
    lie in the span of those.
    """
    images = list(frame)
    plain, result = generators(len(images) // 2), []
    while moved := [(p, image) for p, image in zip(plain, images, strict=True) if p.unsigned != image.unsigned]:
        sums = ((p.times(q), one.times(other)) for (p, one), (q, other) in combinations(moved, 2))
        # A quarter turn brings home a Pauli that anticommutes with its image. If there is none, any makes one.
        p, image = next((pair for pair in chain(moved, sums) if pair[0].anticommutes(pair[1])), moved[0])
        axis = _with_plus(p.x ^ image.x, p.z ^ image.z)
        images = [image.after_push(axis, 3) for image in images]
        result.append(Rotation(axis, QUARTER))
    x, z = (sum((image.sign >> 1) << q for q, image in enumerate(images[side::2])) for side in (1, 0))
    return result + [Rotation(_with_plus(x, z), HALF)] * bool(x | z)


def _with_plus(x: int, z: int) -> Pauli:
    return Pauli(x, z, (x & z).bit_count() & 3)
