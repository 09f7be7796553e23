"""The way of a circuit, or of one body in it: merged in place, patched where the search gained, checked."""

from collections.abc import Iterable, Sequence
from copy import copy
from itertools import pairwise

import numpy as np

from mcr_egraph._merging.known import merge_known
from mcr_egraph._merging.merge import merge
from mcr_egraph._passes.ledger import Ledger
from mcr_egraph._pbc.angles import Angle
from mcr_egraph._pbc.blockers import is_cell, is_zeroing, with_fences
from mcr_egraph._pbc.convert import to_packed
from mcr_egraph._pbc.gates import Gates, compact, is_rotation, relabel
from mcr_egraph._pbc.rows import is_blocker_row
from mcr_egraph._replay.certificate import Replacement, Section
from mcr_egraph._replay.checks import check_merges
from mcr_egraph._replay.rounding import Losses
from mcr_egraph._run.across import synthesized
from mcr_egraph._run.endings import closes_any, in_time, safe_cuts
from mcr_egraph._run.patches import Part, Placed, Range, foreseen, parts_of, replayed
from mcr_egraph._synthesis.cheapest import Synthesizer
from mcr_egraph._synthesis.tidy import tidy

KNOWN_STATES = "known-states"  # the name of the pass that uses resets
WIDE = 1024  # qubits from which a frame is dear, so that the gates before and after all rotations are left alone
MAX_ROUNDS = 16  # of merging by known states: a cancellation can bring a stabilizer back


class Draft:
    """Gates with their fences as blockers, on their own qubits alone. No array is changed in place.

    Attributes:
        gates: The gates so far.
        packed: Their PBC, as checked.
        given: The gates that it began with.
        closing: For each qubit, the fence after which no gate may be put on it.
        section: What has been done, for the certificate.
        phase: The global phase that the merges took out.
        losses: The error of all that has been done.
    """

    def __init__(self, gates: Gates, closing: Gates, merging: bool, strict: bool = False) -> None:
        first, stop = 0, len(gates)
        if gates[:, 1].max(initial=0) >= WIDE:
            rotations = np.flatnonzero(is_rotation(gates))
            first, stop = (rotations[0], rotations[-1] + 1) if len(rotations) else (0, 0)
            first = 0 if is_zeroing(gates[:stop]).any() else first
        self.ends = gates[:first], gates[stop:]
        self.gates, self.wires = compact(gates[first:stop])
        self.given = self.gates
        self.qubits = len(self.wires)
        self.closing = closing[self.wires]
        self.merging = merging
        self.packed = to_packed(self.gates, self.qubits)
        self.section = Section(skipped=int(np.count_nonzero(is_cell(gates[:first]))))
        self.phase = Angle(0)
        self.losses = Losses(strict)

    @property
    def rotations(self) -> int:
        return int(np.count_nonzero(~is_blocker_row(self.packed.rotations)))

    def copy(self) -> "Draft":
        twin = copy(self)
        twin.losses = copy(self.losses)
        return twin

    def result(self) -> Gates:
        core = relabel(self.gates, self.wires)
        return with_fences(np.concatenate([self.ends[0], core, self.ends[1]]) if any(map(len, self.ends)) else core)

    def merge(self, known_states: bool, ledger: Ledger) -> None:
        rounds = [(False, self._merge_once(False, ledger))]
        for _ in range(MAX_ROUNDS if known_states and self.merging and is_zeroing(self.gates).any() else 0):
            partners = self._merge_once(True, ledger)
            if (partners == -1).all():
                break
            rounds += (True, partners), (False, self._merge_once(False, ledger))
        self.section = self.section._replace(rounds=[item for item in rounds if (item[1] != -1).any()])

    def _merge_once(self, known: bool, ledger: Ledger) -> Gates:
        count = len(self.packed.rotations)
        merged, partners, phase = self.gates, np.full(count, -1), Angle(0)
        if self.merging:
            merged, partners, phase = (merge_known if known else merge)(self.gates, self.qubits)
        merged = tidy(merged, self.qubits)
        if not np.array_equal(merged, self.gates):
            self.gates, self.packed = merged, check_merges(self.packed, partners, merged, known, self.losses)
            self.phase = self.phase.plus(phase)
            ledger.uses[KNOWN_STATES if known else "merge"] += int(np.count_nonzero(partners != -1))
            ledger.saved[KNOWN_STATES if known else "merge"] += count - len(self.packed.rotations)
        return partners

    def parts(self) -> list[Part]:
        """What the search gets."""
        return list(parts_of(self.packed.rotations, self.qubits, [(0, len(self.packed.rotations))]))

    def safe_parts(self, ranges: Iterable[Range]) -> list[Part]:
        """The same of some ranges of cells, cut so that every patch will fit."""
        cells = self.gates[is_cell(self.gates)]
        cuts = ([a, *(a + cut for cut in safe_cuts(cells[a:b], self.closing)), b] for a, b in ranges)
        return list(parts_of(self.packed.rotations, self.qubits, (pair for own in cuts for pair in pairwise(own))))

    def fitting(self, patches: Sequence[Placed]) -> tuple[list[Placed], list[Range]]:
        """The patches that need no gate on a qubit after its last operation, and the ranges of the others."""
        sites, kept, refused = np.flatnonzero(is_cell(self.gates)), [], []
        for patch in patches:
            old, wires = compact(self.gates[sites[patch.start] : sites[patch.stop - 1] + 1])
            closing = self.closing[wires]
            if not closes_any(old, closing) or in_time(foreseen(to_packed(old, len(wires)), patch), old, closing):
                kept.append(patch)
            else:
                refused.append((patch.start, patch.stop))
        return kept, refused

    def patch(self, patches: Sequence[Placed], synthesizer: Synthesizer, ledger: Ledger) -> None:
        """Synthesize the gates from the first to the last rotation of each patch anew, and leave the others."""
        sites, done, replacements = np.flatnonzero(is_cell(self.gates)), 0, []
        pieces: list[Gates] = []
        for patch in sorted(patches, key=lambda patch: patch.start):
            old, wires = compact(self.gates[sites[patch.start] : sites[patch.stop - 1] + 1])
            packed = replayed(to_packed(old, len(wires)), patch, ledger, self.losses)
            new = synthesized(packed, old, self.closing[wires], synthesizer)
            replacements.append(Replacement(old, new, self.wires[wires], patch.start, patch.idle, patch.edits))
            pieces += self.gates[done : sites[patch.start]], relabel(new, wires)
            done = sites[patch.stop - 1] + 1
        if replacements:
            self.section = self.section._replace(replacements=replacements)
            self.gates = np.concatenate([*pieces, self.gates[done:]])
            self.packed = to_packed(self.gates, self.qubits)
            self._merge_once(False, ledger)
