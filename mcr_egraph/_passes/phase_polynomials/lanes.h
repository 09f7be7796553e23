/* The ranks of sixteen small matrices over GF(2) at once, one in each lane of a vector.

   Word h of row k of lane l is rows[(k * words + h) * MCR_LANES + l]. The loops over lanes are plain C, which the
   compiler turns into vector instructions, once for each instruction set. Every set gives the same integers. */

#include <stdint.h>

#define MCR_LANES 16
#define MCR_EACH_LANE for (int l = 0; l < MCR_LANES; l++)
#ifdef __GNUC__
#define MCR_INLINE static inline __attribute__((always_inline))
#else
#define MCR_INLINE static __forceinline
#endif

/* Rows of one word. Adding the pivot row lowers a row exactly when it has the pivot row's highest bit. */
MCR_INLINE void mcr_narrow(uint32_t *__restrict rows, int count, uint32_t *__restrict zeros) {
    for (int k = 0; k < count; k++) {
        uint32_t pivot[MCR_LANES];
        MCR_EACH_LANE pivot[l] = rows[k * MCR_LANES + l];
        MCR_EACH_LANE zeros[l] += pivot[l] == 0;
        for (uint32_t *row = rows + (k + 1) * MCR_LANES; row < rows + count * MCR_LANES; row += MCR_LANES)
            MCR_EACH_LANE row[l] = (row[l] ^ pivot[l]) < row[l] ? row[l] ^ pivot[l] : row[l];
    }
}

/* Longer rows. The place of a row's lowest bit goes to the spare row after the last. */
MCR_INLINE void mcr_wide(uint32_t *rows, int count, int words, uint32_t *__restrict zeros) {
    int size = words * MCR_LANES;
    uint32_t *__restrict lowest = rows + count * size;
    for (int k = 0; k < count; k++) {
        const uint32_t *__restrict pivot = rows + k * size;
        uint32_t none[MCR_LANES];
        MCR_EACH_LANE none[l] = ~0u;
        for (int at = 0; at < size; at += MCR_LANES) {
            MCR_EACH_LANE lowest[at + l] = pivot[at + l] & (0u - pivot[at + l]) & none[l];
            MCR_EACH_LANE none[l] &= 0u - (pivot[at + l] == 0);
        }
        MCR_EACH_LANE zeros[l] += none[l] & 1;
        for (int g = k + 1; g < count; g++) {
            uint32_t *__restrict row = rows + g * size;
            uint32_t hit[MCR_LANES] = {0};
            for (int at = 0; at < size; at += MCR_LANES) MCR_EACH_LANE hit[l] |= row[at + l] & lowest[at + l];
            MCR_EACH_LANE hit[l] = 0u - (hit[l] != 0);
            for (int at = 0; at < size; at += MCR_LANES) MCR_EACH_LANE row[at + l] ^= pivot[at + l] & hit[l];
        }
    }
}

MCR_INLINE void mcr_any(uint32_t *rows, int count, int words, uint32_t *zeros) {
    MCR_EACH_LANE zeros[l] = 0;
    if (words == 1) mcr_narrow(rows, count, zeros);
    else if (words == 2) mcr_wide(rows, count, 2, zeros);
    else mcr_wide(rows, count, words, zeros);
}

#if defined(__GNUC__) && defined(__x86_64__)
#define MCR_HAS_AVX2 __builtin_cpu_supports("avx2")
__attribute__((target("avx2")))
#else
#define MCR_HAS_AVX2 0
#endif
static void mcr_with_avx2(uint32_t *rows, int count, int words, uint32_t *zeros) { mcr_any(rows, count, words, zeros); }

/* How many of each lane's rows depend on those before them. Overwrites the rows. */
static inline void mcr_nullities(uint32_t *rows, int count, int words, uint32_t *zeros, int plain) {
    if (!plain && MCR_HAS_AVX2) mcr_with_avx2(rows, count, words, zeros);
    else mcr_any(rows, count, words, zeros);
}
