"""Expands named gates, with their modifiers, into the few gates of a circuit array."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from mcr_egraph import _controls as controls
from mcr_egraph._formats.qasm.arithmetic import UNKNOWN, Wrapped, as_real
from mcr_egraph._formats.qasm.definitions import standard_gates
from mcr_egraph._formats.qasm.gateset import Definition, Head, NotExpandable
from mcr_egraph._formats.qasm.payloads import Applied
from mcr_egraph._formats.qasm.primitives import Rounding
from mcr_egraph._formats.reading import Reading
from mcr_egraph._formats.scanner import GateBuffer, Tally, Template
from mcr_egraph._limits import MAX_EXPANSIONS, MAX_GATES, TooLarge
from mcr_egraph._pbc.angles import Angle, modulo_4pi
from mcr_egraph._pbc.gates import FENCE, PHASE, Gates, gate_array, inverse, phase_gates
from mcr_egraph._pbc.meter import Meter
from mcr_egraph._pbc.program import BARRIER, OPAQUE, Fence, Program, numbered
from mcr_egraph._pbc.values import Value

# The standard gate that is another one with a control.
_CONTROLLED = {
    **{name: f"c{name}" for name in ("x", "y", "z", "h", "s", "sdg", "sx", "p", "rx", "ry", "rz", "swap", "cx", "cz")},
    **{"ccx": "c3x", "c3x": "c4x", "U": "cu3", "phase": "cp", "u1": "cp", "CX": "ccx", "gphase": "p"},
}
_ONE_AXIS = {"p", "phase", "u1", "rx", "ry", "rz", "rxx", "ryy", "rzz", "gphase"}
_PERIODIC = {*_ONE_AXIS, "U", "u", "u2", "u3"}  # in 2π, up to a sign
_ADDITIVE = {*_ONE_AXIS, "cp", "cu1", "cphase", "crx", "cry", "crz"}  # a power of these multiplies the angle
_MOST_REPEATED = 64  # a higher power of a rotation is not written out
_LARGEST_DRY = 1000  # while a circuit is only measured, larger templates have a size and no gates
_LARGEST_KEPT = 100_000  # larger templates are made again, or many of them would fill the memory


def fence_template(fence: Fence) -> Template:
    return Template(gate_array([(FENCE, 0, 0, 0)]), fences=[fence])


def metered(make: Callable[..., Template], *arguments: Any) -> Template:
    """The template that a function makes, with what that has rounded in its slack."""
    with Meter() as meter:
        made = make(*arguments)
    return _like(made, made.gates, made.phase, made.fences, meter.radians, made.size) if meter.radians else made


class Expander:
    """Expands gates, each once for given angles. It raises ValueError at a limit, and NotExpandable."""

    def __init__(self, reading: Reading, tally: Tally) -> None:
        self.reading, self.tally = reading, tally
        self._known: dict[tuple[Definition, int, tuple[Value, ...]], Template] = {}
        self._allowance = 0

    def standard(self, name: str, values: Sequence[Value], arity: int) -> Template:
        self._allowance = MAX_EXPANSIONS
        return self._expand(standard_gates()[name], tuple(values), arity)

    def template(self, head: Head, arity: int) -> Template:
        """The gates of a call, on qubits 0 to arity − 1."""
        self._allowance = MAX_EXPANSIONS
        return self._call(head, {}, arity)

    def joined(self, parts: Iterable[tuple[Template, Sequence[int]]], times: int = 1) -> Template:
        """Templates in a row, each on its qubits and so many times."""
        parts = list(parts) if self.tally.dry else parts
        dry = self.tally.dry and times * sum(part.size for part, _ in parts) > _LARGEST_DRY
        buffer = GateBuffer(Tally(self.tally.limit, dry))
        for template, qubits in parts:
            if times > MAX_GATES or not buffer.append(template, qubits, times):
                raise TooLarge
        return metered(buffer.template)

    def _measured(self, template: Template) -> bool:
        return self.tally.dry and template.size > _LARGEST_DRY

    def _call(self, head: Head, scope: Mapping[str, Value], arity: int) -> Template:
        gate, modified = head.gate, bool(head.controls or head.powers)
        periodic = gate.standard and gate.name in _PERIODIC and not modified
        values = tuple([_real(argument(scope), periodic) for argument in head.arguments])
        if not modified:
            return self._expand(gate, values, arity)
        powers = [_real(power(scope), False) for power in head.powers]
        if not gate.unitary or any(power.terms for power in powers):
            raise NotExpandable
        exponents = [Fraction(1)]
        for power in powers:
            exponent = Fraction(float(power) if power.pis else power.rest)
            if exponent.denominator == 1:
                exponents[-1] *= exponent
            else:
                exponents += [exponent, Fraction(1)]
        return self._modified(gate, values, arity, head.controls, exponents)

    def _modified(
        self, gate: Definition, values: tuple[Value, ...], arity: int, wanted: Sequence[bool], exponents: list[Fraction]
    ) -> Template:
        released = self.reading.certificate_1
        if gate.standard and gate.name in _ADDITIVE and abs(exponents[0]) > _MOST_REPEATED and not released:
            values, exponents = (values[0].scaled(exponents[0]),), [Fraction(1), *exponents[1:]]
        name = gate.name if gate.standard else ""
        for _ in wanted:
            name = _CONTROLLED.get(name, "")
        if wanted and name and len(exponents) == 1 and (released or name not in ("c3x", "c4x")):
            flips = [(self.standard("x", (), 1), [qubit]) for qubit, value in enumerate(wanted) if not value]
            whole = self._expand(standard_gates()[name], values, arity)
            if released or abs(exponents[0]) <= _MOST_REPEATED:
                return self._power(self.joined([*flips, (whole, range(arity)), *flips]), exponents[0], arity)
        targets = arity - len(wanted)
        result = self._expand(gate, values, targets)
        for exponent in exponents:
            result = metered(self._power, result, exponent, targets)
        if not wanted or self._measured(result):
            return result
        negative = [qubit for qubit, value in enumerate(wanted) if not value]
        places = range(len(wanted)), range(len(wanted), arity)
        fence = controls.controlled(result.gates, result.phase, *places, negative=negative, inner=result.fences)
        return _like(result, gate_array([(FENCE, 0, 0, 0)]), Angle(0), [fence])

    def _power(self, template: Template, exponent: Fraction, arity: int) -> Template:
        if exponent.denominator > 1:
            from mcr_egraph._decompositions.roots import root

            if self._measured(template):
                return template
            gate = Program(template.gates, numbered(arity), "", "", fences=template.fences, phase=template.phase)
            if (found := root(gate, exponent, template.slack)) is None:
                raise NotExpandable
            steps, slack = found
            result = self.joined((self.standard(name, values, len(on)), on) for name, values, on, _ in steps)
            return _like(template, result.gates, result.phase, result.fences, result.slack + slack - template.slack)
        gates = template.gates
        if (
            abs(exponent) > _MOST_REPEATED
            and len(gates) == 1
            and gates[0, 0] == PHASE
            and not self.reading.certificate_1
        ):
            rotation = phase_gates(0, Angle.from_words(*gates[0, 2:].tolist()).scaled(exponent))
            gates = gate_array((PHASE, gates[0, 1], *gate[2:]) for gate in rotation)
            return _like(
                template, gates, template.phase.scaled(exponent), [], float(abs(exponent) - 1) * template.slack
            )
        if exponent < 0 and not self._measured(template):
            fences = [controls.inverted(fence) for fence in template.fences]
            template = _like(template, inverse(gates), template.phase.scaled(-1), fences)
        return template if abs(exponent) == 1 else self.joined([(template, range(arity))], abs(int(exponent)))

    def _expand(self, gate: Definition, values: tuple[Value, ...], arity: int) -> Template:
        result = self._known.get(key := (gate, arity, values))
        if result is not None:
            return result
        self._allowance -= 1
        if self._allowance < 0 or gate.variants > MAX_EXPANSIONS:
            raise ValueError(f"one statement calls for more than the limit of {MAX_EXPANSIONS:,} distinct gates")
        if gate.standard:
            values = tuple([modulo_4pi(value) for value in values])
        if gate.primitive:
            result = metered(gate.primitive, Rounding(self.reading), arity, *values)
        elif gate.body is not None:
            scope = dict(zip(gate.parameters, values, strict=True))
            result = self.joined((self._call(head, scope, len(qubits)), qubits) for head, qubits in gate.body)
        else:
            head = f"{gate.name}({','.join(map(str, values))})" if values else gate.name
            kind = BARRIER if gate.standard else OPAQUE
            result = fence_template(Fence(kind, gate.name, tuple(range(arity)), (head,), Applied(head)))
        if result.size <= _LARGEST_KEPT or self.tally.dry:
            self._known[key] = result
        return result


def _real(number: Any, periodic: bool) -> Value:
    """An argument as a real. One that wraps around stays linear only in a gate that does not feel it."""
    if number is UNKNOWN or (isinstance(number, Wrapped) and number.value.terms and not periodic):
        raise NotExpandable
    return as_real(number)


def _like(
    old: Template, gates: Gates, phase: Angle, fences: Sequence[Fence], slack: float = 0.0, size: int = 0
) -> Template:
    """Other gates that were made from the same rounded angles, with so much more slack."""
    result = Template(gates, phase, fences, old.slack + slack, old.near, old.distance)
    result.size = max(result.size, size)
    return result
