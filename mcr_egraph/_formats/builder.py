"""The builder that readers fill, and the view of the gates that writers take."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from mcr_egraph._formats.qasm.expander import Expander, metered
from mcr_egraph._formats.reading import Reading
from mcr_egraph._formats.scanner import GateBuffer, Tally, Template
from mcr_egraph._limits import MAX_QUBITS, TooLarge
from mcr_egraph._pbc.angles import T_TURNS, Angle, total
from mcr_egraph._pbc.arrays import distinct
from mcr_egraph._pbc.gates import CX, CZ, FENCE, PHASE, Gates, gate_array, is_two_qubit
from mcr_egraph._pbc.program import Fence, Program
from mcr_egraph._pbc.values import Value

PHASE_NAMES = {1: "t", -1: "tdg", 2: "s", -2: "sdg", 4: "z"}  # by the angle in units of π/4
NAMED_TURNS = {eighths * T_TURNS: name for eighths, name in PHASE_NAMES.items()}
FEW = 64  # for so few gates, lists are quicker than NumPy
OP_NAMES = ("h", "x", "y", "rz", "cx", "cz")


class Builder:
    """Collects gates and fences. Its methods raise ValueError, to which the reader adds the place.

    A reader fills `registers`, `symbols`, `zeros`, `inputs`, `outputs` and `remarks`, for the program and its record.
    """

    def __init__(self, reading: Reading, tally: Tally | None = None) -> None:
        self.reading = reading
        self.buffer = GateBuffer(tally)
        self.fences: list[Fence] = self.buffer.fences
        self.expander = Expander(reading, self.buffer.tally)
        self.parent: Builder | None = None
        self.qubits: list[str] = []
        self.registers: dict[str, Sequence[int]] = {}
        self.symbols: dict[str, Any] = {}
        self.zeros: list[int] = []
        self.inputs: list[range] = []
        self.outputs: list[Any] = []
        self.remarks: list[str] = []

    def child(self) -> "Builder":
        """A builder for a body or a sub-circuit. It has its own gates, fences, phase and slack, and shares the rest."""
        child = Builder.__new__(Builder)
        child.__dict__.update(self.__dict__)
        child.parent, child.buffer = self, GateBuffer(self.buffer.tally)
        child.fences, child.buffer.idle = child.buffer.fences, set()
        return child

    def add_qubit(self, name: str) -> int:
        if len(self.qubits) == MAX_QUBITS:
            raise ValueError(f"the circuit has more than the limit of {MAX_QUBITS:,} qubits")
        self.buffer.teach_qubit(name.encode(), len(self.qubits))
        self.qubits.append(name)
        return len(self.qubits) - 1

    def standard(self, name: str, values: Sequence[Value], arity: int) -> Template:
        """A gate of ``standard.inc`` or a primitive, with the phase that Qiskit gives it."""
        return self.expander.standard(name, values, arity)

    def add(self, template: Template | Gates, qubits: list[int], times: int = 1) -> None:
        self.check_distinct(qubits)
        if not self.buffer.append(template if isinstance(template, Template) else Template(template), qubits, times):
            raise TooLarge

    def check_distinct(self, qubits: list[int]) -> None:
        if len(set(qubits)) < len(qubits):
            repeated = next(qubit for qubit in qubits if qubits.count(qubit) > 1)
            raise ValueError(f"qubit {self.qubits[repeated]} is repeated within one gate")

    def add_phase(self, phase: Value | Angle) -> None:
        """Multiply the circuit by exp(i phase)."""
        self.add(Template(gate_array(), Angle.of(phase) if isinstance(phase, Value) else phase), [])

    def add_fence(self, fence: Fence) -> None:
        if not self.buffer.add_fence(fence):
            raise TooLarge

    def remark(self, text: str) -> None:
        if text not in self.remarks:
            self.remarks.append(text)

    def touched(self) -> set[int]:
        """The qubits of a child's gates and fences, and of the identities that it was given."""
        return touched(self.buffer.gates(), self.fences) | self.buffer.idle

    def template(self) -> Template:
        """End a child as a sub-circuit, which counts towards the limits only where it is added."""
        self.buffer.tally.size -= self.buffer.size
        return metered(self.buffer.template)

    def program(self, kind: str, source: str, header: Sequence[Any] = ()) -> Program:
        """End the circuit, or a child as a body."""
        buffer = self.buffer
        common = buffer.gates(), self.qubits, kind, source, header, self.fences, buffer.phase(), buffer.slack
        if self.parent is not None:
            self.parent.buffer.near += buffer.near
            self.parent.buffer.distance = max(self.parent.buffer.distance, buffer.distance)
            return Program(*common, self.symbols, self.registers)
        if buffer.near:
            tolerance = f"1e{max(-10, math.ceil(math.log10(buffer.distance or 1e-10)))}"
            self.remark(
                f"{buffer.near:,} {'angle is' if buffer.near == 1 else 'angles are'} nearly Clifford+T, within "
                f"{tolerance} of a multiple of pi/4: --angle-tolerance {tolerance} (angle_tolerance= in Python) "
                "takes such angles as exact"
            )
        return Program(*common, self.symbols, self.registers, self.zeros, self.remarks)


