from mcr_egraph._passes.walk.sequence cimport Sequence
from mcr_egraph._pbc.bits cimport Longs, i64

cdef enum:
    NEAR = 128  # rotations around a core that may join it

cdef i64 depths_of(Sequence sequence, Longs members, i64 k, Longs depths) noexcept nogil
cdef i64 grow(Sequence sequence, Longs members, i64 k, i64 size, i64 layers) noexcept nogil
