"""Shrinks the identity that a step used, for as long as the rules do not derive what is left."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass

from mcr_egraph._bench.identities import local
from mcr_egraph._bench.judge import Judge
from mcr_egraph._bench.jumps import Jump
from mcr_egraph._bench.nests import Nest
from mcr_egraph._egraph.terms import Term, inverse, up_to_clifford
from mcr_egraph._pbc.lemma import Lemma, cost

JUDGED = 48  # rotations; a longer identity is taken to be new


@dataclass(frozen=True)
class Step:
    """An identity of no known build, as a user's function gives. What its sides shared is already taken off."""

    loop: Term

    def __len__(self) -> int:
        return cost(self.loop)

    @property
    def kind(self) -> Hashable:
        return local(up_to_clifford(self.loop))

    def smaller(self) -> Iterator["Step"]:
        return iter(())

    def general(self) -> Term:
        return self.loop

    def __str__(self) -> str:
        return f"an identity of {len(self)} rotations"


Identity = Nest | Jump | Step


def identity_in(lemma: Lemma) -> Identity:
    nest = Nest.in_step(lemma)
    return nest if nest is not None else Jump.in_step(lemma) or Step((*lemma.before, *inverse(lemma.after)))


class Shrinker:
    """Remembers its answers for each kind of identity."""

    def __init__(self, judge: Judge) -> None:
        self._judge = judge
        self._new: dict[Hashable, bool] = {}
        self._least: dict[Hashable, Identity] = {}

    def least(self, identity: Identity) -> Identity | None:
        """None if the rules derive it."""
        if not self._is_new(identity):
            return None
        if identity.kind not in self._least:
            smaller = next(filter(None, map(self.least, identity.smaller())), None)
            self._least[identity.kind] = smaller or identity
        return self._least[identity.kind]

    def _is_new(self, identity: Identity) -> bool:
        if identity.kind not in self._new:
            self._new[identity.kind] = len(identity) > JUDGED or not self._judge.derives(identity.loop)
        return self._new[identity.kind]
