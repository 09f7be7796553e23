"""Where a declared rule applies, whichever kind it is."""

import random
from collections.abc import Iterator, Sequence

import numpy as np

from mcr_egraph._egraph.forms import prove
from mcr_egraph._egraph.matching import LEMMA_WORK, Found, Index, matches
from mcr_egraph._egraph.nests import Nest, nest_of
from mcr_egraph._egraph.rewrites import rewrites_of
from mcr_egraph._egraph.rule import Rule
from mcr_egraph._egraph.subsets import Subsets
from mcr_egraph._gf2.elimination import independent
from mcr_egraph._gf2.matrices import as_words, combination, set_bits
from mcr_egraph._pbc.lemma import Rotor, qubits_of

TRIES = 64  # searches for a nest from each rotation, for each of its bases
RISE = 2  # rotations that a nest may add where it goes uphill


def find(rule: Rule, index: Index, uphill: bool = False) -> Iterator[Found]:
    """The matches of the rule's rewrites that add rotations, or of those that add none."""
    if (nest := nest_of(rule)) and index.hops:
        yield from _subsets(nest, index, uphill)
    for rewrite in (rule,) if nest and not index.hops else rewrites_of(rule).rules:
        if rewrite.uphill == uphill:
            yield from matches(rewrite, index)


def could_match(rule: Rule, window: Sequence[Rotor]) -> bool:
    """False if the window is too short for the rule, or spans too few commuting axes."""
    if not (nest := nest_of(rule)):
        return bool(rewrites_of(rule).rules and window)
    if len(window) < nest.least:
        return False
    axes, qubits = [rotor.axis for rotor in window], qubits_of(window)
    basis = [axes[at] for at in independent(axis.x | axis.z << qubits for axis in axes)]
    crossings = [sum(axis.anticommutes(other) << at for at, other in enumerate(basis)) for axis in basis]
    return 1 << len(basis) - len(independent(crossings)) // 2 > max(nest.least, len(nest.points) // 2 + 1)


def _subsets(nest: Nest, index: Index, uphill: bool) -> Iterator[Found]:
    """Those that gain the most come first."""
    conflicts = [before | after for before, after in zip(index.before, index.after, strict=True)]
    items = [at for at in set_bits(index.ts) if (index.ts & ~conflicts[at]).bit_count() >= nest.least]
    if len(items) < nest.least:
        return
    chance, vectors = random.Random(0), [entry >> index.count for entry in index.entries]
    hashes = [chance.getrandbits(64) for _ in range(max(vectors).bit_length())]
    keys = np.array([combination(hashes, vector) for vector in vectors], np.uint64)
    kernel, rise = Subsets(nest, 0), max(RISE, len(nest.extras)) if uphill else 0
    found = kernel.search(keys, as_words(conflicts, index.count), items, TRIES * len(nest.bases), rise)
    index.work += kernel.work
    for way, members, basis in sorted(found, key=lambda each: -len(each[1])):
        if index.spent:
            return
        index.work += LEMMA_WORK
        lemma = nest.lemma(nest.bases[way], [index.rotations[at] for at in members], basis)
        if (lemma.change > 0) == uphill:
            prove(nest.rule, lemma)
            yield Found(tuple(members), lemma)
