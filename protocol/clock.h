/* Model time and clocks. A clock is an exact ratio and an edge's time comes from its count, so none drifts.
 */
#ifndef DSIEMU_PROTOCOL_CLOCK_H
#define DSIEMU_PROTOCOL_CLOCK_H

#include <stdbool.h>
#include <stdint.h>

/* Picoseconds since power-on. */
typedef int64_t dsi_time;

#define TIME_NS INT64_C(1000)
#define TIME_US INT64_C(1000000)
#define TIME_MS INT64_C(1000000000)
#define TIME_S INT64_C(1000000000000)
#define TIME_NEVER INT64_MAX
/* The longest run. It leaves room to add any two times. */
#define TIME_LIMIT (INT64_C(1000000) * TIME_S)

/* Edge n falls at origin + floor(n * num / den). */
struct dsi_clock {
    dsi_time origin;
    uint64_t num;
    uint64_t den;
};

/* A clock of hz_num / hz_den edges a second, in lowest terms. Neither may be 0; hz_den is below 2^24. */
struct dsi_clock clock_from_rate(dsi_time origin, uint64_t hz_num, uint64_t hz_den);

static inline dsi_time clock_edge(const struct dsi_clock *clock, int64_t n) {
    uint64_t product;
    if (!__builtin_mul_overflow((uint64_t)n, clock->num, &product))
        return clock->origin + (dsi_time)(product / clock->den);
    return clock->origin + (dsi_time)((unsigned __int128)(uint64_t)n * clock->num / clock->den);
}

/* The number of the first edge at or after t; 0 for any time up to the origin. */
static inline int64_t clock_edge_at_or_after(const struct dsi_clock *clock, dsi_time t) {
    if (t <= clock->origin)
        return 0;
    uint64_t product;
    if (!__builtin_mul_overflow((uint64_t)(t - clock->origin), clock->den, &product))
        return (int64_t)((product - 1) / clock->num + 1);
    return (int64_t)(((unsigned __int128)(uint64_t)(t - clock->origin) * clock->den - 1) / clock->num + 1);
}

static inline double clock_period_ps(const struct dsi_clock *clock) {
    return (double)clock->num / (double)clock->den;
}

static inline double clock_hz(const struct dsi_clock *clock) {
    return 1e12 * (double)clock->den / (double)clock->num;
}

static inline dsi_time time_min(dsi_time a, dsi_time b) {
    return a < b ? a : b;
}

static inline dsi_time time_max(dsi_time a, dsi_time b) {
    return a > b ? a : b;
}

/* "250ns", "1.5ms", "2s", "10ps"; a bare 0. At most TIME_LIMIT. */
bool time_parse(const char *text, dsi_time *t);

struct time_text {
    char text[32];
};
/* For people, to four figures: "12.55 us". Use as time_show(t).text within one expression. */
struct time_text time_show(dsi_time t);
/* Exact, in the largest unit that divides it, as time_parse reads it: "120ms". */
struct time_text time_exact(dsi_time t);

#endif
