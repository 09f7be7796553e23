"""The e-graphs of the windows that are wider than a rule's left side, and the work that they may take."""

from functools import lru_cache

import numpy as np

from mcr_egraph._egraph.saturate import Budget
from mcr_egraph._egraph.shapes import Choices, Derived, Rulebook, Saturation, derivation
from mcr_egraph._passes.interface import Context
from mcr_egraph._pbc.lemma import unpack_shape

GRAPH, ROW = 8_000_000, 12_000  # work for each saturation, and each row of egglog's tables

_derived = lru_cache(maxsize=2048)(derivation)


class Graphs(Rulebook):
    """Saturates any shape, once, while the `allowance` lasts. One that gains is free.

    Its lemmas are numbered among those of `cores`.
    """

    def __init__(self, context: Context, cores: Rulebook, nodes: int) -> None:
        super().__init__(cores.rules, cores.saturations)
        self.lemmas, self.packed, self._derivation = cores.lemmas, cores.packed, self._saturated
        self.context, self.budget, self.allowance = context, Budget(nodes, until_gain=True), 0
        self._known: dict[bytes, Choices | None] = {}

    def derive(self, packed_shape: bytes, uphill: bool) -> Choices | None:
        if packed_shape not in self._known and self.allowance > 0 and not self.context.stopped():
            self._known[packed_shape] = super().derive(packed_shape, uphill)
        return self._known.get(packed_shape)

    def _saturated(self, packed_shape: bytes, uphill: bool) -> Derived:
        found = _derived(self.rules, unpack_shape(np.frombuffer(packed_shape, np.int64).tolist()), self.budget)
        if all(lemma.change >= 0 for lemma in found[1]):  # cached or not, so that no result depends on the process
            self.allowance -= work_of(found[2])
        return found


def work_of(figures: Saturation) -> int:
    return GRAPH + ROW * figures.work
