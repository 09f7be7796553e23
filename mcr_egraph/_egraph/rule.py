"""A rewrite rule, and what its words mean.

An expression is a tuple: ``("axis", j)`` and ``("amount", j)`` are the axis and the angle of the j-th rotor on
the left, ``("const", value)`` is a Pauli or an amount, and anything else is an operator with its arguments. The
witnesses of a rule are numbered after its rotors, and have an axis only.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any

from mcr_egraph._pbc.lemma import Rotor, normal
from mcr_egraph._pbc.pauli import Pauli

Expression = tuple[Any, ...]
MAX_ROTORS = 16  # on the left of a rule; twice as many on the right, as in sequence.pxd


@dataclass(frozen=True)
class Rule:
    """Any `size` rotors in a row that pass the guards equal the rotors of `result`.

    Attributes:
        as_written: Whether it fires only in the Clifford form that it is written in.
        witnesses: How many more axes the result has, of which the guards say only what they commute with.
        identity: Whether the left side is 1, and stands for every rewrite that follows from that.
        version: The least format of rule files that can hold it, or the one that its file names.
    """

    name: str
    size: int
    guards: tuple[Expression, ...]
    result: tuple[tuple[Expression, Expression], ...]
    source: str
    line: int
    shipped: bool = False
    as_written: bool = False
    witnesses: int = 0
    identity: bool = False
    version: int = 1

    @cached_property
    def uphill(self) -> bool:
        """Whether the rule adds rotations. It then matches its own result without end."""
        cliffords = sum(amount[0] == "const" and Rotor(Pauli(), amount[1]).is_clifford for _, amount in self.result)
        return len(self.result) - cliffords > self.size

    def __str__(self) -> str:
        from mcr_egraph._egraph.printing import rule_text

        return rule_text(self)

    def guards_at(self, rotor: int) -> list[Expression]:
        """The guards that can be tested once this rotor is known, and not before."""
        return [guard for guard in self.guards if last_rotor(guard) == rotor]

    def matches(self, rotors: Sequence[Rotor]) -> bool:
        return len(rotors) == self.size + self.witnesses and all(evaluate(guard, rotors) for guard in self.guards)

    def applied(self, rotors: Sequence[Rotor]) -> tuple[Rotor, ...]:
        return tuple(Rotor(evaluate(axis, rotors), evaluate(amount, rotors)) for axis, amount in self.result)


_MEANING = {
    "product": lambda *axes: reduce(Pauli.times, axes),
    "+": lambda s, t: normal(s + t),
    "-": lambda s, t: normal(s - t),
    "*": lambda times, s: normal(times * s),
    "commutes": lambda a, b: not a.anticommutes(b),
    "anticommutes": lambda a, b: a.anticommutes(b),
    "=": lambda a, b: a == b,
    "!=": lambda a, b: a != b,
}


def evaluate(expression: Expression, rotors: Sequence[Rotor]) -> Any:
    head, *arguments = expression
    if head == "const":
        return arguments[0]
    if head in ("axis", "amount"):
        return getattr(rotors[arguments[0]], head)
    return _MEANING[head](*(evaluate(argument, rotors) for argument in arguments))


def variables(expression: Expression) -> Iterator[Expression]:
    """The axes and angles of rotors that an expression reads, each as often as it occurs."""
    if expression[0] in ("axis", "amount"):
        yield expression
    elif expression[0] != "const":
        for argument in expression[1:]:
            yield from variables(argument)


def last_rotor(expression: Expression) -> int:
    return max((rotor for _, rotor in variables(expression)), default=0)


def factors(expression: Expression) -> int:
    """The mask of the rotors whose product an axis is, up to a phase."""
    mask = 0
    for _, rotor in variables(expression):
        mask ^= 1 << rotor
    return mask


def is_axis(expression: Expression) -> bool:
    return expression[0] in ("axis", "product") or (expression[0] == "const" and isinstance(expression[1], Pauli))
