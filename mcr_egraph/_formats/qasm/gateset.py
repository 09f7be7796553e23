"""Named gates: their definitions, and their expansion into the few gates of a circuit array."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mcr_egraph._formats.qasm.expressions import Formula, Value
from mcr_egraph._limits import MAX_EXPANSIONS, MAX_GATES
from mcr_egraph._pbc.angles import PI
from mcr_egraph._pbc.gates import CX, CZ, PHASE, Gate, Gates, H, X, Y, gate_array, inverse, phase_gates, relabel

TOO_MANY_GATES = f"the circuit expands to more than the limit of {MAX_GATES:,} gates"


class Call(NamedTuple):
    gate: "Definition"
    arguments: Sequence[Formula]
    qubits: list[int]


@dataclass(eq=False)
class Definition:
    """A gate: primitive, defined by a body, or opaque if it has neither. `arity` None takes any qubits."""

    name: str
    parameters: Sequence[str]
    arity: int | None
    body: list[Call] | None = None
    primitive: Callable[..., list[Gate]] | None = None
    power: int = 1  # of the body

    @cached_property
    def unitary(self) -> bool:
        """Whether it expands into gates alone, with no barrier or opaque gate."""
        return bool(self.primitive) or (self.body is not None and all(call.gate.unitary for call in self.body))

    @cached_property
    def depth(self) -> int:
        return 1 + max((call.gate.depth for call in self.body or ()), default=0)

    @cached_property
    def calls(self) -> int:
        """How many primitive or opaque gates the expansion calls."""
        return 1 if self.body is None else abs(self.power) * sum(call.gate.calls for call in self.body)

    def steps(self, values: Sequence[Value]) -> Iterator[tuple["Definition", tuple[Value, ...], list[int]]]:
        scope = dict(zip(self.parameters, values, strict=True))
        for gate, arguments, qubits in self.body or ():
            yield gate, tuple(argument(scope) for argument in arguments), qubits


class Expander:
    """Expands unitary gates, each once for given angles."""

    def __init__(self) -> None:
        self._known: dict[tuple[Definition, int, tuple[Value, ...]], Gates] = {}
        self._allowance = 0

    def template(self, gate: Definition, values: Sequence[Value], arity: int) -> Gates:
        """The gates on qubits 0 to arity − 1. Raises ValueError at a limit."""
        if gate.calls > MAX_GATES:
            raise ValueError(TOO_MANY_GATES)
        self._allowance = MAX_EXPANSIONS
        return self._expand(gate, tuple(values), arity)

    def _expand(self, gate: Definition, values: tuple[Value, ...], arity: int) -> Gates:
        result = self._known.get((gate, arity, values))
        if result is not None:
            return result
        self._allowance -= 1
        if self._allowance < 0:
            raise ValueError(f"one statement calls for more than the limit of {MAX_EXPANSIONS:,} distinct gates")
        if gate.primitive:
            result = gate_array(gate.primitive(arity, *values))
        else:
            parts, size = [gate_array()], 0
            for inner, arguments, qubits in gate.steps(values):
                parts.append(relabel(self._expand(inner, arguments, len(qubits)), np.array(qubits, np.int64)))
                size += len(parts[-1]) * max(1, abs(gate.power))
                if size > MAX_GATES:
                    raise ValueError(TOO_MANY_GATES)
            result = np.concatenate(parts)
            if gate.power != 1:
                result = np.tile(inverse(result) if gate.power < 0 else result, (abs(gate.power), 1))
        self._known[gate, arity, values] = result
        return result


def _u(arity: int, theta: Value, phi: Value, lam: Value) -> list[Gate]:
    """Rz(lam), then Ry(theta), then Rz(phi). Where theta makes the other two one rotation, so does this."""
    if theta.angle.eighths == 0:
        return phase_gates(0, lam.plus(phi).angle)
    if theta.angle.eighths == 4:
        return [*phase_gates(0, lam.plus(phi, -1).angle), (Y, 0, 0, 0)]
    before, after = [(PHASE, 0, -PI // 2, 0), (H, 0, 0, 0)], [(H, 0, 0, 0), (PHASE, 0, PI // 2, 0)]
    return [*phase_gates(0, lam.angle), *before, *phase_gates(0, theta.angle), *after, *phase_gates(0, phi.angle)]


def _controlled_phase(arity: int, value: Value) -> list[Gate]:
    """A phase on |1…1⟩: one rotation for each parity, visited in Gray-code order."""
    if not 1 <= arity <= 12:
        raise ValueError("a gate may have at most 11 controls")
    gates = []
    for target in range(arity):
        for step in range(1 << target):
            gates += phase_gates(target, value.scaled(Fraction((-1) ** step, 1 << arity - 1)).angle)
            if target:
                gates.append((CX, min((step + 1 & -step - 1).bit_length(), target) - 1, target, 0))
    return gates


def _fixed(name: str, gate: Gate) -> Definition:
    return Definition(name, (), 1 + gate[2], primitive=lambda arity: [gate])


PRIMITIVES = (
    _fixed("h", (H, 0, 0, 0)),
    _fixed("x", (X, 0, 0, 0)),
    _fixed("y", (Y, 0, 0, 0)),
    _fixed("cx", (CX, 0, 1, 0)),
    _fixed("cz", (CZ, 0, 1, 0)),
    Definition("p", ("angle",), 1, primitive=lambda arity, value: phase_gates(0, value.angle)),
    Definition("U", ("theta", "phi", "lambda"), 1, primitive=_u),
    Definition("mcphase", ("angle",), None, primitive=_controlled_phase),
    Definition("gphase", ("angle",), 0, primitive=lambda arity, value: []),
    Definition("barrier", (), None),
)
