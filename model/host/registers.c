/* The host as the APB bus and the GRF see it. */
#include "model/host/engine.h"

enum { SHADOW_OFFSET = 0x100 };
/* Sync bytes, two sync packets with their empty blanking packets, and EoTp. */
enum { LINE_OVERHEAD = 4 + 2 * (DSI_HEADER_SIZE + DSI_LONG_OVERHEAD) + DSI_HEADER_SIZE };

static bool exists(const struct host *host, uint32_t offset) {
    const bool optional = offset == REG_SDF_3D || offset >= REG_VID_SHADOW_CTRL;
    return register_info(offset) && (!optional || host->config.params->has_shadow_and_3d);
}

static void drive_test_port(struct host *host) {
    dphy_test_pins(&host->phy, (struct test_pins){.testclr = host_field(host, F_phy_testclr),
                                                  .testclk = host_field(host, F_phy_testclk),
                                                  .testen = host_field(host, F_phy_testen),
                                                  .testdin = (uint8_t)host_field(host, F_phy_testdin)});
}

void host_reset(struct host *host, dsi_time t) {
    host->now = t;
    for (uint32_t offset = 0; offset < REG_END; offset += 4) {
        host->regs[offset / 4] = register_reset_value(offset);
        host->active_regs[offset / 4] = 0;
    }
    host->regs[REG_PHY_IF_CFG / 4] = field_put(F_n_lanes, (uint32_t)host->config.params->n_lanes_at_reset);
    /* Even a core that was already held in reset gives up what its FIFOs hold. */
    host->running = true;
    drive_test_port(host);
    engine_follow(host);
}

static void push_header(struct host *host, uint32_t header) {
    const struct fifo_entry entry = {header, ++host->serial, host->now};
    if (!host->running && !host->config.params->reset_holds_writes)
        host->config.on_notice(host->config.context,
                               &(struct host_notice){NOTICE_PACKET_LOST, host->config.link, host->now,
                                                     entry.serial, 0, F_shutdownz});
    else if (!fifo_push(&host->command_fifo, host->config.params->cmd_fifo_depth, entry))
        engine_raise(host, F_gen_cmd_wr_err, entry.serial);
    else if (dsi_type_is_read(header & 0x3F))
        host->reads_busy++;
}

static void push_payload(struct host *host, uint32_t word) {
    if (!host->running && !host->config.params->reset_holds_writes)
        return;
    const struct fifo_entry entry = {word, host->serial + 1, host->now};
    if (!fifo_push(&host->write_fifo, host->config.params->write_fifo_depth, entry))
        engine_raise(host, F_gen_pld_wr_err, entry.serial);
}

void host_write(struct host *host, dsi_time t, uint32_t offset, uint32_t value) {
    host->now = t;
    if (!exists(host, offset))
        return;
    const uint32_t before = host->regs[offset / 4];
    const uint32_t writable = register_mask(offset, ACCESS_RW);
    host->regs[offset / 4] = (before & ~writable) | (value & writable);
    switch (offset) {
    case REG_GEN_HDR:
        push_header(host, value & writable);
        break;
    case REG_GEN_PLD_DATA:
        push_payload(host, value);
        break;
    case REG_MODE_CFG:
        if (before != host->regs[offset / 4])
            host->video.enabled_at = t;
        break;
    case REG_PHY_TX_TRIGGERS:
        host->triggers_due |= (uint8_t)(value & writable & ~before);
        break;
    case REG_PHY_TST_CTRL0:
        drive_test_port(host);
        break;
    case REG_INT_FORCE0:
    case REG_INT_FORCE1:
        host->regs[(offset == REG_INT_FORCE0 ? REG_INT_ST0 : REG_INT_ST1) / 4] |=
            value & register_mask(offset, ACCESS_WO);
        break;
    default:
        break;
    }
    engine_follow(host);
}

static uint32_t replies_visible(const struct host *host) {
    return (uint32_t)(host->replies_known - host->reply_fifo.popped);
}

