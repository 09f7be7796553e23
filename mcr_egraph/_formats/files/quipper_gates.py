"""Quipper's gates and rotations, each with its exact phase."""

import math
from fractions import Fraction

from mcr_egraph._formats.builder import Builder
from mcr_egraph._formats.files.quipper_syntax import Statement
from mcr_egraph._formats.scanner import Template
from mcr_egraph._pbc.angles import T_TURNS, Angle
from mcr_egraph._pbc.values import Value, real

# Quipper's V is the other root of X than OpenQASM's sx.
_STANDARD = {"not": "x", "X": "x", "Y": "y", "Z": "z", "H": "h", "S": "s", "T": "t", "V": "sxdg", "swap": "swap"}
_INVERSES = {"s": "sdg", "t": "tdg", "sxdg": "sx"}
_COMPOSITE: dict[str, tuple[int, int, list[tuple[str, list[int]]]]] = {  # qubits, phase in units of π/4, and gates
    "E": (1, 3, [("sdg", [0]), ("h", [0])]),
    "iX": (1, 2, [("x", [0])]),
    "omega": (1, 1, []),
    "W": (2, 0, [("cx", [0, 1]), ("ch", [1, 0]), ("cx", [0, 1])]),
}
_ROTATIONS = {"exp(-i%Z)": "rz", "exp(-i%X)": "rx", "exp(-i%Y)": "ry"}


def gate_of(builder: Builder, statement: Statement, inverse: bool) -> tuple[str | Template, int]:
    """A standard gate or a template, and its number of qubits."""
    name, sign = statement.name, -1 if inverse else 1
    if statement.word.lower() == "gphase":
        return builder.standard("gphase", [Value(Fraction(sign * _number(statement)))], 0), 0
    if statement.word == "QRot" and name in _ROTATIONS:
        return builder.standard(_ROTATIONS[name], [real(2 * sign * _number(statement))], 1), 1
    if statement.word == "QRot" and name == "R(2pi/%)":
        if not _number(statement):
            raise ValueError("R(2pi/%) divides by zero")
        return builder.standard("p", [Value(2 * sign / Fraction(_number(statement)))], 1), 1
    if statement.word == "QRot" or statement.detail or name not in (*_STANDARD, *_COMPOSITE, "multinot"):
        raise ValueError(f"unknown {'rotation' if statement.word == 'QRot' else 'gate'} {name[:40]!r}")
    if name in _STANDARD:
        gate = _STANDARD[name]
        return _INVERSES.get(gate, gate) if inverse else gate, 2 if gate == "swap" else 1
    flips = [("x", [qubit]) for qubit in range(len(statement.wires))]
    size, eighths, steps = _COMPOSITE.get(name, (len(flips), 0, flips))
    child = builder.child()
    child.add_phase(Angle(sign * eighths * T_TURNS))
    for gate, qubits in steps[::sign]:
        child.add(builder.standard("s" if inverse and gate == "sdg" else gate, (), len(qubits)), qubits)
    return child.template(), size


def _number(statement: Statement) -> float:
    try:
        value = float(statement.detail)
    except ValueError:
        value = math.nan
    if not math.isfinite(2 * value):
        raise ValueError(f"expected a finite number as the parameter, found {statement.detail[:40]!r}")
    return value
