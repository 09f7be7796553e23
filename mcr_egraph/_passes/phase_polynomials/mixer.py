"""Kernel: a walk whose moves are those of the rules and those of TODD or of a nest, in turns.

Each kind changes what the other can find: the rules change which rotations commute, and TODD their axes.
"""

import cython
import numpy as np
from cython.cimports.mcr_egraph._egraph.subsets import Subsets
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
    angle_of,
    below,
    bit,
    clear,
    copy,
    i64,
    is_t,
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

from mcr_egraph._pbc.arrays import enlarged
from mcr_egraph._pbc.gates import Gates
from mcr_egraph._pbc.rows import Rows

LOOK = cython.declare(i64, 8)  # candidates that TODD weighs after the first gain
ROOTS = cython.declare(i64, 12)  # searches for a nest, once the candidates are listed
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
    subsets: Subsets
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
        return self.make(before, after)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def nest_step(self) -> cython.bint:
        """Look for enough of the nest among the T gates that can meet a random one."""
        root: i64 = self.walker.sequence.order[below(self.layer.random, self.walker.sequence.count)]
        place: i64 = -1
        n: i64
        self.subsets.count = self.subsets.work = 0
        for n in range(self.layer.unrelated(root)):
            item: i64 = self.layer.free[n]
            if is_t(angle_of(self.walker.sequence.row(item), self.walker.sequence.w)):
                place = self.subsets.count if item == root else place
                self.subsets.items[self.subsets.count] = item
                self.subsets.count += 1
        if place < 0 or self.subsets.count < self.subsets.tables[1]:
            return False
        self.subsets.index()
        rise: i64 = 2 * MAX_RANK if self.walker.may_climb() else 0
        found: cython.bint = False
        for n in range(ROOTS):
            if self.subsets.grow(place if n & 1 else below(self.layer.random, self.subsets.count), rise):
                found = self.walker.sequence.convex(self.subsets.members, self.subsets.taken)
                if found:
                    break
        self.walker.sequence.work += self.subsets.work
        if not found:
            return False
        for n in range(self.subsets.taken):
            self.members[n] = self.subsets.members[n]
            self.old[n] = self.walker.sequence.key[self.members[n]]
        copy(self.new, self.subsets.results, self.subsets.added)
        self.subsets.matches += 1
        return self.make(self.subsets.taken, self.subsets.added)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def make(self, before: i64, after: i64) -> cython.bint:
        """Put the new points in place of the members, and record the lemma."""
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
                self.record_array = enlarged(self.record_array, self.room)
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
        self,
        rows: Rows,
        patience: i64,
        budget: i64,
        heat: cython.double,
        climb: i64,
        share: i64,
        gauge: Gauge | None,
        subsets: Subsets | None,
    ) -> tuple[Gates, list[tuple[int, Gates]]]:
        """As :meth:`Walker.anneal`, for at most `budget` work, of which the rules get `share` hundredths.

        A gauge, if there is one, judges the moves in the walker's place. The nest of `subsets`, if there is one, moves
        in TODD's place.

        Returns:
            The steps; and for each of TODD's, where in them its lemma's number belongs, and that lemma packed.
        """
        self.walker.load(rows, ROOM + len(rows) // 4, heat, climb)
        self.layer.attach(self.walker.sequence)
        self.recorded, self.subsets = 0, subsets
        if subsets is not None:
            subsets.reserve(self.walker.sequence.capacity, self.walker.sequence.span)
            subsets.keys, subsets.conflicts = self.walker.sequence.key, self.walker.sequence.anti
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
                if self.walker.step() if owed > 0 else self.step() if subsets is None else self.nest_step():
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
