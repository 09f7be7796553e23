"""The order of operations, where an SDK keeps only the order on each wire."""

from collections.abc import Hashable, Sequence

from mcr_egraph._decompositions.steps import Kept, Step, qubits_of
from mcr_egraph._pbc.program import BARRIER, MEASURE

Wires = tuple[Sequence[Hashable], Sequence[Hashable]]  # those only read, and those changed


def wires_of(step: Step) -> Wires:
    if isinstance(step, Kept):
        return [("bit", bit) for bit in step.reads], [*step.qubits, *(("bit", bit) for bit in step.writes)]
    return (), qubits_of(step)


def with_final_measurements_last(steps: list[Step]) -> list[Step]:
    """Move the measurements and barriers that no other operation follows behind all the rest."""
    if not any(isinstance(step, Kept) and step.kind == MEASURE for step in steps):
        return steps
    busy: set[Hashable] = set()
    rest, final = list[Step](), list[Step]()
    for step in reversed(steps):
        reads, writes = wires_of(step)
        if isinstance(step, Kept) and step.kind in (MEASURE, BARRIER) and busy.isdisjoint(writes):
            final.append(step)
        else:
            busy.update(reads, writes)
            rest.append(step)
    return rest[::-1] + final[::-1]
