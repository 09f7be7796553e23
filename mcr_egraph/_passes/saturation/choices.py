"""What the e-graph of a shape offers, and which of its terms to take."""

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache, reduce
from operator import or_, xor

from mcr_egraph._egraph.chains import Chains, Step
from mcr_egraph._egraph.extract import distinct_terms, nearest
from mcr_egraph._egraph.rule import Rule
from mcr_egraph._egraph.saturate import Budget, saturate
from mcr_egraph._egraph.terms import Term, can_merge, up_to_clifford
from mcr_egraph._gf2.matrices import set_bits
from mcr_egraph._passes.saturation.windows import Windows
from mcr_egraph._pbc.lemma import Coordinates

TERMS = 24  # of equal length that are kept for a shape
CHAIN_EFFORT = 3_000  # terms looked at for a chain: a fraction of a second
PULL = 10  # visits that a partner one blocker away makes up for
FREE = 0.01  # stands for no blocker at all, which outweighs any visits


class Choices:
    """The shortest term of a shape if it gains. Or else its other forms: of equal length, or padded if that is on."""

    def __init__(self, rules: tuple[Rule, ...], shape: Term, budget: Budget) -> None:
        graph = saturate(rules, shape, budget)
        self.figures = graph.figures
        self.terms: list[Term] = []
        self._found: dict[Term, list[Step] | None] = {}
        if not graph.fired:
            return
        self._chains = Chains(rules, shape, graph)
        self._chains.prove_users_rules()
        if len(best := nearest(graph, shape)) < len(shape):
            self.terms = [best]
        elif not budget.until_gain:
            forms = {up_to_clifford(term): term for term in reversed(distinct_terms(graph, graph.roots[-1], TERMS))}
            forms.pop(up_to_clifford(shape), None)
            self.terms = [term for form, term in forms.items() if not can_merge(form)]

    def chain(self, term: Term) -> list[Step] | None:
        if term not in self._found:
            self._found[term] = self._chains.to(term, CHAIN_EFFORT)
        return self._found[term]


choices_of = lru_cache(maxsize=2048)(Choices)


class Preference:
    """Chooses among terms of one length: for axes that the search has seen least, and that lie near a partner."""

    def __init__(self) -> None:
        self.visits: Counter[int | tuple[int, ...]] = Counter()  # of axes, and of whole terms

    def choose(self, terms: list[Term], windows: Windows, positions: Sequence[int], coordinates: Coordinates) -> Term:
        generators = [axis.x | axis.z << windows.qubits for axis in coordinates.generators]
        masks = {rotor.axis.x for term in terms for rotor in term}
        vectors = {mask: reduce(xor, (generators[index] for index in set_bits(mask)), 0) for mask in masks}
        inside = sum(1 << at for at in positions)
        earlier = reduce(or_, (windows.before[at] for at in positions)) & ~inside
        later = reduce(or_, (windows.after[at] for at in positions)) & ~inside

        def pull(term: Term, index: int) -> float:
            """The inverse of how many rotations keep a rotor from another on its axis, outside the window."""
            best, axis = 0.0, term[index].axis
            for at in windows.places.get(vectors[axis.x], ()):
                if not inside >> at & 1:
                    between, passed = (
                        (later & (1 << at) - 1, term[index:]) if later >> at & 1 else (earlier & -1 << at, term[:index])
                    )
                    blockers = (windows.enemies[at] & between).bit_count() + sum(
                        axis.anticommutes(c.axis) for c in passed
                    )
                    best = max(best, 1 / (blockers + FREE))
            return best

        def axes(term: Term) -> tuple[int, ...]:
            return tuple(vectors[rotor.axis.x] for rotor in term)

        def cost(term: Term) -> float:
            seen = sum(self.visits[vector] for vector in axes(term)) + self.visits[axes(term)]
            return seen - PULL * sum(pull(term, index) for index in range(len(term)))

        present = tuple(windows.vectors[at] for at in positions)
        self.visits.update([present, *present])
        chosen = min(terms, key=cost)
        self.visits[axes(chosen)] += 1
        return chosen
