"""What a named gate is."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from mcr_egraph._formats.qasm.expressions import Formula
from mcr_egraph._formats.scanner import Template
from mcr_egraph._limits import MAX_GATES


class TooLarge(ValueError):
    def __str__(self) -> str:
        return f"the circuit expands to more than the limit of {MAX_GATES:,} gates"


class NotExpandable(Exception):
    """The gate has no expansion that is known before the circuit runs, so it stays as it is written."""


class Head(NamedTuple):
    """A gate as it is called.

    Attributes:
        gate: Its definition.
        arguments: Its angles.
        controls: What each control, of ``ctrl @`` and ``negctrl @``, must hold.
        powers: Those of ``inv @`` and ``pow @``, the innermost first.
        text: All of that, as it is written.
        varies: Whether it depends on the parameters of the gate that it stands in.
    """

    gate: "Definition"
    arguments: Sequence[Formula]
    controls: tuple[bool, ...] = ()
    powers: Sequence[Formula] = ()
    text: str = ""
    varies: bool = False


@dataclass(eq=False)
class Definition:
    """A gate: primitive, defined by a body, or opaque if it has neither. `arity` None takes any qubits."""

    name: str
    parameters: Sequence[str]
    arity: int | None
    body: list[tuple[Head, list[int]]] | None = None
    primitive: Callable[..., Template] | None = None
    standard: bool = False

    @cached_property
    def unitary(self) -> bool:
        """Whether it expands into gates alone, with no barrier or opaque gate."""
        return bool(self.primitive) or (self.body is not None and all(head.gate.unitary for head, _ in self.body))

    @cached_property
    def depth(self) -> int:
        return 1 + max((head.gate.depth for head, _ in self.body or ()), default=0)

    @cached_property
    def variants(self) -> int:
        """At most how many gates have to be worked out anew for new angles."""
        return 1 + sum({head.text: head.gate.variants for head, _ in self.body or () if head.varies}.values())
