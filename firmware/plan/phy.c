#include "firmware/plan/phy.h"

#include <stdbool.h>

#include "regs/soc.h"

static uint64_t within_range(uint64_t bit_rate) {
    const uint64_t least = DPHY_MIN_MBPS * MBIT_PER_S, most = DPHY_MAX_MBPS * MBIT_PER_S;
    return bit_rate < least ? least : bit_rate > most ? most : bit_rate;
}

/* M is even, so each N gives the multiples of one step. Both ends of the range are such multiples. */
static struct pll_plan closest_pll(uint64_t bit_rate, bool above) {
    const uint64_t wanted = within_range(bit_rate);
    struct pll_plan best = {0};
    for (uint32_t n = 1; n <= PLL_MAX_N; n++) {
        const uint64_t step = 2 * (uint64_t)SOC_REFERENCE_HZ / n;
        const uint64_t steps = above ? divide_up(wanted, step) : wanted / step;
        const struct pll_plan pll = {n, (uint32_t)(2 * steps), steps * step};
        if (pll.m < PLL_MIN_M || pll.m > PLL_MAX_M || pll.bit_rate != within_range(pll.bit_rate))
            continue;
        if (!best.n || (above ? pll.bit_rate < best.bit_rate : pll.bit_rate > best.bit_rate))
            best = pll;
    }
    return best;
}

struct pll_plan pll_at_least(uint64_t bit_rate) {
    return closest_pll(bit_rate, true);
}

struct pll_plan pll_at_most(uint64_t bit_rate) {
    return closest_pll(bit_rate, false);
}

static uint32_t ui_in(uint64_t bit_rate, uint32_t ns) {
    return (uint32_t)divide_up(bit_rate * ns, 1000000000);
}

static uint32_t byte_clocks(uint32_t ui) {
    return (ui + 7) / 8;
}

/* Each time aims a tenth above its minimum, or at the middle where it has a maximum too. The trails stay
 * near their minimum: a lane with one byte fewer holds its trail 8 UI longer, and T_EOT bounds that. */
static void count_times(struct phy_plan *phy, uint64_t rate) {
    struct lane_counts *data = &phy->data, *clock = &phy->clock;
    data->lpx = clock->lpx = byte_clocks(ui_in(rate, 55));              /* 50 ns */
    data->exit = clock->exit = byte_clocks(ui_in(rate, 110));           /* 100 ns */
    data->prepare_ui = ui_in(rate, 60) + 5;                             /* 40 ns + 4 UI to 85 ns + 6 UI */
    data->zero = byte_clocks(ui_in(rate, 160) + 10 - data->prepare_ui); /* 145 ns + 10 UI in all */
    data->trail_ui = ui_in(rate, 66) + 4;                               /* 60 ns + 4 UI, and 8 UI */
    clock->prepare_ui = ui_in(rate, 60);                                /* 38 to 95 ns */
    clock->zero = byte_clocks(ui_in(rate, 330) - clock->prepare_ui);    /* 300 ns in all */
    clock->trail_ui = ui_in(rate, 66);                                  /* 60 ns */
    phy->clock_post = byte_clocks(ui_in(rate, 66) + 52);                /* 60 ns + 52 UI */

    /* The one byte clock more is the sync byte, or on the clock lane CLK-PRE. */
    phy->lp2hs = data->lpx + byte_clocks(data->prepare_ui) + data->zero + 1;
    phy->hs2lp = byte_clocks(data->trail_ui) + data->exit;
    phy->clock_lp2hs = clock->lpx + byte_clocks(clock->prepare_ui) + clock->zero + 1;
    phy->clock_hs2lp = phy->clock_post + byte_clocks(clock->trail_ui) + clock->exit;
}

static void add_code(struct phy_plan *phy, uint32_t code, uint32_t value) {
    phy->codes[phy->code_count++] = (struct test_code){(uint8_t)code, (uint8_t)value};
}

static void add_pll_codes(struct phy_plan *phy, const struct pll_plan *pll, const struct dphy_band *band) {
    enum { VCO_OVERRIDE = 0x83, FILTER_OVERRIDE = 0xC0 };
    add_code(phy, CODE_VCO, VCO_OVERRIDE | dphy_vco_range(pll->bit_rate) << 3);
    add_code(phy, CODE_CHARGE_PUMP, band->charge_pump);
    add_code(phy, CODE_LOOP_FILTER, FILTER_OVERRIDE | band->loop_filter);
    add_code(phy, CODE_PLL_N, pll->n - 1);
    /* Each half of M takes effect only with a select after it. */
    add_code(phy, CODE_PLL_M, (pll->m - 1) & 0x1F);
    add_code(phy, CODE_PLL_SELECT, PLL_USE_N | PLL_USE_M);
    add_code(phy, CODE_PLL_M, PLL_M_HIGH | (pll->m - 1) >> 5);
    add_code(phy, CODE_PLL_SELECT, PLL_USE_N | PLL_USE_M);
}

/* The five codes of a lane follow each other from `first`. Each has an enable bit above its count. */
static void add_lane_codes(struct phy_plan *phy, enum dphy_code first, const struct lane_counts *counts) {
    add_code(phy, first, 0x80 | counts->lpx);
    add_code(phy, first + 1, 0x80 | counts->prepare_ui);
    add_code(phy, first + 2, 0x40 | counts->zero);
    add_code(phy, first + 3, 0x80 | counts->trail_ui);
    add_code(phy, first + 4, 0x20 | counts->exit);
}

void phy_plan_make(struct phy_plan *phy, const struct pll_plan *pll) {
    /* The analogue settings on which all drivers for this PHY agree. */
    static const struct test_code analogue[] = {{CODE_POWER, 0x4D},
                                                {CODE_TERMINATION, 0x3D},
                                                {CODE_TERMINATION, 0xDF},
                                                {CODE_BIAS, 0x07},
                                                {CODE_BIAS, 0x87}};
    const struct dphy_band *band = dphy_band_of_rate(pll->bit_rate);
    *phy = (struct phy_plan){0};
    count_times(phy, pll->bit_rate);
    add_pll_codes(phy, pll, band);
    phy->pll_code_count = phy->code_count;
    add_code(phy, CODE_HSFREQRANGE, (uint32_t)band->hsfreqrange << 1);
    for (size_t i = 0; i < sizeof analogue / sizeof analogue[0]; i++)
        add_code(phy, analogue[i].code, analogue[i].value);
    add_lane_codes(phy, CODE_CLK_LPX, &phy->clock);
    add_code(phy, CODE_CLK_POST, 0x20 | phy->clock_post);
    add_lane_codes(phy, CODE_HS_LPX, &phy->data);
}
