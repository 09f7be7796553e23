"""Reads a tensor T(a, b, c) off a signature: three blocks of variables, and the monomials with one from each."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcr_egraph._gf2.elimination import Span
from mcr_egraph._gf2.matrices import Bits, as_words, from_bits, from_words, set_bits
from mcr_egraph._passes.products.tuning import STARTS, TIES, TRIMS
from mcr_egraph._pbc.gates import Gates
from mcr_egraph._pbc.rows import Rows


class Tensor(NamedTuple):
    """Σ entries[i, j, k] parities[0][i] parities[1][j] parities[2][k]. No block has one to spare."""

    entries: Bits
    parities: tuple[list[int], ...]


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
    if min(map(len, blocks)) < 2:
        return
    rows = cubic[np.ix_(blocks[0], blocks[1])]
    entries = np.unpackbits(rows.astype("<u8").view(np.uint8), axis=2, bitorder="little")[:, :, blocks[2]]
    least, choices = np.count_nonzero(entries) // 2, [(entries, blocks)]
    for _ in range(TRIMS):
        for tensor in (_completed(_concise(*choice)) for choice in choices):
            a, b, c = tensor.entries.shape
            if a > 1 and c > 2 and c in (b, a + b - 1):
                yield tensor
        choices = _trimmed(*choices[0])
        if min(choices[0][0].shape) < 2 or np.count_nonzero(choices[0][0]) <= least:
            break


def _trimmed(entries: Bits, blocks: list[list[int]]) -> list[tuple[Bits, list[list[int]]]]:
    """Without the least used variable, for each of a few that tie. The ends of a full product are used only once."""
    degrees = [entries.sum(axis=others, dtype=np.int64) for others in ((1, 2), (0, 2), (0, 1))]
    lowest = min(own.min() for own in degrees)
    ties = [(axis, index) for axis in range(3) for index in np.flatnonzero(degrees[axis] == lowest)[::-1]]
    ties.sort(key=lambda tie: -len(blocks[tie[0]]))
    return [
        (np.delete(entries, index, axis), [[v for v in block if v != blocks[axis][index]] for block in blocks])
        for axis, index in ties[: TIES if lowest <= 2 else 1]
    ]


def _coloured(cubic: Rows) -> list[list[int]]:
    """The largest blocks from a few starts, since a busy variable is often busy with a stray gate."""
    shared = np.bitwise_count(cubic).sum(axis=2, dtype=np.int64)
    degrees = shared.sum(axis=1)
    starts = np.argsort(-degrees, kind="stable")[:STARTS].tolist()
    return max(
        (_blocks_from(first, cubic, degrees, shared > 0) for first in starts), key=lambda own: sum(map(len, own))
    )


def _blocks_from(first: int, cubic: Rows, degrees: Gates, meets: NDArray[np.bool_]) -> list[list[int]]:
    """From one monomial on, a variable joins a block if it meets members of the other two, and hardly its own."""
    blocks: list[list[int]] = [[], [], []]
    partners = np.flatnonzero(meets[first])
    second = int(partners[np.argsort(degrees[partners], kind="stable")[len(partners) * 3 // 4]]) if len(partners) else 0
    thirds = list(set_bits(from_words(cubic[first, second][None])[0]))
    seeds = [(first, 0), (second, 1), (max(thirds, key=degrees.item), 2)] if thirds else []
    met, waiting = np.zeros((3, len(cubic)), np.int64), np.ones(len(cubic), bool)
    while True:
        votes = (np.minimum(met[[1, 2, 0]], met[[2, 0, 1]]) - met) * waiting
        if not seeds and votes.max() <= 0:
            return blocks
        variable, block = seeds.pop() if seeds else divmod(int(votes.T.argmax()), 3)
        blocks[block].append(variable)
        met[block] += meets[variable]
        waiting[variable] = False


def _concise(entries: Bits, blocks: list[list[int]]) -> Tensor:
    """Where the slice of a variable is a sum of others, add the variable to their parities."""
    parities = []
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
        parities.append(own)
        if not kept:
            return Tensor(np.zeros((0, 0, 0), np.uint8), ([], [], []))
    order = sorted(range(3), key=entries.shape.__getitem__)
    return Tensor(np.ascontiguousarray(entries.transpose(order)), tuple(parities[axis] for axis in order))


def _completed(tensor: Tensor) -> Tensor:
    """Restore the ends of a full product, each a single monomial that another gate may have undone, times zero."""
    (a, b, c), empty = tensor.entries.shape, np.argwhere(~tensor.entries.any(axis=2))
    if c == b or not 0 < len(empty) == a + b - 1 - c <= 2:
        return tensor
    entries = np.pad(tensor.entries, ((0, 0), (0, 0), (0, len(empty))))
    entries[*empty.T, c + np.arange(len(empty))] = 1
    return Tensor(entries, (*tensor.parities[:2], tensor.parities[2] + [0] * len(empty)))
