"""Runs egglog on one window, under a budget."""

import threading
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from mcr_egraph._egraph.encode import PRELUDE, code_axis, rule_text, window_text
from mcr_egraph._egraph.engine import bindings, call
from mcr_egraph._egraph.rule import Rule
from mcr_egraph._pbc.lemma import Cell

MAX_NODES = 300
MAX_ITERATIONS = 12
MAX_OWN_RULES = 3  # beyond these, only the ones that match a window are loaded: a long rule can take egglog 100 MB
AFTER_UPHILL = 2  # iterations: a padded window has too many forms to saturate, and the walk finds the others


class Node(NamedTuple):
    cell: Cell
    tail: int
    origin: str | None  # a rule whose result began with this node


class Graph(NamedTuple):
    """An e-graph. Class 0 is the empty sequence, and class 1 the window."""

    classes: list[list[Node]]
    matches: Counter[str]
    unsaturated: frozenset[str]  # the rules that still matched when the budget ran out

    @property
    def nodes(self) -> int:
        return sum(map(len, self.classes))


def _run(egraph: Any, program: str) -> list[Any]:
    return egraph.run_program(*egraph.parse_program(program))


@lru_cache(maxsize=2)
def _loaded(rules: tuple[Rule, ...], thread: int) -> Any:
    """An empty e-graph that knows the rules, whose loading costs more than a saturation. One for each thread."""
    egraph = bindings().EGraph()
    _run(egraph, "\n".join([PRELUDE, *(rule_text(rule, number) for number, rule in enumerate(rules))]))
    return egraph


def saturate(rules: tuple[Rule, ...], cells: Sequence[Cell], uphill: bool = False) -> Graph:
    """Grow the e-graph of a window. Rules that add rotations run once, at the start, and only if `uphill`."""
    return call(_saturate, rules, cells, uphill)


def _saturate(rules: tuple[Rule, ...], cells: Sequence[Cell], uphill: bool) -> Graph:
    if sum(not rule.shipped for rule in rules) > MAX_OWN_RULES:
        rules = tuple(rule for rule in rules if rule.shipped or rule.matches(cells))
    egraph = _loaded(rules, threading.get_ident())
    _run(egraph, f"(push) {window_text(cells)}")
    try:
        return _grow(egraph, rules, uphill)
    finally:
        _run(egraph, "(pop)")


def _grow(egraph: Any, rules: tuple[Rule, ...], uphill: bool) -> Graph:
    matches: Counter[str] = Counter()
    unsaturated: frozenset[str] = frozenset()
    schedule = ["uphill"] + ["level"] * AFTER_UPHILL if uphill else ["level"] * MAX_ITERATIONS
    for ruleset in schedule:  # one at a time, as egglog 13 ignores :node-limit
        run, size = _run(egraph, f"(run {ruleset} 1) (print-size R)")
        latest = +Counter(run.report.num_matches_per_rule)
        matches += latest
        unsaturated = frozenset(latest if run.report.updated else ())
        if size.size > MAX_NODES or (ruleset == "level" and not run.report.updated):
            break
    return Graph(_classes(egraph, rules), matches, unsaturated)


def _classes(egraph: Any, rules: tuple[Rule, ...]) -> list[list[Node]]:
    tables, number = egraph.freeze().functions, egraph.value_to_i64
    origins = {tuple(row.inputs): rules[number(row.output)].name for row in tables["origin"].rows}
    index = {tables["End"].rows[0].output: 0, tables["root"].rows[0].output: 1}
    for row in tables["R"].rows:
        index.setdefault(row.output, len(index))
    classes: list[list[Node]] = [[] for _ in index]
    for row in tables["R"].rows:
        axis, form, tail = row.inputs
        cell = Cell(code_axis(number(axis)), number(form))
        classes[index[row.output]].append(Node(cell, index[tail], origins.get((axis, form, tail))))
    return classes
