#include "waves/edges.h"

#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"

static void set_lanes(uint8_t *mask, uint8_t lanes, uint32_t values) {
    *mask = (uint8_t)((*mask & ~(uint32_t)lanes) | (values & lanes));
}

/* How many of the edges first, first + 2, ... fall at or before `t`. */
static int64_t passed(const struct dsi_clock *clock, int64_t first, dsi_time t) {
    const int64_t next = clock_edge_at_or_after(clock, t + 1);
    return next > first ? (next - first + 1) / 2 : 0;
}

static struct edge_cursor cursor_after(const struct dsi_clock *clock, int64_t first, dsi_time t) {
    const int64_t index = passed(clock, first, t);
    const int64_t edge = first + 2 * index;
    const unsigned __int128 two = (unsigned __int128)clock->num * 2;
    return (struct edge_cursor){
        .t = clock_edge(clock, edge),
        .index = index,
        .rest = (uint64_t)((unsigned __int128)(uint64_t)edge * clock->num % clock->den),
        .den = clock->den,
        .step = (uint64_t)(two / clock->den),
        .step_rest = (uint64_t)(two % clock->den),
    };
}

struct edge_cursor edges_clock_cursor(const struct edges *edges, dsi_time t) {
    if (!edges->toggling)
        return (struct edge_cursor){.t = TIME_NEVER};
    return cursor_after(&edges->clock, edges->clock_phase + 1, t);
}

struct edge_cursor edges_bit_cursor(const struct edges *edges, dsi_time t) {
    if (edges->sending) {
        const struct edge_cursor cursor = cursor_after(&edges->data, edges->data_phase, t);
        const size_t slots = (edges->size + edges->width - 1) / edges->width;
        if ((uint64_t)cursor.index <= slots * 8)
            return cursor;
    }
    return (struct edge_cursor){.t = TIME_NEVER};
}

dsi_time edges_next(const struct edges *edges, dsi_time t) {
    return time_min(edges_clock_cursor(edges, t).t, edges_bit_cursor(edges, t).t);
}

static size_t bit_at(const struct edges *edges, dsi_time t) {
    const int64_t count = passed(&edges->data, edges->data_phase, t);
    return count ? (size_t)count - 1 : 0;
}

bool edges_byte_at(const struct edges *edges, enum lane lane, dsi_time t, uint8_t *byte) {
    if (!(edges->sending >> lane & 1))
        return false;
    const size_t index = bit_at(edges, t) / 8 * edges->width + lane;
    if (index < edges->size)
        *byte = edges->bytes[index];
    return index < edges->size;
}

/* A lane that has run out of bytes keeps its last bit. */
static uint8_t data_levels(const struct edges *edges, dsi_time t) {
    uint8_t levels = edges->held.hs;
    const size_t bit = edges->sending ? bit_at(edges, t) : 0;
    for (size_t lane = 0; lane < edges->width && lane < edges->size; lane++) {
        if (!(edges->sending >> lane & 1))
            continue;
        const size_t last = (edges->size - 1 - lane) / edges->width * 8 + 7;
        const size_t at = bit < last ? bit : last;
        const uint32_t level = (uint32_t)edges->bytes[at / 8 * edges->width + lane] >> at % 8;
        set_lanes(&levels, (uint8_t)(1U << lane), level << lane);
    }
    return levels;
}

struct lane_pins edges_at(const struct edges *edges, dsi_time t) {
    struct lane_pins pins = edges->held;
    pins.hs = data_levels(edges, t);
    if (edges->toggling)
        set_lanes(&pins.hs, LANES_CLK, passed(&edges->clock, edges->clock_phase + 1, t) % 2 ? LANES_CLK : 0);
    return pins;
}

static void take_bytes(struct edges *edges, const struct segment *segment) {
    const size_t shared = segment->first_lane % MAX_DATA_LANES;
    uint8_t carried[MAX_DATA_LANES] = {0};
    if (edges->size >= shared && shared)
        memcpy(carried, edges->bytes + edges->size - shared, shared);
    if (segment->size < MAX_DATA_LANES)
        edges->held.hs = data_levels(edges, segment->t - 1);
    edges->size = shared + segment->size;
    if (edges->size >= edges->capacity) {
        edges->capacity = 2 * edges->size + MAX_DATA_LANES;
        edges->bytes = xrealloc(edges->bytes, edges->capacity);
    }
    memcpy(edges->bytes, carried, shared);
    if (segment->size)
        memcpy(edges->bytes + shared, segment->bytes, segment->size);
    edges->sending = segment->lanes & LANES_DATA;
    edges->width = (uint8_t)__builtin_popcount(edges->sending);
    edges->data = segment->half_ui;
    edges->data_phase = segment->phase;
}

void edges_segment(struct edges *edges, const struct segment *segment) {
    const uint8_t lanes = segment->lanes;
    const bool low_power = segment->kind == SEGMENT_LP;
    struct lane_pins *held = &edges->held;
    set_lanes(&held->lp_p, lanes, low_power && (segment->level & LP_10) ? lanes : 0);
    set_lanes(&held->lp_n, lanes, low_power && (segment->level & LP_01) ? lanes : 0);
    set_lanes(&held->contention, lanes, low_power && segment->contention ? lanes : 0);
    set_lanes(&held->hs_on, lanes, low_power || segment->kind == SEGMENT_OFF ? 0 : lanes);
    if (segment->kind == SEGMENT_HS_BYTES) {
        take_bytes(edges, segment);
        return;
    }
    set_lanes(&held->hs, lanes, segment->kind == SEGMENT_HS_LEVEL ? segment->level : 0);
    set_lanes(&edges->sending, lanes, 0);
    if (lanes & LANES_CLK) {
        edges->toggling = segment->kind == SEGMENT_HS_CLOCK;
        edges->clock = segment->half_ui;
        edges->clock_phase = segment->phase;
    }
}

void edges_free(struct edges *edges) {
    free(edges->bytes);
    *edges = (struct edges){0};
}
