"""Kernel: chooses among the terms of one length that the e-graph of a window has."""

import cython
from cython.cimports.mcr_egraph._passes.saturation.extraction import CARRY, FLATTEN, SEEN, Term
from cython.cimports.mcr_egraph._passes.walk.sequence import MAX_WINDOW, ROOM, Sequence
from cython.cimports.mcr_egraph._passes.walk.windows import Options
from cython.cimports.mcr_egraph._pbc.bits import (
    GENERATOR,
    LemmaView,
    Longs,
    Rotors,
    bit,
    has,
    i64,
    lowest,
    mix,
    popcount,
    rotors_after,
    rotors_before,
    u64,
)

LAYER = cython.declare(i64, 2)  # visits


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _read(
    term: cython.pointer[Term], sequence: Sequence, members: Longs, lemma: LemmaView, after: cython.bint
) -> cython.void:
    """The key of each axis on one side of a lemma, and which of them anticommute. Cliffords are left out."""
    keys = cython.declare(u64[MAX_WINDOW])  # of the generators
    crossed = cython.declare(u64[MAX_WINDOW])
    masks = cython.declare(u64[ROOM])
    rank: i64 = 0
    c: i64
    d: i64
    rotor: Rotors
    for c in range(lemma.before):
        rotor = rotors_before(lemma) + c
        masks[c] = bit(rank) if rotor.phase == GENERATOR else rotor.mask
        if rotor.phase == GENERATOR:
            keys[rank], crossed[rank] = sequence.key[members[c]], rotor.mask
            for d in range(rank):
                crossed[d] |= (rotor.mask >> d & 1) << rank
            rank += 1
    term.count = 0 if after else lemma.before
    for c in range(lemma.after if after else 0):
        rotor = rotors_after(lemma) + c
        if rotor.amount & 1 or not -128 <= rotor.amount < 128:
            masks[term.count] = rotor.mask
            term.count += 1
    for c in range(term.count):
        mask: u64 = masks[c]
        row: u64 = 0
        term.keys[c] = term.enemies[c] = 0
        while mask:
            term.keys[c] ^= keys[lowest(mask)]
            row ^= crossed[lowest(mask)]
            mask &= mask - 1
        for d in range(c):
            crosses: u64 = popcount(row & masks[d]) & 1
            term.enemies[c] |= crosses << d
            term.enemies[d] |= crosses << c
    sequence.work += 10 * term.count


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _name(term: cython.pointer[Term]) -> i64:
    """The term's counter, which no order of commuting rotations changes."""
    name: u64 = 0
    c: i64
    for c in range(term.count):
        name += mix(term.keys[c] + popcount(term.enemies[c] >> c))
    return name & (SEEN - 1)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _obstacles(term: cython.pointer[Term], sequence: Sequence, members: Longs, k: i64) -> i64:
    """How many rotations keep the carried ones from the term's end. One whose axis is gone has more than all."""
    total: i64 = 0
    c: i64
    for c in range(k):
        if has(sequence.token, members[c]):
            at: i64 = term.count - 1
            while at >= 0 and term.keys[at] != sequence.key[members[c]]:
                at -= 1
            total += popcount(term.enemies[at] >> at) if at >= 0 else ROOM
    return total


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _layers(term: cython.pointer[Term]) -> i64:
    left: u64 = bit(term.count) - 1
    total: i64 = 0
    c: i64
    while left:
        for c in range(term.count - 1, -1, -1):
            left &= ~(0 if term.enemies[c] & left & (bit(c) - 1) else bit(c))
        total += 1
    return total


def extract(sequence: Sequence, members: Longs, options: Options, aim: i64, seen: Longs, may_stay: cython.bint) -> i64:
    """The index of the cheapest option. If the window `may_stay`, −1 unless that is cheaper than the window."""
    term = cython.declare(Term)
    least: i64 = 1 << 62
    best: i64 = -1
    name: i64 = 0
    c: i64
    for c in range(-1 if may_stay and options.count else 0, options.count):
        lemma: LemmaView = cython.cast(LemmaView, options.lemmas[max(c, 0)])
        _read(cython.address(term), sequence, members, lemma, c >= 0)
        own: i64 = _name(cython.address(term))
        seen[own] += c < 0
        price: i64 = _obstacles(cython.address(term), sequence, members, lemma.before) if aim == CARRY else seen[own]
        price += LAYER * _layers(cython.address(term)) if aim == FLATTEN else 0
        if price < least:
            best, least, name = c, price, own
    seen[name] += best >= 0 and not may_stay
    return best
