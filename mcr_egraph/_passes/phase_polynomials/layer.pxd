cimport cython
from mcr_egraph._passes.walk.sequence cimport Sequence
from mcr_egraph._pbc.bits cimport Longs, Words, bit, i64, u64

cdef enum:
    MAX_POINTS = 128
    MAX_RANK = 62

cdef struct Basis:  # an echelon form of vectors, each with the mask of the generators that sum to it
    i64 rank
    u64 reduced[64]
    u64 masks[64]

cdef inline u64 express(Basis* basis, u64 vector, i64 limit) noexcept nogil:
    """The mask of the generators that sum to a vector. It becomes one if there are none, or at the limit gives 0."""
    cdef u64 mask = 0, chosen
    cdef i64 g
    for g in range(basis.rank):
        chosen = -<u64>((vector & basis.reduced[g] & -basis.reduced[g]) != 0)
        vector ^= basis.reduced[g] & chosen
        mask ^= basis.masks[g] & chosen
    if vector == 0:
        return mask
    if basis.rank == limit:
        return 0
    basis.reduced[basis.rank], basis.masks[basis.rank] = vector, mask | bit(basis.rank)
    basis.rank += 1
    return bit(basis.rank - 1)


@cython.final
cdef class Layer:
    cdef Sequence sequence
    cdef object scratch
    cdef Words random, related, near, seen, reach
    cdef Longs free, ranking
    cdef i64 count, rank
    cdef i64 items[MAX_POINTS]
    cdef u64 points[MAX_POINTS]

    cdef i64 unrelated(self, i64 root) noexcept nogil
    cdef void relate(self, i64 total, i64 direction) noexcept nogil
    cdef void pick(self, i64 root) noexcept nogil
    cdef bint trim(self) noexcept nogil
