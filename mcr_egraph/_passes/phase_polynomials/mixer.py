"""Kernel: a walk whose moves are those of the rules and those of TODD, in turns.

Each kind changes what the other can find: the rules change which rotations commute, and TODD their axes.
"""

import cython
import numpy as np
from cython.cimports.mcr_egraph._passes.phase_polynomials.layer import MAX_POINTS, MAX_RANK, Basis, Layer, express
from cython.cimports.mcr_egraph._passes.phase_polynomials.todd import Todd
from cython.cimports.mcr_egraph._passes.shallow.gauge import Gauge
from cython.cimports.mcr_egraph._passes.walk.sequence import MAX_MEMBERS, MAX_RESULT, ROOM
from cython.cimports.mcr_egraph._passes.walk.walker import Walker
from cython.cimports.mcr_egraph._pbc.bits import (
    GENERATOR,
    LemmaView,
    Longs,
    PackedLemma,
    PackedRotor,
    Rotors,
    Words,
    below,
    bit,
    clear,
    copy,
    i64,
    longs,
    lowest,
    mix,
    multiply,
    phase_at,
    rotors_after,
    rotors_before,
    signed_axis_size,
    u64,
)

from mcr_egraph._pbc.gates import Gates
from mcr_egraph._pbc.rows import Rows

