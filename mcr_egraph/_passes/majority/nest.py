"""Applies the majority rule to commuting rotations again and again.

The rule turns a triple into a *carry* of twice the angle, between T gates that open and close it, and a *sum*. In one
round, independent triples get new axes that commute with all the others. Their openings then stand together, and the
carries form a set between them, which *guests* of the same angle may join. The sums return to the set outside.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import combinations
from typing import NamedTuple

from mcr_egraph._checker.moves import Move, Order, Rewrite
from mcr_egraph._gf2.elimination import Span
from mcr_egraph._passes.majority.lemmas import Lemmas
from mcr_egraph._passes.majority.wiring import Unwired
from mcr_egraph._pbc.angles import Angle
from mcr_egraph._pbc.pauli import Pauli
from mcr_egraph._pbc.rows import Rotation

_TRIED = 16  # pairs with one product that are tried against each other


class _Triple(NamedTuple):
    members: tuple[int, int, int]
    sum: Pauli
    partner: int | None  # the rotation on the axis of the sum


@cache
def left_of(count: int) -> int:
    """How many of so many independent rotations a nest leaves."""
    return count if count < 3 else left_of(count // 3) + left_of(count - count // 3 * 2)


class Nester:
    """Notes the `moves`, and their `gain` in T gates if an other rotation is worth `cost` of them."""

    def __init__(self, lemmas: Lemmas, cost: float, qubits: int, wiring: Unwired) -> None:
        self.lemmas, self.cost, self.qubits, self.wiring = lemmas, cost, qubits, wiring
        self.moves: list[Move] = []
        self.gain = 0.0
        self.opening, self.toll = lemmas.carry, len(lemmas.majority.after) - 2

    def nest(self, pool: Sequence[Rotation], start: int) -> int:
        """For commuting rotations that stand from `start` on. Returns where what they become ends."""
        pool = list(pool)
        while triples := self._triples(pool):
            pool, start = self._round(pool, triples, start)
        self.wiring.rotate(pool)
        return start + len(pool)

    def _worth(self, angle: Angle) -> float:
        return self.cost if angle.eighths is None else angle.eighths % 2

    def _vector(self, axis: Pauli) -> int:
        return axis.x | axis.z << self.qubits

    def _triples(self, pool: list[Rotation]) -> list[_Triple]:
        """Of the finest angle that has any. Those whose sum merges come first, and have a round to themselves."""
        families = _families(pool)
        for angle in sorted(families, key=lambda angle: abs(angle.constant.radians)):
            members, double = families[angle], self._worth(angle.plus(angle))
            if len(members) < 3:
                continue
            plain = 2 * self.cost - double - self.toll
            signs = [sign for sign, more in ((-1, 2 * self.cost), (1, 2 * self.cost - double)) if plain + more > 0]
            if triples := list(self._merging(pool, members, signs)) or (plain > 0 and self._plain(pool, members)):
                return triples
        return []

    def _plain(self, pool: list[Rotation], members: list[int]) -> list[_Triple]:
        span = Span()
        free = [at for at in members if span.add(self._vector(pool[at].axis)) is None]
        triples = zip(free[::3], free[1::3], free[2::3], strict=False)
        return [_Triple(triple, _sum(pool, triple), None) for triple in triples]

    def _merging(self, pool: list[Rotation], members: list[int], signs: list[int]) -> Iterator[_Triple]:
        span, vectors = Span(), {at: self._vector(pool[at].axis) for at in members}
        if span.add_all(vectors.values()):
            return
        pairs: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for a, b in combinations(members, 2):
            pairs[vectors[a] ^ vectors[b]].append((a, b))
        span, used, twins = Span(), set[int](), [own for own in pairs.values() if len(own) > 1]
        for sign in signs:
            for own in twins:
                for (a, b), (c, d) in combinations(own[:_TRIED], 2):
                    if len({a, b, c, d} - used) < 4 or (total := _sum(pool, (a, b, c))) != _signed(pool[d].axis, sign):
                        continue
                    if span.add_all([vectors[a], vectors[b], vectors[c]]):
                        used |= {a, b, c, d}
                        yield _Triple((a, b, c), total, d)

    def _guests(self, pool: list[Rotation], triples: list[_Triple], span: Span) -> list[int]:
        """The rotations by twice the angle, four times and so on that leave fewer inside than outside."""
        families, guests = _families(pool), list[int]()
        angle, count, seen = pool[triples[0].members[0]].angle, len(triples), set[Angle]()
        while count and (angle := angle.plus(angle)).eighths is None and angle not in seen:
            seen.add(angle)
            waiting, trial = families.get(angle, []), span.copy()
            free = [at for at in waiting if trial.add(self._vector(pool[at].axis)) is None]
            taken = min(range(len(free) + 1), key=lambda k: left_of(count + k) + left_of(len(waiting) - k))
            span.add_all([self._vector(pool[at].axis) for at in free[:taken]])
            guests += free[:taken]
            count = (count + taken) // 3
        return guests

    def _round(self, pool: list[Rotation], triples: list[_Triple], start: int) -> tuple[list[Rotation], int]:
        """Returns the set that is left outside, and where it starts."""
        members, count = [at for triple in triples for at in triple.members], len(triples)
        angle, span = pool[members[0]].angle, Span()
        span.add_all([self._vector(pool[at].axis) for at in members])
        guests = self._guests(pool, triples, span)
        partners = [triple.partner for triple in triples if triple.partner is not None]
        rest = sorted(set(range(len(pool))).difference(members, guests, partners))
        self.order(start, [*members, *guests, *partners, *rest])
        witnesses, axes = self.wiring.open([pool[at].axis for at in members + guests], count)
        for at in reversed(range(count)):
            self.moves.append(Rewrite(start + 3 * at, self.lemmas.majority, [witnesses[at]]))
        self._regroup(start, count, len(guests), bool(partners))
        double = angle.plus(angle)
        self.gain += count * (2 * self.cost - self._worth(double) - self.toll)
        inside = list(map(Rotation, axes, [double] * count + [pool[at].angle for at in guests]))
        start = self.nest(inside, start + count * self.opening) + count * (self.toll - self.opening)
        self.wiring.close()
        sums: list[Rotation] = []
        for triple in triples:
            if triple.partner is None:
                sums.append(Rotation(triple.sum, angle))
                continue
            same = triple.sum == pool[triple.partner].axis
            lemma = self.lemmas.merge if same else self.lemmas.cancel
            self.moves.append(Rewrite(start + len(sums), lemma))
            sums += [Rotation(triple.sum, double if same else Angle(0))] * len(lemma.after)
            self.gain += 2 * self.cost - same * self._worth(double)
        return sums + [pool[at] for at in rest], start

    def _regroup(self, start: int, count: int, guests: int, partners: bool) -> None:
        """All openings, the carries, the guests, all closings, and then each sum before its partner."""
        size, carry = len(self.lemmas.majority.after), self.opening
        firsts, end = range(0, count * size, size), count * size
        order = [first + k for first in firsts for k in range(carry)] + [first + carry for first in firsts]
        order += [*range(end, end + guests), *(first + k for first in firsts for k in range(carry + 1, size - 1))]
        for at, first in enumerate(firsts):
            order += [first + size - 1, *[end + guests + at] * partners]
        self.order(start, order)

    def order(self, start: int, offsets: list[int]) -> None:
        if offsets != sorted(offsets):
            self.moves.append(Order(start, offsets))


def _families(pool: list[Rotation]) -> dict[Angle, list[int]]:
    families: dict[Angle, list[int]] = defaultdict(list)
    for at, (_, angle) in enumerate(pool):
        if angle.eighths is None:
            families[angle].append(at)
    return families


def _sum(pool: list[Rotation], members: Sequence[int]) -> Pauli:
    a, b, c = (pool[at].axis for at in members)
    return a.times(b).times(c)


def _signed(axis: Pauli, sign: int) -> Pauli:
    return axis if sign > 0 else -axis
