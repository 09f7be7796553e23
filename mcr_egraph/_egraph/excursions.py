"""Adds to an e-graph the terms that rules with witnesses lead to.

Their axes lie outside the window's span, and commutation would multiply their long results beyond any budget. So each
term is kept in one order, as one more path, and all rules are matched in it up to commutation.
"""

from collections import Counter, deque
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import count
from typing import NamedTuple

from mcr_egraph._egraph.chains import Chains, Step
from mcr_egraph._egraph.extract import distinct_terms
from mcr_egraph._egraph.finding import find
from mcr_egraph._egraph.graph import Graph, Match, Node
from mcr_egraph._egraph.matching import Index
from mcr_egraph._egraph.rule import Rule
from mcr_egraph._egraph.terms import ANGLES, Term, settled, up_to_clifford
from mcr_egraph._egraph.witnesses import Placement, equals, placements, result_of
from mcr_egraph._pbc.gathering import gathered
from mcr_egraph._pbc.lemma import Rotor
from mcr_egraph._pbc.pauli import Pauli
from mcr_egraph._pbc.rows import Rotation

MAX_TERMS = 128  # that are added
MAX_LENGTH = 200  # rotations of one
STARTS = 16  # terms of each length in the graph, from which the search sets out
START_EFFORT = 2_000  # terms looked at for the chain to one of those
WORK, TERM_WORK = 3_000_000_000, 300_000_000  # of matching: in all, and in one term


class Space(NamedTuple):
    """The qubits on which witnesses are chosen. `hints` are axes there that are worth trying."""

    rotation: Callable[[Rotor], Rotation]
    local: Callable[[Pauli], Pauli]
    hints: Sequence[Pauli] = ()


class _Reached(NamedTuple):
    term: Term
    chain: list[Step]
    ages: list[int]  # how many rules with witnesses each rotor came through
    left: bool = False  # whether the chain has left the graph
    padded: bool = False


def sought_in(window: Sequence[Rotation], rules: Sequence[Rule]) -> list[Rule]:
    """The rules with witnesses: a user's, and the shipped one if the window has enough equal angles for it."""
    most = max((mask.bit_count() for mask in equals([angle for _, angle in window])), default=0)
    found = (rule for rule in rules if rule.witnesses and (most >= rule.size or not rule.shipped))
    return sorted(found, key=lambda rule: rule.shipped)


class Excursions(Chains):
    """The chains from one window, also to the terms that :meth:`extended` adds.

    Attributes:
        sought: The rules with witnesses that may match.
        added: The chain to each of those, by the term up to commutation and Cliffords.
        complete: Whether that search ran out of matches before its budget.
    """

    def __init__(self, rules: Sequence[Rule], window: Term, graph: Graph, rotations: Sequence[Rotation]) -> None:
        super().__init__([rule for rule in rules if not rule.witnesses], window, graph)
        self.sought = sought_in(rotations, rules)
        self.added: dict[Term, list[Step]] = {}
        self.complete = True
        self.essence = cache(up_to_clifford if self.hops else lambda term: self.keys(term)[1])

    def to(self, goal: Term, effort: int) -> list[Step] | None:
        return (self.added and self.added.get(self.essence(goal))) or super().to(goal, effort)

    def extended(self, graph: Graph, space: Space, nodes: int, padding: bool) -> Graph:
        """With what the rules with witnesses give, within so many e-nodes in all.

        The search is breadth first, but follows each new term as far as the steps make it cheaper. A step that adds
        rotations and leaves no fewer other angles is padding.
        """
        if not self.sought:
            return graph
        search, paths = _Search(self, self.sought, space, padding), _Paths(graph)
        terms = [distinct_terms(graph, root, STARTS) for root in graph.roots if graph.fired]
        chains = [[], *(self.to(settled(term).term, START_EFFORT) for own in terms for term in own)]
        starts = {chain[-1].term if chain else self.window: chain for chain in chains if chain is not None}
        used: Counter[str] = Counter()
        for term, chain, *_ in search.beyond(starts):
            if len(self.added) >= MAX_TERMS or paths.nodes + len(term) > nodes:
                search.complete = False
                break
            paths.add(term)
            self.added[self.essence(term)] = chain
            used[chain[-1].match.rule] += 1
        self.complete = search.complete and None not in chains and all(len(own) < STARTS for own in terms)
        figures = graph.figures._replace(nodes=paths.nodes, matches=graph.figures.matches + used)
        return paths.graph()._replace(figures=figures) if self.added else graph


