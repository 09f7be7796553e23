"""Reads the cheapest terms out of an e-graph.

egglog's own extraction gives one term. The search also needs the others of equal cost, once each up to
commutation, with the rules that made them.
"""

from collections.abc import Iterable, Sequence

from mcr_egraph._egraph.saturate import Graph
from mcr_egraph._pbc.lemma import Cell, cost
from mcr_egraph._pbc.pauli import Pauli

MAX_TERMS = 48  # kept for each class, the cheapest first

Terms = dict[tuple[Cell, ...], frozenset[str]]


def in_layers(cells: Iterable[Cell]) -> tuple[Cell, ...]:
    """The one order that all commuted forms share: by T layer, then by value. Trivial cells are dropped."""
    placed: list[tuple[int, Cell]] = []
    for axis, form in cells:
        if form and any(axis.unsigned):
            layer = max((depth + 1 for depth, other in placed if axis.anticommutes(other.axis)), default=0)
            placed.append((layer, Cell(axis, form) if form > 0 else Cell(-axis, -form)))
    return tuple(cell for _, cell in sorted(placed))


def up_to_clifford(cells: Iterable[Cell]) -> tuple[Cell, ...]:
    """What all forms share that differ only in where Cliffords were split off: every T with a plus sign."""
    pushed: list[tuple[Pauli, int]] = []
    result = []
    for axis, form in cells:
        for clifford, quarters in pushed:
            axis = axis.after_push(clifford, quarters)
        if -128 <= form < 128:
            axis, form = (-axis, -form) if axis.sign else (axis, form)
            pushed.append((axis, form // 2))
            form %= 2
        result.append(Cell(axis, form))
    return in_layers(result)


def can_merge(cells: Sequence[Cell]) -> bool:
    """Whether two rotations on one axis have nothing between them that anticommutes."""
    for i, first in enumerate(cells):
        for second in cells[i + 1 :]:
            if first.axis.anticommutes(second.axis):
                break
            if first.axis.unsigned == second.axis.unsigned:
                return True
    return False


def extract(graph: Graph) -> Terms:
    """The terms of the window's class, by rising count of non-Clifford rotations."""
    done: dict[int, Terms] = {0: {(): frozenset()}}

    def terms_of(index: int) -> Terms:
        if index not in done:
            done[index] = {}  # a path that comes back to this class ends here
            found: Terms = {}
            for node in sorted(graph.classes[index], key=lambda node: node.cell):
                for tail, rules in terms_of(node.tail).items():
                    term = in_layers((node.cell, *tail))
                    found[term] = found.get(term, frozenset()) | rules | ({node.origin} if node.origin else set())
            done[index] = {term: found[term] for term in sorted(found, key=lambda t: (cost(t), len(t), t))[:MAX_TERMS]}
        return done[index]

    return terms_of(1)
