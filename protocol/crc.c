/* The payload checksum, x^16 + x^12 + x^5 + 1, LSB first: by tables, or by carry-less multiplication.
 *
 * A 16-byte block times x^n, modulo the polynomial, stands for that block n bits further on. So blocks are
 * folded into later ones until one is left, and the tables finish it. */
#include "protocol/crc.h"

#include "protocol/packet.h"

#if defined(__x86_64__)
#include <immintrin.h>
#elif defined(__aarch64__) && defined(__linux__) && !defined(__AARCH64EB__)
#define HAVE_PMULL
#include <arm_neon.h>
#include <sys/auxv.h>
#endif

enum { POLYNOMIAL = 0x8408, BLOCK = 16, MOST_BLOCKS = 16 };

/* All of these are written once, before main. */
static uint16_t tables[8][256];              /* [n]: a byte with n more after it */
static uint64_t factors[MOST_BLOCKS + 1][2]; /* [n]: move a block's two halves n blocks on */
static struct crc_method methods[3];
static size_t method_count;

static uint16_t crc_portable(uint16_t crc, const uint8_t *bytes, size_t size) {
    for (; size >= 8; bytes += 8, size -= 8)
        crc = (uint16_t)(tables[5][bytes[2]] ^ tables[4][bytes[3]] ^ tables[3][bytes[4]] ^
                         tables[2][bytes[5]] ^ tables[1][bytes[6]] ^ tables[0][bytes[7]] ^
                         tables[7][bytes[0] ^ (crc & 0xFF)] ^ tables[6][bytes[1] ^ crc >> 8]);
    for (; size >= 2; bytes += 2, size -= 2)
        crc = tables[1][bytes[0] ^ (crc & 0xFF)] ^ tables[0][bytes[1] ^ crc >> 8];
    return size ? (uint16_t)(crc >> 8 ^ tables[0][bytes[0] ^ (crc & 0xFF)]) : crc;
}

#if defined(__x86_64__)
#define CLMUL __attribute__((target("pclmul")))
#define CLMUL_NAME "pclmul"
typedef __m128i block;

static inline block load(const void *bytes) {
    return _mm_loadu_si128(bytes);
}

static inline block with_crc(block first, uint16_t crc) {
    return first ^ _mm_cvtsi32_si128(crc);
}

CLMUL static inline block fold(block early, size_t distance, block late) {
    const block factor = load(factors[distance]);
    return _mm_clmulepi64_si128(early, factor, 0x00) ^ _mm_clmulepi64_si128(early, factor, 0x11) ^ late;
}
#elif defined(HAVE_PMULL)
#ifdef __clang__
#define CLMUL __attribute__((target("crypto")))
#else
#define CLMUL __attribute__((target("+crypto")))
#endif
#define CLMUL_NAME "pmull"
typedef uint64x2_t block;

static inline block load(const void *bytes) {
    return vreinterpretq_u64_u8(vld1q_u8(bytes));
}

static inline block with_crc(block first, uint16_t crc) {
    return first ^ (block) { crc, 0 };
}

CLMUL static inline block fold(block early, size_t distance, block late) {
    const block factor = load(factors[distance]);
    const poly128_t low = vmull_p64((poly64_t)early[0], (poly64_t)factor[0]);
    const poly128_t high = vmull_high_p64(vreinterpretq_p64_u64(early), vreinterpretq_p64_u64(factor));
    return vreinterpretq_u64_p128(low) ^ vreinterpretq_u64_p128(high) ^ late;
}
#endif

#ifdef CLMUL
/* `sum` stands for all that came before `bytes`. */
CLMUL __attribute__((always_inline)) static inline uint16_t finish(block sum, const uint8_t *bytes,
                                                                   size_t size) {
    for (; size >= BLOCK; bytes += BLOCK, size -= BLOCK)
        sum = fold(sum, 1, load(bytes));
    return crc_portable(crc_portable(0, (const uint8_t *)&sum, BLOCK), bytes, size);
}

CLMUL static uint16_t crc_clmul(uint16_t crc, const uint8_t *bytes, size_t size) {
    if (size < 32)
        return crc_portable(crc, bytes, size);
    block a = with_crc(load(bytes), crc);
    if (size < 64)
        return finish(a, bytes + BLOCK, size - BLOCK);
    block b = load(bytes + 16), c = load(bytes + 32), d = load(bytes + 48);
    for (bytes += 64, size -= 64; size >= 64; bytes += 64, size -= 64) {
        a = fold(a, 4, load(bytes));
        b = fold(b, 4, load(bytes + 16));
        c = fold(c, 4, load(bytes + 32));
        d = fold(d, 4, load(bytes + 48));
    }
    return finish(fold(a, 3, fold(b, 2, fold(c, 1, d))), bytes, size);
}
#endif

#if defined(__x86_64__)
#define WIDE __attribute__((target("pclmul,vpclmulqdq,avx512f,avx512bw")))

WIDE static inline __m512i fold_wide(__m512i early, size_t distance, __m512i late) {
    enum { XOR_OF_THREE = 0x96 };
    const __m512i factor = _mm512_broadcast_i32x4(load(factors[distance]));
    return _mm512_ternarylogic_epi64(_mm512_clmulepi64_epi128(early, factor, 0x00),
                                     _mm512_clmulepi64_epi128(early, factor, 0x11), late, XOR_OF_THREE);
}

