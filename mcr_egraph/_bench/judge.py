"""Decides whether rules derive an identity, by letting them cancel it."""

from collections.abc import Sequence
from itertools import count

from mcr_egraph._egraph.rule import Rule
from mcr_egraph._egraph.terms import rotations_of
from mcr_egraph._passes.interface import Context
from mcr_egraph._passes.settings import Settings
from mcr_egraph._passes.trail import Trail
from mcr_egraph._passes.walk.descent import descend
from mcr_egraph._pbc.lemma import Rotor, qubits_of
from mcr_egraph._pbc.tableau import from_rotations

WORK = 1_000_000  # of a try, for each rotation


class Judge:
    """A yes is a proof. A no says that the search of low effort found no way, and is far quicker than saturation."""

    def __init__(self, rules: tuple[Rule, ...], tries: int) -> None:
        self.rules, self.tries = rules, tries
        self._context = Context(Settings(rules, effort="low"), "judge", bool)

    def derives(self, loop: Sequence[Rotor]) -> bool:
        """For rotations whose product is a Clifford."""
        rows = from_rotations(rotations_of(loop), qubits_of(loop)).rotations
        for _ in range(self.tries):
            trail = Trail(rows)
            descend(self._context, trail, WORK * len(trail))
            if not len(trail):
                return True
        return False

    def with_rules(self, rules: Sequence[Rule]) -> "Judge":
        return Judge((*self.rules, *rules), self.tries)

    def fresh_name(self, stem: str) -> str:
        names = {rule.name for rule in self.rules}
        return next(name for number in count(1) if (name := f"{stem}-{number}") not in names)
