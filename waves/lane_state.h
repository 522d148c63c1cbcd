/* Follows one lane and names what it is doing, for the text rows of a waveform. It judges nothing. */
#ifndef DSIEMU_WAVES_LANE_STATE_H
#define DSIEMU_WAVES_LANE_STATE_H

#include "protocol/lane.h"

/* The first four are those of enum lp_state, moved up by one. */
enum lane_state {
    STATE_OFF,
    STATE_LP_00,
    STATE_LP_01,
    STATE_LP_10,
    STATE_LP_11,
    STATE_HS_ZERO,
    STATE_HS_DATA,
    STATE_HS_CLOCK,
    STATE_HS_TRAIL,
    STATE_ESCAPE,
    STATE_LPDT,
    STATE_TRIGGER,
    STATE_ULPS,
    STATE_WAKEUP,
    STATE_TURNAROUND,
};

/* Starts zeroed. */
struct lane_follower {
    enum lane_state state;
    uint8_t level;
    uint16_t history; /* the LP states since Stop, two bits each */
    uint8_t bits, bit_count;
    dsi_time byte_start;
};

/* True if the segment completed an escape-mode byte: `bits`, which began at `byte_start`. */
bool lane_follow(struct lane_follower *follower, enum lane lane, const struct segment *segment);
const char *lane_state_name(enum lane_state state);
/* "d0" to "d3", and "clk". */
const char *lane_name(enum lane lane);

#endif
