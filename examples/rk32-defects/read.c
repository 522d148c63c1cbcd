/* A direct caller of the host, for --driver rk32 --source: once the panel is up, it reads the panel's pixel
 * format. */
#include <linux/rk_fb.h>

#include "mipi_dsi.h"

static int (*enable_host)(void);

static int enable(void) {
    enable_host();
    dsi_enable_command_mode(0, true);
    u8 bytes[1] = {0x0C};
    const int result = dsi_read_dcs_packet(0, bytes, sizeof bytes);
    pr_info("read of 0C: result %d, byte %02X\n", result, bytes[0]);
    dsi_enable_video_mode(0, true);
    return 0;
}

static int __init caller_init(void) {
    struct rk_fb_trsm_ops *ops = rk_fb_trsm_ops_get(SCREEN_MIPI);
    enable_host = ops->enable;
    ops->enable = enable;
    return 0;
}
late_initcall(caller_init);
