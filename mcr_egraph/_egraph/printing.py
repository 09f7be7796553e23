"""Writes rules as the text of a rule file."""

from collections.abc import Iterable
from fractions import Fraction
from functools import reduce

from mcr_egraph._egraph.angle_cases import TURN, each_its_own, linear
from mcr_egraph._egraph.expressions import MAX_TIMES, MINUS, flat_factors
from mcr_egraph._egraph.rule import Expression, Rule, is_axis, last_rotor, variables
from mcr_egraph._egraph.syntax import VERSION

WIDTH = 110


def rules_text(rules: Iterable[Rule]) -> str:
    """A whole rule file."""
    return "\n\n".join([f"; mcr-egraph rules {VERSION}", *map(rule_text, rules)]) + "\n"


def rule_text(rule: Rule) -> str:
    """One statement. What a guard says that a rotor's axis or angle equals stands in that rotor's place."""
    names = _Names(rule)
    left = [names.rotor(("axis", j), ("amount", j)) for j in range(rule.size)]
    sides = [left] if rule.identity else [left, [names.rotor(*rotor) for rotor in rule.result]]
    head = "(identity (" if rule.identity else "(rewrite ("
    lines = [_wrapped(" " * (len(head) - 1) + "(" if at else head, side) for at, side in enumerate(sides)]
    if guards := [f"({word} {names.text(one)} {names.text(other)})" for word, one, other in names.guards]:
        lines.append(_wrapped("  :when (", guards))
    return "\n".join([*lines, f'  :name "{rule.name}"' + ' :forms "written"' * rule.as_written + ")"])


def _wrapped(start: str, words: list[str]) -> str:
    lines = [start + "".join(words[:1])]
    for word in words[1:]:
        if len(lines[-1]) + len(word) > WIDTH:
            lines.append(" " * (len(start) - 1))
        lines[-1] += f" {word}"
    return "\n".join(lines) + ")"


class _Names:
    """Calls the free axes a, b, c … and the free angles s, t, u …, and writes all else in terms of those."""

    def __init__(self, rule: Rule) -> None:
        self.size = rule.size
        self.known: dict[Expression, Expression] = {}
        self.guards = [guard for guard in rule.guards if not self._defines(*guard)]
        self.names: dict[Expression, str] = {}
        for kind, count, letters in (
            ("axis", rule.size + rule.witnesses, "abcdefghjklmn"),
            ("amount", rule.size, "stuvw"),
        ):
            for at, own in enumerate(own for j in range(count) if (own := (kind, j)) not in self.known):
                self.names[own] = letters[at] if at < len(letters) else f"{letters[0]}{at + 1}"

    def _defines(self, head: str, own: Expression, value: Expression) -> bool:
        while own[0] == "product" and len(own) == 3 and own[1] == MINUS:
            own, value = own[2], ("product", MINUS, value)
        if head != "=" or own[0] not in ("axis", "amount") or own in self.known or own[1] >= self.size:
            return False
        if own in variables(self._plain(value)) or last_rotor(value) >= self.size:
            return False
        self.known[own] = value
        return True

    def _plain(self, expression: Expression) -> Expression:
        if expression[0] in ("axis", "amount", "const"):
            return self._plain(self.known[expression]) if expression in self.known else expression
        return expression[0], *map(self._plain, expression[1:])

    def rotor(self, axis: Expression, amount: Expression) -> str:
        angle = self.text(amount)
        word = {"(angle 1 4)": "T", "(angle 1 2)": "S"}.get(angle)
        return f"({word} {self.text(axis)})" if word else f"(R {self.text(axis)} {angle})"

    def text(self, expression: Expression) -> str:
        return (self._product if is_axis(expression) else self._sum)(self._plain(expression))

    def _product(self, expression: Expression) -> str:
        parts = list(flat_factors(expression))
        phase = sum(part[1].phase for part in parts if part[0] == "const") & 3
        words: list[str] = []
        for word in (self.names[part] for part in parts if part[0] != "const"):
            words = words[:-1] if words[-1:] == [word] else [*words, word]
        words = ["i"] * (phase & 1) + (words or ["a", "a"])
        text = words[0] if len(words) == 1 else f"(product {' '.join(words)})"
        return f"(negate {text})" if phase & 2 else text

    def _sum(self, expression: Expression) -> str:
        *unknowns, constant = linear(expression, each_its_own(self.size))
        parts = [_multiple(self.names["amount", j], times) for j, times in enumerate(unknowns) if times]
        if constant % TURN or not parts:
            pis = 1 - Fraction((TURN // 2 - constant) % TURN, TURN // 2)
            parts.append(f"(angle {pis.numerator} {pis.denominator})")
        return reduce(lambda s, t: f"(- {s} {t[3:]}" if t.startswith("(- ") else f"(+ {s} {t})", parts)


def _multiple(name: str, times: int) -> str:
    if times < 0:
        return f"(- {_multiple(name, -times)})"
    if times > MAX_TIMES:
        return f"(+ {_multiple(name, MAX_TIMES)} {_multiple(name, times - MAX_TIMES)})"
    return name if times == 1 else f"(* {times} {name})"
