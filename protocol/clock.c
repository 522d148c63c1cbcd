#include "protocol/clock.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "base/alloc.h"

static const struct {
    const char *name;
    dsi_time ps;
} units[] = {{"s", TIME_S}, {"ms", TIME_MS}, {"us", TIME_US}, {"ns", TIME_NS}, {"ps", 1}};

struct dsi_clock clock_from_rate(dsi_time origin, uint64_t hz_num, uint64_t hz_den) {
    const uint64_t num = (uint64_t)TIME_S * hz_den;
    uint64_t a = num;
    uint64_t b = hz_num;
    while (b) {
        const uint64_t rest = a % b;
        a = b;
        b = rest;
    }
    return (struct dsi_clock){origin, num / a, hz_num / a};
}

bool time_parse(const char *text, dsi_time *t) {
    __int128 digits = 0;
    __int128 scale = 1;
    bool point = false;
    int32_t count = 0;
    for (; (*text >= '0' && *text <= '9') || (*text == '.' && !point); text++) {
        if (*text == '.') {
            point = true;
            continue;
        }
        if (++count > 24)
            return false;
        digits = digits * 10 + (*text - '0');
        scale *= point ? 10 : 1;
    }
    if (count && digits == 0 && !*text) {
        *t = 0;
        return true;
    }
    for (size_t i = 0; count && i < COUNT_OF(units); i++) {
        const __int128 ps = digits * units[i].ps / scale;
        if (strcmp(text, units[i].name) == 0 && ps <= TIME_LIMIT) {
            *t = (dsi_time)ps;
            return true;
        }
    }
    return false;
}

struct time_text time_show(dsi_time t) {
    const dsi_time size = t < 0 ? -t : t;
    size_t i = 0;
    while (i + 1 < COUNT_OF(units) && size < units[i].ps)
        i++;
    struct time_text out;
    snprintf(out.text, sizeof out.text, "%.4g %s", (double)t / (double)units[i].ps, t ? units[i].name : "s");
    return out;
}

struct time_text time_exact(dsi_time t) {
    size_t i = 0;
    while (t % units[i].ps)
        i++;
    struct time_text out;
    snprintf(out.text, sizeof out.text, "%" PRId64 "%s", t / units[i].ps, units[i].name);
    return out;
}
