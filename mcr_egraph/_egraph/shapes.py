"""Saturates each shape of window once, checks what comes out once, and offers it to the search as lemmas."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcr_egraph._egraph.chains import Chains, final_cliffords
from mcr_egraph._egraph.extract import distinct_terms
from mcr_egraph._egraph.forms import instantiate
from mcr_egraph._egraph.graph import Saturation as Saturation
from mcr_egraph._egraph.library import BASIC
from mcr_egraph._egraph.plans import plans_for
from mcr_egraph._egraph.rewrites import is_path, rewrites_of
from mcr_egraph._egraph.rule import MAX_ROTORS, Rule
from mcr_egraph._egraph.saturate import SMALL, Budget, saturate
from mcr_egraph._egraph.terms import can_merge, rotations_of, up_to_clifford
from mcr_egraph._pbc.lemma import FINE, Lemma, Rotor, unpack_shape

Shape = tuple[Rotor, ...]
Saturations = dict[tuple[Shape, bool], Saturation]  # by shape, and whether it might go uphill
Derived = tuple[Shape, list[Lemma], Saturation]

UPHILL_STEPS = 2  # padding and one move
AFTER_PADDING = 8  # iterations: enough for the stages of that move
MAX_TERMS, FEW_TERMS = 48, 12  # kept for each class: of a left side, and of a wider window
MAX_EFFORT = 2_000  # terms looked at for the chain to one of them


class Choices(NamedTuple):
    """The numbers of a shape's lemmas, by what they do to the count. ``windows.pxd`` names the same places."""

    downhill: list[int]  # only those that gain the most
    level: list[int]
    uphill: list[int]
    sliding: list[int]  # the level ones that slide a commuting set past the rest


class Rulebook:
    """The rules of a run, as the walk sees them: plans to find windows, and numbered lemmas to rewrite them."""

    def __init__(self, rules: tuple[Rule, ...], saturations: Saturations) -> None:
        self.rules = rules
        self.hops = any(rule.name == "commute" for rule in rules)
        self.plans = plans_for(rules)
        self._derivation = _derivations(rules, SMALL.nodes)
        self.lemmas: list[Lemma] = []
        self.packed: list[NDArray[np.int64]] = []
        self.saturations = saturations  # where to note the figures of each

    def limit(self, nodes: int) -> None:
        """Give each e-graph from now on so many nodes."""
        self._derivation = _derivations(self.rules, nodes)

    def derive(self, packed_shape: bytes, uphill: bool) -> Choices | None:
        """Number a shape's lemmas, if any rule matches it."""
        found = self._derivation(packed_shape, uphill)
        if found is None:
            return None
        shape, lemmas, self.saturations[shape, uphill] = found
        numbered = list(enumerate(lemmas, len(self.lemmas)))
        self.lemmas += lemmas
        self.packed += [lemma.packed for lemma in lemmas]
        least = min((lemma.change for lemma in lemmas), default=0)
        return Choices(
            [number for number, lemma in numbered if lemma.change == least < 0],
            [number for number, lemma in numbered if lemma.change == 0],
            [number for number, lemma in numbered if 0 < lemma.change <= max(least, 2)],
            [number for number, lemma in numbered if lemma.change == 0 and _slides(lemma)],
        )


def _slides(lemma: Lemma) -> bool:
    """Whether the first rotation, and those that commute with it, end up unchanged behind the others."""
    movers = {rotor for rotor in lemma.before if not rotor.axis.anticommutes(lemma.before[0].axis)}
    return set(lemma.after[-len(movers) :]) == movers


@lru_cache(maxsize=8)
def _derivations(rules: tuple[Rule, ...], nodes: int) -> Callable[[bytes, bool], Derived | None]:
    """One cache for each set of rules, which all tasks of a process share."""
    paths = list(filter(is_path, rules))
    others = [rewrite for rule in rules if not is_path(rule) for rewrite in rewrites_of(rule).rules]

    @lru_cache(maxsize=1 << 14)
    def derive(packed_shape: bytes, uphill: bool) -> Derived | None:
        shape = unpack_shape(np.frombuffer(packed_shape, np.int64).tolist())
        matches = any(rule.uphill == uphill and rule.matches(shape) for rule in paths) or any(
            rule.uphill == uphill and rule.size == len(shape) and instantiate(rule, rotations_of(shape))
            for rule in others
        )
        budget = Budget(nodes, padding=uphill, after_padding=AFTER_PADDING)
        return derivation(rules, shape, budget) if matches else None

    return derive


def derivation(rules: tuple[Rule, ...], shape: Shape, budget: Budget) -> Derived:
    """A lemma for each other form in the shape's e-graph. If that stops at a gain, only for the shortest."""
    graph = saturate(rules, shape, budget)
    roots, most = (graph.roots[:1], FEW_TERMS) if budget.until_gain else (graph.roots, MAX_TERMS)
    chains = Chains(rules, shape, graph)
    chains.prove_users_rules()
    merges = {"merge", "cancel"} <= chains.rules.keys()
    lemmas, seen = [], {up_to_clifford(shape)}
    for term in (term for root in roots for term in distinct_terms(graph, root, most)):
        essence = up_to_clifford(term)
        if essence in seen or (merges and can_merge(essence)) or not (chain := chains.to(term, MAX_EFFORT)):
            continue
        if budget.padding and len(chain) > UPHILL_STEPS:
            continue
        seen.add(essence)
        names = {step.match.rule for step in chain}
        lemma = Lemma(shape, chain[-1].term + final_cliffords(chain), tuple(sorted(names - set(BASIC) or names)))
        if len(lemma.after) <= 2 * MAX_ROTORS and all(abs(rotor.amount) < FINE // 2 for rotor in lemma.after):
            lemmas.append(lemma)
    return shape, lemmas, graph.figures._replace(unsaturated=graph.figures.unsaturated - set(BASIC))
