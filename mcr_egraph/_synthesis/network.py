"""Kernel: a greedy Pauli network. Each two-qubit gate lightens a next rotation, and as many others as it can."""

import cython
import numpy as np
from cython.cimports.mcr_egraph._pbc.bits import (
    CX,
    CZ,
    PHASE,
    PI,
    H,
    Longs,
    Words,
    X,
    angle_of,
    anticommute,
    below,
    bit,
    clear,
    flip,
    has,
    i64,
    longs,
    lowest,
    popcount,
    rest_of,
    set_angle,
    u64,
    words,
)

from mcr_egraph._pbc.gates import Gates
from mcr_egraph._pbc.rows import Packed, width

AHEAD = cython.declare(i64, 6)  # words of rotations that are looked at
PLANES = cython.declare(i64, 6)  # bits of a row's importance
PAIRS = cython.declare(i64, 48)  # pairs of qubits weighed for one gate


@cython.final
@cython.cclass
class _Network:
    """The rotations, then the frame, as seen after the gates so far: columns of X bits, Z bits and signs.

    A letter is 1 for X, 2 for Z and 3 for Y. The gate (a, p, b, q) applies letter q to qubit b where
    letter p of qubit a is −1: CX is (Z, X).
    """

    qubits: i64
    count: i64
    w: i64
    span: i64
    frame_at: i64  # the word at which the frame's rows start
    low: i64  # the words low:high hold the rotations in view
    high: i64
    two_qubit: i64
    random: u64
    arrays: list
    gates: list
    rows: Words
    xs: Words
    zs: Words
    signs: Words
    pending: Words
    planes: Words
    blockers: Words
    weight: Longs
    depth: Longs
    support: Longs
    best: i64[5]  # score, a, p, b, q
    ties: i64

    def __init__(self, packed: Packed, seed: u64) -> None:
        self.qubits, self.count, self.w = len(packed.frame) // 2, len(packed.rotations), width(packed.frame)
        self.frame_at = (self.count + 63) // 64
        self.span = self.frame_at + (2 * self.qubits + 63) // 64
        self.random, self.gates = seed, []
        sizes = (
            self.qubits * self.span,
            self.qubits * self.span,
            self.span,
            self.span,
            PLANES * self.span,
            (self.count + 1) * AHEAD,
            64 * self.span,
            64 * self.span,
            self.qubits + 1,
        )
        self.arrays = [np.concatenate(packed), *[np.zeros(size, np.uint64) for size in sizes]]
        self.rows = words(self.arrays[0])
        self.xs, self.zs, self.signs = words(self.arrays[1]), words(self.arrays[2]), words(self.arrays[3])
        self.pending, self.planes = words(self.arrays[4]), words(self.arrays[5])
        self.blockers = words(self.arrays[6])
        self.weight, self.depth, self.support = (
            longs(self.arrays[7]),
            longs(self.arrays[8]),
            longs(self.arrays[9]),
        )
        i: i64
        k: i64
        for i in range(self.count + 2 * self.qubits):
            row: Words = self.rows + i * (2 * self.w + 3)
            r: i64 = i if i < self.count else i - self.count + 64 * self.frame_at
            ys: i64 = 0
            for k in range(2 * self.w):
                word: u64 = row[k]
                while word:
                    flip(
                        (self.xs if k < self.w else self.zs) + (64 * (k % self.w) + lowest(word)) * self.span,
                        r,
                    )
                    word &= word - 1
            for k in range(self.w):
                ys += popcount(row[k] & row[self.w + k])
                self.weight[r] += popcount(row[k] | row[self.w + k])
            if (row[2 * self.w] - ys) & 2:
                flip(self.signs, r)
            flip(self.pending, r)

    @cython.cfunc
    @cython.exceptval(check=False)
    def letter(self, qubit: i64, r: i64) -> i64:
        return has(self.xs + qubit * self.span, r) + 2 * has(self.zs + qubit * self.span, r)

    @cython.cfunc
    def single(self, op: i64, qubit: i64, quarters: i64) -> cython.void:
        """Emit H, X, or a PHASE of one or two quarter turns."""
        self.gates += op, qubit, quarters * (PI // 2), 0
        x: Words = self.xs + qubit * self.span
        z: Words = self.zs + qubit * self.span
        k: i64
        for k in range(self.low, self.span):
            self.signs[k] ^= z[k] if op == X else x[k] if quarters == 2 else x[k] & z[k]
            if op == H:
                x[k], z[k] = z[k], x[k]
            elif quarters == 1:
                z[k] ^= x[k]

    @cython.cfunc
    def turn(self, qubit: i64, letter: i64, target: i64) -> cython.void:
        """Make a letter X or Z."""
        if letter == 3:
            self.single(PHASE, qubit, 1)
        if (1 if letter == 3 else letter) != target:
            self.single(H, qubit, 0)

    @cython.cfunc
    def entangle(self) -> cython.void:
        """Emit the best gate that was weighed."""
        a: i64 = self.best[1]
        p: i64 = self.best[2]
        b: i64 = self.best[3]
        q: i64 = self.best[4]
        if p != 2:
            a, p, b, q = b, q, a, p
        diagonal: cython.bint = q == 2
        self.turn(a, p, 2)
        self.turn(b, q, 2 if diagonal else 1)
        self.gates += (CZ if diagonal else CX), a, b, 0
        self.two_qubit += 1
        xa: Words = self.xs + a * self.span
        za: Words = self.zs + a * self.span
        xb: Words = self.xs + b * self.span
        zb: Words = self.zs + b * self.span
        k: i64
        for k in range(self.low, self.span):
            on_a: u64 = xa[k] | za[k]
            on_b: u64 = xb[k] | zb[k]
            if diagonal:
                self.signs[k] ^= xa[k] & xb[k] & (za[k] ^ zb[k])
                za[k] ^= xb[k]
                zb[k] ^= xa[k]
            else:
                self.signs[k] ^= xa[k] & zb[k] & ~(xb[k] ^ za[k])
                xb[k] ^= xa[k]
                za[k] ^= zb[k]
            if k < self.high:
                self.reweigh(k, on_a, xa[k] | za[k])
                self.reweigh(k, on_b, xb[k] | zb[k])

    @cython.cfunc
    @cython.exceptval(check=False)
    def reweigh(self, k: i64, old: u64, new: u64) -> cython.void:
        changed: u64 = (old ^ new) & self.pending[k]
        while changed:
            self.weight[64 * k + lowest(changed)] += 1 if new & changed & -changed else -1
            changed &= changed - 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def weigh(self, a: i64, p: i64, b: i64, q: i64, score: i64) -> cython.void:
        """Add the change in the weights of the rows, by their importance, to a score, and keep the best gate."""
        k: i64 = self.low
        plane: i64
        while k < self.span:
            if self.high <= k < self.frame_at:
                k = self.frame_at
            xa: u64 = self.xs[a * self.span + k]
            za: u64 = self.zs[a * self.span + k]
            xb: u64 = self.xs[b * self.span + k]
            zb: u64 = self.zs[b * self.span + k]
            hit_a: u64 = (xb if q & 2 else 0) ^ (zb if q & 1 else 0)
            hit_b: u64 = (xa if p & 2 else 0) ^ (za if p & 1 else 0)
            on_a: u64 = (xa ^ (hit_a if p & 1 else 0)) | (za ^ (hit_a if p & 2 else 0))
            on_b: u64 = (xb ^ (hit_b if q & 1 else 0)) | (zb ^ (hit_b if q & 2 else 0))
            more: u64 = (on_a & ~(xa | za)) | (on_b & ~(xb | zb))
            fewer: u64 = (~on_a & (xa | za)) | (~on_b & (xb | zb))
            for plane in range(PLANES):
                rows: u64 = self.planes[k * PLANES + plane]
                score += (popcount(more & rows) - popcount(fewer & rows)) * (1 << plane)
            k += 1
        if self.ties == 0 or score <= self.best[0]:
            self.ties = self.ties + 1 if score == self.best[0] else 1
            if below(cython.address(self.random), self.ties) == 0:
                self.best[0], self.best[1], self.best[2], self.best[3], self.best[4] = score, a, p, b, q

    @cython.cfunc
    @cython.exceptval(check=False)
    def find_support(self, r: i64, other: i64) -> i64:
        """List the qubits on which either row acts, in random order."""
        total: i64 = 0
        qubit: i64
        for qubit in range(self.qubits):
            if self.letter(qubit, r) or self.letter(qubit, other):
                at: i64 = below(cython.address(self.random), total + 1)
                self.support[total] = self.support[at]
                self.support[at] = qubit
                total += 1
        return total

    @cython.cfunc
    def look_ahead(self) -> cython.void:
        """Bring more rotations into view, and find the T layer of each among those that are pending."""
        size: i64 = 2 * self.w + 3
        r: i64
        j: i64
        k: i64
        while self.low < self.frame_at and not self.pending[self.low]:
            self.low += 1
        while self.high < min(self.frame_at, self.low + AHEAD):
            for r in range(64 * self.high, min(64 * self.high + 64, self.count)):
                self.weight[r] = self.find_support(r, r)
                for j in range(64 * self.low, r):
                    if has(self.pending, j) and anticommute(self.rows + r * size, self.rows + j * size, self.w):
                        self.blockers[r * AHEAD + (j >> 6) % AHEAD] |= bit(j)
            self.high += 1
        deep = cython.declare(u64[8][8])  # [d][word]: the rows in layers d and later
        clear(cython.cast(Words, deep), 64)
        for k in range(self.low, self.high):
            word: u64 = self.pending[k]
            while word:
                r = 64 * k + lowest(word)
                word &= word - 1
                depth: i64 = 0
                for j in range(self.low, k + 1):
                    while depth < 7 and self.blockers[r * AHEAD + j % AHEAD] & deep[depth][j - self.low]:
                        depth += 1
                self.depth[r] = depth
                for j in range(depth + 1):
                    deep[j][k - self.low] |= bit(r)

    @cython.cfunc
    def emit(self, r: i64) -> cython.void:
        self.find_support(r, r)
        qubit: i64 = self.support[0]
        self.turn(qubit, self.letter(qubit, r), 2)
        source: Longs = angle_of(self.rows + r * (2 * self.w + 3), self.w)
        sign: i64 = -1 if has(self.signs, r) else 1
        angle = cython.declare(i64[2])
        set_angle(angle, sign * source[0], sign * rest_of(source))
        self.gates += PHASE, qubit, angle[0], angle[1]
        flip(self.pending, r)

    @cython.cfunc
    def rotations(self, importance: Longs, frame_importance: i64, limit: i64) -> cython.void:
        """Emit all rotations. `importance` is a table by layer (8) and weight (16)."""
        front = cython.declare(i64[4])
        k: i64
        i: i64
        j: i64
        self.look_ahead()
        while self.low < self.frame_at and self.two_qubit <= limit:
            lightest: i64 = self.qubits + 1
            fronts: i64 = 0
            clear(self.planes + self.low * PLANES, (self.high - self.low) * PLANES)
            for k in range(self.low, self.high):
                word: u64 = self.pending[k]
                while word:
                    r: i64 = 64 * k + lowest(word)
                    word &= word - 1
                    value: i64 = importance[16 * self.depth[r] + min(self.weight[r], 15)]
                    while value:
                        self.planes[k * PLANES + lowest(value)] |= bit(r)
                        value &= value - 1
                    if self.depth[r] == 0 and self.weight[r] <= lightest:
                        fronts = fronts if self.weight[r] == lightest else 0
                        lightest = self.weight[r]
                        if fronts < 4:
                            front[fronts] = r
                            fronts += 1
            if lightest == 1:
                for k in range(fronts):
                    self.emit(front[k])
                self.look_ahead()
                continue
            for k in range(self.frame_at * PLANES, self.span * PLANES):
                self.planes[k] = self.pending[k // PLANES] if frame_importance >> k % PLANES & 1 else 0
            self.ties = 0
            for k in range(fronts):
                total: i64 = self.find_support(front[k], front[k])
                for i in range(min(total, 10)):
                    a: i64 = self.support[i]
                    p: i64 = self.letter(a, front[k])
                    for j in range(i):
                        b: i64 = self.support[j]
                        q: i64 = self.letter(b, front[k])
                        self.weigh(a, p, b, q % 3 + 1, 0)
                        self.weigh(a, p, b, (q + 1) % 3 + 1, 0)
                        self.weigh(a, p % 3 + 1, b, q, 0)
                        self.weigh(a, (p + 1) % 3 + 1, b, q, 0)
            self.entangle()

    @cython.cfunc
    def clifford(self, limit: i64) -> cython.void:
        """Bring the frame to the identity, one qubit at a time, the cheapest first."""
        self.low = self.high = self.frame_at
        base: i64 = 64 * self.frame_at
        i: i64
        j: i64
        k: i64
        p: i64
        q: i64
        own: i64
        for k in range(self.frame_at * PLANES, self.span * PLANES):
            self.planes[k] = self.pending[k // PLANES] if k % PLANES == 0 else 0
        for _ in range(self.qubits):
            cheapest: i64 = -1
            own = -1
            for i in range(self.qubits):
                if has(self.pending, base + 2 * i):
                    cost: i64 = below(cython.address(self.random), 3)
                    for j in range(self.qubits):
                        cost += _cost(self.letter(j, base + 2 * i), self.letter(j, base + 2 * i + 1), i == j)
                    if own < 0 or cost < cheapest:
                        cheapest, own = cost, i
                    if cost < 3:
                        break
            r: i64 = base + 2 * own
            while self.two_qubit <= limit:
                total: i64 = self.find_support(r, r + 1)
                if not (self.letter(own, r) or self.letter(own, r + 1)):
                    self.support[total] = own
                    total += 1
                if total == 1:
                    break
                self.ties = 0
                weighed: i64 = 0
                for i in range(total):
                    for j in range(i if weighed < 4 * PAIRS else 0):
                        a: i64 = self.support[i]
                        b: i64 = self.support[j]
                        for p in range(1, 4):
                            for q in range(1, 4):
                                gain: i64 = self.gain(a, p, b, q, r, own) + self.gain(b, q, a, p, r, own)
                                if gain > 0:
                                    self.weigh(a, p, b, q, -2 * gain)
                                    weighed += 1
                self.entangle()
            if self.two_qubit > limit:
                return
            self.turn(own, self.letter(own, r + 1), 2)
            if self.letter(own, r) == 3:
                self.single(PHASE, own, 1)
            if has(self.signs, r):
                self.single(PHASE, own, 2)
            if has(self.signs, r + 1):
                self.single(X, own, 0)
            flip(self.pending, r)

    @cython.cfunc
    @cython.exceptval(check=False)
    def gain(self, a: i64, p: i64, b: i64, q: i64, r: i64, own: i64) -> i64:
        """How much a gate lowers the cost of qubit a in the frame's rows r and r + 1."""
        x: i64 = self.letter(a, r)
        z: i64 = self.letter(a, r + 1)
        new_x: i64 = x ^ (p if self.letter(b, r) not in (0, q) else 0)
        new_z: i64 = z ^ (p if self.letter(b, r + 1) not in (0, q) else 0)
        return _cost(x, z, a == own) - _cost(new_x, new_z, a == own)


@cython.cfunc
@cython.exceptval(check=False)
def _cost(x: i64, z: i64, own: cython.bint) -> i64:
    """Twice the gates that it takes to clear two letters, or to make them a qubit's own X and Z."""
    if x and z and x != z:
        return 0 if own else 3
    if x or z:
        return 1 if own else 2
    return 3 if own else 0


def network(packed: Packed, importance: Gates, frame_importance: int, limit: int, seed: int) -> Gates | None:
    """Synthesize a PBC with at most `limit` two-qubit gates, or return None.

    Args:
        packed: The PBC.
        importance: How much a row's weight counts, below 64, by its T layer (8) and that weight (16).
        frame_importance: The same for the rows of the frame.
        limit: Where to give up.
        seed: Of the ties.
    """
    state: _Network = _Network(packed, seed)
    state.rotations(longs(importance), frame_importance, limit)
    if state.two_qubit <= limit:
        state.clifford(limit)
    if state.two_qubit > limit:
        return None
    return np.array(state.gates, np.int64).reshape(-1, 4)
