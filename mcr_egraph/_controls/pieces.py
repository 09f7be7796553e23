"""Circuits as lists of placed templates, whose size is known before any gate is written."""

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from mcr_egraph._limits import MAX_GATES
from mcr_egraph._pbc.gates import Gate, Gates, gate_array, inverse, is_two_qubit

TOO_MANY = f"its controlled gates take the circuit past the limit of {MAX_GATES:,} gates"


class Template:
    """Gates on qubits 0, 1, …, given as they are or as pieces."""

    def __init__(self, content: "Gates | list[Piece]") -> None:
        self.content = content
        self.size: int = size_of(content) if isinstance(content, list) else len(content)

    @classmethod
    def of(cls, *gates: Gate) -> "Template":
        return cls(gate_array(gates))

    @cached_property
    def gates(self) -> Gates:
        return assemble(self.content) if isinstance(self.content, list) else self.content

    @cached_property
    def inverse(self) -> "Template":
        result = Template(undone(self.content) if isinstance(self.content, list) else inverse(self.content))
        result.inverse = self
        return result


Piece = tuple[Template, Sequence[int] | None]  # with the qubits to put it on, or None if it is on them already


def size_of(pieces: Iterable[Piece]) -> int:
    return sum(template.size for template, _ in pieces)


def undone(pieces: list[Piece]) -> list[Piece]:
    return [(template.inverse, qubits) for template, qubits in reversed(pieces)]


def conjugated(outer: list[Piece], inner: list[Piece]) -> list[Piece]:
    return [*outer, *inner, *undone(outer)]


def assemble(pieces: list[Piece]) -> Gates:
    """Write the gates, with all uses of a template at once."""
    uses: dict[Template, tuple[list[int], list[Sequence[int]]]] = {}
    result, at = np.empty((size_of(pieces), 4), np.int64), 0
    for template, qubits in pieces:
        if qubits is None:
            result[at : at + template.size] = template.gates
        elif template.size:
            starts, operands = uses.setdefault(template, ([], []))
            starts.append(at)
            operands.append(qubits)
        at += template.size
    for template, (starts, operands) in uses.items():
        gates, table = template.gates, np.array(operands, np.int64)
        rows, pairs = np.add.outer(starts, np.arange(len(gates))), is_two_qubit(gates)
        result[rows] = gates
        result[rows, 1] = table[:, gates[:, 1]]
        result[rows[:, pairs], 2] = table[:, gates[pairs, 2]]
    return result
