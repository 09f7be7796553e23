"""Spare qubits, which follow a circuit's own. It may use them in whatever state they are, and gives them back."""

from dataclasses import replace
from functools import cache

from mcr_egraph._formats.builder import touched
from mcr_egraph._formats.qasm.payloads import Applied
from mcr_egraph._pbc.program import BARRIER, OPAQUE, Fence, Program, with_spare_names


def with_spare(program: Program, count: int) -> Program:
    """The program with so many spare qubits. Those that it loses must have no gate.

    A fence on all of the circuit's own qubits, such as a jump, is on the spare ones too, unless it lists its qubits.
    """
    whole, own = with_spare_names(program, count), len(program.qubits) - program.spare
    spare = range(own, own + count)

    @cache
    def fitted(qubits: tuple[int, ...], everywhere: bool) -> tuple[int, ...]:
        kept = tuple(qubit for qubit in qubits if qubit < spare.stop)
        covers = everywhere and sum(qubit < own for qubit in kept) == own
        return tuple(dict.fromkeys([*kept, *spare])) if covers else kept

    def of_fence(fence: Fence) -> Fence:
        bodies = tuple(map(of_body, fence.bodies))
        inside = {qubit for body in bodies for inner in body.fences for qubit in inner.qubits if qubit >= own}
        qubits = fitted(fence.qubits, fence.kind in (OPAQUE, BARRIER) and not isinstance(fence.payload, Applied))
        more = sorted(inside.difference(qubits)) if inside else []
        return replace(fence, bodies=bodies, qubits=(*qubits, *more) if more else qubits)

    def of_body(body: Program) -> Program:
        return replace(body, qubits=whole.qubits, fences=[of_fence(fence) for fence in body.fences])

    return of_body(whole) if count or program.spare else program


def spare_in_use(program: Program) -> int:
    """How many spare qubits there are up to the last that has a gate."""
    if not program.spare:
        return 0
    last = max(max(touched(part.gates, ()), default=-1) for part, _ in program.nested())
    return max(0, last + 1 - (len(program.qubits) - program.spare))


def unused_name(text: str) -> str:
    """A name for spare qubits that is no part of any word of this text."""
    name = "spare"
    while name in text:
        name += "x"
    return name
