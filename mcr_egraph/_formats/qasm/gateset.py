"""What a named gate is."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from mcr_egraph._formats.qasm.expressions import Formula
from mcr_egraph._formats.scanner import Template

_NO_THETA = re.compile(r"\bU\s*\(\s*0(\.0*)?\s*,")
_ROOT = re.compile(r"\bpow\s*\((?!\s*-?\d+\s*\))")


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

    @property
    def has_u(self) -> bool:
        """Whether it calls the built-in U with a θ other than 0, whose phase tools differ on."""
        gate = self.gate
        return not _NO_THETA.search(self.text) if gate.standard and gate.name == "U" else gate.has_u

    @property
    def shows_u(self) -> bool:
        """Whether that phase may be more than a global one: under a control, or in a root."""
        return self.gate.shows_u or (bool(self.controls or _ROOT.search(self.text)) and self.has_u)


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
    def has_u(self) -> bool:
        return not self.standard and any(head.has_u for head, _ in self.body or ())

    @cached_property
    def shows_u(self) -> bool:
        return any(head.shows_u for head, _ in self.body or ())

    @cached_property
    def depth(self) -> int:
        return 1 + max((head.gate.depth for head, _ in self.body or ()), default=0)

    @cached_property
    def variants(self) -> int:
        """At most how many gates have to be worked out anew for new angles."""
        return 1 + sum({head.text: head.gate.variants for head, _ in self.body or () if head.varies}.values())