/* Zeros before a message do not change its checksum, so a masked load makes it a whole number of vectors. */
WIDE static inline __m512i load_head(uint16_t crc, const uint8_t *bytes, uint32_t padding) {
    const __m512i head =
        _mm512_maskz_loadu_epi8(UINT64_MAX << padding, (const void *)((uintptr_t)bytes - padding));
    const uint16_t in_order = padding % 2 ? __builtin_bswap16(crc) : crc;
    return head ^ _mm512_maskz_mov_epi8(UINT64_C(3) << padding, _mm512_set1_epi16((int16_t)in_order));
}

WIDE static uint16_t crc_wide(uint16_t crc, const uint8_t *bytes, size_t size) {
    if (size < 32)
        return crc_portable(crc, bytes, size);
    /* The starting value needs two bytes of the first vector. */
    if (size % 64 == 1) {
        crc = crc_portable(crc, bytes++, 1);
        size--;
    }
    const uint8_t *end = bytes + size;
    const uint32_t padding = (uint32_t)(-size % 64);
    __m512i a = load_head(crc, bytes, padding);
    bytes += 64 - padding;
    if (end - bytes >= 192) {
        __m512i b = _mm512_loadu_si512(bytes), c = _mm512_loadu_si512(bytes + 64),
                d = _mm512_loadu_si512(bytes + 128);
        for (bytes += 192; end - bytes >= 256; bytes += 256) {
            a = fold_wide(a, 16, _mm512_loadu_si512(bytes));
            b = fold_wide(b, 16, _mm512_loadu_si512(bytes + 64));
            c = fold_wide(c, 16, _mm512_loadu_si512(bytes + 128));
            d = fold_wide(d, 16, _mm512_loadu_si512(bytes + 192));
        }
        a = fold_wide(a, 12, fold_wide(b, 8, fold_wide(c, 4, d)));
    }
    for (; bytes < end; bytes += 64)
        a = fold_wide(a, 4, _mm512_loadu_si512(bytes));
    block sum = fold(_mm512_extracti32x4_epi32(a, 2), 1, _mm512_extracti32x4_epi32(a, 3));
    sum = fold(_mm512_castsi512_si128(a), 3, fold(_mm512_extracti32x4_epi32(a, 1), 2, sum));
    /* The first half goes into the second twice: the first product reaches two bytes back. */
    for (size_t i = 0; i < 2; i++)
        sum =
            _mm_clmulepi64_si128(sum, load(factors[0]), 0x00) ^ _mm_unpackhi_epi64(_mm_setzero_si128(), sum);
    const uint64_t last = (uint64_t)sum[1];
    /* GCC leaves this out before a call within the file, and all later SSE code then runs slowly. */
    _mm256_zeroupper();
    uint16_t result = 0;
#pragma GCC unroll 8
    for (size_t i = 0; i < 8; i++)
        result ^= tables[7 - i][last >> 8 * i & 0xFF];
    return result;
}

#endif

/* value * x^bits, modulo the polynomial. Bit 15 is x^0. */
static uint16_t shifted(uint16_t value, size_t bits) {
    for (size_t i = 0; i < bits; i++)
        value = (uint16_t)(value >> 1 ^ (value & 1 ? POLYNOMIAL : 0));
    return value;
}

/* Ahead of ordinary constructors, which may build packets. */
__attribute__((constructor(101))) static void crc_prepare(void) {
    for (size_t n = 0; n < 8; n++)
        for (uint16_t byte = 0; byte < 256; byte++)
            tables[n][byte] = shifted(n ? tables[n - 1][byte] : byte, 8);
    /* A product of bit-reversed numbers gains a factor x, so the powers are one short. */
    uint16_t power = shifted(0x8000, 63);
    factors[0][0] = (uint64_t)power << 48;
    for (size_t n = 1; n <= MOST_BLOCKS; n++) {
        factors[n][1] = (uint64_t)(power = shifted(power, 64)) << 48;
        factors[n][0] = (uint64_t)(power = shifted(power, 64)) << 48;
    }
    methods[method_count++] = (struct crc_method){"portable", crc_portable};
#if defined(__x86_64__)
    __builtin_cpu_init();
    if (!__builtin_cpu_supports("pclmul"))
        return;
    methods[method_count++] = (struct crc_method){CLMUL_NAME, crc_clmul};
    if (__builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("vpclmulqdq"))
        methods[method_count++] = (struct crc_method){"vpclmulqdq", crc_wide};
#elif defined(HAVE_PMULL)
    if (getauxval(AT_HWCAP) & HWCAP_PMULL)
        methods[method_count++] = (struct crc_method){CLMUL_NAME, crc_clmul};
#endif
}

const struct crc_method *crc_methods(size_t *count) {
    *count = method_count;
    return methods;
}

uint16_t dsi_crc(uint16_t crc, const uint8_t *bytes, size_t size) {
    return methods[method_count - 1].run(crc, bytes, size);
}
