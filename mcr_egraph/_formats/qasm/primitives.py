"""The gates that all others are defined by, each with its exact phase, and the rounding of their angles."""

import math
from collections.abc import Callable
from fractions import Fraction

from mcr_egraph import _controls as controls
from mcr_egraph._formats.reading import Reading
from mcr_egraph._formats.scanner import Template
from mcr_egraph._pbc.angles import PI, T_TURNS, TOLERANCE, Angle, angle, modulo_4pi
from mcr_egraph._pbc.gates import CX, CZ, FENCE, PHASE, Gate, H, X, Y, gate_array, phase_gates
from mcr_egraph._pbc.values import HALF, Value

NEAR = 1e-6  # an angle this near to a multiple of π/4 was probably meant to be it, and printed with few digits


class Rounding:
    """Turns the values of one gate into angles, and adds up what the tolerance takes off them."""

    def __init__(self, reading: Reading) -> None:
        self.reading = reading
        self.slack = 0.0
        self.near: list[float] = []

    def angle(self, value: Value) -> Angle:
        return self.rounded(Angle.of(value), bool(value.terms) or abs(float(value)) <= 2 * NEAR)

    def rounded(self, result: Angle, tiny: bool = False) -> Angle:
        """An angle that was written as a `tiny` one is not remarked on."""
        if result.eighths is None and not result.symbolic:
            steps = round(result.radians / (math.pi / 4))
            distance = abs(result.radians - steps * (math.pi / 4))
            if distance <= self.reading.angle_tolerance > TOLERANCE:
                result, self.slack = angle(steps * T_TURNS), self.slack + distance
            elif distance <= NEAR and not tiny:
                self.near.append(distance)
        return result

    def template(self, gates: list[Gate], phase: Angle = Angle(0)) -> Template:  # noqa: B008
        return Template(gate_array(gates), phase, (), self.slack, len(self.near), max(self.near, default=0.0))


def _minus_half(value: Value, rounded: Angle) -> Angle:
    """The phase by which Rz(value) differs from the PHASE gate that the value was rounded to."""
    if rounded.rest and not (value.pis or value.terms):
        return angle(0, -rounded.rest / 2)
    if rounded.rest:
        return Angle.of(value.scaled(-HALF))
    whole = float(modulo_4pi(Value(value.pis % 4, value.rest)))
    return Angle.of(Value(Fraction(-rounded.turns, 2 * PI) + round((whole - rounded.radians) / math.tau)))


def _rz(rounding: Rounding, arity: int, value: Value) -> Template:
    rounded = rounding.angle(value)
    return rounding.template(phase_gates(0, rounded), _minus_half(value, rounded))


def _u(rounding: Rounding, arity: int, theta: Value, phi: Value, lam: Value) -> Template:
    """P(lam), then Ry(theta), then P(phi). Where theta makes the other two one rotation, so does this."""
    middle = rounding.angle(theta)
    phase = _minus_half(theta, middle)
    if middle.eighths == 0:
        return rounding.template(phase_gates(0, rounding.angle(lam.plus(phi))), phase)
    if middle.eighths == 4:
        gates = [*phase_gates(0, rounding.angle(lam.plus(phi, -1))), (Y, 0, 0, 0)]
        return rounding.template(gates, phase.plus(Angle.of(phi)))
    before, after = [(PHASE, 0, -PI // 2, 0), (H, 0, 0, 0)], [(H, 0, 0, 0), (PHASE, 0, PI // 2, 0)]
    first, last = phase_gates(0, rounding.angle(lam)), phase_gates(0, rounding.angle(phi))
    return rounding.template([*first, *before, *phase_gates(0, middle), *after, *last], phase)


def _controlled_phase(rounding: Rounding, arity: int, value: Value) -> Template:
    """A phase on |1…1⟩: one rotation for each parity, visited in Gray-code order."""
    if arity > 3 and not rounding.reading.certificate_1:
        fence = controls.controlled_phase(range(arity), rounding.angle(value))
        return Template(gate_array([(FENCE, 0, 0, 0)]), fences=[fence], slack=rounding.slack)
    if not 1 <= arity <= 12:
        raise ValueError("gate mcphase acts on 1 to 12 qubits")
    gates = []
    for target in range(arity):
        for step in range(1 << target):
            gates += phase_gates(target, rounding.angle(value.scaled(Fraction((-1) ** step, 1 << arity - 1))))
            if target:
                gates.append((CX, min((step + 1 & -step - 1).bit_length(), target) - 1, target, 0))
    return rounding.template(gates)


def _fixed(gate: Gate) -> Callable[..., Template]:
    return lambda rounding, arity: rounding.template([gate])


# The parameters of each, its qubits (None for any number), and its gates.
PRIMITIVES: dict[str, tuple[tuple[str, ...], int | None, Callable[..., Template]]] = {
    "h": ((), 1, _fixed((H, 0, 0, 0))),
    "x": ((), 1, _fixed((X, 0, 0, 0))),
    "y": ((), 1, _fixed((Y, 0, 0, 0))),
    "cx": ((), 2, _fixed((CX, 0, 1, 0))),
    "cz": ((), 2, _fixed((CZ, 0, 1, 0))),
    "p": (("angle",), 1, lambda rounding, arity, value: rounding.template(phase_gates(0, rounding.angle(value)))),
    "rz": (("angle",), 1, _rz),
    "U": (("theta", "phi", "lambda"), 1, _u),
    "mcphase": (("angle",), None, _controlled_phase),
    "gphase": (("angle",), 0, lambda rounding, arity, value: rounding.template([], Angle.of(value))),
}
