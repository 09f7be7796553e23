cimport cython
from mcr_egraph._passes.walk.sequence cimport Sequence
from mcr_egraph._passes.walk.walker cimport Walker
from mcr_egraph._pbc.bits cimport Longs, Reals, Words, i64, u64


@cython.final
cdef class Gauge:
    cdef Walker walker
    cdef Sequence sequence
    cdef bint staged
    cdef double heat, energy, held_energy
    cdef i64 most, levels, held_levels, least_levels, held_count, held_log, arena_size
    cdef list arrays
    cdef Words arena, held, seen, members, bases
    cdef Longs tail, ranking, starts, ranks
    cdef Reals chains

    cdef void attach(self, Walker walker)
    cdef i64 time(self, i64 item) noexcept nogil
    cdef void measure(self) noexcept nogil
    cdef i64 stages(self, i64 longest) noexcept nogil
    cdef bint join(self, i64 stage, i64 item) noexcept nogil
    cdef void hold(self) noexcept nogil
    cdef bint gained(self) noexcept nogil
