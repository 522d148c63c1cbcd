/* The host: probe, video set-up, and the calls of the display controller. */
#include "rk32_mipi_dsi.h"

#include <linux/platform_device.h>
#include <linux/rockchip/iomap.h>
#include <linux/slab.h>

#include "regs/soc.h"

enum { HOST_VERSION = 0x3133302A, TOP_RATE_HZ = 1500000000, VIDEO_MODE_BURST = 2, DUAL_OVERLAP_PIXELS = 4 };

static struct dsi *hosts[MAX_DSI_HOSTS];
static unsigned int host_count;

#define for_each_host(dsi) for (unsigned int id_ = 0; id_ < host_count && ((dsi) = hosts[id_]); id_++)

static bool value_fits(u32 value, enum host_field field) {
    /* Defect (range-check): it shifts by the field's mask instead of its width. On ARM a shift by 32 or more
     * gives 0, as written out here, so anything fits a field of six bits or more. */
    const u32 shift = field_max(field);
    return value <= (shift < 32 ? 1U << shift : 0) - 1;
}

u32 rk32_dsi_merge(u32 word, u32 value, enum host_field field) {
    if (!value_fits(value, field))
        MIPI_TRACE("0x%x is too large for its field in register 0x%03x\n", value, field_offset(field));
    return (word & ~field_mask(field)) | field_put(field, value);
}

static void set_color_coding(struct dsi *dsi) {
    switch (dsi->screen.face) {
    case OUT_P888:
        rk32_dsi_set_bits(dsi, 5, F_dpi_color_coding);
        break;
    case OUT_P666:
    case OUT_D888_P666:
        rk32_dsi_set_bits(dsi, 3, F_dpi_color_coding);
        rk32_dsi_set_bits(dsi, 1, F_en18_loosely);
        break;
    case OUT_P565:
        rk32_dsi_set_bits(dsi, 0, F_dpi_color_coding);
        /* Defect (rgb565-face): a break is missing, which is harmless; so is a case for OUT_D888_P565, which
         * leaves the register as it was. */
        fallthrough;
    default:
        break;
    }
}

static void set_pixel_input(struct dsi *dsi) {
    const u32 width = dsi->screen.mode.xres;
    rk32_dsi_set_bits(dsi, dsi->lanes - 1, F_n_lanes);
    rk32_dsi_set_bits(dsi, 0, F_dpi_vcid);
    set_color_coding(dsi);
    rk32_dsi_set_bits(dsi, 1, F_hsync_active_low);
    rk32_dsi_set_bits(dsi, 1, F_vsync_active_low);
    rk32_dsi_set_bits(dsi, 0, F_dataen_active_low);
    rk32_dsi_set_bits(dsi, 0, F_colorm_active_low);
    rk32_dsi_set_bits(dsi, 0, F_shutd_active_low);
    rk32_dsi_set_bits(dsi, VIDEO_MODE_BURST, F_vid_mode_type);
    rk32_dsi_set_bits(dsi, host_count == 2 ? width / 2 + DUAL_OVERLAP_PIXELS : width, F_vid_pkt_size);
}

static u32 byte_clocks(const struct dsi *dsi, u32 pixels) {
    return (u32)div_u64((u64)pixels * dsi->t_pclk_ps, dsi->phy.t_txbyte_clk_ps);
}

static void set_video_timing(struct dsi *dsi) {
    const struct fb_videomode *mode = &dsi->screen.mode;
    const u32 overlap = host_count == 2 ? 2 * DUAL_OVERLAP_PIXELS : 0;
    const u32 line = mode->hsync_len + mode->left_margin + mode->xres + overlap + mode->right_margin;
    rk32_dsi_set_bits(dsi, byte_clocks(dsi, line), F_vid_hline_time);
    rk32_dsi_set_bits(dsi, byte_clocks(dsi, mode->left_margin), F_vid_hbp_time);
    rk32_dsi_set_bits(dsi, byte_clocks(dsi, mode->hsync_len), F_vid_hsa_time);
    rk32_dsi_set_bits(dsi, mode->yres, F_vid_active_lines);
    rk32_dsi_set_bits(dsi, mode->lower_margin, F_vid_vfp_lines);
    rk32_dsi_set_bits(dsi, mode->upper_margin, F_vid_vbp_lines);
    rk32_dsi_set_bits(dsi, mode->vsync_len, F_vid_vsa_lines);
}

static u32 escape_divider(const struct dsi *dsi) {
    /* Defect (escape-divider): below 160 Mbit/s this is 1, which stops the escape clock. */
    return dsi->phy.txbyte_clk_hz / ESCAPE_MAX_HZ + 1;
}

