/* The rk32 driver: dsiemu's own rendering of how Rockchip's framebuffer driver for the RK3288 DSI host
 * behaves, under the vendor's names and with the vendor's defects. A comment marks each defect with the name
 * of the patch in patches/ that mends it. The patches' context lines are in these files, so keep them
 * applying. */
#ifndef DSIEMU_FIRMWARE_RK32_RK32_MIPI_DSI_H
#define DSIEMU_FIRMWARE_RK32_RK32_MIPI_DSI_H

#include <linux/clk.h>
#include <linux/delay.h>
#include <linux/io.h>
#include <linux/rk_fb.h>

#include "mipi_dsi.h"
#include "regs/dphy.h"
#include "regs/registers.h"

struct dsi_phy {
    u32 ref_clk_hz;
    u32 prediv, fbdiv; /* N and M */
    u32 ddr_clk_hz;    /* the lane rate */
    u32 txbyte_clk_hz;
    u32 t_txbyte_clk_ps;
};

struct dsi {
    unsigned int dsi_id;
    u8 __iomem *membase;
    int irq;
    struct clk *refclk, *pclk, *power_domain;
    bool clk_on;
    unsigned int lanes;
    struct rk_screen screen;
    u32 t_pclk_ps;
    struct dsi_phy phy;
    struct mipi_dsi_ops ops;
};

/* Macros, so that mmio.log has the caller's line. */
#define rk32_dsi_write_reg(dsi, offset, value) writel(value, (dsi)->membase + (offset))
#define rk32_dsi_read_reg(dsi, offset) readl((dsi)->membase + (offset))
#define rk32_dsi_get_bits(dsi, field) field_get(field, rk32_dsi_read_reg(dsi, field_offset(field)))
#define rk32_dsi_set_bits(dsi, value, field)                                                                 \
    rk32_dsi_write_reg(dsi, field_offset(field),                                                             \
                       rk32_dsi_merge(rk32_dsi_read_reg(dsi, field_offset(field)), value, field))

/* `word` with `value` in the field, cut to its width. */
u32 rk32_dsi_merge(u32 word, u32 value, enum host_field field);

/* In rk32_dphy.c. */
void rk32_phy_choose_rate(struct dsi_phy *phy, u32 wanted_hz);
/* Also starts the host's core. */
void rk32_phy_start(struct dsi *dsi);
/* Tells the host's scheduler how long the PHY takes between LP and HS. */
void rk32_phy_set_allowances(struct dsi *dsi);

/* In rk32_packet.c. */
int rk32_mipi_dsi_send_packet(struct dsi *dsi, const u8 *message, u32 length);
int rk32_mipi_dsi_read_dcs_packet(struct dsi *dsi, u8 *bytes, u32 length);

#endif
