"""Writes rules and windows as egglog programs.

An axis is an i64 in local coordinates: 16 X bits, 16 Z bits, then the power of i. The vocabulary becomes
egglog's integer primitives, so no relation has to be filled between the steps.
"""

from collections.abc import Sequence
from functools import reduce

from mcr_egraph._egraph.rule import Expression, Rule
from mcr_egraph._pbc.lemma import Cell
from mcr_egraph._pbc.pauli import Pauli

PRELUDE = """
(datatype Term (End) (R i64 i64 Term))
(function root () Term :merge old)
(function origin (i64 i64 Term) i64 :merge old)
(ruleset level)
(ruleset uphill)
"""


def axis_code(axis: Pauli) -> int:
    return axis.x | axis.z << 16 | axis.phase << 32


def code_axis(code: int) -> Pauli:
    return Pauli(code & 0xFFFF, code >> 16 & 0xFFFF, code >> 32)


def window_text(cells: Sequence[Cell]) -> str:
    return f"(set (root) {_term([(str(axis_code(axis)), str(form)) for axis, form in cells], '(End)')})"


def rule_text(rule: Rule, number: int) -> str:
    """The rule, which also notes its number as the origin of the cell that heads its result."""
    query = _Query()
    pattern = _term([(f"axis{j}", f"form{j}") for j in range(rule.size)], "rest")
    for guard in rule.guards:
        query.require(guard)
    for j in range(rule.size):
        # An angle variable never stands for a Clifford, or the graph fills with the ways to split one.
        if not any(guard[:2] == ("=", ("form", j)) for guard in rule.guards):
            query.facts.append(f"(!= 0 (& (+ form{j} 128) -255))")
    # An empty result would make `rest` contain itself, so a rotation by zero stands in.
    cells = [(query.value(axis), query.value(form)) for axis, form in rule.result] or [("0", "0")]
    head = f"{cells[0][0]} {cells[0][1]} {_term(cells[1:], 'rest')}"
    note = "" if rule.name == "commute" else f"(set (origin {head}) {number})"
    return (
        f"(rule ((= left {pattern}) {' '.join(query.facts)}) ((union left (R {head})) {note})"
        f' :ruleset {"uphill" if rule.uphill else "level"} :name "{rule.name}")'
    )


def _term(cells: Sequence[tuple[str, str]], tail: str) -> str:
    return "".join(f"(R {axis} {form} " for axis, form in cells) + tail + ")" * len(cells)


class _Query:
    """The facts of one rule. Every intermediate value gets a variable, so that the text stays linear."""

    def __init__(self) -> None:
        self.facts: list[str] = []
        self.names: dict[str, str] = {}

    def named(self, text: str) -> str:
        if text not in self.names:
            self.names[text] = f"v{len(self.names)}"
            self.facts.append(f"(= {self.names[text]} {text})")
        return self.names[text]

    def parity(self, text: str) -> str:
        """Of the low 16 bits."""
        value = self.named(text)
        for shift in 8, 4:
            value = self.named(f"(^ {value} (>> {value} {shift}))")
        return f"(& (>> {0x6996} (& {value} 15)) 1)"

    def times(self, a: str, b: str) -> str:
        if a.isdigit() and not int(a) & 0xFFFFFFFF:  # a power of i
            return self.named(f"(& (+ {a} {b}) {(1 << 34) - 1})")
        phase = f"(+ (+ (>> {a} 32) (>> {b} 32)) (* 2 {self.parity(f'(& (>> {a} 16) {b})')}))"
        return self.named(f"(| (& (^ {a} {b}) {0xFFFFFFFF}) (<< (& {phase} 3) 32))")

    def value(self, expression: Expression) -> str:
        head, *arguments = expression
        if head == "const":
            return str(axis_code(arguments[0]) if isinstance(arguments[0], Pauli) else arguments[0])
        if head in ("axis", "form"):
            return f"{head}{arguments[0]}"
        values = [self.value(argument) for argument in arguments]
        return reduce(self.times, values) if head == "product" else self.named(f"({head} {' '.join(values)})")

    def require(self, guard: Expression) -> None:
        head, a, b = guard[0], self.value(guard[1]), self.value(guard[2])
        if head in ("=", "!="):
            self.facts.append(f"({head} {a} {b})")
        else:
            crossing = self.parity(f"(^ (& {a} (>> {b} 16)) (& (>> {a} 16) {b}))")
            self.facts.append(f"(= {int(head == 'anticommutes')} {crossing})")
