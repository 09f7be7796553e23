"""Kernel: grows a window around a *core*, the rotations of a rule's left side.

Only linearly dependent axes can ever merge. So a window takes in the neighbours that add no rank, and then two that
add one between them. A rotation that commutes with the whole window would only add orders, and stays out.
"""

import cython
from cython.cimports.mcr_egraph._passes.saturation.windows import NEAR
from cython.cimports.mcr_egraph._passes.walk.sequence import MAX_WINDOW, Sequence, enemies_of
from cython.cimports.mcr_egraph._pbc.bits import Longs, Words, has, i64, u64

LOOK = cython.declare(i64, 24)  # rotations on each side of the core


def depths_of(sequence: Sequence, members: Longs, k: i64, depths: Longs) -> i64:
    """Note the T layer of each member, counted within the window. Returns how many layers there are."""
    layers: i64 = 0
    c: i64
    d: i64
    for c in range(k):
        depths[c] = 0
        for d in range(c):
            if has(enemies_of(sequence, members[c]), members[d]):
                depths[c] = max(depths[c], depths[d] + 1)
        layers = max(layers, depths[c] + 1)
    return layers


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _sort(members: Longs, k: i64, ranks: Longs) -> cython.void:
    c: i64
    for c in range(1, k):
        while c and ranks[c - 1] > ranks[c]:
            members[c - 1], members[c], ranks[c - 1], ranks[c] = members[c], members[c - 1], ranks[c], ranks[c - 1]
            c -= 1


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _fits(sequence: Sequence, members: Longs, k: i64, layers: i64) -> cython.bint:
    """Whether these are a window of no more than so many layers."""
    ordered = cython.declare(i64[MAX_WINDOW])
    ranks = cython.declare(i64[MAX_WINDOW])
    c: i64
    for c in range(k):
        ordered[c], ranks[c] = members[c], sequence.place[members[c]]
    _sort(ordered, k, ranks)
    return sequence.convex(ordered, k) and depths_of(sequence, ordered, k, ranks) <= layers


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _eliminate(rests: Words, count: i64, pivot: u64) -> cython.void:
    c: i64
    for c in range(count if pivot else 0):
        rests[c] ^= pivot if rests[c] & pivot & -pivot else 0


def grow(sequence: Sequence, members: Longs, k: i64, size: i64, layers: i64) -> i64:
    """Add members up to `size`, and put all in the order of their layers. Returns how many there are."""
    items = cython.declare(i64[NEAR])  # the core, then the others, the nearest first; -1 once it is a member
    rests = cython.declare(u64[NEAR])  # the key of each, modulo those of the members
    ranks = cython.declare(i64[MAX_WINDOW])
    middle: i64 = 0
    c: i64
    d: i64
    for c in range(k):
        items[c], rests[c] = -1, sequence.key[members[c]]
        middle += sequence.place[members[c]]
    count: i64 = k
    for d in range(1, 2 * LOOK + k):
        p: i64 = middle // k + (d // 2 if d & 1 else -(d // 2))
        if 0 <= p < sequence.count and not has(sequence.fixed, sequence.order[p]):
            item: i64 = sequence.order[p]
            inside: cython.bint = False
            crosses: cython.bint = False
            for c in range(k):
                inside |= members[c] == item
                crosses |= has(enemies_of(sequence, item), members[c])
            items[count], rests[count] = item, sequence.key[item]
            count += crosses and not inside
    for c in range(k):
        _eliminate(rests, count, rests[c])
    core: i64 = k
    known: i64 = 0
    while known < k < size:
        known = k
        sequence.work += 8 * LOOK + count * count // 4
        for c in range(core, count):
            if k < size and items[c] >= 0 and not rests[c]:
                members[k] = items[c]
                if _fits(sequence, members, k + 1, layers):
                    items[c], k = -1, k + 1
        for d in range(core, count):
            for c in range(core, d if k == known and k + 2 <= size and rests[d] else 0):
                if rests[c] == rests[d] and k == known:
                    members[k], members[k + 1] = items[c], items[d]
                    if _fits(sequence, members, k + 2, layers):
                        items[c], items[d], k = -1, -1, k + 2
                        _eliminate(rests, count, rests[c])
    for c in range(k):
        ranks[c] = sequence.place[members[c]]
    _sort(members, k, ranks)
    if sequence.hops:  # so that windows that differ only in their order more often have one shape
        depths_of(sequence, members, k, ranks)
        _sort(members, k, ranks)
    return k
