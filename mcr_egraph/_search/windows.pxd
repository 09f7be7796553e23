cimport cython
from mcr_egraph._pbc.bits cimport Longs, Words, i64, u64
from mcr_egraph._search.sequence cimport MAX_COVERS, MAX_WINDOW, Sequence


@cython.final
cdef class Finder:
    cdef readonly i64 windows
    cdef readonly dict seen
    cdef object derive
    cdef Sequence sequence
    cdef Longs plan
    cdef Words random
    cdef i64 budget, patience, blockers
    cdef bint recruiting, recruited
    cdef i64 chosen[MAX_WINDOW]
    cdef i64 members[MAX_WINDOW]
    cdef i64 lists[MAX_WINDOW * MAX_COVERS]

    cdef void aim(self, i64 root, bint recruiting) noexcept
    cdef object find(self, Longs plan)
    cdef object extend(self, i64 depth)
    cdef bint fits(self, i64 item, i64 depth) noexcept
    cdef i64 look_up(self, i64 depth) noexcept
    cdef i64 nearby(self, i64 depth, Longs found) noexcept
    cdef object choices(self, i64 k, bint uphill)
