"""Rules on commuting T gates, as sets.

Such a rule says that the rotations about some products of its generators are 1 together. Order and signs only change
the Clifford that is left over, so the rule is matched as a set of *points*: masks of generators.
"""

import random
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from mcr_egraph._egraph.angle_cases import angle_cases
from mcr_egraph._egraph.forms import prove
from mcr_egraph._egraph.instances import Instances
from mcr_egraph._egraph.rule import Rule
from mcr_egraph._egraph.structure import structure_of
from mcr_egraph._egraph.terms import ANGLES, Term, inverse
from mcr_egraph._gf2.elimination import Span
from mcr_egraph._gf2.matrices import combination
from mcr_egraph._pbc.lemma import Coordinates, Lemma, Rotor, normal, qubits_of
from mcr_egraph._pbc.pauli import Pauli
from mcr_egraph._pbc.rows import Rotation

LEAST_POINTS = 7  # a smaller set of distinct commuting T gates equals no other on the same generators
MAX_TRIES = 100_000  # candidates for a rotor
BASES = 3  # drawn for each point, as the search may find any of them first


@dataclass(frozen=True)
class Nest:
    """`word` is 1. Enough of the `points` in a circuit give way to the other points and the `extras`."""

    rule: Rule
    word: Term
    points: tuple[int, ...]
    extras: tuple[int, ...]
    rank: int

    @property
    def least(self) -> int:
        """How many points must be there. An identity may add two rotations, as padding does."""
        return (len(self.points) - 1) // 2 if self.rule.identity else len(self.points)

    @cached_property
    def bases(self) -> list[list[int]]:
        """Orders in which to look for independent points, once for each way that the others depend on them."""
        prove(self.rule, Lemma(self.word, ()))
        chance, found = random.Random(0), {}
        for draw in range(BASES * len(self.points)):
            basis = [self.points[draw % len(self.points)]]
            rests = list(self.points)  # modulo the basis
            while any(rests := [min(rest, rest ^ rests[self.points.index(basis[-1])]) for rest in rests]):
                company = Counter(rests)
                merits = [
                    bool(rest) * (company[rest] * (draw < 2 * len(rests)) + 1 + chance.random()) for rest in rests
                ]
                basis.append(self.points[merits.index(max(merits))])
            found[tuple(self._table(basis))] = basis
        return list(found.values())

    @cached_property
    def tables(self) -> NDArray[np.int64]:
        """For each basis: the rank, `least`, the numbers of points and extras, then those as masks of the basis."""
        return np.array([self._table(basis) for basis in self.bases], np.int64)

    def _table(self, basis: list[int]) -> list[int]:
        points, extras = (sorted(_expressed(basis, own)) for own in (self.points, self.extras))
        return [self.rank, self.least, len(points), len(extras), *points, *extras]

    def lemma(self, basis: list[int], window: Sequence[Rotation], found: Sequence[int]) -> Lemma:
        """The window times the inverse of the word. `found` are the members that stand for the points of the basis."""
        before = Coordinates(qubits_of(Rotor(axis) for axis, _ in window)).rotors(window)
        images = [before[at].axis.x for at in found]
        amounts: Counter[int] = Counter()
        for axis, amount in before:
            amounts[axis.x] += amount * (1 - axis.sign)
        for (axis, amount), mask in zip(self.word, _expressed(basis, [axis.x for axis, _ in self.word]), strict=True):
            amounts[combination(images, mask)] -= amount * (1 - axis.sign)
        after = tuple(Rotor(Pauli(x), normal(amount % 8)) for x, amount in amounts.items() if x and amount % 8)
        return Lemma(before, after, (self.rule.name,))


def _expressed(basis: list[int], points: Sequence[int]) -> list[int]:
    span = Span()
    for point in basis:
        span.add(point)
    return [span.add(point) or 0 for point in points]


@lru_cache(maxsize=1024)
def nest_of(rule: Rule) -> Nest | None:
    """None unless the rule is on many distinct T gates, which all commute."""
    if rule.as_written or rule.witnesses or rule.size < LEAST_POINTS or any(head == "!=" for head, *_ in rule.guards):
        return None
    if any(each != 0 for each in structure_of(rule).relations.values()) or len(angle_cases(rule).amounts) != 1:
        return None
    left = next(Instances(rule).windows(None, MAX_TRIES), ())
    right = rule.applied(left) if left else ()
    if any(abs(amount) >= ANGLES or axis.sign % 2 for axis, amount in left + right):
        return None
    points, extras = (tuple(axis.x for axis, amount in side if amount % 2) for side in (left, right))
    span = Span()
    rank = sum(span.add(point) is None for point in points)
    if len(set(points)) < max(len(points), LEAST_POINTS) or rank < qubits_of(left):
        return None
    return Nest(rule, left + inverse(right), points, extras, rank)
