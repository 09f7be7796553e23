cimport cython
from mcr_egraph._pbc.bits cimport Longs, Words, i64, u64

ctypedef unsigned int u32
ctypedef u32* Halves

cdef extern from "lanes.h" nogil:
    enum: LANES "MCR_LANES"
    void nullities "mcr_nullities"(Halves rows, int count, int words, Halves zeros, bint plain) noexcept


@cython.final
cdef class Squares:
    cdef i64 count, rank, words, hashes, dims, span, general, work
    cdef bint plain
    cdef list arrays
    cdef Words points, echelon, noise, entry_hash, cross, subsets, partners, matrix, square
    cdef Longs pivots, pivot_row
    cdef Halves lanes

    cdef Words reserve(self, i64 size) except NULL
    cdef Words point(self, i64 index) noexcept nogil
    cdef Words subset(self, i64 index) noexcept nogil
    cdef void add_square(self, Words matrix, Words point) noexcept nogil
    cdef void reduce(self) noexcept nogil
    cdef void tabulate(self) noexcept nogil
    cdef void screen(self, Longs first, Longs second, i64 batch, Halves kernels) noexcept nogil
    cdef i64 solve(self, i64 i, i64 j) noexcept nogil
    cdef void add_subset(self, Words subset, Words z, Words w) noexcept nogil
    cdef bint vanishes(self, Words subset, Words z) noexcept nogil
