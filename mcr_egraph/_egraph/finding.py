"""Where a declared rule applies, whichever kind it is."""

from collections.abc import Iterator, Sequence

from mcr_egraph._egraph.matching import Found, Index, matches
from mcr_egraph._egraph.rewrites import rewrites_of
from mcr_egraph._egraph.rule import Rule
from mcr_egraph._pbc.lemma import Rotor


def find(rule: Rule, index: Index, uphill: bool = False) -> Iterator[Found]:
    """The matches of the rule's rewrites that add rotations, or of those that add none."""
    for rewrite in rewrites_of(rule).rules:
        if rewrite.uphill == uphill:
            yield from matches(rewrite, index)


def could_match(rule: Rule, window: Sequence[Rotor]) -> bool:
    """False if the rule surely applies to no term whose axes lie in the span of this window."""
    return bool(rewrites_of(rule).rules and window)