LOOK = cython.declare(i64, 8)  # candidates that TODD weighs after the first gain
BARREN = cython.declare(i64, 4096)  # sets that are remembered to have no move
HEAD_WORDS = cython.declare(i64, cython.sizeof(PackedLemma) // 8)
ROTOR_WORDS = cython.declare(i64, cython.sizeof(PackedRotor) // 8)


@cython.final
@cython.cclass
class Mixer:
    """``record`` holds, for each TODD move of the episode, its place in the walker's log and its packed lemma."""

    walker: Walker
    layer: Layer
    todd: Todd
    barren: Words
    record_array: Gates
    record: Longs
    recorded: i64
    room: i64
    members: i64[MAX_POINTS]
    old: u64[MAX_POINTS]  # the points of the members
    new: u64[MAX_RESULT]  # and of what replaces them

    def __init__(self, walker: Walker, seed: int) -> None:
        self.walker, self.layer, self.todd = walker, Layer(), Todd(MAX_POINTS + 1, MAX_RANK, seed)
        self.layer.random = cython.address(walker.random)
        self.barren = self.todd.squares.reserve(BARREN)
        self.record_array = np.zeros(1, np.int64)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def step(self) -> cython.bint:
        """Try a move of TODD on a random commuting set."""
        self.layer.pick(self.walker.sequence.order[below(self.layer.random, self.walker.sequence.count)])
        name: u64 = 0
        n: i64
        for n in range(self.layer.count):
            name += mix(self.walker.sequence.key[self.layer.items[n]])
        up: cython.bint = self.walker.may_climb()
        if (self.barren[name & (BARREN - 1)] == name and not up) or not self.layer.trim():
            return False
        self.todd.squares.count, self.todd.squares.rank, self.todd.squares.work = self.layer.count, self.layer.rank, 0
        copy(self.todd.squares.points, self.layer.points, self.layer.count)
        found: cython.bint = self.todd.choose(LOOK, up, bit(62))
        self.walker.sequence.work += self.todd.squares.work
        if not found:
            self.barren[name & (BARREN - 1)] = name
            return False
        self.todd.apply()
        return self.replace()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def replace(self) -> cython.bint:
        """Rewrite the points that TODD changed, with any others that are needed to span the new ones."""
        points: Words = self.todd.squares.points
        total: i64 = self.todd.squares.count
        stays = cython.declare(i64[MAX_POINTS])
        basis = cython.declare(Basis)
        basis.rank = 0
        before: i64 = 0
        after: i64 = 0
        staying: i64 = 0
        n: i64
        k: i64
        for n in range(total):
            if _find(self.layer.points, self.layer.count, points[n]) < 0:
                self.new[after] = points[n]
                after += 1
        for n in range(self.layer.count):
            if _find(points, total, self.layer.points[n]) < 0:
                self.members[before], self.old[before] = self.layer.items[n], self.layer.points[n]
                express(cython.address(basis), self.old[before], MAX_RANK)
                before += 1
        spanned: i64 = basis.rank
        for n in range(self.layer.count):
            if express(cython.address(basis), self.layer.points[n], MAX_RANK) >> (spanned + staying):
                stays[staying] = n
                staying += 1
        needed: u64 = 0
        for n in range(after):
            needed |= express(cython.address(basis), self.new[n], MAX_RANK) >> spanned
        for k in range(staying):
            if needed >> k & 1:
                self.members[before] = self.layer.items[stays[k]]
                self.old[before] = self.new[after] = self.layer.points[stays[k]]
                before, after = before + 1, after + 1
        self.walker.sequence.work += total * (total + 2 * self.layer.rank)
        if not 0 < before <= MAX_MEMBERS or after + 2 * MAX_RANK + 1 > MAX_RESULT:
            return False
        lemma: LemmaView = self.state(before, after)
        self.record[self.recorded] = self.walker.logged
        if not self.walker.rewrite(0, lemma, self.members):
            return False
        self.recorded += 1 + HEAD_WORDS + ROTOR_WORDS * (lemma.before + lemma.after)
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def state(self, before: i64, after: i64) -> LemmaView:
        """Write the lemma from the old points to the new ones at the end of the record."""
        if self.recorded + 1 + HEAD_WORDS + ROTOR_WORDS * (MAX_MEMBERS + MAX_RESULT) > self.room:
            self.room = 2 * self.room + 4096
            with cython.gil:
                self.record_array = np.resize(self.record_array, self.room)
                self.record = longs(self.record_array)
        lemma: LemmaView = cython.cast(LemmaView, self.record + self.recorded + 1)
        lemma.before, lemma.after = before, after
        w: i64 = self.walker.sequence.w
        product: Words = self.walker.sequence.fresh
        generators = cython.declare(Words[MAX_RANK])
        basis = cython.declare(Basis)
        basis.rank = 0
        rotor: Rotors
        n: i64
        for n in range(before):
            rotor = rotors_before(lemma) + n
            rank: i64 = basis.rank
            row: Words = self.walker.sequence.row(self.members[n])
            rotor.mask, rotor.amount = express(cython.address(basis), self.old[n], MAX_RANK), 1
            if basis.rank > rank:
                generators[rank], rotor.mask, rotor.phase = row, 0, GENERATOR
                continue
            clear(product, signed_axis_size(w))
            rest: u64 = rotor.mask
            while rest:
                multiply(product, generators[lowest(rest)], 0, w)
                rest &= rest - 1
            rotor.phase = (row[phase_at(w)] - product[phase_at(w)]) & 3
        for n in range(after):
            rotor = rotors_after(lemma) + n
            rotor.mask, rotor.phase, rotor.amount = express(cython.address(basis), self.new[n], MAX_RANK), 0, 1
        _add_clifford(lemma, basis.rank)
        self.walker.sequence.work += (before + after) * (20 + 4 * basis.rank)
        return lemma

    def anneal(
        self, rows: Rows, patience: i64, budget: i64, heat: cython.double, climb: i64, share: i64, gauge: Gauge | None
    ) -> tuple[Gates, list[tuple[int, Gates]]]:
        """As :meth:`Walker.anneal`, for at most `budget` work, of which the rules get `share` hundredths.

        A gauge, if there is one, judges the moves in the walker's place.

        Returns:
            The steps; and for each of TODD's, where in them its lemma's number belongs, and that lemma packed.
        """
        self.walker.load(rows, ROOM + len(rows) // 4, heat, climb)
        self.layer.attach(self.walker.sequence)
        self.recorded = 0
        if gauge is not None:
            gauge.attach(self.walker)
        work: Longs = cython.address(self.walker.sequence.work)
        budget += work[0]
        limit: i64 = work[0] + patience
        owed: i64 = share == 100  # to the rules
        with cython.nogil:
            while work[0] < min(limit, budget) and self.walker.sequence.count > 1:
                begun: i64 = work[0]
                recorded: i64 = self.recorded
                logged: i64 = self.walker.logged
                if self.walker.step() if owed > 0 else self.step():
                    if self.walker.gained() if gauge is None else gauge.gained():
                        limit = work[0] + patience
                    self.recorded = recorded if self.walker.logged == logged else self.recorded
                owed += (work[0] - begun) * (share - 100 if owed > 0 else share)
        lemmas = []
        at: i64 = 0
        while at < self.recorded and self.record[at] < self.walker.kept:
            lemma: LemmaView = cython.cast(LemmaView, self.record + at + 1)
            stop: i64 = at + 1 + HEAD_WORDS + ROTOR_WORDS * (lemma.before + lemma.after)
            lemmas.append((self.record[at], self.record_array[at + 1 : stop].copy()))
            at = stop
        return self.walker.finish(), lemmas


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _find(points: Words, count: i64, point: u64) -> i64:
    count -= 1
    while count >= 0 and points[count] != point:
        count -= 1
    return count


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _add_clifford(lemma: LemmaView, rank: i64) -> cython.void:
    """Append the Clifford rotations that make two sides of one signature equal, as ``parity_lemma`` does in Python."""
    ones = cython.declare(u64[MAX_RANK])  # the two low bits of each entry of Σ ± a aᵀ
    twos = cython.declare(u64[MAX_RANK])
    diagonal = cython.declare(i64[MAX_RANK])
    generators: i64 = 0
    rotor: Rotors
    mask: u64
    rest: u64
    n: i64
    q: i64
    for q in range(rank):
        ones[q] = twos[q] = diagonal[q] = 0
    for n in range(lemma.before + lemma.after):
        rotor = rotors_before(lemma) + n
        mask = bit(generators) if rotor.phase == GENERATOR else rotor.mask
        generators += rotor.phase == GENERATOR
        negative: cython.bint = rotor.phase == 2 or n >= lemma.before
        rest = mask
        while rest:
            q = lowest(rest)
            rest &= rest - 1
            twos[q] ^= mask & (~ones[q] if negative else ones[q])
            ones[q] ^= mask
            diagonal[q] += -1 if negative else 1
    for q in range(rank):
        while twos[q]:  # take away a square that clears row q, or first one that puts a 1 on its diagonal
            rest = mask = twos[q] if twos[q] >> q & 1 else bit(q)
            rotor = rotors_after(lemma) + lemma.after
            rotor.mask, rotor.phase, rotor.amount = mask, 0, 2
            lemma.after += 1
            while rest:
                twos[lowest(rest)] ^= mask
                diagonal[lowest(rest)] -= 2
                rest &= rest - 1
    mask = 0
    for q in range(rank):
        mask |= bit(q) if diagonal[q] & 4 else 0
    if mask:
        rotor = rotors_after(lemma) + lemma.after
        rotor.mask, rotor.phase, rotor.amount = mask, 0, 4
        lemma.after += 1
