/* The D-PHY's settings for a lane rate: PLL dividers, and HS times that keep the D-PHY's limits. */
#ifndef DSIEMU_FIRMWARE_PLAN_PHY_H
#define DSIEMU_FIRMWARE_PLAN_PHY_H

#include "regs/dphy.h"

#define MBIT_PER_S UINT64_C(1000000)

struct pll_plan {
    uint32_t n, m;
    uint64_t bit_rate; /* 24 MHz x m / n, exactly */
};

/* The closest legal setting on that side of `bit_rate`; beyond the PHY's range, the end of the range. */
struct pll_plan pll_at_least(uint64_t bit_rate);
struct pll_plan pll_at_most(uint64_t bit_rate);

/* The counts of the override codes: byte clocks, or bit times where the name says so. */
struct lane_counts {
    uint32_t lpx, prepare_ui, zero, trail_ui, exit;
};

struct test_code {
    uint8_t code, value;
};

enum { PHY_MAX_CODES = 32 };

struct phy_plan {
    struct lane_counts clock, data;
    uint32_t clock_post;
    /* What the PHY then needs to enter and leave HS, in byte clocks. */
    uint32_t lp2hs, hs2lp, clock_lp2hs, clock_hs2lp;
    /* In the order of writing. The first `pll_code_count` are the PLL's, which only DSI0 has. */
    struct test_code codes[PHY_MAX_CODES];
    size_t code_count, pll_code_count;
};

void phy_plan_make(struct phy_plan *phy, const struct pll_plan *pll);

static inline uint64_t divide_up(uint64_t dividend, uint64_t divisor) {
    return (dividend + divisor - 1) / divisor;
}

static inline uint64_t divide_nearest(uint64_t dividend, uint64_t divisor) {
    return (dividend + divisor / 2) / divisor;
}

#endif
