"""An e-graph as plain data, read out of egglog."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from mcr_egraph._egraph.encode import code_axis
from mcr_egraph._egraph.rule import Rule
from mcr_egraph._egraph.terms import Term
from mcr_egraph._pbc.lemma import Lemma, Rotor


class Node(NamedTuple):
    rotor: Rotor
    tail: int  # the class of what follows


class Match(NamedTuple):
    rule: str
    before: Term
    after: Term


class Saturation(NamedTuple):
    """The figures of one e-graph.

    Attributes:
        unsaturated: The rules that had matched, if the budget ran out.
        work: Rows of all egglog's tables, which its time follows.
        pruned: Whether the longer rules left alone what could merge.
    """

    nodes: int
    matches: Counter[str]
    unsaturated: frozenset[str]
    saturated: bool
    iterations: int
    work: int
    pruned: bool = False


class Graph(NamedTuple):
    """Every path from a root to class 0 equals the window, up to a Clifford at the end.

    Attributes:
        classes: The nodes of each. Class 0 is the empty sequence, and a node's tail has a lower number than its class.
        roots: One class for each length of term, the shortest first.
        fired: The distinct matches of all rules but commutation.
        lemmas: Of the matches that were found outside egglog, which may rest on the values of the angles.
    """

    classes: list[list[Node]]
    roots: list[int]
    fired: list[Match]
    figures: Saturation
    lemmas: Mapping[Match, Lemma] = {}

    @property
    def nodes(self) -> int:
        return self.figures.nodes


def read_graph(egraph: Any, rules: Sequence[Rule], figures: Saturation) -> Graph:
    """Leaves out what lies on no whole path, such as a result that the budget cut short."""
    tables, number = egraph.freeze().functions, egraph.value_to_i64
    axes = {row.output: code_axis(number(row.inputs[0])) for row in tables["P"].rows}
    rows = defaultdict(list)
    for row in tables["R"].rows:
        axis, amount, tail = row.inputs
        if axis in axes:
            rows[row.output].append((Rotor(axes[axis], number(amount)), tail))
    index: dict[Any, int | None] = {row.output: 0 for row in tables["End"].rows}
    classes: list[list[Node]] = [[]]

    def visit(value: Any) -> int | None:
        if value not in index:
            index[value] = None
            found = ((rotor, visit(tail)) for rotor, tail in sorted(rows[value], key=lambda row: row[0]))
            if nodes := [Node(rotor, tail) for rotor, tail in found if tail is not None]:
                index[value] = len(classes)
                classes.append(nodes)
        return index[value]

    starts = sorted(tables["Root"].rows, key=lambda row: -number(row.inputs[0]))
    roots = [root for row in starts if (root := visit(row.output)) is not None]
    fired = []
    for size in {rule.size for rule in rules}:
        for row in tables[f"Fired{size}"].rows:
            rule, *values = row.inputs
            if all(axis in axes for axis in values[::2]):
                before = tuple(Rotor(axes[a], number(s)) for a, s in zip(values[::2], values[1::2], strict=True))
                fired.append(Match(rules[number(rule)].name, before, rules[number(rule)].applied(before)))
    return Graph(classes, roots, sorted(fired), figures._replace(nodes=sum(map(len, classes))))
