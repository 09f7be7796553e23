"""Kernel: the rotations and the frame of a PBC, as seen after the Clifford gates emitted so far."""

import cython
import numpy as np
from cython.cimports.mcr_egraph._pbc.bits import (
    CX,
    CZ,
    PHASE,
    PI,
    H,
    Words,
    X,
    below,
    flip,
    has,
    i64,
    longs,
    lowest,
    phase_at,
    popcount,
    row_size,
    u64,
    words,
)
from cython.cimports.mcr_egraph._synthesis.columns import PLANES

from mcr_egraph._pbc.rows import Packed, width


class Columns:
    """Columns of X bits, Z bits and signs, declared in ``columns.pxd``.

    A letter is 1 for X, 2 for Z and 3 for Y. The gate (a, p, b, q) applies letter q to qubit b where
    letter p of qubit a is −1: CX is (Z, X).
    """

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
            64 * self.span,
            self.qubits + 1,
            64 * self.span * self.w,
            self.span,
            3 * self.qubits,
        )
        self.arrays = [np.concatenate(packed), *[np.zeros(size, np.uint64) for size in sizes]]
        self.rows = words(self.arrays[0])
        self.xs, self.zs, self.signs = words(self.arrays[1]), words(self.arrays[2]), words(self.arrays[3])
        self.pending, self.planes = words(self.arrays[4]), words(self.arrays[5])
        self.weight, self.support = longs(self.arrays[6]), longs(self.arrays[7])
        self.acts, self.touched = words(self.arrays[8]), words(self.arrays[9])
        self.clocks = longs(self.arrays[10])
        i: i64
        k: i64
        for i in range(self.count + 2 * self.qubits):
            row: Words = self.rows + i * row_size(self.w)
            r: i64 = i if i < self.count else i - self.count + 64 * self.frame_at
            ys: i64 = 0
            for k in range(2 * self.w):
                word: u64 = row[k]
                while word:
                    flip((self.xs if k < self.w else self.zs) + (64 * (k % self.w) + lowest(word)) * self.span, r)
                    word &= word - 1
            for k in range(self.w):
                ys += popcount(row[k] & row[self.w + k])
            if (row[phase_at(self.w)] - ys) & 2:
                flip(self.signs, r)
            flip(self.pending, r)
        for k in range(self.frame_at, self.span):
            self.bring_into_view(k)

    def bring_into_view(self, k: i64) -> cython.void:
        """Start to keep the weights and the qubits of a word of rows."""
        qubit: i64
        for qubit in range(self.qubits):
            self.reweigh(k, qubit, 0, self.xs[qubit * self.span + k] | self.zs[qubit * self.span + k])

    def letter(self, qubit: i64, r: i64) -> i64:
        return has(self.xs + qubit * self.span, r) + 2 * has(self.zs + qubit * self.span, r)

    def ready(self, qubit: i64, letter: i64) -> i64:
        """The depth at which a gate could use this letter of the qubit, as ``retime.py`` will find."""
        return self.clocks[3 * qubit + (1 if self.clocks[3 * qubit] == letter else 2)]

    def occupy(self, qubit: i64, letter: i64, until: i64) -> cython.void:
        clock: cython.pointer[i64] = self.clocks + 3 * qubit
        clock[0], clock[1], clock[2] = letter, self.ready(qubit, letter), max(clock[2], until)

    def single(self, op: i64, qubit: i64, quarters: i64) -> cython.void:
        """Emit H, X, or a PHASE of one or two quarter turns."""
        self.gates += op, qubit, quarters * (PI // 2), 0
        self.occupy(qubit, 2 if op == PHASE else 0, 0)
        x: Words = self.xs + qubit * self.span
        z: Words = self.zs + qubit * self.span
        k: i64
        for k in range(self.low, self.span):
            self.signs[k] ^= z[k] if op == X else x[k] if quarters == 2 else x[k] & z[k]
            if op == H:
                x[k], z[k] = z[k], x[k]
            elif quarters == 1:
                z[k] ^= x[k]

    def turn(self, qubit: i64, letter: i64, target: i64) -> cython.void:
        """Make a letter X or Z."""
        if letter == 3:
            self.single(PHASE, qubit, 1)
        if (1 if letter == 3 else letter) != target:
            self.single(H, qubit, 0)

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
        start: i64 = max(self.ready(a, 2), self.ready(b, 1 + diagonal))
        self.occupy(a, 2, start)
        self.occupy(b, 1 + diagonal, start)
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
            if k < self.high or k >= self.frame_at:
                self.touched[k] |= on_a | on_b
                self.reweigh(k, a, on_a, xa[k] | za[k])
                self.reweigh(k, b, on_b, xb[k] | zb[k])

    def cx(self, control: i64, target: i64) -> cython.void:
        self.best[1], self.best[2], self.best[3], self.best[4] = control, 2, target, 1
        self.entangle()

    def reweigh(self, k: i64, qubit: i64, old: u64, new: u64) -> cython.void:
        changed: u64 = (old ^ new) & self.pending[k]
        while changed:
            r: i64 = 64 * k + lowest(changed)
            self.weight[r] += 1 if new & changed & -changed else -1
            flip(self.acts + r * self.w, qubit)
            changed &= changed - 1

    def weigh(self, a: i64, p: i64, b: i64, q: i64, score: i64) -> cython.void:
        """Add the change in the weights of the rows, by their importance, to a score, and keep the best gate."""
        rotations: i64 = self.scored - self.low
        score += self.delay * max(self.ready(a, p), self.ready(b, q))
        step: i64
        plane: i64
        for step in range(rotations + (self.span - self.frame_at if self.frame_importance else 0)):
            k: i64 = self.low + step if step < rotations else self.frame_at + step - rotations
            xa: u64 = self.xs[a * self.span + k]
            za: u64 = self.zs[a * self.span + k]
            xb: u64 = self.xs[b * self.span + k]
            zb: u64 = self.zs[b * self.span + k]
            if not (xa | za | xb | zb) & self.pending[k]:
                continue
            hit_a: u64 = (xb if q & 2 else 0) ^ (zb if q & 1 else 0)
            hit_b: u64 = (xa if p & 2 else 0) ^ (za if p & 1 else 0)
            on_a: u64 = (xa ^ (hit_a if p & 1 else 0)) | (za ^ (hit_a if p & 2 else 0))
            on_b: u64 = (xb ^ (hit_b if q & 1 else 0)) | (zb ^ (hit_b if q & 2 else 0))
            more: u64 = (on_a & ~(xa | za)) | (on_b & ~(xb | zb))
            fewer: u64 = (~on_a & (xa | za)) | (~on_b & (xb | zb))
            if step >= rotations:
                score += (popcount(more & self.pending[k]) - popcount(fewer & self.pending[k])) * self.frame_importance
                continue
            for plane in range(PLANES):
                rows: u64 = self.planes[k * PLANES + plane]
                score += (popcount(more & rows) - popcount(fewer & rows)) * (1 << plane)
        if self.ties == 0 or score <= self.best[0]:
            self.ties = self.ties + 1 if score == self.best[0] else 1
            if below(cython.address(self.random), self.ties) == 0:
                self.best[0], self.best[1], self.best[2], self.best[3], self.best[4] = score, a, p, b, q

    def find_support(self, r: i64, other: i64) -> i64:
        """List the qubits on which either row acts, in random order."""
        total: i64 = 0
        k: i64
        for k in range(self.w):
            word: u64 = self.acts[r * self.w + k] | self.acts[other * self.w + k]
            while word:
                at: i64 = below(cython.address(self.random), total + 1)
                self.support[total] = self.support[at]
                self.support[at] = 64 * k + lowest(word)
                word &= word - 1
                total += 1
        return total
