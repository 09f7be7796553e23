import random

import numpy as np
import pytest

from mcr_egraph._pbc.edits import Edit, record


def edit_at(position, length):
    return Edit([], np.array([length]), position)


@pytest.mark.parametrize("seed", range(5))
def test_patches_do_what_their_edits_did(seed):
    def apply(items, edit):
        """Puts the tuple of some items in their place."""
        stop = edit.offset + edit.steps[0]
        items[edit.offset : stop] = [tuple(items[edit.offset : stop])]

    chance, patches, expected = random.Random(seed), [], list(range(200))
    for _ in range(60):
        first, length = chance.randrange(len(expected) - 3), chance.randint(1, 3)
        apply(expected, edit_at(first, length))
        record(patches, edit_at(first, length), first, first + length, 1 - length)
    found = list(range(200))
    for patch in reversed(patches):
        part = found[patch.start : patch.stop]
        for edit in patch.edits:
            apply(part, edit)
        assert len(part) == patch.length
        found[patch.start : patch.stop] = part
    assert found == expected


def test_an_edit_inside_a_patch_copies_none_of_the_others():
    patches = []
    record(patches, edit_at(5, 20), 5, 25, 0)
    (first,) = patches[0].edits
    record(patches, edit_at(8, 4), 8, 12, 0)
    assert patches[0].edits[0] is first
