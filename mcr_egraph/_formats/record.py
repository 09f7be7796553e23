"""The classical record of a program, from what each reader says its fences mean. Bits are numbered as declared."""

from functools import partial
from typing import Any

from mcr_egraph._formats.qasm import record
from mcr_egraph._pbc.program import Fence, Program
from mcr_egraph._surgery.conversion import Meanings


def meanings_in(program: Program) -> Meanings:
    return Meanings(partial(_measured_bits, program), partial(_condition, program))


def _is_qasm(program: Program) -> bool:
    return program.kind in ("qasm2", "qasm3", "pbc2")


def _measured_bits(program: Program, fence: Fence) -> list[int | None] | None:
    if (_is_qasm(program) and fence.meaning[0] == "measure") or program.kind in ("qiskit", "pytket"):
        return list(fence.meaning[1]) or [None] * len(fence.qubits)
    return None


def _condition(program: Program, fence: Fence) -> dict[int, bool] | None:
    if _is_qasm(program):
        return record.condition(fence)
    if program.kind == "qiskit" and fence.name == "if_else":
        return _qiskit_condition(fence)
    if program.kind == "pytket":
        return _pytket_condition(fence)
    return None


def _qiskit_condition(fence: Fence) -> dict[int, bool] | None:
    test = fence.payload.operation[0].condition
    if not isinstance(test, tuple):
        return None
    (kind, what), value = fence.meaning[1][0]
    return _holding([what] if kind == "bit" else [bit for _, bit in what], int(value))


def _pytket_condition(fence: Fence) -> dict[int, bool] | None:
    conditions, bits = fence.meaning
    value = width = 0
    for own_width, own in conditions:
        value, width = value | own << width, width + own_width
    return _holding(list(bits), value) if len(set(bits)) == width else None


def _holding(bits: list[Any], value: int) -> dict[int, bool] | None:
    """The first bit is the least significant."""
    return None if value >> len(bits) else {bit: bool(value >> place & 1) for place, bit in enumerate(bits)}
