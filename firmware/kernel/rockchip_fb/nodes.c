#include "firmware/kernel/rockchip_fb/nodes.h"

enum { LEAST_MBPS = 91, MOST_MBPS = 1499, DEFAULT_MBPS = 1500 };

/* A driver takes the first node of a name. Of several panels in one file, the chosen one's must be that. */
static struct device_node *keep_only(const char *name, const struct device_node *commands) {
    struct device_node *kept = NULL;
    for (const struct device_node *near = commands; near && !kept; near = near->parent)
        kept = of_node_name_eq(near, name) ? (struct device_node *)near : of_get_child_by_name(near, name);
    if (!kept)
        kept = of_find_node_by_name(NULL, name);
    struct device_node *node;
    for_each_node_by_name(node, name) if (node != kept) node->name = "unselected";
    return kept;
}

static u32 cell_or(const struct device_node *node, const char *name, u32 otherwise) {
    of_property_read_u32(node, name, &otherwise);
    return otherwise;
}

/* A ninth above the need leaves room for the blanking. */
static u32 enough_mbps(const struct panel_description *panel) {
    const u64 need = panel->timing.pixel_clock_hz * 24 / (panel->lanes * panel->links);
    return (u32)clamp(need * 10 / 9 / MEGA + 1, (u64)LEAST_MBPS, (u64)MOST_MBPS);
}

/* What the file says stays as it is, right or wrong, unless the description has moved away from it. */
static void complete_link(const struct panel_description *panel, struct device_node *link) {
    u32 mbps = (u32)(panel->lane_rate / MEGA);
    if (!link) {
        link = kernel_add_node(NULL, "mipi_dsi_init");
        kernel_set_u32(link, "rockchip,screen_init", 1);
        mbps = mbps ? mbps : enough_mbps(panel);
    }
    const u32 written_mbps = cell_or(link, "rockchip,dsi_hs_clk", DEFAULT_MBPS);
    const bool refused = written_mbps < LEAST_MBPS || written_mbps > MOST_MBPS;
    if (mbps && mbps != written_mbps && !(refused && mbps == DEFAULT_MBPS))
        kernel_set_u32(link, "rockchip,dsi_hs_clk", mbps);
    const u32 written_lanes = cell_or(link, "rockchip,dsi_lane", 0);
    if (!written_lanes || panel->lanes != min(written_lanes, 4U))
        kernel_set_u32(link, "rockchip,dsi_lane", panel->lanes);
    if (cell_or(link, "rockchip,mipi_dsi_num", 0) <= 2)
        kernel_set_u32(link, "rockchip,mipi_dsi_num", panel->links);
}

/* The level that the file calls active is the one at which the panel runs. */
static void wire_pin(const struct device_node *pins, const char *name, enum panel_pin pin) {
    const struct device_node *node = pins ? of_get_child_by_name(pins, name) : NULL;
    if (of_property_present(node, "rockchip,gpios"))
        kernel_wire(node, "rockchip,gpios", 0, pin, true);
}

/* The description has the pixel format, but only the file tells the two faces of each apart. */
static u16 face_of(const struct panel_description *panel, const struct device_node *timings) {
    const struct device_node *native = of_parse_phandle(timings, "native-mode", 0);
    const u32 written = cell_or(native ? native : timings->child, "out-face", OUT_P888);
    if (panel->pixel_format == PIXEL_RGB888)
        return OUT_P888;
    if (panel->pixel_format == PIXEL_RGB565)
        return written == OUT_D888_P565 ? OUT_D888_P565 : OUT_P565;
    return written == OUT_D888_P666 ? OUT_D888_P666 : OUT_P666;
}

static void describe_screen(const struct panel_description *panel, struct device_node *timings,
                            struct rk_screen *screen) {
    const struct video_timing *timing = &panel->timing;
    const u16 type = panel->links == 2 ? SCREEN_DUAL_MIPI : SCREEN_MIPI;
    if (!timings) {
        timings = kernel_add_node(NULL, "display-timings");
        kernel_set_u32(kernel_add_node(timings, "timing0"), "screen-type", type);
    }
    *screen = (struct rk_screen){
        .type = type,
        .refresh_mode = panel->mode == VIDEO_COMMAND ? SCREEN_CMD_MODE : SCREEN_VIDEO_MODE,
        .face = face_of(panel, timings),
        .prop = PRMRY,
        .mode = {.xres = timing->hactive,
                 .yres = timing->vactive,
                 .pixclock = (u32)timing->pixel_clock_hz,
                 .refresh = (u32)(timing->pixel_clock_hz / video_htotal(timing) / video_vtotal(timing)),
                 .left_margin = timing->hback_porch,
                 .right_margin = timing->hfront_porch,
                 .upper_margin = timing->vback_porch,
                 .lower_margin = timing->vfront_porch,
                 .hsync_len = timing->hsync_len,
                 .vsync_len = timing->vsync_len},
    };
}

void rockchip_fb_add_panel(const struct panel_description *panel, struct rk_screen *screen) {
    kernel_import_node(NULL, panel->tree);
    struct device_node *commands = panel->node ? kernel_imported_node(panel->node) : NULL;
    /* A fragment may be only the commands, without the node that should hold them. */
    if (commands && commands->child && of_property_present(commands->child, "rockchip,cmd"))
        commands->name = "screen-on-cmds";
    keep_only("screen-on-cmds", commands);
    complete_link(panel, keep_only("mipi_dsi_init", commands));
    const struct device_node *pins = keep_only("mipi_power_ctr", commands);
    wire_pin(pins, "mipi_lcd_en", PIN_ENABLE);
    wire_pin(pins, "mipi_lcd_rst", PIN_RESET);
    describe_screen(panel, keep_only("display-timings", commands), screen);
}
