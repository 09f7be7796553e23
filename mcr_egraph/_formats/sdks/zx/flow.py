"""Reads the rotations and the Clifford of a diagram off its Pauli flow.

Without its non-Clifford phases a diagram is a graph state, whose inner spiders are projected on |+⟩. A stabilizer
with Z on one inner spider, and nothing on the outputs, moves that spider's phase to the inputs as a rotation. The
spiders on which it has X must have lost theirs first.

PyZX's own extraction is not used. It needs a diagram that is simplified, and so has other T gates, and a certificate
would hold only for the gates that one version of PyZX extracts.
"""

from fractions import Fraction
from typing import NamedTuple

from mcr_egraph._formats.sdks.zx.diagram import Diagram
from mcr_egraph._gf2.matrices import set_bits
from mcr_egraph._pbc.angles import Angle, angle_from
from mcr_egraph._pbc.convert import settled
from mcr_egraph._pbc.pauli import Pauli
from mcr_egraph._pbc.rows import Packed, Rotation, pack

MAX_SPIDERS = 40_000  # the stabilizers take the square of this in bits, twice


class _Stabilizer(NamedTuple):
    """i^power X^x Z^z, with a bit for each spider."""

    x: int
    z: int
    power: int

    def times(self, other: "_Stabilizer") -> "_Stabilizer":
        power = self.power + other.power + 2 * (self.z & other.x).bit_count()
        return _Stabilizer(self.x ^ other.x, self.z ^ other.z, power % 4)


def extracted(diagram: Diagram) -> Packed | None:
    """One rotation for each non-Clifford phase, in the order of the spiders where that is free. None without a flow."""
    count, qubits = len(diagram.phases), len(diagram.inputs)
    if count > MAX_SPIDERS:
        raise ValueError(f"it has {count:,} spiders, and the limit is {MAX_SPIDERS:,}")
    inner = (1 << count) - 1 - sum(1 << spider for spider in diagram.inputs)
    solved = _solved([_generator(diagram, v) for v in range(count) if v not in diagram.outputs], inner)
    if solved is None:
        return None

    def axis(row: _Stabilizer) -> Pauli:
        """What it leaves on the inputs, transposed."""
        letters = "".join("IXZY"[(row.x >> v & 1) + 2 * (row.z >> v & 1)] for v in diagram.inputs)
        return Pauli.parse("+-"[(row.power + letters.count("Y")) % 4 // 2] + letters)

    odd = {v: found for v, phases in enumerate(diagram.phases) if (found := [p for p in phases if not _is_clifford(p)])}
    if any(v not in solved or solved[v].z & inner != 1 << v for v in (*odd, *diagram.outputs)):
        return None
    frame = []
    for output in diagram.outputs:
        row = _cleared(_generator(diagram, output), solved, inner)
        if row.z & inner:
            return None
        frame += [Rotation(axis(row), Angle(0)), Rotation(axis(solved[output]), Angle(0))]
    rotations, waiting = [], sum(1 << spider for spider in odd)
    while waiting:
        before = waiting
        for spider in set_bits(before):
            if not solved[spider].x & waiting:
                waiting ^= 1 << spider
                rotations += [Rotation(axis(solved[spider]), angle_from(phase)) for phase in odd[spider]]
        if waiting == before:
            return None
    return settled(Packed(pack((item for item in rotations if any(item.axis.unsigned)), qubits), pack(frame, qubits)))


def _is_clifford(phase: Fraction) -> bool:
    return phase.denominator <= 2


def _generator(diagram: Diagram, spider: int) -> _Stabilizer:
    quarters = int(2 * sum(filter(_is_clifford, diagram.phases[spider]))) % 4
    around = sum(1 << other for other in diagram.neighbours[spider])
    return _Stabilizer(1 << spider, around | quarters % 2 << spider, quarters)


def _solved(rows: list[_Stabilizer], inner: int) -> dict[int, _Stabilizer] | None:
    """The rows in reduced echelon form by their Z on these spiders. None if they show that the diagram is zero."""
    pivots: dict[int, _Stabilizer] = {}
    for row in rows:
        while (top := (row.z & inner).bit_length() - 1) in pivots:
            row = row.times(pivots[top])
        if top >= 0:
            pivots[top] = row
        elif row.power:
            return None
    solved: dict[int, _Stabilizer] = {}
    for top in sorted(pivots):
        solved[top] = _cleared(pivots.pop(top), solved, inner)
    return solved


def _cleared(row: _Stabilizer, solved: dict[int, _Stabilizer], inner: int) -> _Stabilizer:
    for spider in set_bits(row.z & inner):
        row = row.times(solved[spider]) if spider in solved else row
    return row
