"""Finds the steps to a term that the e-graph holds only because it and the window merge to the same shorter one."""

from collections.abc import Iterator

from mcr_egraph._egraph.chains import Chains, Step
from mcr_egraph._egraph.graph import Match
from mcr_egraph._egraph.terms import Term, inverse, settled
from mcr_egraph._pbc.lemma import Rotor


def by_any_way(chains: Chains, goal: Term, effort: int) -> list[Step] | None:
    """As :meth:`Chains.to`, but the last steps may be merges read backwards. Those name no members."""
    back: list[Step] = []
    while (chain := chains.to(goal, effort)) is None:
        merged = next((step for step in _merges(goal) if step[0].rule in chains.rules), None)
        if merged is None:
            return None
        (rule, before, after), (shorter, cliffords) = merged
        back.insert(0, Step(Match(rule, after, before), (), ([], []), goal, inverse(cliffords)))
        goal = shorter
    if back:  # the chain ends in some Clifford form of the shortest term
        reached = settled(chain[-1].term if chain else chains.window, all_plus=True)
        between = inverse(settled(goal, all_plus=True).cliffords) + reached.cliffords
        back[0] = back[0]._replace(cliffords=back[0].cliffords + between)
    return chain + back


def _merges(term: Term) -> Iterator[tuple[Match, tuple[Term, Term]]]:
    for at, first in enumerate(term):
        for later, second in enumerate(term[at + 1 :], at + 1):
            if first.axis.anticommutes(second.axis):
                break
            if first.axis.unsigned == second.axis.unsigned:
                rule, sign = ("merge", 1) if first.axis == second.axis else ("cancel", -1)
                both = Rotor(first.axis, first.amount + sign * second.amount)
                yield (
                    Match(rule, (first, second), (both,)),
                    settled([*term[:at], both, *term[at + 1 : later], *term[later + 1 :]]),
                )
