"""Reads rule files. Their text never reaches egglog: only the rules parsed here do, so no command can run."""

import re
from collections.abc import Iterator
from dataclasses import replace

from mcr_egraph._egraph.expressions import MINUS, Node, Scope
from mcr_egraph._egraph.rule import MAX_ROTORS, Expression, Rule, is_axis, variables
from mcr_egraph._errors import InputError, located
from mcr_egraph._limits import MAX_NESTING

VERSION = 3
MAX_WITNESSES = 4
_HEADER = re.compile(r"\s*;+\s*mcr-egraph rules (\d{1,9})")
_TOKEN = re.compile(r';[^\n]*|"[^"\n]*"|[()\n"]|[^\s();"]+')
_OPTIONS = {":name", ":when", ":forms"}
_SIDES = {"rewrite": "LEFT RIGHT", "birewrite": "LEFT RIGHT", "identity": "PRODUCT"}
_FIXED_ANGLES = {"T": "4", "S": "2"}  # π over these


def parse_rules(text: str, source: str, *, shipped: bool = False) -> list[Rule]:
    """The rules of a text. :func:`mcr_egraph._egraph.library.loaded` also refuses those that cannot fire."""
    header = _HEADER.match(text)
    version = int(header[1]) if header else 1
    if version > VERSION:
        raise located(source, 1, f"rule format {version} is newer than this release, which reads {VERSION}")
    rules = [rule for node in _statements(text, source) for rule in _declared(node, source)]
    if not rules and not shipped:
        raise InputError(f"{source}: the file declares no rule")
    first: dict[str, Rule] = {}
    for rule in rules:
        other = first.setdefault(rule.name, rule)
        if other is not rule and not (rule.identity and other.identity):
            raise located(source, rule.line, f"there is already a rule named {rule.name}, in line {other.line}")
    return [replace(rule, shipped=shipped, version=max(version, rule.version)) for rule in rules]


def _statements(text: str, source: str) -> list[Node]:
    line, stack = 1, [Node(1)]
    for token in _TOKEN.findall(text):
        if token == "\n":
            line += 1
        elif token == "(":
            stack[-1].items.append(Node(line))
            stack.append(stack[-1].items[-1])
            if len(stack) > MAX_NESTING:
                raise located(source, line, f"parentheses nest deeper than the limit of {MAX_NESTING}")
        elif token == '"' or (token == ")" and len(stack) == 1):
            raise located(source, line, f"unmatched {token}")
        elif token == ")":
            stack.pop()
        elif not token.startswith(";"):
            stack[-1].items.append(Node(line, token))
    if len(stack) > 1:
        raise located(source, stack[1].line, "this ( is never closed")
    return stack[0].items


def _declared(node: Node, source: str) -> Iterator[Rule]:
    if node.head not in _SIDES:
        found = node.head or node.text or "()"
        raise located(source, node.line, f"{found!r} is refused: a rule file holds rewrite, birewrite and identity")
    end = 1 + len(_SIDES[node.head].split())
    keys = [key.text for key in node.items[end::2]]
    for key, first, second in zip(node.items, node.items[1:], node.items[2:], strict=False):
        if key.text == ":when" and first.head and second.head:
            raise located(source, key.line, f":when takes all its guards in one list: write :when ({first} {second})")
    if (len(node.items) - end) % 2 or sorted(keys) != sorted({":name", *keys} & _OPTIONS):
        raise located(source, node.line, f'expected ({node.head} {_SIDES[node.head]} :when (GUARDS) :name "NAME")')
    options = dict(zip(keys, node.items[end + 1 :: 2], strict=True))
    name, when = options[":name"].text.strip('"'), options.get(":when", Node(node.line))
    if not re.fullmatch(r"\w[\w.+-]*", name, re.ASCII):
        raise located(source, node.line, "a rule's name is made of letters, digits and the marks _ . + -")
    if when.head:
        raise located(source, when.line, f":when takes a list of guards, even of one: write :when ({when})")
    if when.text:
        raise located(source, when.line, ":when takes a list of guards, such as ((commutes a b))")
    forms = options[":forms"].text.strip('"') if ":forms" in options else "all"
    if forms not in ("all", "written"):
        raise located(source, node.line, ':forms is "all" or "written"')
    if node.head == "identity" and forms == "written":
        raise located(source, node.line, "an identity fires in all its forms: state a rewrite to hold it to one")
    left, right = node.items[1], None if node.head == "identity" else node.items[2]
    yield replace(_Reader(source).rule(name, left, right, when.items, node.line), as_written=forms == "written")
    if right and node.head == "birewrite":
        back = _Reader(source).rule(f"{name}-reversed", right, left, when.items, node.line)
        yield replace(back, as_written=forms == "written")


