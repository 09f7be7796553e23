# cython: cdivision=True
# Inline primitives of all kernels.
#
# A rotation is a row of 2w + 3 words: x[w], z[w], phase, turns, rest. Its axis is i^phase X^x Z^z, and its
# angle is turns * pi / PI + rest, with rest a double. A frame is 2n such rows: row 2q is C† X_q C and row
# 2q + 1 is C† Z_q C. A gate is 4 words: op, qubit, second qubit or turns, rest.

from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBuffer_Release, PyObject_GetBuffer
from libc.math cimport M_PI, fabs, rint

ctypedef unsigned long long u64
ctypedef long long i64
ctypedef u64* Words
ctypedef i64* Longs
ctypedef double* Reals
ctypedef const unsigned char* Text

cdef extern from * nogil:
    """
    #ifdef _MSC_VER
    #include <intrin.h>
    #define mcr_popcount(v) ((int)__popcnt64(v))
    static int mcr_lowest(unsigned long long v) { unsigned long i; _BitScanForward64(&i, v); return (int)i; }
    #else
    #define mcr_popcount(v) __builtin_popcountll(v)
    #define mcr_lowest(v) __builtin_ctzll(v)
    #endif
    #define MCR_PI (225225LL << 32)
    #define MCR_LEAST_HANDLE 0x1p896
    #define MCR_BLOCKER 0x1p1000

    /* The rest of a + factor * b, of which one is symbolic. On an error it is a blocker, which fails the checks. */
    static inline double mcr_symbolic_sum(double a, double b, long long factor) {
        PyGILState_STATE state = PyGILState_Ensure();
        PyObject *module = PyImport_ImportModule("mcr_egraph._pbc.symbols");
        PyObject *sum = module ? PyObject_CallMethod(module, "combined", "([(di)(dL)])", a, 1, b, factor) : NULL;
        double result = sum ? PyFloat_AsDouble(sum) : MCR_BLOCKER;
        if (PyErr_Occurred()) PyErr_WriteUnraisable(module);
        Py_XDECREF(sum);
        Py_XDECREF(module);
        PyGILState_Release(state);
        return result;
    }
    """
    int popcount "mcr_popcount"(u64 v) noexcept
    int lowest "mcr_lowest"(u64 v) noexcept
    double symbolic_sum "mcr_symbolic_sum"(double a, double b, i64 factor) noexcept
    const i64 PI "MCR_PI"
    const double LEAST_HANDLE "MCR_LEAST_HANDLE"
    const double BLOCKER_REST "MCR_BLOCKER"

cdef enum:
    H = 0
    X = 1
    Y = 2
    PHASE = 3
    CX = 4
    CZ = 5
    FENCE = 6
    BLOCKER = 7

cdef enum:  # the flags of a blocker's code
    ZEROED = 4
    IDENTITY = 8
    NEGATED = 16


cdef inline void* address(object array) except NULL:
    """The data of a C-contiguous array of 8-byte items. The caller keeps the array alive."""
    cdef Py_buffer view
    PyObject_GetBuffer(array, &view, PyBUF_C_CONTIGUOUS)
    cdef void* data = view.buf
    cdef Py_ssize_t size = view.itemsize
    PyBuffer_Release(&view)
    if size != 8:
        raise TypeError("kernels take arrays of 8-byte items")
    return data

cdef inline Words words(object array) except NULL:
    return <Words>address(array)

cdef inline Longs longs(object array) except NULL:
    return <Longs>address(array)

cdef inline i64 phase_at(i64 w) noexcept nogil:
    return 2 * w

cdef inline i64 angle_at(i64 w) noexcept nogil:
    return 2 * w + 1

cdef inline i64 signed_axis_size(i64 w) noexcept nogil:
    return 2 * w + 1

cdef inline i64 row_size(i64 w) noexcept nogil:
    return 2 * w + 3

cdef inline u64 bit(i64 index) noexcept nogil:
    return (<u64>1) << (index & 63)

