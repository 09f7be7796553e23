"""Reads the axes, angles and guards of one rule, and gives its variables their values."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import reduce
from itertools import combinations

from mcr_egraph._egraph.angle_cases import TURN, each_its_own, linear
from mcr_egraph._egraph.rule import MAX_ROTORS, Expression, evaluate, is_axis, variables
from mcr_egraph._errors import InputError, located
from mcr_egraph._pbc.lemma import FINE, normal
from mcr_egraph._pbc.pauli import Pauli

MINUS: Expression = ("const", Pauli(phase=2))
MAX_TIMES = 16  # in (* n s)
_SOUGHT = 2 * MAX_ROTORS  # the number of no rotor, which stands for a variable while it is solved for


@dataclass
class Node:
    """An atom, or a list if it has no text."""

    line: int
    text: str = ""
    items: list["Node"] = field(default_factory=list)

    @property
    def head(self) -> str:
        return self.items[0].text if self.items else ""

    def __str__(self) -> str:
        return self.text or f"({' '.join(map(str, self.items))})"


class Scope:
    """The variables of one rule, as expressions in the rotors of its left side.

    Attributes:
        version: The least format that has all the words so far.
    """

    def __init__(self, source: str) -> None:
        self.source = source
        self.bound: dict[str, Expression] = {"i": ("const", Pauli(phase=1))}
        self.version = 1

    def fail(self, node: Node, cause: str) -> InputError:
        return located(self.source, node.line, cause)

    def minus_on_axis(self, node: Node) -> InputError:
        return self.fail(node, f"{node} negates an angle: for an axis, write (negate {node.items[1]})")

    def is_free(self, node: Node) -> bool:
        return node.text not in self.bound and bool(re.fullmatch(r"[^\W\d][\w'-]*", node.text))

    def free_in(self, node: Node) -> list[str]:
        return [node.text] if self.is_free(node) else [name for item in node.items[1:] for name in self.free_in(item)]

    def bind(self, node: Node, value: Expression) -> bool:
        """Give a value to a variable that has none."""
        if not self.is_free(node):
            return False
        self.bound[node.text] = value
        return True

    def define(self, guard: Node) -> bool:
        """Take ``(= new expression)`` as the definition of a variable."""
        if guard.head != "=" or len(guard.items) != 3:
            return False
        first, second = guard.items[1:]
        name, value = (first, second) if self.is_free(first) else (second, first)
        return self.is_free(name) and not self.free_in(value) and self.bind(name, self.value(value))

    def solve(self, node: Node, value: Expression) -> bool:
        """Give the one free variable of a product or a sum the value that makes it equal to `value`, if any does."""
        if len(set(self.free_in(node))) != 1:
            return False
        (name, *_), sought = self.free_in(node), ("axis" if is_axis(value) else "amount", _SOUGHT)
        self.bound[name] = sought
        whole = self.typed(node, is_axis(value))
        if is_axis(value):
            parts = list(flat_factors(whole))
            undone = [("const", Pauli(phase=-part[1].phase & 3)) if part[0] == "const" else part for part in parts]
            at, solved = parts.index(sought), parts.count(sought) == 1
            answer = ("product", *undone[:at][::-1], value, *undone[:at:-1])
        else:
            times = linear(whole, each_its_own(_SOUGHT + 1))[_SOUGHT]
            self.bound[name], solved = ("const", 0), abs(times) == 1
            answer = ("-", *(value, self.value(node))[:: 1 if times > 0 else -1])
        del self.bound[name]
        if solved:
            self.bound[name], self.version = answer, 3
        return solved

    def guards(self, node: Node) -> list[Expression]:
        several = node.head == "commutes" and len(node.items) > 3
        if node.head not in ("commutes", "anticommutes", "=", "!=") or not (len(node.items) == 3 or several):
            raise self.fail(node, "a guard is (commutes a b …), (anticommutes a b), (= x y) or (!= x y)")
        if len(node.items) > 2 * MAX_ROTORS:
            raise self.fail(node, f"a guard names fewer than {2 * MAX_ROTORS} axes")
        self.version = 3 if several else self.version
        axes = node.head.endswith("commutes") or is_axis(self.value(node.items[1]))
        return [(node.head, *pair) for pair in combinations([self.typed(item, axes) for item in node.items[1:]], 2)]

    def typed(self, node: Node, axis: bool) -> Expression:
        value = self.value(node)
        if is_axis(value) != axis:
            raise self.fail(node, "expected an axis, found an angle" if axis else "expected an angle, found an axis")
        if sum(1 for _ in variables(value)) > 64:
            raise self.fail(node, "an expression has at most 64 factors or terms")
        return value

    def value(self, node: Node) -> Expression:
        if node.text:
            if node.text not in self.bound:
                cause = "is no axis or angle of a rotation on the left, nor follows from those, and no guard defines it"
                raise self.fail(node, f"{node.text} {cause}")
            return self.bound[node.text]
        arguments = node.items[1:]
        if node.head == "product" and arguments:
            return _folded(("product", *(self.typed(argument, True) for argument in arguments)))
        if node.head == "negate" and len(arguments) == 1:
            return _folded(("product", MINUS, self.typed(arguments[0], True)))
        if node.head in ("+", "-") and 2 <= len(arguments) <= (2 * MAX_ROTORS if node.head == "+" else 2):
            self.version = 3 if len(arguments) > 2 else self.version
            return reduce(lambda s, t: _folded((node.head, s, t)), (self.typed(each, False) for each in arguments))
        if node.head == "-" and len(arguments) == 1:
            if is_axis(self.value(arguments[0])):
                raise self.minus_on_axis(node)
            return _folded(("-", ("const", 0), self.typed(arguments[0], False)))
        if node.head == "*":
            return self._multiple(node)
        if node.head == "angle":
            return "const", self._constant(node)
        raise self.fail(node, f"({node.head} …) is not in the vocabulary: product, negate, angle, +, - and *")

    def _multiple(self, node: Node) -> Expression:
        self.version = 3
        for times, angle in (node.items[1:], node.items[:0:-1]) if len(node.items) == 3 else ():
            if re.fullmatch(r"-?[0-9]{1,2}", times.text) and abs(int(times.text)) <= MAX_TIMES:
                return _folded(("*", ("const", int(times.text)), self.typed(angle, False)))
        raise self.fail(node, f"(* n s) takes a whole number from -{MAX_TIMES} to {MAX_TIMES}, and an angle")

    def _constant(self, node: Node) -> int:
        numbers = " ".join(item.text for item in node.items[1:])
        if re.fullmatch(r"-?[0-9]{1,6} [1-9][0-9]{0,5}", numbers):
            pis = Fraction(numbers.replace(" ", "/"))
            if TURN // 2 % pis.denominator == 0:
                self.version = 3 if pis.denominator > 4 else self.version
                return normal(int(pis * TURN / 2) % TURN * FINE)
        raise self.fail(node, f"(angle p q) is pπ/q, and a multiple of π/{TURN // 2}; use a variable for others")


def flat_factors(expression: Expression) -> Iterator[Expression]:
    """The axes of rotors and the powers of i in a product, in order."""
    if expression[0] != "product":
        yield expression
    for argument in expression[1:] if expression[0] == "product" else ():
        yield from flat_factors(argument)


def _folded(expression: Expression) -> Expression:
    """Work out an expression that reads no variable."""
    return expression if any(variables(expression)) else ("const", evaluate(expression, ()))
