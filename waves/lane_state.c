#include "waves/lane_state.h"

/* The ways out of Stop, as `history` holds them. */
enum {
    ENTRY_CLOCK_ULPS = LP_11 << 4 | LP_10 << 2 | LP_00,
    ENTRY_ESCAPE = ENTRY_CLOCK_ULPS << 4 | LP_01 << 2 | LP_00,
    ENTRY_TURNAROUND = ENTRY_CLOCK_ULPS << 4 | LP_10 << 2 | LP_00,
};

const char *lane_state_name(enum lane_state state) {
    static const char *const names[] = {"OFF",     "LP-00",   "LP-01",    "LP-10",    "LP-11",
                                        "HS-ZERO", "HS-DATA", "HS-CLOCK", "HS-TRAIL", "ESCAPE",
                                        "LPDT",    "TRIGGER", "ULPS",     "WAKEUP",   "TURNAROUND"};
    return names[state];
}

const char *lane_name(enum lane lane) {
    static const char *const names[] = {"d0", "d1", "d2", "d3", "clk"};
    return names[lane];
}

static bool follow_escape(struct lane_follower *follower, uint8_t before, dsi_time t) {
    if (follower->level != LP_00) {
        if (!follower->bit_count)
            follower->byte_start = t;
        return false;
    }
    follower->bits = (uint8_t)(follower->bits >> 1 | (before == LP_10 ? 0x80 : 0));
    if (++follower->bit_count < 8)
        return false;
    follower->bit_count = 0;
    if (follower->state == STATE_ESCAPE)
        follower->state = follower->bits == ESCAPE_LPDT   ? STATE_LPDT
                          : follower->bits == ESCAPE_ULPS ? STATE_ULPS
                                                          : STATE_TRIGGER;
    return true;
}

static void follow_control(struct lane_follower *follower, enum lane lane) {
    if (follower->history <= ENTRY_TURNAROUND)
        follower->history = (uint16_t)(follower->history << 2 | follower->level);
    if (lane == LANE_CLK && follower->history == ENTRY_CLOCK_ULPS)
        follower->state = STATE_ULPS;
    else if (follower->history == ENTRY_ESCAPE)
        follower->state = STATE_ESCAPE;
    else if (follower->history == ENTRY_TURNAROUND)
        follower->state = STATE_TURNAROUND;
    else
        follower->state = STATE_LP_00 + follower->level;
}

static bool follow_lp(struct lane_follower *follower, enum lane lane, const struct segment *segment) {
    const uint8_t before = follower->level;
    follower->level = segment->level & LP_11;
    if (follower->level == LP_11)
        *follower = (struct lane_follower){.state = STATE_LP_11, .level = LP_11, .history = LP_11};
    else if (follower->level == before && follower->history)
        return false;
    else if (follower->state == STATE_ESCAPE || follower->state == STATE_LPDT)
        return follow_escape(follower, before, segment->t);
    else if (follower->state == STATE_ULPS)
        follower->state = STATE_WAKEUP;
    else if (follower->state < STATE_ESCAPE)
        follow_control(follower, lane);
    return false;
}

bool lane_follow(struct lane_follower *follower, enum lane lane, const struct segment *segment) {
    if (segment->kind == SEGMENT_LP)
        return follow_lp(follower, lane, segment);
    const bool has_sent = follower->state > STATE_HS_ZERO && follower->state <= STATE_HS_TRAIL;
    *follower = (struct lane_follower){.state = segment->kind == SEGMENT_OFF        ? STATE_OFF
                                                : segment->kind == SEGMENT_HS_BYTES ? STATE_HS_DATA
                                                : segment->kind == SEGMENT_HS_CLOCK ? STATE_HS_CLOCK
                                                : has_sent                          ? STATE_HS_TRAIL
                                                                                    : STATE_HS_ZERO};
    return false;
}
