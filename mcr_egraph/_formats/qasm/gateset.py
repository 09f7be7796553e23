"""Named gates: their definitions, and their expansion into the few gates of a circuit array."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mcr_egraph._formats.qasm.expressions import Formula
from mcr_egraph._formats.qasm.primitives import Rounding
from mcr_egraph._formats.qasm.values import Value
from mcr_egraph._formats.reading import Reading
from mcr_egraph._formats.scanner import GateBuffer, Tally, Template
from mcr_egraph._limits import MAX_EXPANSIONS, MAX_GATES
from mcr_egraph._pbc.gates import inverse


class TooLarge(ValueError):
    def __str__(self) -> str:
        return f"the circuit expands to more than the limit of {MAX_GATES:,} gates"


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
    primitive: Callable[..., Template] | None = None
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

    def __init__(self, reading: Reading, tally: Tally) -> None:
        self.reading, self.tally = reading, tally
        self._known: dict[tuple[Definition, int, tuple[Value, ...]], Template] = {}
        self._allowance = 0

    def template(self, gate: Definition, values: Sequence[Value], arity: int) -> Template:
        """The gates on qubits 0 to arity − 1. Raises ValueError at a limit."""
        if gate.calls > MAX_GATES:
            raise TooLarge
        self._allowance = MAX_EXPANSIONS
        return self._expand(gate, tuple(values), arity)

    def _expand(self, gate: Definition, values: tuple[Value, ...], arity: int) -> Template:
        result = self._known.get((gate, arity, values))
        if result is not None:
            return result
        self._allowance -= 1
        if self._allowance < 0:
            raise ValueError(f"one statement calls for more than the limit of {MAX_EXPANSIONS:,} distinct gates")
        if gate.primitive:
            result = gate.primitive(Rounding(self.reading), arity, *values)
        else:
            buffer = GateBuffer(Tally(self.tally.limit, self.tally.dry))
            for inner, arguments, qubits in gate.steps(values):
                if not buffer.append(self._expand(inner, arguments, len(qubits)), qubits):
                    raise TooLarge
            result = buffer.template()
            if gate.power != 1:
                if result.size * abs(gate.power) > MAX_GATES:
                    raise TooLarge
                gates = np.tile(inverse(result.gates) if gate.power < 0 else result.gates, (abs(gate.power), 1))
                result = Template(gates, result.phase.scaled(gate.power))
        self._known[gate, arity, values] = result
        return result