static void set_dividers(struct dsi *dsi) {
    rk32_dsi_set_bits(dsi, escape_divider(dsi), F_tx_esc_clk_division);
    rk32_dsi_set_bits(dsi, 10, F_to_clk_division);
    rk32_dsi_set_bits(dsi, 1000, F_hstx_to_cnt);
    rk32_dsi_set_bits(dsi, 1000, F_lprx_to_cnt);
    rk32_dsi_set_bits(dsi, 100, F_phy_stop_wait_time);
}

static void set_low_power(struct dsi *dsi) {
    /* Cautious rather than wrong: in video mode, every long LP packet and every read waits for the last line.
     */
    rk32_dsi_set_bits(dsi, 4, F_outvact_lpcmd_time);
    rk32_dsi_set_bits(dsi, 4, F_invact_lpcmd_time);
    rk32_dsi_set_bits(dsi, 1, F_lp_cmd_en);
    rk32_phy_set_allowances(dsi);
    rk32_dsi_set_bits(dsi, 10000, F_max_rd_time);

    rk32_dsi_set_bits(dsi, 1, F_lp_hfp_en);
    rk32_dsi_set_bits(dsi, 1, F_lp_vact_en);
    rk32_dsi_set_bits(dsi, 1, F_lp_vfp_en);
    rk32_dsi_set_bits(dsi, 1, F_lp_vbp_en);
    rk32_dsi_set_bits(dsi, 1, F_lp_vsa_en);
    rk32_dsi_set_bits(dsi, 1, F_phy_enableclk);
    rk32_dsi_set_bits(dsi, 0, F_phy_tx_triggers);
}

static void rk32_mipi_dsi_enable_command_mode(struct dsi *dsi, bool enable) {
    rk32_dsi_set_bits(dsi, enable, F_cmd_video_mode);
}

static void rk32_mipi_dsi_enable_video_mode(struct dsi *dsi, bool enable) {
    rk32_dsi_set_bits(dsi, !enable, F_cmd_video_mode);
}

static void rk32_mipi_dsi_enable_hs_clk(struct dsi *dsi, bool enable) {
    rk32_dsi_set_bits(dsi, enable, F_phy_txrequestclkhs);
}

/* A GRF write changes only the bits that are also set 16 places higher. */
static void route(const struct dsi *dsi) {
    const u32 source = dsi->dsi_id ? BIT(9) : BIT(6);
    const u32 master = BIT(14), receive = BIT(15);
    writel_relaxed(source << 16 | (dsi->screen.lcdc_id ? source : 0), RK_GRF_VIRT + GRF_SOC_CON6);
    if (dsi->dsi_id)
        writel_relaxed((master | receive) << 16 | master, RK_GRF_VIRT + GRF_SOC_CON14);
}

static void clocks_on(struct dsi *dsi) {
    clk_prepare_enable(dsi->refclk);
    clk_prepare_enable(dsi->pclk);
    clk_prepare_enable(dsi->power_domain);
    dsi->clk_on = true;
}

static void clocks_off(struct dsi *dsi) {
    clk_disable_unprepare(dsi->refclk);
    clk_disable_unprepare(dsi->pclk);
    clk_disable_unprepare(dsi->power_domain);
    dsi->clk_on = false;
}

static void rk_mipi_dsi_init(struct dsi *dsi) {
    const u32 rate_hz = rk_mipi_get_dsi_clk();
    route(dsi);
    dsi->t_pclk_ps = rk_fb_get_prmry_screen_pixclock();
    dsi->phy.ref_clk_hz = (u32)clk_get_rate(dsi->refclk);
    rk32_phy_choose_rate(&dsi->phy, rate_hz ? rate_hz : TOP_RATE_HZ);
    MIPI_DBG("dsi%u: %u lanes at %u bit/s (N %u, M %u); byte %u ps, pixel %u ps\n", dsi->dsi_id, dsi->lanes,
             dsi->phy.ddr_clk_hz, dsi->phy.prediv, dsi->phy.fbdiv, dsi->phy.t_txbyte_clk_ps, dsi->t_pclk_ps);
    mdelay(10);
    clocks_on(dsi);
    udelay(10);

    rk32_phy_start(dsi);
    set_pixel_input(dsi);
    set_video_timing(dsi);
    set_dividers(dsi);
    set_low_power(dsi);
}

static int rk32_dsi_pwr_off(void) {
    struct dsi *dsi;
    for_each_host(dsi) rk32_dsi_set_bits(dsi, 0, F_shutdownz);
    return 0;
}

static int rk32_dsi_pwr_on(void) {
    struct dsi *dsi;
    for_each_host(dsi) rk32_dsi_set_bits(dsi, 1, F_shutdownz);
    return 0;
}

