"""Saturates each shape of window once, checks what comes out once, and offers it to the search as lemmas."""

from collections import Counter
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcr_egraph._checker.algebra import holds
from mcr_egraph._egraph.extract import can_merge, extract, up_to_clifford
from mcr_egraph._egraph.library import BASIC
from mcr_egraph._egraph.plans import plans_for
from mcr_egraph._egraph.rule import MAX_CELLS, Rule
from mcr_egraph._egraph.saturate import saturate
from mcr_egraph._errors import CheckError, located
from mcr_egraph._pbc.lemma import Cell, Lemma, unpack_shape

Shape = tuple[Cell, ...]


class Saturation(NamedTuple):
    nodes: int
    matches: Counter[str]
    unsaturated: frozenset[str]


class Choices(NamedTuple):
    """The numbers of a shape's lemmas, by what they do to the count. ``windows.pxd`` names the same places."""

    downhill: list[int]  # only those that gain the most
    level: list[int]
    uphill: list[int]
    sliding: list[int]  # the level ones that slide a commuting set past the rest


class Rulebook:
    """The rules of a run, as the walk sees them: plans to find windows, and numbered lemmas to rewrite them."""

    def __init__(self, rules: tuple[Rule, ...], saturations: dict[tuple[Shape, bool], Saturation]) -> None:
        self.rules = rules
        self.hops = any(rule.name == "commute" for rule in rules)
        self.plans = plans_for(rules)
        self.lemmas: list[Lemma] = []
        self.packed: list[NDArray[np.int64]] = []
        self.saturations = saturations  # where to note the figures of each

    def derive(self, packed_shape: bytes, uphill: bool) -> Choices | None:
        """Number a shape's lemmas, if any rule matches it."""
        shape = unpack_shape(np.frombuffer(packed_shape, np.int64).tolist())
        if not any(rule.uphill == uphill and rule.matches(shape) for rule in self.rules):
            return None
        lemmas, self.saturations[shape, uphill] = derivation(self.rules, shape, uphill)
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
    movers = {cell for cell in lemma.before if not cell.axis.anticommutes(lemma.before[0].axis)}
    return set(lemma.after[-len(movers) :]) == movers


@lru_cache(maxsize=4096)
def derivation(rules: tuple[Rule, ...], shape: Shape, uphill: bool) -> tuple[list[Lemma], Saturation]:
    graph = saturate(rules, shape, uphill)
    padding = {rule.name for rule in rules if rule.uphill and rule.name in graph.matches}
    merges = {"merge", "cancel"} <= {rule.name for rule in rules}
    lemmas, seen = [], {up_to_clifford(shape)}
    for term, origins in extract(graph).items():
        lemma = Lemma(shape, term, tuple(sorted((origins | padding) - set(BASIC) or origins)))
        if not holds(lemma):
            raise _blame([rule for rule in rules if rule.name in graph.matches])
        essence = up_to_clifford(term)
        if essence not in seen and len(term) <= 2 * MAX_CELLS and not (merges and can_merge(essence)):
            lemmas.append(lemma)
        seen.add(essence)
    return lemmas, Saturation(graph.nodes, graph.matches, graph.unsaturated - set(BASIC))


def _blame(suspects: list[Rule]) -> Exception:
    own = [rule for rule in suspects if not rule.shipped]
    if not own:
        return CheckError(f"the rules {', '.join(rule.name for rule in suspects)} gave a wrong rewrite")
    names = " or ".join(rule.name for rule in own)
    cause = f"rule {names} is unsound: it gave a wrong rewrite. `mcr-egraph rules check` shows a counterexample"
    return located(own[0].source, own[0].line, cause)
