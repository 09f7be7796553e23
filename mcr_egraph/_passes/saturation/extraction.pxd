from mcr_egraph._passes.walk.sequence cimport ROOM, Sequence
from mcr_egraph._passes.walk.windows cimport Options
from mcr_egraph._pbc.bits cimport Longs, i64, u64

cdef enum:  # what a sweep wants where a window has no shorter term
    GAIN = 0  # nothing
    CARRY = 1  # the term in which the carried rotations have the fewest obstacles ahead
    EXPLORE = 2  # the term that the sweeps have met least often
    PAD = 3  # the same, among the padded ones
    FLATTEN = 4  # as EXPLORE, but each T layer of the term counts as some visits

cdef enum:
    SEEN = 4096  # counters, which terms share by their hashes

cdef struct Term:  # one side of a lemma, as it would stand in the sequence
    i64 count
    u64 keys[ROOM]
    u64 enemies[ROOM]

cdef i64 extract(Sequence sequence, Longs members, Options options, i64 aim, Longs seen, bint may_stay) noexcept nogil
