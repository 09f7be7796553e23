"""A circuit with all that its file or SDK says around the gates."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from mcr_egraph._errors import InputError
from mcr_egraph._limits import check_qubits
from mcr_egraph._pbc.convert import to_packed
from mcr_egraph._pbc.gates import FENCE, Gates, stretches
from mcr_egraph._pbc.rows import Packed


@dataclass(frozen=True)
class Program:
    """A circuit.

    Attributes:
        gates: Its gates.
        qubits: The name of each qubit.
        kind: ``qasm2``, ``qasm3``, ``qc``, ``pbc``, or the name of an SDK.
        source: The file, for messages.
        header: The declarations that the same format needs to write it again.
        fences: What each fence stands for: a statement, or an SDK's instruction.
        held_t: T gates inside fences, under an ``if``.
    """

    gates: Gates
    qubits: Sequence[str]
    kind: str
    source: str
    header: Sequence[str] = ()
    fences: Sequence[Any] = ()
    held_t: int = 0


def numbered(qubits: int) -> list[str]:
    check_qubits(qubits)
    return [f"q[{index}]" for index in range(qubits)]


def is_unitary(program: Program) -> bool:
    """Whether no fence has gates on both sides."""
    return sum(len(part) > 0 for part in stretches(program.gates)) <= 1


def packed_of(program: Program) -> Packed:
    if not is_unitary(program):
        raise InputError(f"{program.source}: a measurement, barrier or condition stands between gates, so it is no PBC")
    return to_packed(program.gates[program.gates[:, 0] != FENCE], len(program.qubits))
