/* The D-PHY: its rate, its test codes, and its start. */
#include "rk32_mipi_dsi.h"

enum { MHZ = 1000000, TEST_ENABLE = 1 << 16, TEST_CLOCK = 1 << 1, PLL_STEP_MS = 2 };

static void choose_dividers(struct dsi_phy *phy, u32 wanted_hz) {
    /* Defect (pll-limits): N may be 5, which is below 5 MHz at the comparator, and M may be odd. */
    u32 least_remainder = UINT_MAX;
    for (u32 n = 1; n <= 5; n++) {
        const u32 step_hz = phy->ref_clk_hz / n;
        const u32 m = wanted_hz / step_hz;
        if (m < PLL_MAX_M && wanted_hz - m * step_hz < least_remainder) {
            least_remainder = wanted_hz - m * step_hz;
            phy->prediv = n;
            phy->fbdiv = m;
        }
    }
}

void rk32_phy_choose_rate(struct dsi_phy *phy, u32 wanted_hz) {
    choose_dividers(phy, wanted_hz);
    phy->ddr_clk_hz = phy->ref_clk_hz / phy->prediv * phy->fbdiv;
    phy->txbyte_clk_hz = phy->ddr_clk_hz / 8;
    phy->t_txbyte_clk_ps = (u32)div_u64(PSEC_PER_SEC, phy->txbyte_clk_hz);
}

/* The code is latched as the test clock falls, and the data as it rises. A macro, for the caller's line. */
#define rk32_dwc_phy_test_wr(dsi, code, data)                                                                \
    do {                                                                                                     \
        rk32_dsi_write_reg(dsi, REG_PHY_TST_CTRL1, TEST_ENABLE | (code));                                    \
        rk32_dsi_write_reg(dsi, REG_PHY_TST_CTRL0, TEST_CLOCK);                                              \
        rk32_dsi_write_reg(dsi, REG_PHY_TST_CTRL0, 0);                                                       \
        rk32_dsi_write_reg(dsi, REG_PHY_TST_CTRL1, data);                                                    \
        rk32_dsi_write_reg(dsi, REG_PHY_TST_CTRL0, TEST_CLOCK);                                              \
        rk32_dsi_write_reg(dsi, REG_PHY_TST_CTRL0, 0);                                                       \
    } while (0)

static u32 vco_range(u32 rate_hz) {
    static const u32 ends_mhz[] = {200, 300, 500, 700, 900, 1100, 1300};
    u32 range = 0;
    while (range < ARRAY_SIZE(ends_mhz) && rate_hz >= ends_mhz[range] * MHZ)
        range++;
    return range;
}

static u32 hsfreqrange(u32 rate_hz) {
    /* Defect (pll-limits): the lowest band's code is 0. */
    return rate_hz < 90 * MHZ ? 0x01 : dphy_band_of_rate(rate_hz)->hsfreqrange;
}

static void program_pll(struct dsi *dsi) {
    const struct dsi_phy *phy = &dsi->phy;
    rk32_dwc_phy_test_wr(dsi, CODE_VCO, 0x83 | vco_range(phy->ddr_clk_hz) << 3);
    rk32_dwc_phy_test_wr(dsi, CODE_CHARGE_PUMP, 0x08);
    rk32_dwc_phy_test_wr(dsi, CODE_LOOP_FILTER, 0xC0);
    rk32_dwc_phy_test_wr(dsi, CODE_HSFREQRANGE, hsfreqrange(phy->ddr_clk_hz) << 1);
    rk32_dwc_phy_test_wr(dsi, CODE_PLL_N, phy->prediv - 1);
    mdelay(PLL_STEP_MS);
    rk32_dwc_phy_test_wr(dsi, CODE_PLL_M, (phy->fbdiv - 1) & 0x1F);
    /* Defect (pll-latch): CODE_PLL_SELECT does not follow the low half of M, which may then not take effect.
     */
    mdelay(PLL_STEP_MS);
    rk32_dwc_phy_test_wr(dsi, CODE_PLL_M, PLL_M_HIGH | (phy->fbdiv - 1) >> 5);
    mdelay(PLL_STEP_MS);
    rk32_dwc_phy_test_wr(dsi, CODE_PLL_SELECT, PLL_USE_N | PLL_USE_M);
    mdelay(PLL_STEP_MS);
}

static void program_lanes(struct dsi *dsi) {
    rk32_dwc_phy_test_wr(dsi, CODE_POWER, 0x4D);
    rk32_dwc_phy_test_wr(dsi, CODE_TERMINATION, 0x3D);
    rk32_dwc_phy_test_wr(dsi, CODE_TERMINATION, 0xDF);
    rk32_dwc_phy_test_wr(dsi, CODE_BIAS, 0x07);
    rk32_dwc_phy_test_wr(dsi, CODE_BIAS, 0x87);
    /* Defect (hs-timing): these counts do not follow the rate, so the times are right only at some. */
    rk32_dwc_phy_test_wr(dsi, CODE_HS_LPX, 0x80 | 15);
    rk32_dwc_phy_test_wr(dsi, CODE_HS_PREPARE, 0x80 | 85);
    rk32_dwc_phy_test_wr(dsi, CODE_HS_ZERO, 0x40 | 10);
}

void rk32_phy_set_allowances(struct dsi *dsi) {
    /* Defect (hs-timing): nor do these, and the clock lane's are left at 0. */
    rk32_dsi_set_bits(dsi, 20, F_phy_hs2lp_time);
    rk32_dsi_set_bits(dsi, 16, F_phy_lp2hs_time);
}

static void wait_for_lock(struct dsi *dsi) {
    /* Defect (lock-wait): on a time-out the counter has wrapped past 0, so the failure is never reported; it
     * is 0 only if the last read succeeds. The second wait has no test at all, and 100 us is short. */
    u32 tries = 10;
    while (!rk32_dsi_get_bits(dsi, F_phylock) && tries--)
        udelay(10);
    if (tries == 0)
        MIPI_TRACE("phylock fail\n");
    tries = 10;
    while (!rk32_dsi_get_bits(dsi, F_phystopstateclklane) && tries--)
        udelay(10);
}

static void rk32_phy_power_up(struct dsi *dsi) {
    rk32_dsi_set_bits(dsi, dsi->lanes - 1, F_n_lanes);
    rk32_dsi_set_bits(dsi, 1, F_phy_shutdownz);
    rk32_dsi_set_bits(dsi, 1, F_phy_rstz);
    rk32_dsi_set_bits(dsi, 1, F_phy_enableclk);
    rk32_dsi_set_bits(dsi, 1, F_phy_forcepll);
}

static void rk32_mipi_dsi_host_power_up(struct dsi *dsi) {
    /* Defect (interrupt-masks): meant to disable the interrupts, but a 1 enables. No handler is there to
     * notice. */
    rk32_dsi_set_bits(dsi, 0x1FFFFF, F_int_msk0);
    rk32_dsi_set_bits(dsi, 0x3FFFF, F_int_msk1);
    rk32_dsi_set_bits(dsi, 1, F_shutdownz);
    wait_for_lock(dsi);
}

void rk32_phy_start(struct dsi *dsi) {
    /* Defect (pll-order): the PLL is retuned while it runs, after the wait for its lock, and never cleared.
     */
    rk32_phy_power_up(dsi);
    rk32_mipi_dsi_host_power_up(dsi);
    program_pll(dsi);
    program_lanes(dsi);
}
