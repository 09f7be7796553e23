"""Lists the windows that satisfy a rule's guards, up to Clifford equivalence."""

import random
from collections.abc import Iterator

from mcr_egraph._egraph.rule import Rule, evaluate, variables
from mcr_egraph._pbc.lemma import Cell, digits
from mcr_egraph._pbc.pauli import Pauli, product


class Instances:
    """Backtracks over shapes: each axis is a new generator or a signed product of earlier ones.

    With `generic`, an axis is a product only if a guard says so. Every other window is a special case of such a one.
    """

    def __init__(self, rule: Rule, generic: bool = False) -> None:
        self.rule = rule
        self.generic = generic
        self.tries = 0
        self.due = [rule.guards_at(cell) for cell in range(rule.size)]

    def windows(self, chance: random.Random | None, tries: int) -> Iterator[tuple[Cell, ...]]:
        """All windows, in order or shuffled, until the tries run out."""
        self.tries = tries
        return self._extend((), [], chance)

    def _extend(
        self, cells: tuple[Cell, ...], generators: list[Pauli], chance: random.Random | None
    ) -> Iterator[tuple[Cell, ...]]:
        if len(cells) == self.rule.size:
            yield cells
            return
        axes, forms = self._axes(cells, generators), self._forms(cells)
        if chance:
            axes, forms = chance.sample(axes, min(len(axes), 256)), chance.sample(forms, len(forms))
        for form in forms:
            for axis in axes:
                self.tries -= 1
                if self.tries <= 0:
                    return
                longer = (*cells, Cell(axis, form))
                if all(evaluate(guard, longer) for guard in self.due[len(cells)]):
                    yield from self._extend(longer, generators + [axis] * (axis.x >> len(generators)), chance)

    def _axes(self, cells: tuple[Cell, ...], generators: list[Pauli]) -> list[Pauli]:
        own = ("axis", len(cells))
        masks: range | list[int] = range(1, 1 << len(generators))
        new = [Pauli(1 << len(generators), earlier) for earlier in range(1 << len(generators))]
        for guard in self.due[len(cells)]:
            if guard[0] == "=" and list(variables(guard)).count(own) % 2:  # which fixes the axis, up to its sign
                blank = (*cells, Cell(Pauli()))
                mask = evaluate(guard[1], blank).x ^ evaluate(guard[2], blank).x
                masks, new = [mask] if mask else [], []
        if self.generic and new:
            return new
        old = [product(generators, mask) for mask in masks]
        return new + [axis.times(Pauli(), axis.sign + sign) for axis in old for sign in (0, 2)]

    def _forms(self, cells: tuple[Cell, ...]) -> list[int]:
        """An angle that a guard fixes; else a new unknown, and any that an equation might want."""
        own = ("form", len(cells))
        for head, left, right in self.due[len(cells)]:
            for one, other in (left, right), (right, left):
                if head == "=" and one == own and own not in variables(other):
                    return [evaluate(other, cells)]
        new = 256 ** max([1, *(len(list(digits(cell.form))) for cell in cells)])
        uses = [guard for guard in self.rule.guards if own in variables(guard)]
        if all(head == "!=" or (left[0] == "form" and left[1] > own[1]) for head, left, _ in uses):
            return [new]  # an unknown stands for every value
        earlier = [sign * cell.form for cell in cells for sign in (1, -1)]
        return list(dict.fromkeys([new, *earlier, *range(-3, 5)]))
