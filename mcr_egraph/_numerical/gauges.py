"""Kernel: turns the gates around each bond so that its legs hold the fewest rotations.

Where two angles of a bond are equal or opposite, a turn of both qubits about the third axis passes through it. Where
they are both 0 or both π/2, so does a turn of either qubit. With two such axes, any gate does. All matrices here are
3 × 3, by rows.
"""

import cython
import numpy as np
from cython.cimports.libc.math import fabs, sqrt
from cython.cimports.mcr_egraph._pbc.bits import Longs, Reals, address, i64, longs
from numpy.typing import NDArray

SAME = cython.declare(i64, 1)
OPPOSITE = cython.declare(i64, 2)
EITHER = cython.declare(i64, 3)


@cython.cfunc
@cython.exceptval(check=False)
def _multiply(result: Reals, left: Reals, right: Reals) -> cython.void:
    """The result may be one of the factors."""
    own = cython.declare(cython.double[9])
    k: i64
    for k in range(9):
        row: Reals = left + k // 3 * 3
        own[k] = row[0] * right[k % 3] + row[1] * right[3 + k % 3] + row[2] * right[6 + k % 3]
    for k in range(9):
        result[k] = own[k]


@cython.cfunc
@cython.exceptval(check=False)
def _straighten(m: Reals) -> cython.void:
    """One step of Newton's towards an orthogonal matrix, without which rounding doubles from bond to bond."""
    own = cython.declare(cython.double[9])
    k: i64
    for k in range(9):
        i: i64 = k // 3
        j: i64 = k % 3
        own[k] = 1.5 * (i == j) - 0.5 * (m[i] * m[j] + m[3 + i] * m[3 + j] + m[6 + i] * m[6 + j])
    _multiply(m, m, own)


@cython.cfunc
@cython.exceptval(check=False)
def _angle_cost(x: cython.double, y: cython.double, noise: cython.double, t: cython.double) -> cython.double:
    return 0 if fabs(x) <= noise or fabs(y) <= noise else t if fabs(fabs(x) - fabs(y)) <= noise else 1


@cython.cfunc
@cython.exceptval(check=False)
def _cost(m: Reals, noise: cython.double, t: cython.double, pole: Longs) -> cython.double:
    """The rotations of the best of nine Euler forms, with a T gate as `t`. Notes the entry of its middle angle."""
    best: cython.double = 4
    k: i64
    for k in range(9):
        i: i64 = k // 3
        j: i64 = k % 3
        x: cython.double = m[3 * i + (j + 1) % 3]
        y: cython.double = m[3 * i + (j + 2) % 3]
        below: Reals = m + (i + 1) % 3 * 3
        if fabs(x) <= noise and fabs(y) <= noise:
            pole[0] = k
            return _angle_cost(below[(j + 1) % 3], below[(j + 2) % 3], noise, t)
        cost: cython.double = _angle_cost(x, y, noise, t) + _angle_cost(m[k], sqrt(x * x + y * y), noise, t)
        cost += _angle_cost(below[j], m[(i + 2) % 3 * 3 + j], noise, t)
        if cost < best:
            best, pole[0] = cost, k
    return best


def best_pole(matrix: NDArray[np.float64], noise: float, t: float) -> tuple[int, int]:
    """The row and the column about which the Euler angles of a matrix are the cheapest."""
    pole = cython.declare(i64, 0)
    _cost(cython.cast(Reals, address(matrix)), noise, t, cython.address(pole))
    return pole // 3, pole % 3