class _Search:
    def __init__(self, chains: Excursions, rules: Sequence[Rule], space: Space, padding: bool) -> None:
        self.chains, self.rules, self.space, self.padding = chains, rules, space, padding
        self.others = sorted((rule for rule in chains.rules.values() if rule.name != "commute"), key=lambda r: r.size)
        self.rotation = cache(space.rotation)
        self.seen: set[Term] = set()
        self.work, self.complete = 0, True

    def beyond(self, starts: dict[Term, list[Step]]) -> Iterator[_Reached]:
        self.seen.update(map(self.chains.essence, starts))
        firsts = (_Reached(term, starts[term], [0] * len(term)) for term in sorted(starts, key=_price))
        queue = deque(map(self._next, firsts))
        while queue and self.work < WORK:
            reached = next(filter(self._is_new, queue[0]), None)
            if reached is None:
                queue.popleft()
            while reached:
                yield reached
                queue.append(self._next(reached))
                price = _price(reached.term)
                reached = next((each for each in self._next(reached, True) if _price(each.term) < price), None)
                reached = reached if reached and self._is_new(reached) else None
        self.complete &= not queue

    def _is_new(self, reached: _Reached) -> bool:
        size = len(self.seen)
        self.seen.add(self.chains.essence(reached.term))
        return len(self.seen) > size

    def _next(self, start: _Reached, greedy: bool = False) -> Iterator[_Reached]:
        """Merging comes first. A `greedy` search takes no other rule without a witness, as few of their steps gain."""
        index = Index(list(map(self.rotation, start.term)), self.chains.hops, TERM_WORK)
        others = [rule for rule in self.others if start.left and (rule.size < 3 or not greedy)]
        done = 0
        for rule in *others, *self.rules:
            found = placements(rule, index, start.ages, self.space.hints) if rule.witnesses else find(rule, index)
            for match in found:
                self.work, done = self.work + index.work - done, index.work
                if reached := self._after(start, Placement(*match), bool(rule.witnesses)):
                    yield reached
        self.work += index.work - done
        self.complete &= not index.spent

    def _after(self, start: _Reached, placement: Placement, witnessed: bool) -> _Reached | None:
        (members, lemma, witnesses), term = placement, start.term
        before, low, high = tuple(term[at] for at in members), min(members), max(members) + 1
        after = tuple(map(self._exact, result_of(lemma, before, [self.space.local(axis) for axis in witnesses])))
        if not (sides := gathered([rotor.axis for rotor in term[low:high]], members)):
            return None
        ahead, behind = [*range(low), *sides[0]], [*sides[1], *range(high, len(term))]
        result = settled([*(term[at] for at in ahead), *after, *(term[at] for at in behind)])
        pads = len(result.term) > len(term) and _price(result.term) > _price(term)
        if len(result.term) > MAX_LENGTH or (pads and (start.padded or not self.padding)):
            return None
        age, new = max(start.ages[at] for at in members) + witnessed, len(result.term) - len(ahead) - len(behind)
        own = [*(start.ages[at] for at in ahead), *[age] * new, *(start.ages[at] for at in behind)]
        step = Step(Match(lemma.rules[0], before, after), members, (ahead, behind), *result)
        return _Reached(result.term, [*start.chain, step], own, True, start.padded or pads)

    def _exact(self, rotor: Rotor) -> Rotor:
        eighths = self.rotation(rotor).angle.eighths
        return rotor if eighths is None else Rotor(rotor.axis, eighths)


def _price(term: Term) -> tuple[int, int]:
    return sum(rotor.amount >= ANGLES for rotor in term), len(term)


class _Paths:
    """A graph that takes more terms. Those that end alike share their classes."""

    def __init__(self, graph: Graph) -> None:
        self.given, self.classes, self.nodes = graph, [list(nodes) for nodes in graph.classes], graph.nodes
        self.lengths = [0]
        for nodes in graph.classes[1:]:
            self.lengths.append(self.lengths[nodes[0].tail] + 1)
        self.roots = {self.lengths[root]: root for root in graph.roots}
        self.rests: dict[Node, int] = {}

    def add(self, term: Term) -> None:
        tail = 0
        for length, rotor in zip(count(1), reversed(term)):
            node = Node(rotor, tail)
            known = self.roots.get(length) if length == len(term) else self.rests.get(node)
            tail = len(self.classes) if known is None else known
            if known is None:
                self.classes.append([])
                self.lengths.append(length)
            if length < len(term):
                self.rests[node] = tail
            if node not in self.classes[tail]:
                self.classes[tail].append(node)
                self.nodes += 1
        self.roots[len(term)] = tail

    def graph(self) -> Graph:
        order = sorted(range(len(self.classes)), key=self.lengths.__getitem__)
        numbers = {old: new for new, old in enumerate(order)}
        classes = [[Node(rotor, numbers[tail]) for rotor, tail in self.classes[old]] for old in order]
        return self.given._replace(classes=classes, roots=[numbers[root] for _, root in sorted(self.roots.items())])
