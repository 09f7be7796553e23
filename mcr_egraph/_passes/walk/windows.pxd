cimport cython
from mcr_egraph._pbc.bits cimport Longs, Words, i64, u64
from mcr_egraph._passes.walk.sequence cimport MAX_COVERS, MAX_WINDOW, Sequence

# A plan is its head, then a move for each cell: see Head and Move in _egraph/plans.py.

cdef struct PlanHead:
    i64 cells
    i64 uphill
    i64 tries
    i64 slides

cdef struct PlanMove:
    i64 cell
    i64 how
    i64 argument
    i64 anticommuting
    i64 commuting
    i64 earlier

ctypedef PlanHead* Plan
ctypedef PlanMove* Move

cdef inline Move move_of(Plan plan, i64 depth) noexcept:
    return <Move>(plan + 1) + depth

cdef enum:  # how a move finds its cell. AFTER and its negative are also directions
    PRODUCT = 0
    AFTER = 1
    NEAR = 2

cdef enum:  # the fields of Choices in _egraph/shapes.py
    DOWNHILL = 0
    LEVEL = 1
    UPHILL = 2
    SLIDING = 3


@cython.final
cdef class Finder:
    cdef i64 windows
    cdef readonly dict seen
    cdef object derive
    cdef Sequence sequence
    cdef Plan plan
    cdef Words random
    cdef i64 budget, patience, obstacles
    cdef bint recruiting, recruited
    cdef i64 chosen[MAX_WINDOW]
    cdef i64 members[MAX_WINDOW]
    cdef i64 lists[MAX_WINDOW * MAX_COVERS]

    cdef void aim(self, i64 root, bint recruiting) noexcept
    cdef object find(self, Plan plan)
    cdef object extend(self, i64 depth)
    cdef bint fits(self, i64 item, i64 depth) noexcept
    cdef i64 look_up(self, i64 depth) noexcept
    cdef i64 nearby(self, i64 depth, Longs found) noexcept
    cdef object choices(self, i64 k, bint uphill)
