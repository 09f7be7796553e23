"""Cirq's powers of gates, as exact steps for any exponent."""

import cmath
from collections.abc import Sequence
from typing import Any

import cirq
import sympy

from mcr_egraph._decompositions.steps import Gate, Modified, Step, global_phase
from mcr_egraph._formats.reading import Reading
from mcr_egraph._formats.sdks.linear import NoAngle, fraction, from_half_turns
from mcr_egraph._pbc.values import HALF, ONE, Value, real

# Each gate to the power t is a phase of π t on one eigenspace. With the gate itself, here are the gates that take
# that eigenspace to where its last so many qubits are 1.
_H, _Y = [("h", -1)], [("sdg", -1), ("h", -1)]
_POWERS: dict[type, tuple[str | None, list[Any], int]] = {
    cirq.ZPowGate: ("z", [], 1),
    cirq.XPowGate: ("x", _H, 1),
    cirq.YPowGate: ("y", _Y, 1),
    cirq.HPowGate: ("h", [*_Y, ("tdg", -1), ("h", -1), ("s", -1)], 1),
    cirq.CZPowGate: ("cz", [], 2),
    cirq.CXPowGate: ("cx", _H, 2),
    cirq.CCZPowGate: ("ccz", [], 3),
    cirq.CCXPowGate: ("ccx", _H, 3),
    cirq.SwapPowGate: ("swap", [("cx", 0, 1), ("h", 0)], 2),
    cirq.ZZPowGate: (None, [("cx", 0, 1)], 1),
    cirq.XXPowGate: (None, [("h", 0), *_H, ("cx", 0, 1)], 1),
    cirq.YYPowGate: (None, [("sdg", 0), ("h", 0), *_Y, ("cx", 0, 1)], 1),
}


def power(gate: Any, qubits: Sequence[int], symbols: dict[str, Any]) -> list[Step] | None:
    """None for any other gate."""
    kind = next((kind for kind in type(gate).__mro__ if kind in _POWERS), None)
    if kind is None or not type(gate).__module__.startswith("cirq."):
        return None
    (whole, basis, count), value = _POWERS[kind], from_half_turns(gate.exponent, symbols)
    steps = global_phase(value.scaled(fraction(float(gate.global_shift))))
    if not value.terms and value.pis % 2 == 0:
        return steps
    if whole and not value.terms and value.pis % 2 == ONE:
        return [*steps, Gate(whole, [], qubits)]
    before: list[Step] = [Gate(name, [], [qubits[index] for index in places]) for name, *places in basis]
    middle: Step = Gate("cp", [value], qubits[-2:]) if count == 2 else Gate("p", [value], qubits[-1:])
    middle = Modified([middle], qubits[:2]) if count == 3 else middle
    return [*steps, *before, middle, Modified(before, power=-1)] if before else [*steps, middle]


def argument(coefficient: Any, symbols: dict[str, Any], reading: Reading) -> Value:
    """The angle of a global phase."""
    if not cirq.is_parameterized(coefficient):
        return real(cmath.phase(complex(coefficient)))
    value = Value()
    for factor in sympy.Mul.make_args(coefficient):
        base, exponent = factor.as_base_exp()
        if not factor.free_symbols:
            value = value.plus(argument(factor, symbols, reading))
        elif base == sympy.E:
            value = value.plus(from_half_turns(sympy.expand_mul(exponent / (sympy.I * sympy.pi)), symbols))
        elif base in (-1, sympy.I):
            value = value.plus(from_half_turns(exponent, symbols).scaled(ONE if base == -1 else HALF))
        elif not (base.free_symbols or reading.before_3) and abs(complex(base)) == 1:
            turns = fraction(cmath.phase(complex(base)) / cmath.pi)
            value = value.plus(from_half_turns(exponent, symbols).scaled(turns))
        else:
            raise NoAngle
    return value
