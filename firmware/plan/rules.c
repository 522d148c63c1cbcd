#include "firmware/plan/rules.h"

#include "firmware/plan/steps.h"

struct rate_rule rate_rule(enum rate_rule_id id, const struct link_plan *plan,
                           const struct panel_description *description) {
    const uint64_t lanes = (uint64_t)plan->lanes * plan->links, bits = plan_pixel_bits(description);
    /* The Linux drivers work in whole MHz, and round down at each later step. */
    const uint64_t whole_mbps = divide_up(description->timing.pixel_clock_hz, 1000000) * (bits / lanes);
    const struct rate_rule rules[RULE_COUNT] = {
        [RULE_ROCKCHIP_DRM] = {"rockchip-drm", "whole MHz x (bits / lanes) x 10 / 9",
                               whole_mbps * 10 / 9 * MBIT_PER_S, false},
        [RULE_MAINLINE] = {"mainline", "whole MHz x (bits / lanes) x 10 / 8",
                           whole_mbps * 10 / 8 * MBIT_PER_S, false},
        [RULE_QUALCOMM] = {"qualcomm", "pixel clock x bits / lanes", plan->pixel_rate, false},
        [RULE_UNISOC] = {"unisoc", "rate x 0.9 = pixel clock x bits / lanes",
                         divide_nearest(plan->pixel_rate * 10, 9), false},
    };
    struct rate_rule rule = rules[id];
    struct line_plan line;
    rule.fits = !(plan_line(&line, description, rule.bit_rate) & PLAN_RATE_TOO_LOW);
    return rule;
}

struct divide_by_6 rule_divide_by_6(const struct panel_description *description) {
    const uint64_t clock_hz = description->timing.pixel_clock_hz;
    const uint32_t htotal = video_htotal(&description->timing), next = (htotal + 3) / 4 * 4;
    return (struct divide_by_6){
        .bit_rate = 6 * clock_hz,
        .htotal_multiple_of_4 = htotal == next,
        .clock_multiple_of_6000 = clock_hz % 6000 == 0,
        .porches_in_hs = description->hs_in_hfp && description->hs_in_hbp,
        .htotal = next,
        .pixel_clock_hz = divide_up(clock_hz * next, 6000 * (uint64_t)htotal) * 6000,
    };
}