cdef inline bint has(Words mask, i64 index) noexcept nogil:
    return (mask[index >> 6] >> (index & 63)) & 1

cdef inline void flip(Words mask, i64 index) noexcept nogil:
    mask[index >> 6] ^= bit(index)

cdef inline void copy(Words target, Words source, i64 count) noexcept nogil:
    cdef i64 i
    for i in range(count):
        target[i] = source[i]

cdef inline void clear(Words target, i64 count) noexcept nogil:
    cdef i64 i
    for i in range(count):
        target[i] = 0

cdef inline void xor_into(Words target, Words source, i64 count) noexcept nogil:
    cdef i64 i
    for i in range(count):
        target[i] ^= source[i]

cdef inline void or_into(Words target, Words source, i64 count) noexcept nogil:
    cdef i64 i
    for i in range(count):
        target[i] |= source[i]

cdef inline bint equal(Words a, Words b, i64 count) noexcept nogil:
    cdef i64 i
    for i in range(count):
        if a[i] != b[i]:
            return False
    return True

cdef inline u64 mix(u64 value) noexcept nogil:
    """The SplitMix64 finalizer."""
    value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9ULL
    value = (value ^ (value >> 27)) * 0x94D049BB133111EBULL
    return value ^ (value >> 31)

cdef inline void skip_words(Words state, u64 count) noexcept nogil:
    state[0] += count * 0x9E3779B97F4A7C15ULL

cdef inline u64 random_word(Words state) noexcept nogil:
    skip_words(state, 1)
    return mix(state[0])

cdef inline i64 below(Words state, i64 bound) noexcept nogil:
    return <i64>(((random_word(state) >> 32) * <u64>bound) >> 32)

cdef inline u64 linear_hash(Words mask, i64 count) noexcept nogil:
    """A hash that turns the product of axes into the XOR of their hashes."""
    cdef u64 result = 0, word
    cdef i64 i
    for i in range(count):
        word = mask[i]
        while word:
            result ^= mix((64 * i + lowest(word) + 1) * 0x9E3779B97F4A7C15ULL)
            word &= word - 1
    return result

cdef inline u64 axis_hash(Words row, i64 w) noexcept nogil:
    cdef u64 result = 0
    cdef i64 i
    for i in range(2 * w):
        result = mix(result + row[i] + 1)
    return result

cdef inline bint anticommute(Words a, Words b, i64 w) noexcept nogil:
    cdef u64 parity = 0
    cdef i64 i
    for i in range(w):
        parity ^= (a[i] & b[w + i]) ^ (a[w + i] & b[i])
    return popcount(parity) & 1

cdef inline void multiply(Words a, Words b, i64 phase, i64 w) noexcept nogil:
    """a <- i^phase a b"""
    cdef u64 parity = 0
    cdef i64 i
    for i in range(w):
        parity ^= a[w + i] & b[i]
        a[i] ^= b[i]
        a[w + i] ^= b[w + i]
    a[phase_at(w)] = (a[phase_at(w)] + b[phase_at(w)] + phase + 2 * popcount(parity)) & 3

cdef inline void push_past(Words axis, i64 quarters, Words row, i64 w) noexcept nogil:
    """Turn `row`, which anticommutes with `axis`, as R_axis(quarters pi/2) moves from before to after it."""
    if quarters == 2:
        row[phase_at(w)] ^= 2
    else:
        multiply(row, axis, quarters + 2, w)

cdef inline void push_past_all(Words axis, i64 quarters, Words rows, i64 count, i64 w) noexcept nogil:
    cdef i64 i
    for i in range(count if quarters else 0):
        if anticommute(axis, rows + i * row_size(w), w):
            push_past(axis, quarters, rows + i * row_size(w), w)


# An angle is two adjacent words, turns and rest, of a row or a gate. The arithmetic is that of angles.py, bit for
# bit. A rest from LEAST_HANDLE up stands for a symbolic angle, and BLOCKER_REST marks a row as a blocker.

