"""The text of a circuit that every optimizer of a comparison gets, made so that each of them can read it."""

import re
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from mcr_egraph._formats.circuits import as_text
from mcr_egraph._formats.files.qc import without_y
from mcr_egraph._pbc.angles import Angle
from mcr_egraph._pbc.arrays import distinct
from mcr_egraph._pbc.gates import FENCE, Gates, is_two_qubit
from mcr_egraph._pbc.program import BARRIER, MEASURE, RESET, Fence, Program, numbered
from mcr_egraph._pbc.symbols import is_symbolic

_EXPONENT = re.compile(r"\d\.\d+e[-+]\d+")  # in which PyZX takes the e for a variable


class Plain(NamedTuple):
    text: str
    only_gates: bool  # so that a tool which fails on it has itself to blame


def plain(program: Program) -> Plain:
    """OpenQASM 2 on one register q, without the measurements and barriers that no gate follows.

    Conditions, loops, opaque gates and symbols need the program's own declarations, so it then stays as it is.
    """
    rests = distinct(program.gates[:, 3]).view(np.float64).tolist()
    if any(map(is_symbolic, rests)) or any(fence.kind not in (MEASURE, RESET, BARRIER) for fence in program.fences):
        return Plain(own_text(program), False)
    gates = without_y(program.gates)
    fenced = gates[:, 0] == FENCE
    places = (np.flatnonzero(fenced) - np.arange(np.count_nonzero(fenced))).tolist()  # gates before each fence
    gates = _one_term(gates[~fenced])
    text = as_text(Program(gates, numbered(len(program.qubits)), "pbc", program.source), "qasm")
    text = _EXPONENT.sub(lambda number: f"{Decimal(number[0]):f}", text)
    kept = _not_final(gates, list(zip(places, program.fences, strict=True)), len(program.qubits))
    if not kept:
        return Plain(text, True)
    lines = text.splitlines()
    head, body, done, bits = lines[: len(lines) - len(gates)], [], 0, 0
    for place, fence in kept:
        body += lines[len(head) + done : len(head) + place]
        done, operands = place, [f"q[{qubit}]" for qubit in fence.qubits]
        if fence.kind == MEASURE:
            body += [f"measure {operand} -> c[{bit}];" for bit, operand in enumerate(operands, bits)]
            bits += len(operands)
        else:
            body += [f"reset {q};" for q in operands] if fence.kind == RESET else [f"barrier {','.join(operands)};"]
    return Plain("\n".join([*head, *[f"creg c[{bits}];"] * (bits > 0), *body, *lines[len(head) + done :], ""]), False)


def own_text(program: Program) -> str:
    return as_text(replace(program, gates=without_y(program.gates)), "qasm")


def _one_term(gates: Gates) -> Gates:
    """Write a sum such as ``pi/4+0.3`` as one float, since not every tool reads sums."""
    gates = gates.copy()
    for row in np.flatnonzero((gates[:, 3] != 0) & (gates[:, 2] != 0)):
        gates[row, 2:] = Angle(0, Angle.from_words(*gates[row, 2:].tolist()).radians).words
    return gates


def _not_final(gates: Gates, fences: list[tuple[int, Fence]], qubits: int) -> list[tuple[int, Fence]]:
    """The resets, and the other fences that a gate or a reset follows on one of their qubits."""
    used_until, pairs = np.zeros(qubits, np.int64), np.flatnonzero(is_two_qubit(gates))
    np.maximum.at(used_until, gates[:, 1], np.arange(1, len(gates) + 1))
    np.maximum.at(used_until, gates[pairs, 2], pairs + 1)
    kept = []
    for place, fence in reversed(fences):
        if fence.kind == RESET:
            used_until[list(fence.qubits)] = len(gates) + 1
        if (used_until[list(fence.qubits)] > place).any():
            kept.append((place, fence))
    return kept[::-1]
