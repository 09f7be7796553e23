# cython: auto_pickle=False
"""Kernel: lists the lattice points that may be Clifford+T words near a target.

A word of T-count t is a quaternion q over Z[√2] whose norm is 4·2^⌊t/2⌋, times 2 + √2 if t is odd, times the square
of any unit. So q is on a sphere of radius R, and its √2-conjugate on one of radius R′. Within ε of a unit target
w, y = q − Rw is no longer than ρ = εR, and its height h = −2R⟨w, y⟩/ρ² equals |y|²/ρ². That puts eight integers
into an ellipsoid, whose points are listed in a basis that LLL has reduced.

Doubles are enough for two reasons. The unit makes R′ about ρ, so the ellipsoid is a ball but for the height, and
the reduced basis has small integers. And the height of the origin follows from its norm, which is an exact integer.
"""

import cython
from cython.cimports.libc.math import fabs, floor, ldexp, rint, sqrt
from cython.cimports.mcr_egraph._approximation.lattice import CONJUGATE, HEIGHT, SIZE
from cython.cimports.mcr_egraph._pbc.bits import Longs, Reals, i64, u64

ROOT = cython.declare(cython.double, 2**0.5)
# The smallest ellipsoid around a cap is |y|²/ρ² + STEEP (h − MIDDLE)² ≤ BOUND. The conjugate's ball weighs as much.
STEEP = cython.declare(cython.double, 5.0 / 3)
MIDDLE = cython.declare(cython.double, 0.8)
BOUND = cython.declare(cython.double, 16.0 / 15)
LARGEST = cython.declare(cython.double, 2.0**55)  # the radius up to which the origin's norm is off by less than 2⁶³

# Over Z[√2], with the whole parts first: twice the maximal order of the Cliffords, and its shadow on a plane.
GENERATORS = cython.declare(i64[48])
GENERATORS[:32] = [2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 0, 0, 0, 0, 0, 0, 1, 0, 1, 0, 1, 1, 1, 1, 0, 0, 0, 0]
GENERATORS[32:] = [0, 0, 0, 0, 1, 0, 0, 0, 1, 1, 0, 0, 0, 0, 0, 0]


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _dot(a: Reals, b: Reals, count: i64) -> cython.double:
    total: cython.double = 0
    i: i64
    for i in range(count):
        total += a[i] * b[i]
    return total