static uint32_t packet_status(const struct host *host) {
    const struct params *params = host->config.params;
    const uint32_t commands = fifo_level(&host->command_fifo);
    const uint32_t words = fifo_level(&host->write_fifo);
    const uint32_t replies = replies_visible(host);
    return field_put(F_gen_cmd_empty, commands == 0) |
           field_put(F_gen_cmd_full, commands >= params->cmd_fifo_depth) |
           field_put(F_gen_pld_w_empty, words == 0) |
           field_put(F_gen_pld_w_full, words >= params->write_fifo_depth) |
           field_put(F_gen_pld_r_empty, replies == 0) |
           field_put(F_gen_pld_r_full, replies >= params->read_fifo_depth) |
           field_put(F_gen_rd_cmd_busy, host->reads_busy > 0);
}

static uint32_t phy_status(const struct host *host) {
    static const enum host_field stop[LANE_COUNT] = {F_phystopstate0lane, F_phystopstate1lane,
                                                     F_phystopstate2lane, F_phystopstate3lane,
                                                     F_phystopstateclklane};
    static const enum host_field awake[LANE_COUNT] = {F_ulpsactivenot0lane, F_ulpsactivenot1lane,
                                                      F_ulpsactivenot2lane, F_ulpsactivenot3lane,
                                                      F_phyulpsactivenotclk};
    const struct dphy *phy = &host->phy;
    const uint32_t in_ulps = phy->driven & ((host->data_ulps == ULPS_IN ? LANES_DATA : 0U) |
                                            (host->clock_ulps == ULPS_IN ? LANES_CLK : 0U));
    const bool receiving =
        (phy->driven & LANES_D0) ? phy->own_d0 == DPHY_RELEASED : phy->clocked && phy->controls.force_rx;
    uint32_t status = field_put(F_phylock, phy->pll->locked && host_field(host, F_phy_shutdownz)) |
                      field_put(F_phydirection, receiving);
    for (uint32_t lane = 0; lane < LANE_COUNT; lane++)
        status |= field_put(stop[lane], phy->initialised && (phy->stopped & phy->driven) >> lane & 1) |
                  field_put(awake[lane], !(in_ulps >> lane & 1));
    return status;
}

static uint32_t active_copy(const struct host *host, uint32_t offset) {
    const uint32_t word = host->active_regs[(offset - SHADOW_OFFSET) / 4];
    if (offset != REG_VID_MODE_CFG_ACT)
        return word;
    return field_get(F_vid_mode_type, word) | (word >> field_shift(F_lp_vsa_en) & 0xFF)
                                                  << field_shift(F_lp_vsa_en_act);
}

uint32_t host_peek(const struct host *host, uint32_t offset) {
    if (!exists(host, offset))
        return 0;
    switch (offset) {
    case REG_CMD_PKT_STATUS:
        return packet_status(host);
    case REG_PHY_STATUS:
        return phy_status(host);
    case REG_GEN_PLD_DATA:
        return replies_visible(host) ? fifo_front(&host->reply_fifo)->word
                                     : (uint32_t)host->config.params->empty_read_value;
    case REG_PHY_TST_CTRL1:
        return host->regs[offset / 4] |
               field_put(F_phy_testdout, host->phy.port.codes[host->phy.port.address]);
    default:
        return offset > REG_VID_SHADOW_CTRL ? active_copy(host, offset) : host->regs[offset / 4];
    }
}

uint32_t host_read(struct host *host, dsi_time t, uint32_t offset) {
    host->now = t;
    const uint32_t value = host_peek(host, offset);
    if (offset == REG_INT_ST0 || offset == REG_INT_ST1) {
        host->regs[offset / 4] = 0;
        host->changed = true;
    } else if (offset == REG_GEN_PLD_DATA && replies_visible(host)) {
        fifo_pop(&host->reply_fifo, t);
        fifo_free_until(&host->reply_fifo, t);
        host->changed = true;
    } else if (offset == REG_GEN_PLD_DATA) {
        engine_raise(host, F_gen_pld_rd_err, 0);
    }
    return value;
}

bool host_interrupt(const struct host *host) {
    return (host->regs[REG_INT_ST0 / 4] & host->regs[REG_INT_MSK0 / 4]) ||
           (host->regs[REG_INT_ST1 / 4] & host->regs[REG_INT_MSK1 / 4]);
}

