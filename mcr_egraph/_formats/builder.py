"""The builder that readers fill, and the view of the gates that writers take."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from mcr_egraph._formats.qasm.definitions import standard_gates
from mcr_egraph._formats.qasm.expressions import Value
from mcr_egraph._formats.qasm.gateset import TOO_MANY_GATES, Expander
from mcr_egraph._formats.reading import Reading
from mcr_egraph._formats.scanner import GateBuffer
from mcr_egraph._limits import MAX_QUBITS
from mcr_egraph._pbc.angles import T_TURNS, Angle
from mcr_egraph._pbc.gates import CX, CZ, FENCE, PHASE, Gates, gate_array
from mcr_egraph._pbc.program import OPAQUE, Fence, Program

PHASE_NAMES = {1: "t", -1: "tdg", 2: "s", -2: "sdg", 4: "z"}  # by the angle in units of π/4
OP_NAMES = ("h", "x", "y", "rz", "cx", "cz")


class Builder:
    """Collects gates and fences. Its methods raise ValueError, to which the reader adds the place."""

    def __init__(self, reading: Reading) -> None:
        self.reading = reading
        self.buffer = GateBuffer()
        self.expander = Expander()
        self.qubits: list[str] = []
        self.fences: list[Fence] = []

    def add_qubit(self, name: str) -> int:
        if len(self.qubits) == MAX_QUBITS:
            raise ValueError(f"the circuit has more than the limit of {MAX_QUBITS:,} qubits")
        self.buffer.teach_qubit(name.encode(), len(self.qubits))
        self.qubits.append(name)
        return len(self.qubits) - 1

    def standard(self, name: str, values: Sequence[Value], arity: int) -> Gates:
        return self.expander.template(standard_gates()[name], values, arity)

    def add(self, template: Gates, qubits: list[int]) -> None:
        self.check_distinct(qubits)
        if not self.buffer.append(template, qubits):
            raise ValueError(TOO_MANY_GATES)

    def check_distinct(self, qubits: list[int]) -> None:
        if len(set(qubits)) < len(qubits):
            repeated = next(qubit for qubit in qubits if qubits.count(qubit) > 1)
            raise ValueError(f"qubit {self.qubits[repeated]} is repeated within one gate")

    def add_fence(self, fence: Fence) -> None:
        self.add(gate_array([(FENCE, len(self.fences), 0, 0)]), [])
        self.fences.append(fence)

    def add_opaque(self, payload: Any) -> None:
        """A fence on every qubit."""
        self.add_fence(Fence(OPAQUE, "operation", tuple(range(len(self.qubits))), payload, payload))

    def program(self, kind: str, source: str, header: Sequence[str] = ()) -> Program:
        return Program(self.buffer.gates(), self.qubits, kind, source, header, self.fences)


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
