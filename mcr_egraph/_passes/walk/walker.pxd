cimport cython
from mcr_egraph._passes.walk.sequence cimport Sequence
from mcr_egraph._passes.walk.windows cimport Finder, Options, Plan
from mcr_egraph._pbc.bits cimport LemmaView, Longs, i64, u64


@cython.final
cdef class Walker:
    cdef Finder finder
    cdef Sequence sequence
    cdef u64 random
    cdef bint hops
    cdef i64 work, moves, weight, plan_size, level, uphill, logged, room, kept, least, shortest, threshold, climb
    cdef object plan_array, log_array
    cdef Longs plans, log

    cdef Plan plan(self, i64 index) noexcept nogil
    cdef void load(self, object rows, i64 room, double heat, i64 climb)
    cdef object finish(self)
    cdef bint rewrite(self, i64 number, LemmaView lemma, Longs members) noexcept nogil
    cdef bint take(self, Options options) noexcept nogil
    cdef void merge(self) noexcept nogil
    cdef bint gained(self) noexcept nogil
    cdef bint may_climb(self) noexcept nogil
    cdef bint step(self) noexcept nogil
    cdef void slide_from(self, i64 first) noexcept nogil
