/* A direct caller of the host, for --driver rk32 --source: once the panel is up, it sends a message of 1100
 * bytes. */
#include <linux/rk_fb.h>

#include "mipi_dsi.h"

static int (*enable_host)(void);

static int enable(void) {
    enable_host();
    dsi_enable_command_mode(0, true);
    static const u8 message[1100] = {LPDT, DTYPE_GEN_LWRITE, 0xB1};
    dsi_send_packet(0, message, sizeof message);
    msleep(2);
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
