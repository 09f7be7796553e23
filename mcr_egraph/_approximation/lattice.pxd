cimport cython
from mcr_egraph._pbc.bits cimport Longs, Reals, i64, u64

cdef enum:
    CONJUGATE = 4  # where the √2-conjugate starts in an image, and the multiples of √2 in a point
    HEIGHT = 8
    SIZE = 9


@cython.final
cdef class Cap:
    cdef i64 rank, depth, steps, samples
    cdef double epsilon, balance, blur, radius, room
    cdef double target[4]
    cdef u64 least_norm[2]
    cdef u64 norm[2]
    cdef i64 basis[8][8]
    cdef i64 origin[8]
    cdef i64 point[8]
    cdef i64 missing[2]
    cdef double images[8][SIZE]
    cdef double units[8][SIZE]
    cdef double triangle[8][8]
    cdef double offset[SIZE]
    cdef double shift[8]
    cdef double digits[8]
    cdef double centres[8]
    cdef double jumps[8]
    cdef double strides[8]
    cdef double spent[9]

    cdef void reduce(self, Reals target, double epsilon, i64 parity) noexcept nogil
    cdef void orthogonalize(self) noexcept nogil
    cdef bint shorten(self) noexcept nogil
    cdef bint aim(self, i64 level) noexcept nogil
    cdef void locate(self) noexcept nogil
    cdef void descend(self, i64 depth) noexcept nogil
    cdef bint advance(self) noexcept nogil
    cdef double conjugate_excess(self) noexcept nogil
    cdef bint is_inside(self) noexcept nogil
    cdef bint is_word(self) noexcept nogil
    cdef void measure(self, Longs point) noexcept nogil
    cdef double squared_distance(self) noexcept nogil
