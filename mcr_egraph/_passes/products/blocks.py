"""Reads a tensor T(a, b, c) off a signature: three blocks of variables, and the monomials with one from each."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mcr_egraph._passes.products.tuning import TRIMS
from mcr_egraph._pbc.binary import Bits, as_words, from_bits
from mcr_egraph._pbc.pauli import Span, set_bits
from mcr_egraph._pbc.rows import Rows


class Tensor(NamedTuple):
    """Σ entries[i, j, k] forms[0][i] forms[1][j] forms[2][k], of parities. No block has one to spare."""

    entries: Bits
    forms: tuple[list[int], ...]


def monomials(cube: Rows) -> Rows:
    """The entries of a signature whose three indices differ."""
    each = np.arange(len(cube))
    others = ~as_words((1 << index for index in range(len(cube))), len(cube))
    result = cube & others
    result &= others[:, None]
    result[each, each] = 0
    return result


def tensors(cubic: Rows) -> Iterator[Tensor]:
    """The tensor around the busiest variable, and then the same without more and more of its least used variables.

    Only those are given whose sizes suit a product, with their blocks in order of size.
    """
    blocks = _coloured(cubic)
    if not all(blocks):
        return
    rows = cubic[np.ix_(blocks[0], blocks[1])]
    entries = np.unpackbits(rows.astype("<u8").view(np.uint8), axis=2, bitorder="little")[:, :, blocks[2]]
    for _ in range(TRIMS):
        if min(entries.shape) < 2:
            break
        tensor = _concise(entries, blocks)
        a, b, c = tensor.entries.shape
        if a > 1 and c in (b, a + b - 1):
            yield tensor
        degrees = [entries.sum(axis=others, dtype=np.int64) for others in ((1, 2), (0, 2), (0, 1))]
        axis = min(range(3), key=lambda axis: degrees[axis].min())
        index = len(blocks[axis]) - 1 - int(degrees[axis][::-1].argmin())
        entries = np.delete(entries, index, axis)
        del blocks[axis][index]


def _coloured(cubic: Rows) -> list[list[int]]:
    """The variable with the most monomials whose other two lie in different blocks joins the third, and so on."""
    shared = np.bitwise_count(cubic).sum(axis=2, dtype=np.int64)
    degrees = shared.sum(axis=1)
    first = int(degrees.argmax())
    votes, masks = np.zeros((len(cubic), 3), np.int64), np.zeros((3, cubic.shape[2]), np.uint64)
    blocks: list[list[int]] = [[], [], []]
    seeds = [(int((degrees * (shared[first] > 0)).argmax()), 1), (first, 0)]
    while degrees[first] and (seeds or votes.max() > 0):
        variable, block = seeds.pop() if seeds else divmod(int(votes.argmax()), 3)
        blocks[block].append(variable)
        masks[block, variable >> 6] |= np.uint64(1 << variable % 64)
        for other in {0, 1, 2} - {block}:
            votes[:, 3 - block - other] += np.bitwise_count(cubic[variable] & masks[other]).sum(axis=1, dtype=np.int64)
        votes[variable] = -(1 << 62)
    return blocks


def _concise(entries: Bits, blocks: list[list[int]]) -> Tensor:
    """Where the slice of a variable is a sum of others, add the variable to their forms."""
    forms = []
    for axis, variables in enumerate(blocks):
        span, kept, own = Span(), [], list[int]()
        for index, flat in enumerate(from_bits(np.moveaxis(entries, axis, 0).reshape(len(variables), -1))):
            mask = span.add(flat)
            if mask is None:
                kept.append(index)
                own.append(1 << variables[index])
            for other in set_bits(mask or 0):
                own[other] ^= 1 << variables[index]
        entries = entries.take(kept, axis)
        forms.append(own)
        if not kept:
            return Tensor(np.zeros((0, 0, 0), np.uint8), ([], [], []))
    order = sorted(range(3), key=entries.shape.__getitem__)
    return Tensor(np.ascontiguousarray(entries.transpose(order)), tuple(forms[axis] for axis in order))
