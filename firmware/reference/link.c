/* The link's states, and its pixels. Commands are in transfer.c. */
#include "firmware/reference/link.h"

#include <errno.h>
#include <inttypes.h>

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
    link->frame_start = now();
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
    link->frame_start = now();
}

void link_await_frame_end(struct link *link) {
    const dsi_time period = plan_frame_time(&link->hosts.plan);
    link->frame_start += (now() - link->frame_start) / period * period + period;
    PAUSE(link->frame_start - now());
}

void link_stop_pixels(struct link *link) {
    if (!link->pixels)
        return;
    machine->set_dpi(machine->context, NULL, HERE);
    for (uint32_t host = 0; host < link->hosts.plan.links && link->video; host++)
        WRITE(host, REG_MODE_CFG, field_mask(F_cmd_video_mode));
    link->pixels = link->video = false;
}

int32_t link_send_frame(struct link *link) {
    link_set_speed(link, MODE_HS);
    machine->request_frame(machine->context, HERE);
    PAUSE(plan_frame_time(&link->hosts.plan));
    return link_flush(link);
}
