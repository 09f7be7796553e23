"""Identities among commuting π/4 rotations, such as the steps of TODD are, and the smaller ones in them."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

from mcr_egraph._bench.identities import closed
from mcr_egraph._egraph.rule import MAX_ROTORS
from mcr_egraph._egraph.terms import Term
from mcr_egraph._gf2.elimination import expressed, kernel
from mcr_egraph._gf2.matrices import set_bits
from mcr_egraph._pbc.lemma import Lemma, Rotor
from mcr_egraph._pbc.pauli import Pauli

LONGEST = 400  # rotations of a step that is looked into
PROJECTIONS = 6  # that are tried of one identity


@dataclass(frozen=True)
class Nest:
    """Rotations about these products of commuting axes multiply to a Clifford."""

    parities: tuple[int, ...]

    @classmethod
    def of(cls, parities: Iterable[int]) -> "Nest":
        """Two rotations about one axis are a Clifford, and so is one about no axis."""
        odd = sorted(parity for parity, count in Counter(parities).items() if parity and count % 2)
        return cls(tuple(sorted(expressed(odd)[1], key=lambda parity: (parity.bit_count(), parity))))

    @classmethod
    def in_step(cls, lemma: Lemma) -> "Nest | None":
        rotors = lemma.before + lemma.after
        if any(axis.z or abs(amount) > 8 for axis, amount in rotors):
            return None
        return cls.of(axis.x for axis, amount in rotors if amount % 2)

    def __len__(self) -> int:
        return len(self.parities)

    @property
    def loop(self) -> Term:
        return tuple(Rotor(Pauli(parity)) for parity in self.parities)

    @cached_property
    def _sums(self) -> Counter[int]:
        return Counter(one ^ other for one, other in combinations((0, *self.parities), 2))

    @cached_property
    def kind(self) -> Hashable:
        """What a change of basis keeps."""
        if len(self) > LONGEST:
            return self.parities
        triples = sorted(self._sums[parity] for parity in self.parities)
        return max(self.parities, default=0).bit_length(), tuple(triples), tuple(sorted(self._sums.values()))

    def smaller(self) -> Iterator["Nest"]:
        """Its parts that are identities. If it is too long for one side, also what equating two axes leaves."""
        if len(self) > LONGEST:
            return
        rank = max(self.parities).bit_length()
        parts = kernel([_signature(parity, rank) for parity in self.parities])
        for part in sorted(parts, key=int.bit_count) if len(parts) > 1 else ():
            yield Nest.of(self.parities[at] for at in set_bits(part))
        if len(self) > MAX_ROTORS:
            sums = [total for total, count in self._sums.most_common() if 2 * count < len(self)]
            for total in sums[:PROJECTIONS]:
                yield Nest.of(min(parity, parity ^ total) for parity in self.parities)

    def general(self) -> Term:
        return closed(self.loop)

    def __str__(self) -> str:
        return f"{len(self)} commuting rotations on {max(self.parities).bit_length()} independent axes"


def _signature(parity: int, rank: int) -> int:
    """p⊗p⊗p. Rotations multiply to a Clifford if theirs add up to zero."""
    square = sum(parity << rank * bit for bit in set_bits(parity))
    return sum(square << rank * rank * bit for bit in set_bits(parity))
