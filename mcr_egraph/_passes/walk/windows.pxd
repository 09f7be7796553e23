cimport cython
from mcr_egraph._pbc.bits cimport Rotors, Longs, Words, i64, u64
from mcr_egraph._passes.walk.sequence cimport MAX_COVERS, MAX_WINDOW, Sequence

# A plan is its head, then a move for each rotor: see Head and Move in _egraph/plans.py.

cdef struct PlanHead:
    i64 rotors
    i64 uphill
    i64 tries
    i64 slides

cdef struct PlanMove:
    i64 rotor
    i64 how
    i64 argument
    i64 anticommuting
    i64 commuting
    i64 earlier

ctypedef PlanHead* Plan
ctypedef PlanMove* Move

cdef inline Move move_of(Plan plan, i64 depth) noexcept nogil:
    return <Move>(plan + 1) + depth

cdef enum:  # how a move finds its rotor. AFTER and its negative are also directions
    PRODUCT = 0
    AFTER = 1
    NEAR = 2

# What the rules make of a shape: see Choices in _egraph/shapes.py.

cdef struct Options:
    i64 count
    Longs numbers
    Words lemmas  # the address of each

cdef struct PackedChoices:
    Options downhill
    Options level
    Options uphill
    Options sliding

ctypedef PackedChoices* Choices

cdef enum:
    REMEMBERED = 1024  # shapes that need no look at Python's table


@cython.final
cdef class Finder:
    cdef i64 windows
    cdef dict seen
    cdef object rulebook, error
    cdef u64 known_names[REMEMBERED]
    cdef Choices known[REMEMBERED]
    cdef Sequence sequence
    cdef Plan plan
    cdef Words random
    cdef i64 budget, patience, obstacles
    cdef bint recruiting, recruited
    cdef i64 chosen[MAX_WINDOW]
    cdef i64 members[MAX_WINDOW]
    cdef i64 lists[MAX_WINDOW * MAX_COVERS]

    cdef void aim(self, i64 root, bint recruiting) noexcept nogil
    cdef Choices find(self, Plan plan) noexcept nogil
    cdef inline Choices extend(self, i64 depth) noexcept nogil
    cdef Choices try_each(self, i64 depth, Longs found, i64 total, u64 hopeful) noexcept nogil
    cdef i64 candidates(self, i64 depth, Longs found) noexcept nogil
    cdef Choices complete(self) noexcept nogil
    cdef inline bint fits(self, i64 item, i64 depth) noexcept nogil
    cdef inline u64 product_key(self, u64 factors) noexcept nogil
    cdef i64 look_up(self, i64 depth) noexcept nogil
    cdef i64 nearby(self, i64 depth, Longs found) noexcept nogil
    cdef Choices choices(self, i64 k, bint uphill) noexcept nogil
    cdef Choices recall(self, Rotors rotors, i64 k, bint uphill) noexcept nogil
    cdef Choices derive(self, bytes shape, bint uphill)
