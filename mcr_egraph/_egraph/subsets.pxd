cimport cython
from mcr_egraph._pbc.bits cimport Longs, Words, i64, u64

cdef enum:
    MAX_POINTS = 32  # of a nest, and as many extras

cdef struct Table:  # see Nest.tables
    i64 rank
    i64 least
    i64 points
    i64 extras


@cython.final
cdef class Subsets:
    cdef readonly object nest
    cdef readonly i64 work, matches
    cdef object array, scratch
    cdef Longs tables, items, slots, masks
    cdef Words keys, conflicts, blocked, names, random
    cdef u64 seed
    cdef i64 ways, way, stride, count, span, size, room, taken, added
    cdef i64 found[MAX_POINTS]
    cdef i64 members[MAX_POINTS]
    cdef u64 basis[MAX_POINTS]
    cdef u64 wanted[MAX_POINTS]
    cdef u64 results[2 * MAX_POINTS]

    cdef void reserve(self, i64 capacity, i64 span)
    cdef void index(self) noexcept nogil
    cdef i64 at(self, u64 key) noexcept nogil
    cdef u64 key_of(self, u64 mask) noexcept nogil
    cdef i64 choose(self, i64 size, i64 least, i64 enough, i64 start) noexcept nogil
    cdef bint grow(self, i64 root, i64 rise) noexcept nogil