def touched(gates: Gates, fences: Sequence[Fence]) -> set[int]:
    if len(gates) > FEW:
        qubits = {
            *distinct(gates[gates[:, 0] != FENCE, 1]).tolist(),
            *distinct(gates[is_two_qubit(gates), 2]).tolist(),
        }
    else:
        qubits = {q for op, a, b, _ in gates.tolist() if op != FENCE for q in ((a, b) if op in (CX, CZ) else (a,))}
    return qubits.union(*(fence.qubits for fence in fences))


def written_phase(program: Program) -> Angle:
    """The global phase to write beside these gates, if each that :func:`classify` calls ``rz`` is written as Rz.

    Rz(θ) is PHASE(θ) times exp(−iθ/2), for θ as the angle's `radians`, `half_turns` or text gives it. Each body
    has a phase of its own.
    """
    if len(program.gates) <= FEW and all(
        op != PHASE or (not rest and turns in NAMED_TURNS) for op, _, turns, rest in program.gates.tolist()
    ):
        return program.phase
    rows = program.gates[program.gates[:, 0] == PHASE, 2:]
    rows = rows[(rows[:, 1] != 0) | ~np.isin(rows[:, 0], list(NAMED_TURNS))]
    if not len(rows):
        return program.phase
    angles, counts = np.unique(rows, axis=0, return_counts=True)
    owed = [
        (Angle.from_words(*words), Fraction(n, 2)) for words, n in zip(angles.tolist(), counts.tolist(), strict=True)
    ]
    return total([(program.phase, 1), *owed])


def classify(gates: Gates) -> tuple[Gates, list[tuple[str, Angle | int | None]]]:
    """Number the kinds of gate in a circuit.

    Returns:
        Each gate's kind, and for each kind its OpenQASM name with None, ``rz`` with the angle, or ``fence``
        with the fence's number.
    """
    kinds = gates[:, 0].copy()
    names: list[tuple[str, Angle | int | None]] = [(name, None) for name in OP_NAMES]
    phases = (gates[:, 0] == PHASE) & (gates[:, 3] == 0)
    for eighths, name in PHASE_NAMES.items():
        kinds[phases & (gates[:, 2] == eighths * T_TURNS)] = len(names)
        names.append((name, None))
    others = kinds == PHASE
    angles, which = np.unique(gates[others, 2:], axis=0, return_inverse=True)
    fences = gates[:, 0] == FENCE
    kinds[others] = len(names) + which.ravel()
    names += [("rz", Angle.from_words(*words)) for words in angles.tolist()]
    kinds[fences] = len(names) + np.arange(np.count_nonzero(fences))
    names += [("fence", number) for number in gates[fences, 1].tolist()]
    return kinds, names


def each_gate(gates: Gates) -> Iterator[tuple[str, Angle | int | None, list[int]]]:
    """Each gate as :func:`classify` names it, with its qubits."""
    kinds, names = classify(gates)
    for kind, (op, first, second, _) in zip(kinds.tolist(), gates.tolist(), strict=True):
        yield names[kind][0], names[kind][1], [first, second] if op in (CX, CZ) else [first]
