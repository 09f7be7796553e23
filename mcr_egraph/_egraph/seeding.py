"""Applies to an e-graph the rules that egglog cannot match as paths.

They are matched in each distinct term, up to commutation and Cliffords, and each result joins the graph as a term.
"""

from collections.abc import Sequence

from mcr_egraph._egraph.extract import distinct_terms
from mcr_egraph._egraph.finding import could_match, find
from mcr_egraph._egraph.graph import Graph, Match
from mcr_egraph._egraph.matching import Index
from mcr_egraph._egraph.rule import Rule
from mcr_egraph._egraph.terms import Term, in_layers, placed, rotations_of, settled
from mcr_egraph._pbc.angles import Angle
from mcr_egraph._pbc.gathering import gathered
from mcr_egraph._pbc.lemma import Lemma

NODES_PER_TERM = 8  # a graph may have one term searched for so many nodes of its budget
WORK_PER_NODE = 200_000  # and so much work of searching for each


class Seeder:
    """Remembers what it has searched in one growing e-graph.

    Attributes:
        fired: The distinct matches, each with its lemma.
        complete: Whether it has seen every term, and every match in each.
    """

    def __init__(self, rules: Sequence[Rule], hops: bool, angles: Sequence[Angle], nodes: int) -> None:
        self.rules, self.hops, self.angles = rules, hops, angles
        self.most, self.work = nodes // NODES_PER_TERM + 1, nodes * WORK_PER_NODE
        self.fired: dict[Match, Lemma] = {}
        self.complete = True
        self._searched: set[tuple[Term, bool]] = set()
        self._known: set[Term] = set()

    def worth_reading(self, window: Term) -> bool:
        return any(could_match(rule, window) for rule in self.rules)

    def in_graph(self, graph: Graph, uphill: bool = False) -> list[Term]:
        terms = [term for root in graph.roots for term in distinct_terms(graph, root, self.most)]
        self.complete &= len(terms) < self.most
        return self.in_terms(terms[: self.most], uphill)

    def in_terms(self, terms: Sequence[Term], uphill: bool = False) -> list[Term]:
        """The new terms that one match makes of these."""
        new: list[Term] = []
        if not self.worth_reading(terms[0] if terms else ()):
            return new
        self._known.update(map(self._key, terms))
        for term in (term for term in terms if (self._key(term), uphill) not in self._searched):
            self._searched.add((self._key(term), uphill))
            index = Index(rotations_of(term, self.angles), self.hops, self.work)
            for members, lemma in (found for rule in self.rules for found in find(rule, index, uphill)):
                before = tuple(term[at] for at in members)
                match = Match(lemma.rules[0], before, placed(lemma, before))
                low, high = min(members), max(members) + 1
                sides = gathered([rotor.axis for rotor in term[low:high]], members) or ()
                ahead, behind = ([term[at] for at in side] for side in sides)
                result = settled([*term[:low], *ahead, *match.after, *behind, *term[high:]]).term
                self.fired[match] = lemma
                if self._key(result) not in self._known:
                    self._known.add(self._key(result))
                    new.append(result)
            self.work -= index.work
            if self.work < 0:
                self.complete = False
                break
        self.complete &= len(new) <= self.most
        return sorted(new, key=len)[: self.most]

    def _key(self, term: Term) -> Term:
        return in_layers(term) if self.hops else term
