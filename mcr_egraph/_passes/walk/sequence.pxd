cimport cython
from mcr_egraph._pbc.bits cimport LemmaView, Longs, Words, i64

cdef enum:
    MAX_WINDOW = 16
    MAX_RESULT = 32
    SHAPE_WORDS = 49  # three for each cell of a window, and one
    MAX_COVERS = 64


@cython.final
cdef class Sequence:
    cdef readonly i64 count
    cdef i64 capacity, w, size, span, buckets, work
    cdef bint hops
    cdef object arena, scratch
    cdef Words rows, anti, key, dirty, token, reach, blocked, fresh
    cdef Longs order, place, chain, bucket, behind

    cdef Words row(self, i64 item) noexcept
    cdef Words enemies(self, i64 item) noexcept
    cdef void link(self, i64 item) noexcept
    cdef void unlink(self, i64 item) noexcept
    cdef i64 covers(self, i64 item, i64 direction, i64 patience, Longs found) noexcept
    cdef bint convex(self, Longs members, i64 k) noexcept
    cdef i64 gather(self, Longs members, i64 k) noexcept
    cdef void take_clifford(self, i64 item) noexcept
    cdef void rewrite(self, Longs members, LemmaView lemma) noexcept
    cdef void mirror(self, i64 item) noexcept
    cdef void push(self, i64 item, i64 quarters) noexcept
    cdef void move(self, i64 source, i64 target) noexcept