@cython.final
@cython.cclass
class Sweep:
    """One pass along the pairs, which changes `before`, `after` and `kept` in place.

    Args:
        before, after: For each port, the gates between the ends of its old pair and the bond.
        kept: Which pairs keep their old gates.
        bonds: For each pair: the cosines and the sines of its angles, the cost of the bond and that of the old gates.
        ports: For each port: its entering leg, the port where that starts, its leaving leg, and where that ends.
        legs: For each leg, its matrix and the cost of its old gates.
    """

    arrays: tuple
    before: Reals
    after: Reals
    kept: Longs
    bonds: Reals
    ports: Longs
    legs: Reals
    noise: cython.double
    t: cython.double
    ahead: cython.double
    near: cython.double[36]  # the four legs of the pair in hand, without its own gates
    turn: cython.double[18]  # the one that is tried on each qubit
    best: cython.double[36]  # the gates before and after the bond that cost the least so far
    least: cython.double

    def __init__(self, arrays: tuple, noise: float, t: float) -> None:
        self.arrays = arrays
        self.before = cython.cast(Reals, address(arrays[0]))
        self.after = cython.cast(Reals, address(arrays[1]))
        self.kept = longs(arrays[2])
        self.bonds = cython.cast(Reals, address(arrays[3]))
        self.ports = longs(arrays[4])
        self.legs = cython.cast(Reals, address(arrays[5]))
        self.noise, self.t = noise, t

    def run(self, ahead: float, bonus: float) -> float:
        """Count the legs after a pair `ahead` times, and its old gates as cheaper by `bonus`. Returns the cost."""
        self.ahead = ahead
        total: cython.double = 0
        pair: i64
        k: i64
        for pair in range(len(self.arrays[2])):
            old: cython.double = self.surround(pair) + self.bonds[8 * pair + 7] - bonus
            if old > 0.9 or not self.kept[pair]:  # else there is no other rotation to gain
                self.least = 100
                self.start_turn()
                self.attempt(pair)
                for k in range(2):
                    self.improve(pair, k)
                self.kept[pair] = old <= self.least + self.bonds[8 * pair + 6]
            total += self.settled(pair)
        return total

    @cython.cfunc
    def cost(self, m: Reals) -> cython.double:
        pole = cython.declare(i64)
        return _cost(m, self.noise, self.t, cython.address(pole))

    @cython.cfunc
    def is_old(self, port: i64) -> cython.bint:
        return port < 0 or self.kept[port // 2]

    @cython.cfunc
    def surround(self, pair: i64) -> cython.double:
        """Load the legs of a pair. Returns their cost if it keeps its old gates."""
        total: cython.double = 0
        k: i64
        entry: i64
        for k in range(4):
            port: Longs = self.ports + 4 * (2 * pair + k % 2) + k // 2 * 2
            leg: Reals = self.legs + 10 * port[0]
            near: Reals = self.near + 9 * k
            if self.is_old(port[1]):
                for entry in range(9):
                    near[entry] = leg[entry]
            elif k < 2:
                _multiply(near, leg, self.after + 9 * port[1])
            else:
                _multiply(near, self.before + 9 * port[1], leg)
            cost: cython.double = min(self.cost(near), leg[9]) if self.is_old(port[1]) else self.cost(near)
            total += cost if k < 2 else self.ahead * cost
        return total

    @cython.cfunc
    def settled(self, pair: i64) -> cython.double:
        """The cost of a pair with the legs that enter it, and those that leave it for no other pair."""
        total: cython.double = self.bonds[8 * pair + 6 + self.kept[pair]]
        own = cython.declare(cython.double[9])
        k: i64
        for k in range(4):
            port: Longs = self.ports + 4 * (2 * pair + k % 2) + k // 2 * 2
            if k >= 2 and port[1] >= 0:
                continue
            if self.kept[pair]:
                total += min(self.cost(self.near + 9 * k), self.legs[10 * port[0] + 9] if self.is_old(port[1]) else 4)
            elif k < 2:
                _multiply(own, self.before + 18 * pair + 9 * k, self.near + 9 * k)
                total += self.cost(own)
            else:
                _multiply(own, self.near + 9 * k, self.after + 18 * pair + 9 * (k - 2))
                total += self.cost(own)
        return total

    @cython.cfunc
    def freedom(self, pair: i64, axis: i64) -> i64:
        cos: Reals = self.bonds + 8 * pair
        i: i64 = (axis + 1) % 3
        j: i64 = (axis + 2) % 3
        one: cython.double = cos[3 + i] * cos[j]
        other: cython.double = cos[i] * cos[3 + j]
        return SAME * (fabs(one - other) < 1e-15) + OPPOSITE * (fabs(one + other) < 1e-15)

    @cython.cfunc
    def start_turn(self) -> cython.void:
        k: i64
        for k in range(18):
            self.turn[k] = k % 9 % 4 == 0

    @cython.cfunc
    def improve(self, pair: i64, side: i64) -> cython.void:
        """Try each turn that takes a rotation out of the leg that enters on this side, and keep the best."""
        leg = cython.declare(cython.double[9])
        free = cython.declare(i64[3])
        _multiply(leg, self.before + 18 * pair + 9 * side, self.near + 9 * side)
        own: Reals = self.turn + 9 * side
        axis: i64
        k: i64
        for axis in range(3):
            free[axis] = self.freedom(pair, axis)
        if free[0] and free[1]:
            self.start_turn()
            for k in range(9):
                own[k] = leg[k % 3 * 3 + k // 3]
                if free[0] != EITHER:
                    self.turn[9 - 9 * side + k] = own[k] if free[k // 3] == free[k % 3] else -own[k]
            self.attempt(pair)
        for axis in range(3):
            i: i64 = (axis + 1) % 3
            j: i64 = (axis + 2) % 3
            for k in range(3 if free[axis] else 0):
                size: cython.double = sqrt(leg[3 * i + k] ** 2 + leg[3 * j + k] ** 2)
                if fabs(leg[3 * i + k]) > self.noise and fabs(leg[3 * j + k]) > self.noise:
                    self.start_turn()
                    self.set_turn(side, i, j, leg[3 * i + k] / size, leg[3 * j + k] / size)
                    if free[axis] != EITHER:
                        self.set_turn(1 - side, i, j, own[4 * i], own[3 * i + j] * (1 if free[axis] == SAME else -1))
                    self.attempt(pair)
        for k in range(18):
            self.before[18 * pair + k], self.after[18 * pair + k] = self.best[k], self.best[18 + k]
        for k in range(2):
            _straighten(self.before + 18 * pair + 9 * k)
            _straighten(self.after + 18 * pair + 9 * k)

    @cython.cfunc
    def set_turn(self, side: i64, i: i64, j: i64, cos: cython.double, sin: cython.double) -> cython.void:
        own: Reals = self.turn + 9 * side
        own[4 * i], own[4 * j], own[3 * i + j], own[3 * j + i] = cos, cos, sin, -sin

    @cython.cfunc
    def attempt(self, pair: i64) -> cython.void:
        """Put the turn before the bond, and undo after the bond what that makes of it."""
        tried = cython.declare(cython.double[36])
        own = cython.declare(cython.double[9])
        cos: Reals = self.bonds + 8 * pair
        cost: cython.double = 0
        side: i64
        k: i64
        for side in range(2):
            for k in range(9):
                i: i64 = k // 3
                j: i64 = k % 3
                own[k] = cos[i] * cos[j] * self.turn[9 * side + 3 * j + i]
                own[k] += cos[3 + i] * cos[3 + j] * self.turn[9 - 9 * side + 3 * j + i]
            _multiply(tried + 18 + 9 * side, self.after + 18 * pair + 9 * side, own)
            _multiply(tried + 9 * side, self.turn + 9 * side, self.before + 18 * pair + 9 * side)
            _multiply(own, tried + 9 * side, self.near + 9 * side)
            cost += self.cost(own)
            _multiply(own, self.near + 18 + 9 * side, tried + 18 + 9 * side)
            cost += self.ahead * self.cost(own)
        if cost < self.least - 1e-9:
            self.least = cost
            for k in range(36):
                self.best[k] = tried[k]
