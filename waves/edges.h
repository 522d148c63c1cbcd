/* Expands the lane segments of one link into pin levels and edges.
 *
 * Give it each segment when its time has come. Then ask for the pins at any moment up to the next segment,
 * and for the moment at which they may next change. It does no I/O. */
#ifndef DSIEMU_WAVES_EDGES_H
#define DSIEMU_WAVES_EDGES_H

#include <stddef.h>

#include "protocol/lane.h"

/* Bit n of each mask is enum lane n. */
struct lane_pins {
    uint8_t lp_p, lp_n; /* as a low-power receiver sees them: both 0 during HS */
    uint8_t hs_on;      /* the HS driver is on */
    uint8_t hs;         /* its differential bit; 0 where it is off */
    uint8_t contention; /* both ends drive, so the LP levels cannot be trusted */
};

/* Starts zeroed, with every lane off. */
struct edges {
    struct lane_pins held; /* of the lanes that neither toggle nor send bytes */
    bool toggling;
    struct dsi_clock clock;
    int64_t clock_phase;
    uint8_t sending; /* the data lanes that follow `bytes` */
    uint8_t width;   /* bytes in a slot */
    struct dsi_clock data;
    int64_t data_phase;
    uint8_t *bytes; /* lane n of slot s is bytes[s * width + n] */
    size_t size, capacity;
};

void edges_segment(struct edges *edges, const struct segment *segment);
/* An edge at `t` has already happened. */
struct lane_pins edges_at(const struct edges *edges, dsi_time t);
/* The first bit boundary or clock edge after `t`, or TIME_NEVER. */
dsi_time edges_next(const struct edges *edges, dsi_time t);
void edges_free(struct edges *edges);

/* The byte that a lane is sending at `t`; false if there is none. */
bool edges_byte_at(const struct edges *edges, enum lane lane, dsi_time t, uint8_t *byte);

/* Steps through every second edge of a clock without dividing. */
struct edge_cursor {
    dsi_time t;    /* TIME_NEVER when there are no more */
    int64_t index; /* of the clock edge (even ones rise) or the bit, from the segment's start */
    uint64_t rest, den;
    uint64_t step, step_rest;
};

/* At the first clock edge, or the first bit boundary, after `t`. */
struct edge_cursor edges_clock_cursor(const struct edges *edges, dsi_time t);
struct edge_cursor edges_bit_cursor(const struct edges *edges, dsi_time t);

static inline void edge_cursor_step(struct edge_cursor *cursor) {
    const uint64_t rest = cursor->rest + cursor->step_rest;
    const bool carry = rest >= cursor->den;
    cursor->rest = carry ? rest - cursor->den : rest;
    cursor->t += (dsi_time)cursor->step + carry;
    cursor->index++;
}

#endif