class Cap:
    """The points around one target, declared in ``lattice.pxd``. With rank 4, only their first two coordinates.

    :meth:`reduce` takes the target, :meth:`aim` a T-count, and each :meth:`advance` finds a point. ``triangle[j]``
    is the image of ``basis[j]`` in the orthonormal ``units``, and ``shift`` is that of the ellipsoid's centre.
    If ``samples`` is set, a long line gives only about so many points on each side, evenly spread.
    """

    def __init__(self, rank: i64) -> None:
        self.rank = rank

    def reduce(self, target: Reals, epsilon: cython.double, parity: i64) -> None:
        i: i64
        j: i64
        _: i64
        length: cython.double = sqrt(_dot(target, target, 4))
        for i in range(4):
            self.target[i] = target[i] / length
        a: u64 = 4 + 4 * parity
        b: u64 = 4 * parity
        self.epsilon, self.balance = epsilon, epsilon * (1 + ROOT * parity)
        self.blur = 1e-9 + 1e-14 / epsilon  # how far off conjugate_excess can be
        while self.balance * (1 + ROOT) < 1:
            a, b, self.balance = 3 * a + 4 * b, 2 * a + 3 * b, self.balance * (3 + 2 * ROOT)
        self.least_norm[0], self.least_norm[1] = a, b
        for j in range(0, self.rank, 2):
            generator: Longs = GENERATORS + 4 * j + (32 if self.rank == 4 else 0)
            for i in range(4):
                self.basis[j][i], self.basis[j][CONJUGATE + i] = generator[i], generator[CONJUGATE + i]
                self.basis[j + 1][i], self.basis[j + 1][CONJUGATE + i] = 2 * generator[CONJUGATE + i], generator[i]
        self.orthogonalize()
        for _ in range(4):  # the triangle loses digits as it is reduced, so it is worked out anew
            if not self.shorten():
                break
            self.orthogonalize()

    def orthogonalize(self) -> None:
        i: i64
        j: i64
        k: i64
        for j in range(self.rank):
            image: Reals = self.images[j]
            unit: Reals = self.units[j]
            for i in range(4):
                irrational: cython.double = ROOT * self.basis[j][CONJUGATE + i]
                image[i] = self.basis[j][i] + irrational
                image[CONJUGATE + i] = (self.basis[j][i] - irrational) * (self.balance * sqrt(BOUND))
            image[HEIGHT] = _dot(image, self.target, 4) * (-2 * sqrt(STEEP) / self.epsilon)
            for i in range(SIZE):
                unit[i] = image[i]
            for k in range(j):
                self.triangle[j][k] = _dot(unit, self.units[k], SIZE)
                for i in range(SIZE):
                    unit[i] -= self.triangle[j][k] * self.units[k][i]
            self.triangle[j][j] = sqrt(_dot(unit, unit, SIZE))
            for i in range(SIZE):
                unit[i] /= self.triangle[j][j]

    def shorten(self) -> cython.bint:
        """LLL, with a Givens rotation for each swap. Returns whether the basis changed."""
        changed: cython.bint = False
        k: i64 = 1
        i: i64
        j: i64
        while k < self.rank:
            column: Reals = self.triangle[k]
            for j in range(k - 1, -1, -1):
                if fabs(column[j]) > 0.51 * fabs(self.triangle[j][j]):
                    factor: cython.double = rint(column[j] / self.triangle[j][j])
                    for i in range(j + 1):
                        column[i] -= factor * self.triangle[j][i]
                    for i in range(8):
                        self.basis[k][i] -= cython.cast(i64, factor) * self.basis[j][i]
                    changed = True
            before: Reals = self.triangle[k - 1]
            square: cython.double = column[k - 1] * column[k - 1] + column[k] * column[k]
            if square >= 0.7 * before[k - 1] * before[k - 1]:
                k += 1
                continue
            cosine: cython.double = column[k - 1] / sqrt(square)
            sine: cython.double = column[k] / sqrt(square)
            before[k] = 0
            for i in range(k + 1):
                column[i], before[i] = before[i], column[i]
            for i in range(8):
                self.basis[k][i], self.basis[k - 1][i] = self.basis[k - 1][i], self.basis[k][i]
            for j in range(k - 1, self.rank):
                pair: Reals = self.triangle[j] + k - 1
                pair[0], pair[1] = cosine * pair[0] + sine * pair[1], cosine * pair[1] - sine * pair[0]
            changed, k = True, max(k - 1, 1)
        return changed

    def aim(self, level: i64) -> cython.bint:
        """Start on the words of this T-count, or less by an even number. False if their integers are too large."""
        i: i64
        j: i64
        _: i64
        self.radius = sqrt(ldexp(self.least_norm[0] + ROOT * self.least_norm[1], level // 2))
        if self.radius > LARGEST:
            return False
        for i in range(2):  # modulo 2⁶⁴
            self.norm[i] = self.least_norm[i] << level // 2 if level < 128 else 0
        for i in range(4):
            self.origin[i] = 2 * cython.cast(i64, rint(self.radius * self.target[i] / 4))
            self.origin[CONJUGATE + i] = 2 * cython.cast(i64, rint(self.radius * self.target[i] / (4 * ROOT)))
        self.locate()
        for _ in range(6):  # far from the centre the rounding is poor, so it is repeated from nearer by
            far: cython.bint = False
            for j in range(self.rank - 1, -1, -1):
                self.descend(j)
                far |= fabs(self.digits[j]) > 4
            if not far:
                break
            for j in range(self.rank):
                for i in range(8):
                    self.origin[i] += cython.cast(i64, self.digits[j]) * self.basis[j][i]
            self.locate()
        self.descend(self.rank - 1)
        return True

    def locate(self) -> None:
        """Find the image of the origin, and from it the ellipsoid's centre and size."""
        rest = cython.declare(cython.double[SIZE])
        rho: cython.double = self.radius * self.epsilon
        i: i64
        j: i64
        for i in range(4):
            irrational: cython.double = ROOT * self.origin[CONJUGATE + i]
            self.offset[i] = self.origin[i] + irrational - self.radius * self.target[i]
            self.offset[CONJUGATE + i] = (self.origin[i] - irrational) * (self.balance * sqrt(BOUND))
        self.measure(self.origin)
        height: cython.double = _dot(self.offset, self.offset, 4) + (self.missing[0] + ROOT * self.missing[1])
        self.offset[HEIGHT] = sqrt(STEEP) * (height / rho - MIDDLE * rho)
        for i in range(SIZE):
            rest[i] = -self.offset[i]
        for j in range(self.rank):
            self.shift[j] = _dot(rest, self.units[j], SIZE)
            for i in range(SIZE):
                rest[i] -= self.shift[j] * self.units[j][i]
        self.room = 2.01 * BOUND * rho * rho
        self.spent[self.rank] = _dot(rest, rest, SIZE)

    def descend(self, depth: i64) -> None:
        """Start a digit at its best value, given those above it."""
        centre: cython.double = self.shift[depth]
        j: i64
        for j in range(depth + 1, self.rank):
            centre -= self.digits[j] * self.triangle[j][depth]
        centre /= self.triangle[depth][depth]
        self.depth, self.centres[depth], self.digits[depth] = depth, centre, rint(centre)
        stride: cython.double = 1
        if self.samples:  # odd, so that they have both parities
            stride += 2 * floor(sqrt(self.room) / (2 * self.samples * self.triangle[depth][depth]))
        self.jumps[depth] = stride if centre >= self.digits[depth] else -stride
        self.strides[depth] = stride

    def advance(self) -> cython.bint:
        """Go to the next point, in Schnorr and Euchner's order. False if there is none."""
        k: i64 = self.depth
        fresh: cython.bint = k > 0
        while k < self.rank:
            if not fresh:
                self.digits[k] += self.jumps[k]
                self.jumps[k] = -self.jumps[k] + (self.strides[k] if self.jumps[k] < 0 else -self.strides[k])
            self.steps += 1
            gap: cython.double = (self.digits[k] - self.centres[k]) * self.triangle[k][k]
            self.spent[k] = self.spent[k + 1] + gap * gap
            fresh = self.spent[k] <= self.room
            if fresh and k == 0:
                return True
            k += -1 if fresh else 1
            if fresh:
                self.descend(k)
        return False

    def conjugate_excess(self) -> cython.double:
        """By what part the norm of the point's conjugate is too large, roughly."""
        image = cython.declare(cython.double[4])
        i: i64
        j: i64
        for i in range(4):
            image[i] = self.offset[CONJUGATE + i]
        for j in range(self.rank):
            for i in range(4):
                image[i] += self.digits[j] * self.images[j][CONJUGATE + i]
        return _dot(image, image, 4) * 2.01 / self.room - 1

    def is_inside(self) -> cython.bint:
        """Whether the point is in the hull of the cap, and its conjugate in the ball."""
        return (
            self.conjugate_excess() < self.blur
            and self.squared_distance() <= self.epsilon * self.epsilon
            and self.missing[0] + ROOT * self.missing[1] >= 0
        )

    def is_word(self) -> cython.bint:
        return (
            fabs(self.conjugate_excess()) < self.blur
            and self.squared_distance() <= self.epsilon * self.epsilon
            and self.missing[0] == 0
            and self.missing[1] == 0
        )

    def measure(self, point: Longs) -> None:
        """Set ``missing`` to the norm that is wanted less that of a point. It is small, so overflows cancel."""
        whole: u64 = self.norm[0]
        roots: u64 = self.norm[1]
        i: i64
        for i in range(4):
            a: u64 = point[i]
            b: u64 = point[CONJUGATE + i]
            whole, roots = whole - a * a - 2 * b * b, roots - 2 * a * b
        self.missing[0], self.missing[1] = whole, roots

    def squared_distance(self) -> cython.double:
        """Set ``point`` and ``missing``. Returns how far a word is that has these coordinates and what is missing."""
        i: i64
        j: i64
        for i in range(8):
            self.point[i] = self.origin[i]
            for j in range(self.rank):
                self.point[i] += cython.cast(i64, self.digits[j]) * self.basis[j][i]
        self.measure(self.point)
        total: cython.double = (self.missing[0] + ROOT * self.missing[1]) / (self.radius * self.radius)
        for i in range(4):
            gap: cython.double = (self.point[i] + ROOT * self.point[CONJUGATE + i]) / self.radius - self.target[i]
            total += gap * gap
        return total
