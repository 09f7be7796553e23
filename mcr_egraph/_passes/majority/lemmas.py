"""The three rewrites that a plan is made of, as the rule files state them."""

from collections.abc import Sequence
from typing import NamedTuple

from mcr_egraph._egraph.forms import prove
from mcr_egraph._egraph.rule import Rule
from mcr_egraph._pbc.lemma import Lemma, Rotor
from mcr_egraph._pbc.pauli import Pauli

_ANY = 256  # the amount of the first unknown angle


class Lemmas(NamedTuple):
    """The majority rule, and how a rotation meets its equal and its inverse."""

    majority: Lemma
    merge: Lemma
    cancel: Lemma

    @property
    def carry(self) -> int:
        """Its place in the result of the rule. The sum is the last, and all others are T gates."""
        return next(at for at, rotor in enumerate(self.majority.after) if rotor.amount >= _ANY)


def lemmas_of(rules: Sequence[Rule]) -> Lemmas | None:
    """None if one of the three rules is left out."""
    a, b, c = (Rotor(Pauli(1 << k), _ANY) for k in range(3))
    windows = {"majority": (a, b, c, Rotor(Pauli(8, 7), 0)), "merge": (a, a), "cancel": (a, Rotor(-a.axis, _ANY))}
    found = {}
    for rule in rules:
        if rule.shipped and (window := windows.get(rule.name)) and rule.matches(window):
            found[rule.name] = Lemma(window[: rule.size], rule.applied(window), (rule.name,))
            prove(rule, found[rule.name])
    return Lemmas(**found) if len(found) == len(windows) else None
