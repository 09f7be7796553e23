"""The checks that every run makes of its own work."""

import numpy as np

from mcr_egraph._errors import CheckError
from mcr_egraph._pbc.convert import to_packed
from mcr_egraph._pbc.gates import Gates
from mcr_egraph._pbc.rows import Packed, inverse_rows
from mcr_egraph._replay.merges import apply_known_merges, apply_merges
from mcr_egraph._replay.rounding import Losses


def check_merges(
    before: Packed, partners: Gates, after: Gates, known: bool = False, losses: Losses | None = None
) -> Packed:
    """Redo merges on a PBC, by known states too if `known`, and compare with a circuit. Returns its PBC."""
    packed = to_packed(after, len(before.frame) // 2)
    if not (apply_known_merges if known else apply_merges)(before, partners, losses).same_as(packed):
        raise CheckError("the merged circuit is not what its merges give")
    return packed


def check_synthesis(packed: Packed, gates: Gates) -> Packed:
    """Read a circuit back, and return that. Its Clifford and rotations must be the same, up to commutation."""
    read = to_packed(gates, len(packed.frame) // 2)
    check_order(packed, read)
    return read


def check_order(packed: Packed, read: Packed) -> None:
    count = len(packed.rotations)
    if len(read.rotations) != count or not np.array_equal(read.frame, packed.frame):
        raise CheckError("the synthesized circuit does not have the Clifford or the length of its PBC")
    partners = np.full(2 * count, -1)
    partners[2 * count - 1 - np.lexsort(read.rotations.T)] = np.lexsort(packed.rotations.T)
    undone = apply_merges(
        Packed(np.concatenate([packed.rotations, inverse_rows(read.rotations)]), read.frame), partners
    )
    if not undone.same_as(Packed(read.rotations[:0], read.frame)):
        raise CheckError("the synthesized circuit does not have the rotations of its PBC")
