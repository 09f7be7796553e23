"""Reads terms out of an e-graph. Its terms are paths, so the cheapest is a shortest path."""

from collections.abc import Callable
from functools import cache

from mcr_egraph._egraph.graph import Graph
from mcr_egraph._egraph.terms import Term, settled
from mcr_egraph._pbc.lemma import Rotor

# A term up to commutation: each rotor with its T layer, counted from the end, and how often it has come since.
Layers = frozenset[tuple[int, Rotor, int]]


def cheapest(graph: Graph, roots: list[int], cost: Callable[[Rotor], float]) -> Term:
    """The term of these classes whose rotors cost least in all. Exact."""
    price = cache(cost)
    best: list[tuple[float, Term]] = [(0, ())]
    for nodes in graph.classes[1 : max(roots) + 1]:
        rotor, tail = min(nodes, key=lambda node: price(node.rotor) + best[node.tail][0])
        best.append((price(rotor) + best[tail][0], (rotor, *best[tail][1])))
    return min((best[root] for root in roots), key=lambda entry: entry[0])[1]


def truly_cheapest(graph: Graph, cost: Callable[[Rotor], float], exact: Callable[[Rotor], Rotor]) -> Term:
    """As :func:`cheapest` of all roots, where a sum of unknown angles may turn out to hold a Clifford.

    `exact` shows that Clifford. It costs nothing, but turns the later axes.
    """
    price, exact = cache(cost), cache(exact)

    @cache
    def best(index: int, cliffords: Term) -> tuple[float, Term]:
        options = []
        for rotor, tail in graph.classes[index]:
            own, later = settled([*cliffords, exact(rotor)])
            total, term = best(tail, later)
            options.append((total + sum(map(price, own)), (rotor, *term)))
        return min(options, key=lambda entry: entry[0], default=(0, ()))

    return min((best(root, ()) for root in graph.roots), key=lambda entry: entry[0])[1]


def nearest(graph: Graph, window: Term) -> Term:
    """Of the shortest terms, one that has the most rotors of the window, and so takes few steps to reach."""
    return min(window, cheapest(graph, graph.roots[:1], lambda rotor: rotor not in window), key=len)


def distinct_terms(graph: Graph, root: int, width: int | None = None) -> list[Term]:
    """The terms of a class, once each up to commutation, the fewest T layers first.

    With a `width`, each class keeps only so many.
    """

    @cache
    def terms_of(index: int) -> list[tuple[Layers, Term]]:
        found: dict[Layers, Term] = {} if index else {frozenset(): ()}
        for rotor, tail in graph.classes[index]:
            crosses = rotor.axis.anticommutes
            for layers, term in terms_of(tail):
                layer = max((depth + 1 for depth, other, _ in layers if crosses(other.axis)), default=0)
                found.setdefault(layers | {(layer, rotor, term.count(rotor))}, (rotor, *term))
        return sorted(found.items(), key=lambda item: _depths(item[0]))[:width]

    return [term for _, term in terms_of(root)]


def _depths(layers: Layers) -> list[int]:
    """Least for the fewest layers, and then for the fewest rotors in the first."""
    return sorted((depth for depth, _, _ in layers), reverse=True)
