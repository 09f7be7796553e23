"""The three rewrites that a plan is made of, as the rule files state them."""

from collections.abc import Sequence
from typing import NamedTuple

from mcr_egraph._egraph.forms import prove
from mcr_egraph._egraph.rule import Rule
from mcr_egraph._pbc.lemma import Lemma, Rotor
from mcr_egraph._pbc.pauli import Pauli

_ANY = 256  # the amount of the first unknown angle
_A, _B, _C = (Rotor(Pauli(1 << k), _ANY) for k in range(3))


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
    """None if one of the three rules is left out. A user's majority rule comes before the shipped one."""
    windows, found = {"merge": (_A, _A), "cancel": (_A, Rotor(-_A.axis, _ANY))}, {}
    for rule in sorted(rules, key=lambda rule: not rule.shipped):
        if lemma := as_majority(rule):
            found["majority"] = lemma
        elif rule.shipped and (window := windows.get(rule.name)) and rule.matches(window):
            found[rule.name] = _proved(rule, window)
    return Lemmas(**found) if len(found) == len(Lemmas._fields) else None


def as_majority(rule: Rule) -> Lemma | None:
    """The rule's lemma if, whatever its name, it makes a carry among T gates, and then a sum, of three equals."""
    window = (_A, _B, _C, Rotor(Pauli(8, 7), 0))
    if rule.witnesses != 1 or not rule.matches(window):
        return None
    *rest, last = rule.applied(window)
    others = [rotor for rotor in rest if rotor.amount != 1]
    fits = others == [Rotor(_A.axis, 2 * _ANY)] and last == Rotor(Pauli(7), _ANY)
    return _proved(rule, window) if fits else None


def _proved(rule: Rule, window: tuple[Rotor, ...]) -> Lemma:
    lemma = Lemma(window[: rule.size], rule.applied(window), (rule.name,))
    prove(rule, lemma)
    return lemma
