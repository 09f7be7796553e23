"""Makes the steps of a chain on the circuit that its window came from."""

from collections.abc import Sequence

from mcr_egraph._egraph.chains import Chains, Step
from mcr_egraph._egraph.terms import is_shape
from mcr_egraph._passes.trail import Trail
from mcr_egraph._pbc.edits import Edit
from mcr_egraph._pbc.gathering import gathered
from mcr_egraph._pbc.rows import unpack


def spliced(trail: Trail, positions: Sequence[int], chains: Chains, chain: Sequence[Step]) -> Trail:
    """A trial copy of the trail after the chain. `positions` holds the place of each rotor of the window.

    Each step is a lemma of its own, so certificates and statistics see the rules. The chain ends early where it adds
    up angles other than π/4, as their true sum may be a Clifford; the next window takes it from there.
    """
    trial, places = Trail(trail.rows), list(positions)
    for step in chain:
        lemma = chains.lemma(step.match)
        assert lemma  # the chain has proved it
        members = [places[at] for at in step.members]
        low, high = min(members), max(members) + 1
        sides = gathered((axis for axis, _ in unpack(trial.rows[low:high])), members)
        assert sides  # the window is convex
        ahead, behind = sides
        change = -trial.apply(Edit.single(lemma, members))
        if change != len(step.term) - len(places) or not is_shape(step.term):
            break
        start, stop = low + len(ahead), high + change - len(behind)
        moved = {old: new for new, old in (*enumerate(ahead, low), *enumerate(behind, stop))}
        now = [moved.get(place, place + change * (place >= high)) for place in places]
        places = [*(now[at] for at in step.sides[0]), *range(start, stop), *(now[at] for at in step.sides[1])]
    return trial
