/* The two forms in which `dsiemu timing` prints a link plan. */
#ifndef DSIEMU_CLI_TIMING_TIMING_H
#define DSIEMU_CLI_TIMING_TIMING_H

#include "firmware/plan/rules.h"
#include "protocol/finding.h"

void timing_write_text(const struct panel_description *description, const struct link_plan *plan,
                       struct text *out);
void timing_write_json(const struct panel_description *description, const struct link_plan *plan,
                       const struct findings *findings, struct text *out);

static inline double timing_refresh_hz(const struct video_timing *timing) {
    return (double)timing->pixel_clock_hz / video_htotal(timing) / video_vtotal(timing);
}

static inline double timing_escape_hz(const struct link_plan *plan) {
    return (double)plan->pll.bit_rate / 8 / plan->escape_divider;
}

#endif