class _Reader(Scope):
    """Turns one statement into guards on the rotors of its left side. An identity has no right side."""

    def rule(self, name: str, left: Node, right: Node | None, when: list[Node], line: int) -> Rule:
        rotors, tail = self.rotors(left)
        result, result_tail = self.rotors(right) if right else ([], tail)
        if not right and not 1 <= len(rotors) <= 2 * MAX_ROTORS:
            raise self.fail(left, f"an identity has 1 to {2 * MAX_ROTORS} rotations")
        if right and (not 1 <= len(rotors) <= MAX_ROTORS or len(result) > 2 * MAX_ROTORS):
            raise self.fail(left, f"a rule has 1 to {MAX_ROTORS} rotations on the left, and twice that on the right")
        if right and tail != result_tail:
            ends = f"end in the same variable, not {tail} and {result_tail}" if tail and result_tail else "be lists"
            raise self.fail(right, f"both sides must {ends}")
        equations = [pair for j, rotor in enumerate(rotors) for pair in self.own(j, *rotor) if not self.bind(*pair)]
        conditions, witnesses = list(when), 0
        while True:
            if defining := next((guard for guard in conditions if self.define(guard)), None):
                conditions.remove(defining)
            elif solved := next((pair for pair in equations if self.solve(*pair)), None):
                equations.remove(solved)
            elif witness := self.witness(conditions, [node for node, _ in equations]):
                self.bound[witness], self.version, witnesses = ("axis", len(rotors) + witnesses), 3, witnesses + 1
                if witnesses > MAX_WITNESSES:
                    raise self.fail(left, f"a rule has at most {MAX_WITNESSES} axes that are no products of the left")
            else:
                break
        guards = [("=", value, self.typed(node, is_axis(value))) for node, value in equations]
        guards += [guard for node in conditions for guard in self.guards(node)]
        for axis, _ in result:
            if not any(variables(self.typed(axis, True))):
                raise self.fail(axis, f"{axis} is a number and no axis: i is the imaginary unit")
        outcome = tuple((self.typed(axis, True), self.typed(amount, False)) for axis, amount in result)
        plain = Rule(name, len(rotors), tuple(guards), outcome, self.source, line)
        return replace(plain, witnesses=witnesses, identity=not right, version=self.version if right else 3)

    def own(self, j: int, axis: Node, amount: Node) -> list[tuple[Node, Expression]]:
        """What the axis and the angle of the j-th rotor must equal."""
        if "i" in (axis.text, amount.text) or str(axis) == "(negate i)":
            raise self.fail(axis, "i is the imaginary unit, as in (product i a b): give the variable another name")
        if axis.head == "-" and len(axis.items) == 2:
            raise self.minus_on_axis(axis)
        own_axis: Expression = ("axis", j)
        if amount.head == "-" and len(amount.items) == 2:  # in a window, the sign is always on the axis
            own_axis, amount = ("product", MINUS, own_axis), amount.items[1]
        elif amount.head == "angle" and self.value(amount)[1] < 0:
            own_axis, amount = ("product", MINUS, own_axis), Node(amount.line, items=[Node(amount.line, "-"), amount])
        if axis.head == "negate" and len(axis.items) == 2:
            own_axis, axis = ("product", MINUS, own_axis), axis.items[1]
        return [(axis, own_axis), (amount, ("amount", j))]

    def witness(self, conditions: list[Node], left: list[Node]) -> str | None:
        """A variable that is not on the left, and of which a guard says what it commutes with."""
        taken = {name for node in left for name in self.free_in(node)}
        taken |= {item.text for node in conditions if node.head == "=" for item in node.items}
        names = (name for node in conditions if node.head.endswith("commutes") for name in self.free_in(node))
        return next((name for name in names if name not in taken), None)

    def rotors(self, node: Node) -> tuple[list[tuple[Node, Node]], str]:
        """The axis and angle of each rotation, and the variable that a nested term ends in."""
        if not node.text and not node.head:
            self.version = 3
            return [self.rotor(item, item.items[1:]) for item in node.items], ""
        rotors = []
        while not node.text:
            rotors.append(self.rotor(node, node.items[1:-1]))
            node = node.items[-1]
        return rotors, node.text

    def rotor(self, node: Node, arguments: list[Node]) -> tuple[Node, Node]:
        if node.head in _FIXED_ANGLES and len(arguments) == 1:
            words = "angle", "1", _FIXED_ANGLES[node.head]
            return arguments[0], Node(node.line, items=[Node(node.line, word) for word in words])
        if node.head == "R" and len(arguments) == 2:
            return arguments[0], arguments[1]
        raise self.fail(node, "expected a list such as ((T a) (S b) (R c s)), or a term such as (T a (R c s rest))")
