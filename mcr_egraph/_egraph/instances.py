"""Lists the most general windows that satisfy a rule's guards, up to Clifford equivalence."""

import random
from collections.abc import Iterator

from mcr_egraph._egraph.angle_cases import angle_cases
from mcr_egraph._egraph.rule import Rule, evaluate
from mcr_egraph._egraph.structure import structure_of
from mcr_egraph._gf2.matrices import combination, set_bits
from mcr_egraph._pbc.lemma import Rotor
from mcr_egraph._pbc.pauli import Pauli, product

DRAWN = 256  # patterns of commutation that a shuffled search tries for one axis


class Instances:
    """Backtracks over shapes, in which an axis is a product or an angle a sum only if the guards say so.

    Every other window is a special case of such a one, so what holds for these holds for all. The rule's witnesses
    follow each window, as rotors by no angle.
    """

    def __init__(self, rule: Rule) -> None:
        self.rule = rule
        self.tries = 0
        self.structure = structure_of(rule)
        self.due = [rule.guards_at(rotor) for rotor in range(rule.size + rule.witnesses)]

    def windows(self, chance: random.Random | None, tries: int) -> Iterator[tuple[Rotor, ...]]:
        """All windows, in order or shuffled, until the tries run out."""
        self.tries = tries
        cases = angle_cases(self.rule).amounts
        for amounts in chance.sample(cases, len(cases)) if chance else cases:
            yield from self._extend((), amounts + (0,) * self.rule.witnesses, chance)

    def _extend(
        self, rotors: tuple[Rotor, ...], amounts: tuple[int, ...], chance: random.Random | None
    ) -> Iterator[tuple[Rotor, ...]]:
        if len(rotors) == len(amounts):
            yield rotors
            return
        for axis in self._axes(rotors, chance):
            self.tries -= 1
            if self.tries <= 0:
                return
            longer = (*rotors, Rotor(axis, amounts[len(rotors)]))
            if all(evaluate(guard, longer) for guard in self.due[len(rotors)]):
                yield from self._extend(longer, amounts, chance)

    def _axes(self, rotors: tuple[Rotor, ...], chance: random.Random | None) -> Iterator[Pauli]:
        (axes, relations), own = self.structure, len(rotors)
        if axes[own] != 1 << own:
            axis = product([rotor.axis for rotor in rotors], axes[own])
            yield from (axis.times(Pauli(), axis.sign + sign) for sign in (0, 2) if axis.x)
            return
        known = [relations[at, own] for at in range(own) if axes[at] == 1 << at]
        crossed, unsure = (sum((each == kind) << at for at, each in enumerate(known)) for kind in (1, None))
        bits = [1 << at for at in set_bits(unsure)]
        choices = range(1 << len(bits))
        for choice in chance.sample(choices, min(len(choices), DRAWN)) if chance else choices:
            yield Pauli(1 << len(known), crossed | combination(bits, choice))
