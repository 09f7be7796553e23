cimport cython
from mcr_egraph._passes.phase_polynomials.squares cimport Squares
from mcr_egraph._pbc.bits cimport Longs, Words, i64, u64

cdef struct Difference:  # a sum of two points
    u64 key
    i64 pairs  # how many pairs have it
    i64 last  # the last of them

cdef struct Pair:
    int first
    int second
    i64 previous  # the one before it with the same sum, or -1

ctypedef Difference* Differences
ctypedef Pair* Pairs


@cython.final
cdef class Todd:
    cdef Squares squares
    cdef u64 random
    cdef i64 room, distinct, slots, change, ties
    cdef Differences differences
    cdef Pairs pairs
    cdef Longs table
    cdef Words keys, marks, trial, trial_z, moved, z

    cdef void index(self) noexcept nogil
    cdef Longs slot(self, u64 key) noexcept nogil
    cdef i64 effect(self, i64 last) noexcept nogil
    cdef void offer(self, i64 change) noexcept nogil
    cdef void weigh(self, Differences difference) noexcept nogil
    cdef void swerve(self, Differences difference) noexcept nogil
    cdef bint separates(self, Differences difference) noexcept nogil
    cdef bint choose(self, i64 look, i64 worst, i64 limit) noexcept nogil
    cdef void apply(self) noexcept nogil
