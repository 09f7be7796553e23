"""Lists the windows that satisfy a rule's guards, up to Clifford equivalence."""

import random
from collections.abc import Iterator

from mcr_egraph._egraph.rule import Rule, evaluate, variables
from mcr_egraph._pbc.lemma import Rotor, digits
from mcr_egraph._pbc.pauli import Pauli, product


class Instances:
    """Backtracks over shapes: each axis is a new generator or a signed product of earlier ones.

    With `generic`, an axis is a product only if a guard says so. Every other window is a special case of such a one.
    """

    def __init__(self, rule: Rule, generic: bool = False) -> None:
        self.rule = rule
        self.generic = generic
        self.tries = 0
        self.due = [rule.guards_at(rotor) for rotor in range(rule.size)]

    def windows(self, chance: random.Random | None, tries: int) -> Iterator[tuple[Rotor, ...]]:
        """All windows, in order or shuffled, until the tries run out."""
        self.tries = tries
        return self._extend((), [], chance)

    def _extend(
        self, rotors: tuple[Rotor, ...], generators: list[Pauli], chance: random.Random | None
    ) -> Iterator[tuple[Rotor, ...]]:
        if len(rotors) == self.rule.size:
            yield rotors
            return
        axes, amounts = self._axes(rotors, generators), self._amounts(rotors)
        if chance:
            axes, amounts = chance.sample(axes, min(len(axes), 256)), chance.sample(amounts, len(amounts))
        for amount in amounts:
            for axis in axes:
                self.tries -= 1
                if self.tries <= 0:
                    return
                longer = (*rotors, Rotor(axis, amount))
                if all(evaluate(guard, longer) for guard in self.due[len(rotors)]):
                    yield from self._extend(longer, generators + [axis] * (axis.x >> len(generators)), chance)

    def _axes(self, rotors: tuple[Rotor, ...], generators: list[Pauli]) -> list[Pauli]:
        own = ("axis", len(rotors))
        masks: range | list[int] = range(1, 1 << len(generators))
        new = [Pauli(1 << len(generators), earlier) for earlier in range(1 << len(generators))]
        for guard in self.due[len(rotors)]:
            if guard[0] == "=" and list(variables(guard)).count(own) % 2:  # which fixes the axis, up to its sign
                blank = (*rotors, Rotor(Pauli()))
                mask = evaluate(guard[1], blank).x ^ evaluate(guard[2], blank).x
                masks, new = [mask] if mask else [], []
        if self.generic and new:
            return new
        old = [product(generators, mask) for mask in masks]
        return new + [axis.times(Pauli(), axis.sign + sign) for axis in old for sign in (0, 2)]

    def _amounts(self, rotors: tuple[Rotor, ...]) -> list[int]:
        """An angle that a guard fixes; else a new unknown, and any that an equation might want."""
        own = ("amount", len(rotors))
        for head, left, right in self.due[len(rotors)]:
            for one, other in (left, right), (right, left):
                if head == "=" and one == own and own not in variables(other):
                    return [evaluate(other, rotors)]
        new = 256 ** max([1, *(len(list(digits(rotor.amount))) for rotor in rotors)])
        uses = [guard for guard in self.rule.guards if own in variables(guard)]
        if all(head == "!=" or (left[0] == "amount" and left[1] > own[1]) for head, left, _ in uses):
            return [new]  # an unknown stands for every value
        earlier = [sign * rotor.amount for rotor in rotors for sign in (1, -1)]
        return list(dict.fromkeys([new, *earlier, *range(-3, 5)]))