cdef inline Longs angle_of(Words row, i64 w) noexcept nogil:
    return <Longs>(row + angle_at(w))

cdef union Word:
    i64 bits
    double real

cdef inline double rest_of(Longs angle) noexcept nogil:
    cdef Word word
    word.bits = angle[1]
    return word.real

cdef inline void set_angle(Longs angle, i64 turns, double rest) noexcept nogil:
    """Store an angle with turns in (-pi, pi], recognising a rest, or a whole, that is a multiple of pi/1024."""
    cdef double steps, whole
    cdef i64 fine
    cdef Word word
    if 1e-6 < fabs(rest) < 1000:
        fine = 0
        whole = rest
        steps = rint(whole * (1024 / M_PI))
        if fabs(whole - steps * (M_PI / 1024)) > 1e-11:
            fine = turns % (PI // 1024)
            whole = rest + M_PI * (<double>fine / <double>PI)
            steps = rint(whole * (1024 / M_PI))
        if fabs(whole - steps * (M_PI / 1024)) <= 1e-11:
            turns += <i64>steps * (PI // 1024) - fine
            rest = 0
    turns %= 2 * PI
    angle[0] = turns - 2 * PI if turns > PI else turns + 2 * PI if turns <= -PI else turns
    word.real = rest
    angle[1] = word.bits if rest != 0 else 0

cdef inline double within_a_turn(double rest) noexcept nogil:
    cdef double count = rint(rest / (2 * M_PI)) if fabs(rest) > 8 else 0
    return (rest - count * 6.2831853069365025) - count * 2.430840202602477e-10

cdef inline void add_angle(Longs angle, Longs other, i64 factor) noexcept nogil:
    cdef double a = rest_of(angle), b = rest_of(other), rest
    if b == 0:
        rest = a
    elif a == 0 and (factor == 1 or factor == -1):
        rest = factor * b
    elif fabs(a) >= LEAST_HANDLE or fabs(b) >= LEAST_HANDLE:
        rest = symbolic_sum(a, b, factor)
    else:
        a, b = within_a_turn(a), factor * within_a_turn(b)
        rest = a + b if fabs(a + b) > 1e-15 * (fabs(a) + fabs(b)) else 0
    set_angle(angle, angle[0] + factor * other[0], rest)

cdef inline void make_blocker(Longs angle, i64 code) noexcept nogil:
    set_angle(angle, code, BLOCKER_REST)

cdef inline void note_flip(Longs phase, Longs angle, bint flipped) noexcept nogil:
    """Add to a global phase what it costs to turn a phase gate about −P into one about P."""
    if flipped:
        add_angle(phase, angle, 1)

cdef inline bint is_blocker(Longs angle) noexcept nogil:
    return rest_of(angle) == BLOCKER_REST

cdef inline bint is_zero(Longs angle) noexcept nogil:
    return angle[0] == 0 and angle[1] == 0

cdef inline bint is_clifford(Longs angle) noexcept nogil:
    return angle[1] == 0 and angle[0] % (PI // 2) == 0

cdef inline bint is_t(Longs angle) noexcept nogil:
    return angle[1] == 0 and angle[0] == PI // 4

cdef inline i64 take_clifford(Longs angle) noexcept nogil:
    """Reduce a multiple of pi/4 to 0 or ±pi/4. Returns the quarter turns taken out, 0 to 3."""
    if angle[1] != 0 or angle[0] % (PI // 4) != 0:
        return 0
    cdef i64 quarters = angle[0] // (PI // 2)  # rounds toward zero
    angle[0] -= quarters * (PI // 2)
    return quarters & 3

cdef inline i64 settle(Words row, i64 w) noexcept nogil:
    """Make a row's angle positive and take its Clifford part out. Returns that part, in quarter turns."""
    cdef Longs angle = angle_of(row, w)
    if rest_of(angle) < 0 or (angle[1] == 0 and angle[0] < 0):
        set_angle(angle, -angle[0], -rest_of(angle))
        row[phase_at(w)] ^= 2
    return take_clifford(angle)

cdef inline void blocker_axis(Words row, Words frame, Longs gate, i64 w) noexcept nogil:
    """The axis of a BLOCKER gate, as blockers.py lays that out, before the Clifford of a frame."""
    cdef Words x = frame + 2 * gate[1] * row_size(w)
    clear(row, row_size(w))
    row[phase_at(w)] = 2 if gate[2] & NEGATED else 0
    if gate[2] & 1:
        multiply(row, x, 0, w)
    if gate[2] & 2:
        multiply(row, x + row_size(w), gate[2] & 1, w)

cdef inline void apply_clifford(Words frame, Longs gate, i64 quarters, i64 w) noexcept nogil:
    """Append a Clifford gate to a frame. A PHASE gate counts as `quarters` quarter turns."""
    cdef i64 size = row_size(w), i
    cdef Words x = frame + 2 * gate[1] * size
    cdef Words z = x + size
    cdef Words other = frame + 2 * gate[2] * size if gate[0] == CX or gate[0] == CZ else NULL
    if gate[0] == H:
        for i in range(size):
            x[i], z[i] = z[i], x[i]
    elif gate[0] == PHASE:
        if quarters:
            push_past(z, quarters, x, w)
    elif gate[0] == CX:
        multiply(x, other, 0, w)
        multiply(other + size, z, 0, w)
    elif gate[0] == CZ:
        multiply(x, other + size, 0, w)
        multiply(other, z, 0, w)
    elif gate[0] != BLOCKER:
        z[phase_at(w)] ^= 2
        if gate[0] == Y:
            x[phase_at(w)] ^= 2


# A packed lemma lists its rotors before, then those after. The axis of a rotor is i^phase times the ordered
# product of the generators in its mask, of which any words beyond the first follow the last rotor.
# A rotor with phase GENERATOR is the next generator, and its mask lists the
# earlier generators that it anticommutes with. The amount is the angle as a number in base 256 with signed digits:
# digit 0 counts pi/4, digit j counts the window's j-th distinct other angle.

cdef enum:
    GENERATOR = -1

cdef struct PackedRotor:
    u64 mask
    i64 phase
    i64 amount

cdef struct PackedLemma:
    i64 before  # how many rotors
    i64 after

ctypedef PackedRotor* Rotors
ctypedef PackedLemma* LemmaView

cdef inline LemmaView lemma_of(object packed) except NULL:
    return <LemmaView>address(packed)

cdef inline Rotors rotors_before(LemmaView lemma) noexcept nogil:
    return <Rotors>(lemma + 1)

cdef inline Rotors rotors_after(LemmaView lemma) noexcept nogil:
    return rotors_before(lemma) + lemma.before

cdef inline i64 angle_number(Rotors rotor) noexcept nogil:
    """Which of the window's angles a rotor on the left has: 0 for pi/4."""
    return lowest(rotor.amount) // 8

cdef inline void add_amount(Longs angle, i64 amount, Longs* angles) noexcept nogil:
    cdef i64 digit, j = 0
    while amount:
        digit = ((amount + 128) & 255) - 128
        if j == 0:
            set_angle(angle, angle[0] + digit * (PI // 4), rest_of(angle))
        elif digit:
            add_angle(angle, angles[j], digit)
        amount = (amount - digit) // 256
        j += 1

cdef inline void build_rotor(Words row, Rotors rotor, Words* generators, Longs* angles, i64 w) noexcept nogil:
    cdef u64 mask = rotor.mask
    clear(row, row_size(w))
    row[phase_at(w)] = rotor.phase
    while mask:
        multiply(row, generators[lowest(mask)], 0, w)
        mask &= mask - 1
    add_amount(angle_of(row, w), rotor.amount, angles)
