/* The vendors' rules of thumb for a lane rate, to set beside the exact answer. */
#ifndef DSIEMU_FIRMWARE_PLAN_RULES_H
#define DSIEMU_FIRMWARE_PLAN_RULES_H

#include "firmware/plan/plan.h"

enum rate_rule_id { RULE_ROCKCHIP_DRM, RULE_MAINLINE, RULE_QUALCOMM, RULE_UNISOC, RULE_COUNT };

struct rate_rule {
    const char *name, *formula;
    uint64_t bit_rate;
    bool fits; /* a line's packets fit the line at that rate */
};

struct rate_rule rate_rule(enum rate_rule_id id, const struct link_plan *plan,
                           const struct panel_description *description);

/* Unisoc's divide-by-6 mode, in which the pixel clock is a sixth of the lane rate. Its fourth condition, LP
 * commands during video, is a driver setting that a description does not hold. */
struct divide_by_6 {
    uint64_t bit_rate;
    bool htotal_multiple_of_4, clock_multiple_of_6000, porches_in_hs;
    /* The next values up that meet the first two conditions, at the same refresh rate. */
    uint32_t htotal;
    uint64_t pixel_clock_hz;
};

struct divide_by_6 rule_divide_by_6(const struct panel_description *description);

#endif
