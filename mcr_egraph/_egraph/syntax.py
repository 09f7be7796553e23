"""Reads rule files. Their text never reaches egglog: only the rules parsed here do, so no command can run."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction

from mcr_egraph._egraph.rule import MAX_ROTORS, Expression, Rule, evaluate, is_axis, variables
from mcr_egraph._errors import InputError, located
from mcr_egraph._limits import MAX_NESTING
from mcr_egraph._pbc.lemma import MAX_ANGLES
from mcr_egraph._pbc.pauli import Pauli

VERSION = 2  # adds :forms
_HEADER = re.compile(r"\s*;+\s*mcr-egraph rules (\d{1,9})")
_TOKEN = re.compile(r';[^\n]*|"[^"\n]*"|[()\n"]|[^\s();"]+')
_OPTIONS = {":name", ":when", ":forms"}
_FIXED_FORMS = {"T": 1, "S": 2}
_MINUS: Expression = ("const", Pauli(phase=2))


@dataclass
class _Node:
    """An atom, or a list if it has no text."""

    line: int
    text: str = ""
    items: list["_Node"] = field(default_factory=list)

    @property
    def head(self) -> str:
        return self.items[0].text if self.items else ""


def parse_rules(text: str, source: str, *, shipped: bool = False) -> list[Rule]:
    header = _HEADER.match(text)
    if header and int(header[1]) > VERSION:
        raise located(source, 1, f"rule format {header[1]} is newer than this release, which reads {VERSION}")
    rules = [rule for node in _statements(text, source) for rule in _declared(node, source, shipped)]
    if not rules and not shipped:
        raise InputError(f"{source}: the file declares no rule")
    lines: dict[str, int] = {}
    for rule in rules:
        if rule.name in lines:
            raise located(source, rule.line, f"there is already a rule named {rule.name}, in line {lines[rule.name]}")
        lines[rule.name] = rule.line
    return rules


def _statements(text: str, source: str) -> list[_Node]:
    line, stack = 1, [_Node(1)]
    for token in _TOKEN.findall(text):
        if token == "\n":
            line += 1
        elif token == "(":
            stack[-1].items.append(_Node(line))
            stack.append(stack[-1].items[-1])
            if len(stack) > MAX_NESTING:
                raise located(source, line, f"parentheses nest deeper than the limit of {MAX_NESTING}")
        elif token == '"' or (token == ")" and len(stack) == 1):
            raise located(source, line, f"unmatched {token}")
        elif token == ")":
            stack.pop()
        elif not token.startswith(";"):
            stack[-1].items.append(_Node(line, token))
    if len(stack) > 1:
        raise located(source, stack[1].line, "this ( is never closed")
    return stack[0].items


def _declared(node: _Node, source: str, shipped: bool) -> Iterator[Rule]:
    if node.head not in ("rewrite", "birewrite"):
        found = node.head or node.text or "()"
        raise located(source, node.line, f"{found!r} is refused: a rule file may only hold rewrite and birewrite")
    keys = [key.text for key in node.items[3::2]]
    for key, first, second in zip(node.items, node.items[1:], node.items[2:], strict=False):
        if key.text == ":when" and first.head and second.head:
            hint = f":when ({_text(first)} {_text(second)})"
            raise located(source, key.line, f":when takes all its guards in one list: write {hint}")
    if len(node.items) % 2 == 0 or sorted(keys) != sorted({":name", *keys} & _OPTIONS):
        raise located(source, node.line, f'expected ({node.head} LEFT RIGHT :when (GUARDS) :name "NAME")')
    options = dict(zip(keys, node.items[4::2], strict=True))
    name, when = options[":name"].text.strip('"'), options.get(":when", _Node(node.line))
    if not re.fullmatch(r"\w[\w.+-]*", name, re.ASCII):
        raise located(source, node.line, "a rule's name is made of letters, digits and the marks _ . + -")
    if when.head:
        raise located(source, when.line, f":when takes a list of guards, even of one: write :when ({_text(when)})")
    if when.text:
        raise located(source, when.line, ":when takes a list of guards, such as ((commutes a b))")
    forms = options[":forms"].text.strip('"') if ":forms" in options else "all"
    if forms not in ("all", "written"):
        raise located(source, node.line, ':forms is "all" or "written"')
    left, right = node.items[1:3]
    ways = [(name, left, right)] + [(f"{name}-reversed", right, left)] * (node.head == "birewrite")
    for way in ways:
        yield replace(_Reader(source).rule(*way, when.items, node.line), shipped=shipped, as_written=forms == "written")


class _Reader:
    """Turns one rewrite into guards on the rotors of its left side."""

    def __init__(self, source: str) -> None:
        self.source = source
        self.bound: dict[str, Expression] = {"i": ("const", Pauli(phase=1))}

    def fail(self, node: _Node, cause: str) -> InputError:
        return located(self.source, node.line, cause)

    def minus_on_axis(self, node: _Node) -> InputError:
        return self.fail(node, f"{_text(node)} negates an angle: for an axis, write (negate {_text(node.items[1])})")

    def rule(self, name: str, left: _Node, right: _Node, when: list[_Node], line: int) -> Rule:
        (rotors, tail), (result, result_tail) = self.rotors(left), self.rotors(right)
        if not 1 <= len(rotors) <= MAX_ROTORS or len(result) > 2 * MAX_ROTORS:
            raise self.fail(left, f"a rule has 1 to {MAX_ROTORS} rotations on the left, and twice that on the right")
        if tail != result_tail:
            raise self.fail(right, f"both sides must end in the same variable, not {tail} and {result_tail}")
        equations: list[tuple[Expression, _Node]] = []
        for j, (axis, amount) in enumerate(rotors):
            if "i" in (axis.text, amount.text) or _text(axis) == "(negate i)":
                raise self.fail(axis, "i is the imaginary unit, as in (product i a b): give the variable another name")
            if axis.head == "-" and len(axis.items) == 2:
                raise self.minus_on_axis(axis)
            own_axis: Expression = ("axis", j)
            if amount.head == "-" and len(amount.items) == 2:  # in a window, the sign is always on the axis
                own_axis, amount = ("product", _MINUS, own_axis), amount.items[1]
            elif amount.head == "angle" and self.value(amount)[1] < 0:
                own_axis, amount = ("product", _MINUS, own_axis), _angle(amount.line, -self.value(amount)[1])
            if axis.head == "negate" and len(axis.items) == 2:
                own_axis, axis = ("product", _MINUS, own_axis), axis.items[1]
            equations += [
                (value, node)
                for value, node in ((own_axis, axis), (("amount", j), amount))
                if not self.bind(node, value)
            ]
        if sum(not is_axis(value) for value in self.bound.values()) > MAX_ANGLES:
            raise self.fail(left, f"a rule has at most {MAX_ANGLES} angle variables")
        conditions = [guard for guard in when if not self.define(guard)]
        guards = [("=", value, self.typed(node, is_axis(value))) for value, node in equations]
        guards += [self.guard(node) for node in conditions]
        for axis, _ in result:
            if not any(variables(self.typed(axis, True))):
                raise self.fail(axis, f"{_text(axis)} is a number and no axis: i is the imaginary unit")
        outcome = tuple((self.typed(axis, True), self.typed(amount, False)) for axis, amount in result)
        return Rule(name, len(rotors), tuple(guards), outcome, self.source, line)

    def rotors(self, node: _Node) -> tuple[list[tuple[_Node, _Node]], str]:
        rotors = []
        while not node.text:
            if node.head in _FIXED_FORMS and len(node.items) == 3:
                rotors.append((node.items[1], _angle(node.line, _FIXED_FORMS[node.head])))
            elif node.head == "R" and len(node.items) == 4:
                rotors.append((node.items[1], node.items[2]))
            else:
                raise self.fail(node, "expected (T axis rest), (S axis rest), (R axis angle rest) or a variable")
            node = node.items[-1]
        return rotors, node.text

    def bind(self, node: _Node, value: Expression) -> bool:
        """Give a value to a variable that has none."""
        if not self.is_free(node):
            return False
        self.bound[node.text] = value
        return True

    def is_free(self, node: _Node) -> bool:
        return node.text not in self.bound and bool(re.fullmatch(r"[^\W\d][\w'-]*", node.text))

    def define(self, guard: _Node) -> bool:
        """Take ``(= new expression)`` as the definition of a variable."""
        if guard.head != "=" or len(guard.items) != 3:
            return False
        first, second = guard.items[1:]
        name, value = (first, second) if self.is_free(first) else (second, first)
        return self.is_free(name) and self.bind(name, self.value(value))

    def guard(self, node: _Node) -> Expression:
        if node.head not in ("commutes", "anticommutes", "=", "!=") or len(node.items) != 3:
            raise self.fail(node, "a guard is (commutes a b), (anticommutes a b), (= x y) or (!= x y)")
        axes = node.head.endswith("commutes") or is_axis(self.value(node.items[1]))
        return node.head, self.typed(node.items[1], axes), self.typed(node.items[2], axes)

    def typed(self, node: _Node, axis: bool) -> Expression:
        value = self.value(node)
        if is_axis(value) != axis:
            raise self.fail(node, "expected an axis, found an angle" if axis else "expected an angle, found an axis")
        if sum(1 for _ in variables(value)) > 64:
            raise self.fail(node, "an expression has at most 64 factors or terms")
        return value

    def value(self, node: _Node) -> Expression:
        if node.text:
            if node.text not in self.bound:
                raise self.fail(
                    node, f"{node.text} is no axis or angle of a rotation on the left, and no guard defines it"
                )
            return self.bound[node.text]
        arguments = node.items[1:]
        if node.head == "product" and arguments:
            return _folded(("product", *(self.typed(argument, True) for argument in arguments)))
        if node.head == "negate" and len(arguments) == 1:
            return _folded(("product", _MINUS, self.typed(arguments[0], True)))
        if node.head in ("+", "-") and len(arguments) == 2:
            return _folded((node.head, *(self.typed(argument, False) for argument in arguments)))
        if node.head == "-" and len(arguments) == 1:
            if is_axis(self.value(arguments[0])):
                raise self.minus_on_axis(node)
            return _folded(("-", ("const", 0), self.typed(arguments[0], False)))
        if node.head == "angle":
            return "const", self.eighths(node)
        raise self.fail(node, f"({node.head} …) is not in the vocabulary: product, negate, angle, + and -")

    def eighths(self, node: _Node) -> int:
        numbers = " ".join(item.text for item in node.items[1:])
        if re.fullmatch(r"-?[0-9]{1,6} [1-9][0-9]{0,5}", numbers):
            eighths = 4 * Fraction(numbers.replace(" ", "/"))
            if eighths.denominator == 1:
                return 4 - (4 - eighths.numerator) % 8
        raise self.fail(node, "(angle p q) is pπ/q, and must be a multiple of π/4; use a variable for others")


def _text(node: _Node) -> str:
    return node.text or f"({' '.join(map(_text, node.items))})"


def _folded(expression: Expression) -> Expression:
    """Work out an expression that reads no variable."""
    return expression if any(variables(expression)) else ("const", evaluate(expression, ()))


def _angle(line: int, eighths: int) -> _Node:
    return _Node(line, items=[_Node(line, text) for text in ("angle", str(eighths), "4")])