static int rk32_dsi_enable(void) {
    struct dsi *dsi;
    if (hosts[0]->clk_on)
        return 0;
    for_each_host(dsi) rk_mipi_dsi_init(dsi);
    rk_mipi_screen();
    /* After a reset of the core, video starts with the next frame. */
    rk32_dsi_pwr_off();
    for_each_host(dsi) rk32_mipi_dsi_enable_video_mode(dsi, true);
    return rk32_dsi_pwr_on();
}

static int rk32_dsi_disable(void) {
    struct dsi *dsi;
    if (!hosts[0]->clk_on)
        return 0;
    rk_mipi_screen_standby();
    for_each_host(dsi) {
        rk32_mipi_dsi_enable_video_mode(dsi, false);
        rk32_mipi_dsi_enable_hs_clk(dsi, false);
        rk32_dsi_set_bits(dsi, 0, F_shutdownz);
        rk32_dsi_set_bits(dsi, 0, F_phy_shutdownz);
        clocks_off(dsi);
    }
    return 0;
}

static struct rk_fb_trsm_ops trsm_dsi_ops = {
    .enable = rk32_dsi_enable,
    .disable = rk32_dsi_disable,
    .dsp_pwr_on = rk32_dsi_pwr_on,
    .dsp_pwr_off = rk32_dsi_pwr_off,
};

static int get_resources(struct dsi *dsi, struct platform_device *pdev) {
    dsi->membase = devm_ioremap_resource(&pdev->dev, platform_get_resource(pdev, IORESOURCE_MEM, 0));
    dsi->refclk = devm_clk_get(&pdev->dev, "clk_mipi_24m");
    dsi->pclk = devm_clk_get(&pdev->dev, "pclk_mipi_dsi");
    dsi->power_domain = devm_clk_get(&pdev->dev, "pd_mipi_dsi");
    dsi->irq = platform_get_irq(pdev, 0);
    if (IS_ERR(dsi->membase) || IS_ERR(dsi->refclk) || IS_ERR(dsi->pclk) || IS_ERR(dsi->power_domain) ||
        dsi->irq < 0) {
        dev_err(&pdev->dev, "the node lacks its registers, a clock or the interrupt\n");
        return -ENODEV;
    }
    const u32 version = rk32_dsi_read_reg(dsi, REG_VERSION);
    if (version != HOST_VERSION) {
        dev_err(&pdev->dev, "the host has version 0x%08x, not 0x%08x\n", version, HOST_VERSION);
        return -ENODEV;
    }
    /* The boot loader's picture stays: the host counts as on, so the first enable does nothing. */
    if (support_uboot_display())
        clocks_on(dsi);
    return 0;
}

static int rk32_mipi_dsi_probe(struct platform_device *pdev) {
    struct dsi *dsi = devm_kzalloc(&pdev->dev, sizeof *dsi, GFP_KERNEL);
    if (!dsi)
        return -ENOMEM;
    rk_fb_get_prmry_screen(&dsi->screen);
    const unsigned int wanted = dsi->screen.type == SCREEN_DUAL_MIPI ? 2 : 1;
    if (rk_mipi_get_dsi_num() != wanted) {
        dev_err(&pdev->dev, "the panel has %u hosts, but screen-type %u means %u\n", rk_mipi_get_dsi_num(),
                dsi->screen.type, wanted);
        return -EINVAL;
    }
    const int error = get_resources(dsi, pdev);
    if (error)
        return error;

    dsi->dsi_id = host_count;
    dsi->lanes = rk_mipi_get_dsi_lane();
    dsi->ops = (struct mipi_dsi_ops){
        .dsi = dsi,
        .dsi_send_packet = rk32_mipi_dsi_send_packet,
        .dsi_read_dcs_packet = rk32_mipi_dsi_read_dcs_packet,
        .dsi_enable_command_mode = rk32_mipi_dsi_enable_command_mode,
        .dsi_enable_video_mode = rk32_mipi_dsi_enable_video_mode,
        .dsi_enable_hs_clk = rk32_mipi_dsi_enable_hs_clk,
    };
    register_dsi_ops(dsi->dsi_id, &dsi->ops);
    hosts[host_count++] = dsi;
    if (host_count == wanted)
        rk_fb_trsm_ops_register(&trsm_dsi_ops, dsi->screen.type);
    dev_info(&pdev->dev, "probed as dsi%u\n", dsi->dsi_id);
    return 0;
}

static const struct of_device_id of_rk_mipi_dsi_match[] = {{.compatible = "rockchip,rk32-dsi"},
                                                           {.data = NULL}};

static struct platform_driver rk32_mipi_dsi_driver = {
    .probe = rk32_mipi_dsi_probe,
    .driver = {.name = "rk32-mipi", .of_match_table = of_rk_mipi_dsi_match},
};

static int __init rk32_mipi_dsi_init(void) {
    return platform_driver_register(&rk32_mipi_dsi_driver);
}
fs_initcall(rk32_mipi_dsi_init);
