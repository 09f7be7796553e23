"""The way of one unitary stretch of a circuit: merged in place, patched where the search gained, checked."""

import numpy as np

from mcr_egraph._checker.algebra import holds
from mcr_egraph._errors import CheckError
from mcr_egraph._pbc.convert import to_packed
from mcr_egraph._pbc.edits import Patch
from mcr_egraph._pbc.gates import Gates, compact, is_rotation, relabel, two_qubit_count
from mcr_egraph._pbc.merge import merge
from mcr_egraph._pbc.rows import Packed
from mcr_egraph._replay.checks import check_merges, check_synthesis
from mcr_egraph._replay.steps import apply_edit
from mcr_egraph._run.ledger import Ledger
from mcr_egraph._synthesis.cheapest import Synthesizer
from mcr_egraph._synthesis.tidy import tidy


class Stretch:
    """Gates with no fence among them, on their own qubits alone.

    Attributes:
        gates: The gates so far.
        packed: Their PBC, as checked.
        partners: The merges of the first pass.
        patches: What the search changed after that.
        ledger: What each rule did.
    """

    def __init__(self, gates: Gates, merging: bool, ledger: Ledger) -> None:
        self.gates, self.wires = compact(gates)
        self.qubits = len(self.wires)
        self.merging = merging
        self.patches: list[Patch] = []
        self.ledger = ledger
        self.partners = self._merge()

    def result(self) -> Gates:
        return relabel(self.gates, self.wires)

    def _merge(self) -> Gates:
        count = int(np.count_nonzero(is_rotation(self.gates)))
        merged, partners = merge(self.gates, self.qubits) if self.merging else (self.gates, np.full(count, -1))
        merged = tidy(merged, self.qubits)
        self.packed = check_merges(self.gates, partners, merged, self.qubits)
        self.gates = merged
        self.ledger.uses["merge"] += int(np.count_nonzero(partners >= 0))
        self.ledger.saved["merge"] += count - len(self.packed.rotations)
        return partners

    def patch(self, patches: list[Patch], synthesizer: Synthesizer) -> None:
        """Synthesize the gates from the first to the last rotation of each patch anew, and leave the others."""
        sites, done = np.flatnonzero(is_rotation(self.gates)), 0
        pieces: list[Gates] = []
        for patch in patches:
            first, stop = sites[patch.start], sites[patch.stop - 1] + 1
            old, wires = compact(self.gates[first:stop])
            packed = self._replayed(to_packed(old, len(wires)), patch)
            new = synthesizer.synthesize(packed)
            check_synthesis(packed, new)
            pieces += self.gates[done:first], relabel(new, wires)
            done = stop
        if patches:
            self.patches, self.gates = patches, np.concatenate([*pieces, self.gates[done:]])
            self._merge()

    def _replayed(self, packed: Packed, patch: Patch) -> Packed:
        for edit in patch.edits:
            packed, _, _, used = apply_edit(packed, edit)
            for index in np.unique(used[:, 0]).tolist():
                if not holds(edit.lemmas[index]):
                    raise CheckError(f"a rewrite by {' and '.join(edit.lemmas[index].rules)} is wrong")
            self.ledger.enter(edit, used.tolist())
        return packed

    def resynthesize(self, synthesizer: Synthesizer) -> None:
        """Also synthesize from nothing, which wins where most rotations went, and keep the cheaper circuit."""
        gates = synthesizer.improve(self.gates, self.qubits, synthesizer.tries)
        if two_qubit_count(gates) < two_qubit_count(self.gates):
            self.gates, self.packed = gates, check_synthesis(self.packed, gates)
