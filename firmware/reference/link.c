/* The link's states, and its pixels. Commands are in transfer.c. */
#include "firmware/reference/link.h"

#include <errno.h>
#include <inttypes.h>

enum { POLLS_A_LINE = 8 };

/* The lanes run behind the pixel source by a packet's pixels, or by the time that they take to wake. */
static dsi_time video_latency(const struct link_plan *plan) {
    return plan_lines_time(plan, 1) + plan_time(plan, plan->clock_lp2hs + plan->transitions);
}

void link_init(struct link *link, const struct panel_description *description) {
    *link = (struct link){.hosts = {.machine = machine}, .vc = description->vc};
    plan_link(&link->hosts.plan, description);
}

int32_t link_up(struct link *link) {
    const struct link_plan *plan = &link->hosts.plan;
    LOG("%u x %u lanes at %" PRIu64 " Mbit/s (N %" PRIu32 ", M %" PRIu32 "), escape divider %" PRIu32,
        plan->links, plan->lanes, plan->pll.bit_rate / MBIT_PER_S, plan->pll.n, plan->pll.m,
        plan->escape_divider);
    link->up = true;
    link->speed = MODE_LP;
    link->return_size = 1;
    if (hosts_power_up(&link->hosts))
        return 0;
    LOG("the PHY did not come up: PHY_STATUS is 0x%04" PRIX32, READ(0, REG_PHY_STATUS));
    return -ETIMEDOUT;
}

void link_adopt(struct link *link) {
    link->up = link->pixels = true;
    link->video = !field_get(F_cmd_video_mode, READ(0, REG_MODE_CFG));
    link->speed = field_get(F_dcs_lw_tx, READ(0, REG_CMD_MODE_CFG)) ? MODE_LP : MODE_HS;
    link->return_size = 1;
    link->frame_end = TIME_NEVER;
    link->first_line = now() + video_latency(&link->hosts.plan);
}

void link_down(struct link *link) {
    if (!link->up)
        return;
    link_stop_pixels(link);
    hosts_power_down(&link->hosts);
    link->up = false;
}

uint64_t link_collect_errors(struct link *link) {
    uint64_t all = 0;
    for (uint32_t host = 0; host < link->hosts.plan.links; host++) {
        const uint32_t panel = READ(host, REG_INT_ST0), own = READ(host, REG_INT_ST1);
        if (panel || own)
            LOG("DSI%" PRIu32 ": INT_ST0 0x%06" PRIX32 ", INT_ST1 0x%05" PRIX32, host, panel, own);
        all |= (uint64_t)own << 32 | panel;
    }
    return all;
}

void link_start_pixels(struct link *link) {
    hosts_start_pixels(&link->hosts);
    link->pixels = true;
    link->video = link->hosts.plan.mode != VIDEO_COMMAND;
    link->frame_end = now() - plan_lines_time(&link->hosts.plan, 1);
    link->first_line = now() + video_latency(&link->hosts.plan);
}

dsi_time link_approach_frame_end(struct link *link) {
    const struct link_plan *plan = &link->hosts.plan;
    const dsi_time period = plan_frame_time(plan);
    if (link->frame_end == TIME_NEVER)
        return now() + period;
    const dsi_time expected = now() + period - (now() - link->frame_end) % period;
    PAUSE(expected - time_min(plan_lines_time(plan, 2) + video_latency(plan), period / 2) - now());
    return expected;
}

/* The clock alone cannot tell, because a long command makes the pixel source wait. But a shadow request,
 * which changes nothing while shadowing is off, clears itself at the end of a frame. */
void link_await_frame_end(struct link *link) {
    const struct link_plan *plan = &link->hosts.plan;
    const dsi_time period = plan_frame_time(plan), line = plan_lines_time(plan, 1);
    const dsi_time expected = link_approach_frame_end(link);
    const uint32_t request = field_mask(F_vid_shadow_req);
    WRITE(0, REG_VID_SHADOW_CTRL, request);
    if (READ(0, REG_VID_SHADOW_CTRL) & request)
        host_poll(&link->hosts, host_address(0, REG_VID_SHADOW_CTRL), request, 0, line / POLLS_A_LINE,
                  2 * period + time_max(link->idle_at - now(), 0), HERE);
    else /* no video, or a host without shadow registers */
        PAUSE(expected - now());
    link->frame_end = now();
}

void link_stop_pixels(struct link *link) {
    const dsi_time line = plan_lines_time(&link->hosts.plan, 1);
    if (!link->pixels)
        return;
    if (link->video && (link->frame_end == TIME_NEVER || now() - link->frame_end > line / 2))
        link_await_frame_end(link);
    machine->set_dpi(machine->context, NULL, HERE);
    for (uint32_t host = 0; host < link->hosts.plan.links && link->video; host++)
        WRITE(host, REG_MODE_CFG, field_mask(F_cmd_video_mode));
    link->pixels = link->video = false;
    link->idle_at = time_max(link->idle_at, now() + line);
    link_flush(link);
}

/* No flag says that the frame has gone. Whichever is slower sets the pace: the source or the lanes. */
int32_t link_send_frame(struct link *link) {
    const struct link_plan *plan = &link->hosts.plan;
    const struct video_timing *timing = &plan->dpi.timing;
    const dsi_time packet = plan_packet_time(plan, MODE_HS, plan->line.packet_bytes + DSI_LONG_OVERHEAD) +
                            plan_time(plan, plan->phy.data.exit);
    const dsi_time line = time_max(plan_lines_time(plan, 1), plan->line.chunks * packet);
    link_set_speed(link, MODE_HS);
    machine->request_frame(machine->context, HERE);
    link->idle_at =
        now() + plan_lines_time(plan, timing->vsync_len + timing->vback_porch + 1) + timing->vactive * line;
    return link_flush(link);
}
