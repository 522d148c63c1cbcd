/* The wires of both links at one moment: what a capture file holds, before any decoding. */
#ifndef DSIEMU_PROTOCOL_PIN_SAMPLE_H
#define DSIEMU_PROTOCOL_PIN_SAMPLE_H

#include "protocol/lane.h"

/* A capture has some of these for each lane. Without WIRE_HS, the LP pair may carry the HS bits too. */
enum lane_wire {
    WIRE_LP_P,
    WIRE_LP_N,
    WIRE_HS,    /* the differential bit, or the positive side of the HS pair */
    WIRE_HS_N,  /* the HS driver is on while the two sides differ */
    WIRE_HS_EN, /* the HS driver is on */
    WIRE_LP_EN, /* while it is low, the LP pair reads as LP-00 */
    WIRE_KINDS,
};

enum { WIRES_PER_LINK = 32, WIRE_COUNT = MAX_LINKS * WIRES_PER_LINK };

/* A wire's bit in the masks below. */
static inline uint32_t wire_index(uint32_t link, enum lane_wire wire, enum lane lane) {
    return link * WIRES_PER_LINK + wire * LANE_COUNT + lane;
}

/* One kind of wire on every lane of a link: bit n is enum lane n. */
static inline uint32_t wire_lanes(uint64_t wires, uint32_t link, enum lane_wire wire) {
    return (uint32_t)(wires >> wire_index(link, wire, LANE_D0)) & (LANES_DATA | LANES_CLK);
}

/* The levels from `t` until the next sample, which is later. A wire in none of the masks is low. */
struct pin_sample {
    dsi_time t;
    uint64_t high, floating, unknown;
};

#endif
