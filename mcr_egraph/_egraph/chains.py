"""Finds the steps from a window to another term of its e-graph.

egglog keeps no proofs. It notes each distinct match of a rule, and a best-first search puts those matches in order.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from itertools import product
from typing import NamedTuple

from mcr_egraph._egraph.forms import prove
from mcr_egraph._egraph.graph import Graph, Match
from mcr_egraph._egraph.rule import Rule
from mcr_egraph._egraph.terms import Term, as_lemma, in_layers, inverse, settled
from mcr_egraph._pbc.gathering import gathered
from mcr_egraph._pbc.lemma import Lemma, Rotor, cost

STEP = 0.75  # what a step weighs against a rotor that still differs: less gives longer chains, and sooner


class Step(NamedTuple):
    """A match, applied to the rotors at `members` of a term. That gives `term`, and then `cliffords`."""

    match: Match
    members: tuple[int, ...]
    sides: tuple[list[int], list[int]]  # the other rotors: those that go before the match, and those that go after
    term: Term
    cliffords: Term


class Chains:
    """The chains from one window. Each of their steps is proved, so an unsound rule is caught here."""

    def __init__(self, rules: Sequence[Rule], window: Term, graph: Graph) -> None:
        self.rules = {rule.name: rule for rule in rules}
        self.hops = "commute" in self.rules
        self.window = window
        self.fired, self.lemmas = graph.fired, graph.lemmas
        self.matches: dict[Rotor, list[Match]] = defaultdict(list)  # by their first rotor
        self.known: dict[Term, list[tuple[Term, Term, Step]]] = {}
        self.work = 0  # terms looked at
        self.growth = max([0, *(cost(match.after) - len(match.before) for match in graph.fired)])  # by padding
        for match in graph.fired:
            self.matches[match.before[0]].append(match)
        # A class joins both sides, so a term may come from either.
        for rule, before, after in (match for match in graph.fired if match not in graph.lemmas):
            term, cliffords = settled(after)
            if len(term) == len(before) and as_lemma(term, before):
                self.matches[term[0]].append(Match(rule, term, before + inverse(cliffords)))

    def to(self, goal: Term, effort: int) -> list[Step] | None:
        """Steps that end in some order and Clifford form of `goal`. None if `effort` terms were looked at in vain."""
        rotors, wanted = set(goal), self.keys(goal)[1]
        limit = self.work + effort
        start, essence = self.keys(self.window)
        queue: list[tuple[float, int, Term, Term, list[Step]]] = [(0, 0, essence, self.window, [])]
        seen = {start}
        while queue and self.work < limit:
            *_, essence, term, chain = heappop(queue)
            if essence == wanted:
                for step in chain:
                    self.prove(step.match)
                return chain
            if term not in self.known:
                steps = (step for step in self.steps(term) if len(step.term) <= len(self.window) + self.growth)
                self.known[term] = [(*self.keys(step.term), step) for step in steps]
            for key, essence, step in self.known[term]:
                self.work += 1
                if key not in seen and len(key) + self.growth >= len(goal):
                    seen.add(key)
                    apart = min(len(rotors ^ set(key)), len(set(wanted) ^ set(essence))) / 2 + abs(len(key) - len(goal))
                    rank = -1 if essence == wanted else apart + STEP * len(chain)
                    heappush(queue, (rank, len(seen), essence, step.term, [*chain, step]))
        return None

    def keys(self, term: Term) -> tuple[Term, Term]:
        """The term up to commutation, and up to its Clifford form too."""
        essence = settled(term, all_plus=True).term
        return (in_layers(term), in_layers(essence)) if self.hops else (term, essence)

    def cliffords_after(self, goal: Term, chain: Sequence[Step]) -> Term:
        """What must follow the goal of a chain, for it to equal the window."""
        reached = settled(chain[-1].term if chain else self.window, all_plus=True)
        return inverse(settled(goal, all_plus=True).cliffords) + reached.cliffords + final_cliffords(chain)

    def steps(self, term: Term) -> Iterator[Step]:
        axes = [rotor.axis for rotor in term]
        places = defaultdict(list)
        for at, rotor in enumerate(term):
            places[rotor].append(at)
        present, done = set(term), set()
        for match in (match for rotor in dict.fromkeys(term) for match in self.matches[rotor]):
            if not present.issuperset(match.before):
                continue
            for members in product(*(places[rotor] for rotor in match.before)):
                low, high = min(members), max(members) + 1
                allowed = len(set(members)) == len(members) if self.hops else members == tuple(range(low, high))
                if not (sides := allowed and gathered(axes[low:high], members)):
                    continue
                ahead, behind = [*range(low), *sides[0]], [*sides[1], *range(high, len(term))]
                result = settled([*(term[at] for at in ahead), *match.after, *(term[at] for at in behind)])
                if result not in done:
                    done.add(result)
                    yield Step(match, members, (ahead, behind), *result)

    def prove_users_rules(self) -> None:
        """Also the matches that lie on no chain, so that an unsound rule never goes unnoticed."""
        for match in self.fired:
            if not self.rules[match.rule].shipped:
                self.prove(match)

    def prove(self, match: Match) -> None:
        prove(self.rules[match.rule], self.lemma(match))

    def lemma(self, match: Match) -> Lemma | None:
        return self.lemmas.get(match) or as_lemma(match.before, match.after, match.rule)


def final_cliffords(chain: Sequence[Step]) -> Term:
    """What must follow the chain's last term, for it to equal the window."""
    return tuple(rotor for step in reversed(chain) for rotor in step.cliffords)
