"""What the guards of a rule say of its axes, apart from signs: which are products, and which commute."""

from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

from mcr_egraph._egraph.rule import Rule, factors, is_axis
from mcr_egraph._gf2.elimination import Span
from mcr_egraph._gf2.matrices import combination, set_bits

Relations = dict[tuple[int, int], int | None]


class Structure(NamedTuple):
    """Of the rotors on the left, and then the witnesses.

    Attributes:
        axes: Each as a mask of the earlier ones that the guards leave free.
        relations: For two of them, 1 if they anticommute, 0 if not, and None if that is open.
    """

    axes: list[int]
    relations: Relations

    def turned(self, rotor: int) -> "Structure":
        """Once a quarter turn about one rotor has passed the later ones. No relation may be open."""
        moved = [at > rotor and self.relations[rotor, at] == 1 for at in range(len(self.axes))]
        span, axes = Span(), []
        for at, axis in enumerate(self.axes):
            mask = span.add(axis ^ self.axes[rotor] * moved[at], 1 << at)
            axes.append(1 << at if mask is None else mask)
        crosses = [self.relations.get((rotor, at)) == 1 for at in range(len(axes))]
        changes = {(i, j): moved[i] & crosses[j] ^ moved[j] & crosses[i] for i, j in self.relations}
        return Structure(axes, {pair: (own == 1) ^ changes[pair] for pair, own in self.relations.items()})


@lru_cache(maxsize=1024)
def structure_of(rule: Rule) -> Structure:
    axes = [1 << j for j in range(rule.size + rule.witnesses)]
    for head, left, right in rule.guards:
        if head == "=" and is_axis(left) and (zero := combination(axes, factors(left) ^ factors(right))):
            axes = [axis ^ zero if axis >> (zero.bit_length() - 1) & 1 else axis for axis in axes]
    return Structure(axes, _relations(rule, axes))


def _relations(rule: Rule, axes: list[int]) -> Relations:
    """Commutation is bilinear, so the guards are linear equations in the relations of the free rotors."""

    def wedge(a: int, b: int) -> int:
        total = 0
        for i in set_bits(a):
            for j in set_bits(b & ~(1 << i)):
                total ^= 1 << len(axes) * max(i, j) + min(i, j)
        return total

    span, values = Span(), 0
    for head, left, right in rule.guards:
        if head.endswith("commutes"):
            equation = wedge(combination(axes, factors(left)), combination(axes, factors(right)))
            if span.add(equation) is None:
                values |= (head == "anticommutes") << len(span) - 1
    known = len(span)
    relations: Relations = {}
    for i, j in combinations(range(len(axes)), 2):
        mask = span.add(wedge(axes[i], axes[j]))
        relations[i, j] = relations[j, i] = None if mask is None or mask >> known else (mask & values).bit_count() % 2
    return relations
