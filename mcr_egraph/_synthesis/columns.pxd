cimport cython
from mcr_egraph._pbc.bits cimport Longs, Words, i64, u64

cdef enum:
    PLANES = 6  # bits of a row's importance


@cython.final
cdef class Columns:
    cdef i64 qubits, count, w, span, two_qubit
    cdef i64 frame_at  # the word at which the frame's rows start
    cdef i64 low, high  # the words low:high hold the rotations in view
    cdef i64 best[5]  # the best gate weighed: score, a, p, b, q
    cdef i64 ties  # how many had that score; 0 starts a new choice
    cdef u64 random
    cdef list arrays, gates
    cdef Words rows, xs, zs, signs, pending, planes
    cdef Longs weight, support

    cdef i64 letter(self, i64 qubit, i64 r) noexcept
    cdef void single(self, i64 op, i64 qubit, i64 quarters)
    cdef void turn(self, i64 qubit, i64 letter, i64 target)
    cdef void entangle(self)
    cdef void reweigh(self, i64 k, u64 old, u64 new) noexcept
    cdef void weigh(self, i64 a, i64 p, i64 b, i64 q, i64 score) noexcept
    cdef i64 find_support(self, i64 r, i64 other) noexcept
