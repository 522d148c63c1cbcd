/* What joins the panel to the hosts: a table of hosts by number, and the panel's side of the bargain. */
#ifndef DSIEMU_FIRMWARE_RK32_MIPI_DSI_H
#define DSIEMU_FIRMWARE_RK32_MIPI_DSI_H

#include <linux/kernel.h>

enum { MAX_DSI_HOSTS = 2 };

/* A message is [mode, data type, bytes...]. */
enum dsi_message_mode { HSDT, LPDT };
enum { MESSAGE_MODE, MESSAGE_TYPE, MESSAGE_BYTES };

enum dsi_data_type {
    DTYPE_GEN_SWRITE_0P = 0x03,
    DTYPE_GEN_SWRITE_1P = 0x13,
    DTYPE_GEN_SWRITE_2P = 0x23,
    DTYPE_GEN_LWRITE = 0x29,
    DTYPE_DCS_SWRITE_0P = 0x05,
    DTYPE_DCS_SWRITE_1P = 0x15,
    DTYPE_DCS_LWRITE = 0x39,
    DTYPE_DCS_READ = 0x06,
};

enum dcs_command {
    dcs_get_power_mode = 0x0A,
    dcs_enter_sleep_mode = 0x10,
    dcs_exit_sleep_mode = 0x11,
    dcs_set_display_off = 0x28,
    dcs_set_display_on = 0x29,
};

#define MIPI_DBG(...) printk(KERN_DEBUG __VA_ARGS__)
#define MIPI_TRACE(...) printk(KERN_ERR __VA_ARGS__)

struct dsi;

struct mipi_dsi_ops {
    struct dsi *dsi;
    int (*dsi_send_packet)(struct dsi *dsi, const u8 *message, u32 length);
    int (*dsi_read_dcs_packet)(struct dsi *dsi, u8 *bytes, u32 length);
    void (*dsi_enable_command_mode)(struct dsi *dsi, bool enable);
    void (*dsi_enable_video_mode)(struct dsi *dsi, bool enable);
    void (*dsi_enable_hs_clk)(struct dsi *dsi, bool enable);
};

void register_dsi_ops(unsigned int id, const struct mipi_dsi_ops *ops);
int dsi_send_packet(unsigned int id, const u8 *message, u32 length);
/* `bytes[0]` is the register to read, and receives the answer. */
int dsi_read_dcs_packet(unsigned int id, u8 *bytes, u32 length);
void dsi_enable_command_mode(unsigned int id, bool enable);
void dsi_enable_video_mode(unsigned int id, bool enable);
void dsi_enable_hs_clk(unsigned int id, bool enable);

/* The panel, in lcd_mipi.c. */
unsigned int rk_mipi_get_dsi_num(void);
unsigned int rk_mipi_get_dsi_lane(void);
/* In bit/s; 0 if the panel has none. */
u32 rk_mipi_get_dsi_clk(void);
void rk_mipi_screen(void);
void rk_mipi_screen_standby(void);

#endif
