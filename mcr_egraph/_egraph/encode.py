"""Writes rules and windows as egglog programs, in the terms of ``prelude.egg``."""

import re
from collections.abc import Iterator, Sequence
from functools import reduce
from pathlib import Path

from mcr_egraph._egraph.rule import Expression, Rule, is_axis
from mcr_egraph._egraph.stages import Stage, products, stage_tree
from mcr_egraph._pbc.lemma import Rotor
from mcr_egraph._pbc.pauli import Pauli

MAX_RANK = 30  # independent axes of a window, so that an axis fits one of egglog's integers
MAX_LENGTH = 100  # rotations of a window: terms nest that deep
FIRST = "(Open axis0 amount0 (R axis1 amount1 rest))"  # the node that a match of two rotors starts at


def axis_code(axis: Pauli) -> int:
    return axis.x | axis.z << MAX_RANK | axis.phase << 2 * MAX_RANK


def code_axis(code: int) -> Pauli:
    return Pauli(code % (1 << MAX_RANK), (code >> MAX_RANK) % (1 << MAX_RANK), code >> 2 * MAX_RANK)


def window_text(rotors: Sequence[Rotor], fewer: int = 0) -> str:
    """A term of the e-graph, with so many rotations fewer than its window."""
    term = "".join(f"(R (P {axis_code(axis)}) {amount} " for axis, amount in rotors)
    return f"(union (Root {fewer}) {term}(End {fewer}){')' * len(rotors)})"


def _prelude() -> str:
    """With its constants written out, since egglog would look each one up in a table."""
    text = re.sub(";.*", "", Path(__file__).with_name("prelude.egg").read_text(encoding="utf-8"))
    for line, name, value in re.findall(r"^(\(let (\w+) (\S+)\))", text, re.MULTILINE):
        text = re.sub(rf"\b{name}\b", str(int(value, 0)), text.replace(line, ""))
    return text


def statements(rules: Sequence[Rule], pruned: bool = False) -> list[str]:
    """The table `Fired<size>` notes each match: the number of its rule, then its rotors.

    If `pruned`, the rules of two rotors belong to tidying, and all others read only the nodes that are `Open`.
    """
    lines = re.split(r"\n(?=\()", _prelude().strip())
    lines += [f"(relation Fired{size} (i64{' Axis i64' * size}))" for size in sorted({rule.size for rule in rules})]
    tables = {stage: f"Stage{index}" for index, stage in enumerate(stage_tree(rules).below())}

    def state(stage: Stage, served: list[Rule], actions: str, rulesets: tuple[str, str], name: str) -> None:
        level = [rule for rule in served if not rule.uphill]
        tidies = pruned and any(rule.size <= 2 for rule in level)
        query = " ".join(_facts(stage, tables, "Open" if pruned and not tidies else "R"))
        ruleset = "tidying" if tidies else rulesets[not level]
        lines.append(f'(rule ({query}) ({actions}) :ruleset {ruleset} :name "{name}")')

    for stage, table in tables.items():
        for number, rule in ((number, rules[number]) for number in stage.ending):
            closing = f" (union start {FIRST}) (subsume {FIRST})" * (pruned and rule.size == 2 > len(rule.result))
            state(stage, [rule], _actions(rule, number) + closing, ("level", "uphill"), f"#{number}")
        if readers := [child for child in stage.children.values() if not _starts_itself(child)]:
            served = [rules[number] for top in readers for each in (top, *top.below()) for number in each.ending]
            row = _row(stage, "rest", [_value(axis) for axis in stage.products])
            lines.append(f"(relation {table} (Term Term{' Axis i64' * stage.rotors}{' Axis' * len(stage.products)}))")
            state(stage, served, f"({table} {row})", ("stages", "readying"), table)
    return lines


def _starts_itself(stage: Stage) -> bool:
    """Whether a stage can read its first two rotors at once, which spares a table as large as the graph."""
    return (
        stage.rotors == 2 and bool(stage.parent and stage.parent.rotors == 1) and not any(map(products, stage.guards))
    )


def _rotors(count: int) -> str:
    return " ".join(f"axis{j} amount{j}" for j in range(count))


def _row(stage: Stage, rest: str, axes: Sequence[str]) -> str:
    return f"start {rest} {_rotors(stage.rotors)} {' '.join(axes)}"


def _facts(stage: Stage, tables: dict[Stage, str], node: str) -> Iterator[str]:
    """Finds the class `start`, in which the rotors of the stage lead to the class `rest`."""
    parent, last = stage.parent, stage.rotors - 1
    assert parent
    columns = {axis: f"product{index}" for index, axis in enumerate(parent.products)}
    guards = stage.guards
    if not parent.rotors:
        yield f"(= start ({node} axis0 amount0 rest))"
    elif _starts_itself(stage):
        yield f"(= start ({node} axis0 amount0 ({node} axis1 amount1 rest)))"
        guards += parent.guards
    elif parent.rotors == stage.rotors:
        yield f"({tables[parent]} {_row(parent, 'rest', list(columns.values()))})"
    else:
        yield f"({tables[parent]} {_row(parent, 'next', list(columns.values()))})"
        yield f"(= next ({node} axis{last} amount{last} rest))"
    for index, (head, left, right) in enumerate(guards):
        if head == "crossings":
            bits = [str(right)] if len(left) == 1 else [f"cross{index}_{i}_{j}" for i, j in left]
            yield from (f"(Cross axis{i} axis{j} {bit})" for (i, j), bit in zip(left, bits, strict=True))
            if len(left) != 1:
                yield f"(= {right} {reduce(lambda a, b: f'(^ {a} {b})', bits, '0')})"
            continue
        a, b = (columns.get(side) or _value(side) for side in (left, right))
        if head == "!=" and is_axis(left):  # two products differ only once both are multiplied out
            yield f"(= {a} (P left{index})) (= {b} (P right{index})) (!= left{index} right{index})"
        else:
            yield f"({head} {a} {b})"


def _value(expression: Expression) -> str:
    head, *arguments = expression
    if head == "const":
        return f"(P {axis_code(arguments[0])})" if isinstance(arguments[0], Pauli) else str(arguments[0])
    if head in ("axis", "amount"):
        return f"{head}{arguments[0]}"
    values = [_value(argument) for argument in arguments]
    return reduce(lambda a, b: f"(Mul {a} {b})", values) if head == "product" else f"({head} {' '.join(values)})"


def _actions(rule: Rule, number: int) -> str:
    term, sums = "REST", []
    fewer = rule.size
    for axis, amount in reversed(rule.result):
        plain = amount[0] == "amount" or amount == ("const", 1)
        term = f"({'R' if plain else 'Put'} {_value(axis)} {_value(amount)} {term})"
        if plain or amount[0] == "const":
            fewer -= plain or amount[1] % 2
        else:
            sums.append(_value(amount))
    count = str(fewer)
    for amount_text in sums:  # one rotation more, unless the sum is a small even number: a Clifford
        count = f"(- {count} (min 1 (& (+ {amount_text} 128) {2**63 - 255})))"
    note = "" if rule.name == "commute" else f"(Fired{rule.size} {number} {_rotors(rule.size)})"
    target, rest = ("start", "rest") if count == "0" else (f"(Less start {count})", f"(Shift rest {count})")
    return f"(union {target} {term.replace('REST', rest)}) {note}"
