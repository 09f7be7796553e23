cimport cython
from mcr_egraph._pbc.bits cimport LemmaView, Longs, Words, i64, u64

cdef enum:
    MAX_WINDOW = 16  # rotors on the left of a rule
    ROOM = 32  # and on its right
    MAX_MEMBERS = 64  # the same for any lemma: a mask of them fits a word
    MAX_RESULT = 192
    MAX_COVERS = 64


@cython.final
cdef class Sequence:
    cdef readonly i64 count
    cdef i64 capacity, w, size, span, buckets, work
    cdef bint hops, mixed
    cdef object arena, scratch
    cdef Words rows, anti, key, dirty, token, fixed, reach, blocked, fresh
    cdef Longs order, place, chain, bucket, behind

    cdef Words row(self, i64 item) noexcept nogil
    cdef Words enemies(self, i64 item) noexcept nogil
    cdef i64 cost(self, i64 weight) noexcept nogil
    cdef void index(self) noexcept nogil
    cdef void link(self, i64 item) noexcept nogil
    cdef void unlink(self, i64 item) noexcept nogil
    cdef i64 covers(self, i64 item, i64 direction, i64 patience, Longs found) noexcept nogil
    cdef bint convex(self, Longs members, i64 k) noexcept nogil
    cdef i64 gather(self, Longs members, i64 k) noexcept nogil
    cdef void take_clifford(self, i64 item) noexcept nogil
    cdef void rewrite(self, Longs members, LemmaView lemma) noexcept nogil
    cdef void mirror(self, i64 item) noexcept nogil
    cdef void push(self, i64 item, i64 quarters) noexcept nogil
    cdef void move(self, i64 source, i64 target) noexcept nogil


cdef inline Words enemies_of(Sequence sequence, i64 item) noexcept nogil:
    """As the method, which other modules cannot inline."""
    return sequence.anti + item * sequence.span

cdef inline i64 with_key(Sequence sequence, i64 item, u64 key) noexcept nogil:
    """The first item of a chain that has this key, or -1."""
    while item >= 0 and sequence.key[item] != key:
        item = sequence.chain[item]
    return item

cdef inline i64 first_with_key(Sequence sequence, u64 key) noexcept nogil:
    return with_key(sequence, sequence.bucket[key & (sequence.buckets - 1)], key)

cdef inline u64 with_keys(Sequence sequence, Longs items, i64 total, u64 factor) noexcept nogil:
    """The mask of those of up to 64 items whose product with a key is the key of some item.

    It branches only where a bucket holds several. Item -1 of an empty one is a word of the arena, and is not used.
    """
    cdef Words keys = sequence.key
    cdef u64 key, found = 0
    cdef i64 c, item
    for c in range(total - 1, -1, -1):
        key = factor ^ keys[items[c]]
        item = sequence.bucket[key & (sequence.buckets - 1)]
        if (item | sequence.chain[item]) >= 0:
            item = with_key(sequence, item, key)
        found = 2 * found + ((item >= 0) & (keys[item] == key))
    return found
