"""Renumbers claims for a circuit that has all its blockers, as a PBC file has a line for each.

The claims are then checked as any others are, so nothing here is trusted.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate

from mcr_egraph._checker.blockers import each_with_blockers
from mcr_egraph._checker.certificate import Claims, Round
from mcr_egraph._checker.follow import follow
from mcr_egraph._checker.sums import Sums
from mcr_egraph._checker.sweep import is_blocker
from mcr_egraph._pbc.blockers import FENCE_UNIT, WALL
from mcr_egraph._pbc.gates import BLOCKER, Gates, compact
from mcr_egraph._pbc.program import BARRIER, Fence


def unthinned(gates: Gates, fences: Sequence[Fence], claims: Claims) -> tuple[Gates, Claims]:
    """The gates with blockers, of which only barriers may lack any, and the claims for those."""
    (thin,) = each_with_blockers([gates], fences, claims.thinned)
    codes = thin[thin[:, 0] == BLOCKER, 2]
    if all(fences[number].kind == BARRIER for number in (codes[codes & WALL != 0] // FENCE_UNIT).tolist()):
        return thin, claims
    (full,) = each_with_blockers([gates], fences, thin=False)
    added = Counter((full[full[:, 0] == BLOCKER, 2] // FENCE_UNIT).tolist()) - Counter((codes // FENCE_UNIT).tolist())
    thin, wires = compact(thin)

    def places(rounds: int) -> dict[int, int]:
        """The new number of each cell, and of the end, after so many rounds."""
        cells, waiting = follow(thin, len(wires) + 1, Claims(claims.rounds[:rounds]), Sums())[0], dict(added)
        sizes = (1 + (waiting.pop(cell.angle.turns // FENCE_UNIT, 0) if is_blocker(cell) else 0) for cell in cells)
        return dict(enumerate(accumulate(sizes, initial=0)))

    rounds = []
    for number, (known, merges) in enumerate(claims.rounds):
        new = places(number)
        moved = {new.get(at, -1): (line, other and new.get(other, len(full))) for at, (line, other) in merges.items()}
        rounds.append(Round(known, moved))
    new = places(len(rounds)) if claims.patches else {}
    patches = [p._replace(start=new.get(p.start, -1), stop=new.get(p.stop, -1)) for p in claims.patches]
    return full, replace(claims, rounds=rounds, patches=patches, thinned=False)