void host_set_pins(struct host *host, dsi_time t, const struct host_pins *pins) {
    host->now = t;
    host->turnaround_due |= pins->turn_request && !host->pins.turn_request;
    if (pins->update_config && !host->pins.update_config && host_field(host, F_vid_shadow_pin_req))
        host->regs[REG_VID_SHADOW_CTRL / 4] |= field_mask(F_vid_shadow_req);
    host->pins = *pins;
    engine_follow(host);
}

void video_copy_shadow(struct host *host) {
    for (uint32_t offset = 4; offset < SHADOW_OFFSET; offset += 4)
        if (register_info(offset + SHADOW_OFFSET))
            host->active_regs[offset / 4] = host->regs[offset / 4];
    host->regs[REG_VID_SHADOW_CTRL / 4] &= ~field_mask(F_vid_shadow_req);
    host->video.stale = true;
    host->changed = true;
}

static uint32_t video_field(const struct host *host, enum host_field field) {
    const uint32_t *regs = host_field(host, F_vid_shadow_en) ? host->active_regs : host->regs;
    return field_get(field, regs[field_offset(field) / 4]);
}

static enum pixel_format video_format(const struct host *host) {
    const uint32_t coding = video_field(host, F_dpi_color_coding);
    if (coding == 3 || coding == 4)
        return video_field(host, F_en18_loosely) ? PIXEL_RGB666_LOOSE : PIXEL_RGB666_PACKED;
    return coding < 3 ? PIXEL_RGB565 : PIXEL_RGB888;
}

/* Data 0 flags the 3D control byte in data 1. */
static uint32_t video_stereo(const struct host *host) {
    if (!video_field(host, F_send_3d_cfg))
        return 0;
    return 0x08 | (video_field(host, F_mode_3d) | video_field(host, F_format_3d) << 2 |
                   video_field(host, F_second_vsync) << 4 | video_field(host, F_right_first) << 5)
                      << 8;
}

struct video_config host_video_config(const struct host *host) {
    static const enum video_mode modes[] = {VIDEO_SYNC_PULSE, VIDEO_SYNC_EVENT, VIDEO_BURST, VIDEO_BURST};
    const uint32_t *regs = host_field(host, F_vid_shadow_en) ? host->active_regs : host->regs;
    struct video_config config = {.mode = modes[video_field(host, F_vid_mode_type)],
                                  .format = video_format(host),
                                  .vc = (uint8_t)video_field(host, F_dpi_vcid),
                                  .packet_pixels = video_field(host, F_vid_pkt_size),
                                  .chunks = 1,
                                  .hsa = video_field(host, F_vid_hsa_time),
                                  .hbp = video_field(host, F_vid_hbp_time),
                                  .hline = video_field(host, F_vid_hline_time),
                                  .vsa = video_field(host, F_vid_vsa_lines),
                                  .vbp = video_field(host, F_vid_vbp_lines),
                                  .vactive = video_field(host, F_vid_active_lines),
                                  .vfp = video_field(host, F_vid_vfp_lines),
                                  .mode_word = regs[REG_VID_MODE_CFG / 4],
                                  .invact_bytes = video_field(host, F_invact_lpcmd_time),
                                  .outvact_bytes = video_field(host, F_outvact_lpcmd_time),
                                  .stereo = video_stereo(host)};
    if (config.format == PIXEL_RGB666_PACKED)
        config.packet_pixels &= ~3U;
    if (config.mode != VIDEO_BURST && video_field(host, F_num_chunks)) {
        config.chunks = video_field(host, F_num_chunks);
        config.null_size = video_field(host, F_null_pkt_size);
    }
    const uint64_t chunk = pixels_packed_size(config.format, LAYOUT_VIDEO, config.packet_pixels) +
                           config.null_size + 2 * DSI_LONG_OVERHEAD;
    const uint64_t line = (uint64_t)(config.hsa + config.hbp) * (host_field(host, F_n_lanes) + 1) +
                          config.chunks * chunk + LINE_OVERHEAD;
    config.most_line_bytes = line <= HOST_BUFFER_SIZE ? (uint32_t)line : 0;
    return config;
}
