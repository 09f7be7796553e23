"""A circuit with all that its file or SDK says around the gates."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from mcr_egraph._errors import InputError
from mcr_egraph._limits import check_qubits
from mcr_egraph._pbc.angles import Angle
from mcr_egraph._pbc.arrays import distinct
from mcr_egraph._pbc.convert import to_packed
from mcr_egraph._pbc.gates import FENCE, Gates, stretches
from mcr_egraph._pbc.rows import Packed, Rows
from mcr_egraph._pbc.symbols import LEAST_HANDLE, is_symbolic

MEASURE, RESET, BARRIER, BLOCK, BOX, OPAQUE = "measure", "reset", "barrier", "block", "box", "opaque"


@dataclass(frozen=True)
class Fence:
    """An operation that is not expanded into gates. Fences keep their order, and so does the classical record.

    Attributes:
        kind: What may pass it. ``MEASURE``: what commutes with Z on its qubits. ``BLOCK``, a condition or a loop:
            what commutes with its bodies. ``RESET``, ``BARRIER``, ``BOX`` and ``OPAQUE``: what is not on its
            qubits. A jump, such as ``break``, is opaque on every qubit, and a classical statement on none.
        name: What to call it in a message.
        qubits: Its operands in order, by their numbers in the program; for a block, all that its bodies touch.
        meaning: All else that decides what it does, in a form that ``==`` compares: its name, parameters and
            condition, with bits by position. It leaves out the qubits and the bodies.
        payload: What the writer of the same format needs to put it back.
        bodies: The circuits in a block or a box, on the qubits of the program around them. Each is optimized by
            itself, so a writer takes them from here.
        runs: How often the gates of the bodies count: the rounds of a loop, where they are known.
        unbounded: Whether it is a loop whose rounds are not known. They then count once.
        held_t: T gates inside an opaque operation.
    """

    kind: str
    name: str
    qubits: tuple[int, ...]
    meaning: Any
    payload: Any = None
    bodies: tuple["Program", ...] = ()
    runs: int = 1
    held_t: int = 0
    unbounded: bool = False


class Record(NamedTuple):
    """What a circuit declares of its classical side.

    Attributes:
        bits: How many there are. The meaning of a measurement numbers them.
        inputs: The ranges of those that the caller sets.
        outputs: Ranges of bits, and whatever else is named as an output. If there is none, all bits are.
    """

    bits: int = 0
    inputs: tuple[range, ...] = ()
    outputs: tuple[Any, ...] = ()


@dataclass(frozen=True)
class Program:
    """A circuit.

    Attributes:
        gates: Its gates. ``(FENCE, k, 0, 0)`` stands for ``fences[k]``, and k rises along the circuit.
        qubits: The name of each qubit.
        kind: ``qasm2``, ``qasm3``, or the name of another format or of an SDK.
        source: The file, for messages.
        header: The declarations that the same format needs to write it again.
        fences: The operations that are no gates.
        phase: The circuit is exp(i phase) times its gates, of which PHASE is diag(1, exp(iθ)).
        slack: How far its own gates may be from what the input says, in radians: see ``account.py``.
        symbols: For the writer, what each name in a symbolic angle stands for.
        registers: The qubits of each named register.
        zeros: The qubits that the source declares to start in |0⟩.
        ones: Those that it declares to start in |1⟩.
        remarks: What the reader has to tell the user.
        notes: What the output has to say about itself, in comments or metadata.
        spare: How many of its qubits, the last ones, its source does not have.
        record: Its bits and outputs.
    """

    gates: Gates
    qubits: Sequence[str]
    kind: str
    source: str
    header: Sequence[Any] = ()
    fences: Sequence[Fence] = ()
    phase: Angle = field(default=Angle(0))
    slack: float = 0.0
    symbols: Mapping[str, Any] = field(default_factory=dict)
    registers: Mapping[str, Sequence[int]] = field(default_factory=dict)
    zeros: Sequence[int] = ()
    remarks: Sequence[str] = ()
    notes: Sequence[str] = ()
    ones: Sequence[int] = ()
    spare: int = 0
    record: Record = field(default=Record())

    def nested(self, runs: int = 1) -> Iterator[tuple["Program", int]]:
        """This circuit and all bodies in it, each before those that it holds, with how often it counts."""
        yield self, runs
        for fence in self.fences:
            for body in fence.bodies:
                yield from body.nested(runs * fence.runs)


def symbolic_rests(array: Gates | Rows) -> list[float]:
    """The handles of the symbolic angles in gates or rows."""
    rests = array[:, -1].view(np.float64)
    return [rest for rest in distinct(rests[np.abs(rests) >= LEAST_HANDLE]).tolist() if is_symbolic(rest)]


def numbered(qubits: int) -> list[str]:
    check_qubits(qubits)
    return [f"q[{index}]" for index in range(qubits)]


def with_spare_names(program: Program, count: int) -> Program:
    """The program with so many qubits after its source's own. A writer gives them names that its format has free."""
    own = program.qubits[: len(program.qubits) - program.spare]
    return replace(program, qubits=[*own, *(f"spare[{index}]" for index in range(count))], spare=count)


def is_unitary(program: Program) -> bool:
    """Whether no fence has gates on both sides."""
    return sum(len(part) > 0 for part in stretches(program.gates)) <= 1


def packed_of(program: Program) -> Packed:
    if not is_unitary(program):
        raise InputError(f"{program.source}: a measurement, barrier or condition stands between gates, so it is no PBC")
    return to_packed(program.gates[program.gates[:, 0] != FENCE], len(program.qubits))


def without_fences(program: Program, unwanted: Sequence[bool]) -> Program:
    """The program less each fence that is marked."""
    if not any(unwanted):
        return program
    sites = np.flatnonzero(program.gates[:, 0] == FENCE)
    gates = np.delete(program.gates, sites[np.array(unwanted, bool)], axis=0)
    gates[gates[:, 0] == FENCE, 1] = np.arange(len(unwanted) - sum(unwanted))
    fences = [fence for fence, gone in zip(program.fences, unwanted, strict=True) if not gone]
    return replace(program, gates=gates, fences=fences)


def with_bodies(program: Program, change: Callable[[Program], Program]) -> Program:
    """The program with a function applied to the bodies of its own fences, in order."""
    if not any(fence.bodies for fence in program.fences):
        return program
    fences = [replace(f, bodies=tuple(map(change, f.bodies))) if f.bodies else f for f in program.fences]
    return replace(program, fences=fences)


def without_barriers(program: Program) -> Program:
    return without_fences(with_bodies(program, without_barriers), [f.kind == BARRIER for f in program.fences])
