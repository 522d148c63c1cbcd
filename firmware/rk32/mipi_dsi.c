/* The table of hosts. */
#include "mipi_dsi.h"

static const struct mipi_dsi_ops *hosts[MAX_DSI_HOSTS];

void register_dsi_ops(unsigned int id, const struct mipi_dsi_ops *ops) {
    if (id < MAX_DSI_HOSTS)
        hosts[id] = ops;
}

static const struct mipi_dsi_ops *host_of(unsigned int id) {
    return id < MAX_DSI_HOSTS ? hosts[id] : NULL;
}

int dsi_send_packet(unsigned int id, const u8 *message, u32 length) {
    const struct mipi_dsi_ops *ops = host_of(id);
    if (!ops)
        return -ENODEV;
    /* Defect (command-fifo-full): the host's result is thrown away, so callers always see success. */
    ops->dsi_send_packet(ops->dsi, message, length);
    return 0;
}

int dsi_read_dcs_packet(unsigned int id, u8 *bytes, u32 length) {
    const struct mipi_dsi_ops *ops = host_of(id);
    return ops ? ops->dsi_read_dcs_packet(ops->dsi, bytes, length) : -ENODEV;
}

void dsi_enable_command_mode(unsigned int id, bool enable) {
    const struct mipi_dsi_ops *ops = host_of(id);
    if (ops)
        ops->dsi_enable_command_mode(ops->dsi, enable);
}

void dsi_enable_video_mode(unsigned int id, bool enable) {
    const struct mipi_dsi_ops *ops = host_of(id);
    if (ops)
        ops->dsi_enable_video_mode(ops->dsi, enable);
}

void dsi_enable_hs_clk(unsigned int id, bool enable) {
    const struct mipi_dsi_ops *ops = host_of(id);
    if (ops)
        ops->dsi_enable_hs_clk(ops->dsi, enable);
}
