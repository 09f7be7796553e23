cimport cython
from mcr_egraph._pbc.bits cimport Longs, Words, i64, u64

cdef enum:
    PLANES = 6  # bits of a row's importance


@cython.final
cdef class Columns:
    cdef i64 qubits, count, w, span, two_qubit
    cdef i64 frame_at  # the word at which the frame's rows start
    cdef i64 low, high  # the words low:high hold the rotations in view
    cdef i64 scored  # the words low:scored hold those whose weight counts
    cdef i64 frame_importance  # how much the weight of a row of the frame counts
    cdef i64 delay  # what it costs a gate to wait for one rotation
    cdef i64 best[5]  # the best gate weighed: score, a, p, b, q
    cdef i64 ties  # how many had that score; 0 starts a new choice
    cdef u64 random
    cdef list arrays, gates
    cdef Words rows, xs, zs, signs, pending, planes
    cdef Words acts  # for each row in view and each row of the frame, the mask of the qubits that it acts on
    cdef Words touched  # the rows that a two-qubit gate may have changed, for whoever clears it
    cdef Longs weight, support
    cdef Longs clocks  # for each qubit: the letter of its last run of gates, when that could start, and when it ends

    cdef i64 letter(self, i64 qubit, i64 r) noexcept
    cdef i64 ready(self, i64 qubit, i64 letter) noexcept
    cdef void occupy(self, i64 qubit, i64 letter, i64 until) noexcept
    cdef void single(self, i64 op, i64 qubit, i64 quarters)
    cdef void turn(self, i64 qubit, i64 letter, i64 target)
    cdef void entangle(self)
    cdef void cx(self, i64 control, i64 target)
    cdef void bring_into_view(self, i64 k) noexcept
    cdef void reweigh(self, i64 k, i64 qubit, u64 old, u64 new) noexcept
    cdef void weigh(self, i64 a, i64 p, i64 b, i64 q, i64 score) noexcept
    cdef i64 find_support(self, i64 r, i64 other) noexcept
