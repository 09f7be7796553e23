"""Identities by which one rotation passes a block of others, as the steps of transport are, and the smaller ones."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, product

from mcr_egraph._bench.identities import local
from mcr_egraph._checker.algebra import same_unitary
from mcr_egraph._egraph.terms import BASE, Term, inverse
from mcr_egraph._pbc.lemma import Lemma, Rotor, qubits_of
from mcr_egraph._pbc.pauli import Pauli

LONGEST = 200  # rotations of a block that is looked into
IN_PAIRS = 40  # and of one that any two, or any run, are taken out of
MOST_TERMS = 128  # Paulis that an axis may spread over on its way
MOST_ANGLES = 4
HALF_ROOT = 0.5**0.5


def _way(axes: Sequence[Pauli]) -> Iterator[Pauli | int]:
    """What the first axis is after each π/4 rotation about a later one: a Pauli, or a sum of so many.

    This is in floats, and gives up on a long sum. Only an exact proof makes a rule of it.
    """
    terms = {axes[0].unsigned: 1.0 - axes[0].sign}
    for axis in axes[1:]:
        new: dict[tuple[int, int], float] = defaultdict(float)
        for (x, z), weight in terms.items():
            if (x & axis.z ^ z & axis.x).bit_count() & 1:
                turned, weight = axis.times(Pauli(x, z, (x & z).bit_count()), 3), weight * HALF_ROOT
                new[turned.unsigned] += weight * (1 - turned.sign)
            new[x, z] += weight
        terms = {key: weight for key, weight in new.items() if abs(weight) > 1e-9}
        if len(terms) > MOST_TERMS:
            return
        (x, z), weight = next(iter(terms.items()))
        yield len(terms) if len(terms) > 1 else Pauli(x, z, (x & z).bit_count() + 2 * (weight < 0) & 3)


def _landing(axes: Sequence[Pauli]) -> Pauli | None:
    """Where the first axis lands, if it does and has not merely commuted."""
    way = list(_way(axes))
    lands = len(way) == len(axes) - 1 and any(isinstance(each, int) for each in way)
    return way[-1] if lands and isinstance(way[-1], Pauli) else None


@dataclass(frozen=True)
class Jump:
    """A rotation about the first axis, before π/4 rotations about the others, is one about `landed` after them."""

    axes: tuple[Pauli, ...]
    landed: Pauli

    @classmethod
    def of(cls, axes: Sequence[Pauli]) -> "Jump | None":
        if not _landing(axes):
            return None
        own = tuple(axis for axis, _ in local([Rotor(axis) for axis in axes]))
        return (landed := _landing(own)) and cls(own, landed)

    @classmethod
    def in_step(cls, lemma: Lemma) -> "Jump | None":
        for before, after in (lemma.before, lemma.after), (inverse(lemma.before), inverse(lemma.after)):
            if before[1:] == after[:-1] and all(amount == 1 for _, amount in before[1:]):
                return cls(tuple(axis for axis, _ in before), after[-1].axis)
        return None

    def __len__(self) -> int:
        return 2 * len(self.axes)

    @property
    def loop(self) -> Term:
        return self._loop([1] * len(self.axes))

    def _loop(self, amounts: Sequence[int]) -> Term:
        left = tuple(map(Rotor, self.axes, amounts))
        return (*left, *inverse((*left[1:], Rotor(self.landed, amounts[0]))))

    @cached_property
    def kind(self) -> Hashable:
        """What commutation and Cliffords keep."""
        crossings = [sum(map(axis.anticommutes, self.axes)) for axis in self.axes]
        returns = self.landed.unsigned == self.axes[0].unsigned
        return qubits_of(self.loop), returns, crossings[0], tuple(sorted(crossings))

    def smaller(self) -> Iterator["Jump"]:
        """The jumps that it is made of, and those that are left when some of the block is taken out."""
        axes, size = self.axes, len(self.axes)
        if size > LONGEST:
            return
        stops = [(0, axes[0]), *((at, own) for at, own in enumerate(_way(axes), 1) if isinstance(own, Pauli))]
        parts = [(own, *axes[at + 1 : end + 1]) for (at, own), (end, _) in combinations(stops, 2)]
        # A Toffoli gate is several rotations, and its inverse several more: all that one Pauli tells from the rest.
        tests = {*axes, *(Pauli(0, 1 << bit) for bit in range(qubits_of(self.loop)))}
        tests |= {one.times(other) for one, other in combinations(sorted(tests), 2)} if size <= IN_PAIRS else set()
        for test, side in product(sorted(tests), (True, False)):
            parts.append((axes[0], *(axis for axis in axes[1:] if axis.anticommutes(test) == side)))
        for i, j in combinations(range(1, size + 1), 2) if size <= IN_PAIRS else ():
            parts += axes[:i] + axes[j:], axes[:i] + axes[i + 1 : j] + axes[j + 1 :]
        yield from filter(None, (Jump.of(part) for part in sorted(dict.fromkeys(parts), key=len) if len(part) < size))

    def general(self) -> Term:
        """Without the products that hold only by chance, and with free angles wherever it stays true."""
        jump = self
        while wider := next(jump._wider(), None):
            jump = wider
        amounts, places = [BASE] + [1] * (len(jump.axes) - 1), range(1, len(jump.axes))
        for group in *combinations(places, 1), *combinations(places, 2), places:
            trial = [max(amounts) * BASE if at in group else own for at, own in enumerate(amounts)]
            free = all(amounts[at] == 1 for at in group) and max(amounts) < BASE**MOST_ANGLES
            if free and len(jump.axes) <= 8 and same_unitary(jump._loop(trial), ()):
                amounts = trial
        return jump._loop(amounts)

    def _wider(self) -> Iterator["Jump"]:
        """With a few of the axes multiplied by a new one that commutes with all."""
        rank, places = qubits_of(self.loop), range(len(self.axes))
        for group in (group for size in (1, 2, 3, 4) for group in combinations(places, size)):
            jump = Jump.of([axis._replace(x=axis.x | (at in group) << rank) for at, axis in enumerate(self.axes)])
            if jump and qubits_of(jump.loop) > rank:
                yield jump

    def __str__(self) -> str:
        return f"a rotation by any angle passes {len(self.axes) - 1} others"
