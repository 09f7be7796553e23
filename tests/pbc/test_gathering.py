import random
from itertools import combinations, permutations

import pytest
import stim
from oracles import random_paulis

from mcr_egraph import PBC
from mcr_egraph._pbc.gathering import gathered
from mcr_egraph._pbc.rows import unpack


@pytest.mark.parametrize("seed", range(40))
def test_members_gather_exactly_where_some_order_of_commuting_rotations_has_them_adjacent(seed):
    paulis = random_paulis(seed, 3, 6, "IIXZ")
    strings = [stim.PauliString(text) for text in paulis]
    axes = [axis for axis, _ in unpack(PBC.from_paulis(paulis)._packed.rotations)]
    members = random.Random(seed).sample(range(6), 2 + seed % 2)
    low, high = min(members), max(members) + 1
    orders = [
        list(order)
        for order in permutations(range(low, high))
        if all(a < b or strings[a].commutes(strings[b]) for a, b in combinations(order, 2))
    ]
    possible = any(order[at : at + len(members)] == members for order in orders for at in range(high - low))
    sides = gathered(axes[low:high], members)
    assert (sides is not None) == possible
    assert sides is None or [*sides[0], *members, *sides[1]] in orders
