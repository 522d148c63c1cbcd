/* The video engine: frames and lines in wire order, with commands fitted into the blanking.
 *
 * In HS the host counts VID_HLINE_TIME by itself. A line that ends in LP takes its end from the source's next
 * sync instead, as far as its time in LP can absorb the difference. */
#include <string.h>

#include "model/host/engine.h"

/* Rounding that any visit to LP absorbs, in byte clocks. */
enum { RESYNC_SLACK = 2 };

static void line_begin(struct host *host);
static void line_rest(struct host *host);

static bool mode_bit(const struct host *host, enum host_field field) {
    return host->video.config.mode_word & field_mask(field);
}

static uint32_t frame_lines(const struct video_config *config) {
    return config->vsa + config->vbp + config->vactive + config->vfp;
}

static bool line_is_active(const struct host_video *video) {
    return video->line - (video->config.vsa + video->config.vbp) < video->config.vactive;
}

static bool line_is_last(const struct host_video *video) {
    return video->line + 1 >= frame_lines(&video->config);
}

static bool source_runs(const struct dpi_source *dpi) {
    return dpi->running && !dpi->setup.on_demand;
}

/* The mode and the source are those that the video began with. */
static bool goes_on(const struct host *host) {
    const struct host_video *video = &host->video;
    return engine_in_video_mode(host) && video->generated == host_field(host, F_vpg_en) &&
           (video->generated || video->generation == host->config.dpi->generation);
}

static void load_config(struct host *host) {
    if (host->video.stale)
        host->video.config = host_video_config(host);
    host->video.stale = false;
}

static int64_t transition_cycles(const struct host *host) {
    return host_field(host, F_phy_hs2lp_time) + host_field(host, F_phy_lp2hs_time);
}

/* The place of the burst's next byte, as cycle x lanes + lane. */
static int64_t position(const struct host *host) {
    return host->phy.burst.next_cycle * host->phy.burst.lanes + host->phy.burst.next_lane;
}

/* Ends the video if the mode or its source has changed. */
static bool stopped(struct host *host) {
    struct host_video *video = &host->video;
    /* A burst that has been opened carries at least one packet. */
    if (!video->stale || goes_on(host) || (host->phy.burst.open && !host->phy.burst.bytes))
        return false;
    if (host->phy.burst.open)
        burst_close(host);
    engine_notice(host, NOTICE_VIDEO_CUT, 0, 0);
    video->active = false;
    video->enabled_at = host->now;
    host->clock_needed = false;
    engine_follow_clock(host, host->cycle);
    engine_then(host, host->phy.stop_cycle, engine_dispatch);
    return true;
}

/* The source and the wire. */

/* When a line's sync packet is due, by the source. */
static int64_t source_cycle(const struct host *host, uint32_t line) {
    const struct host_video *video = &host->video;
    const struct dpi_source *dpi = host->config.dpi;
    const int64_t clock = video->sync_clock + (int64_t)line * dpi->line_clocks + video->latency;
    return dphy_cycle(&host->phy, clock_edge(&dpi->clock, clock) + video->halted) +
           host->config.params->pixel_latency_cycles;
}

static int64_t wake_cycles(const struct host *host) {
    return host_field(host, F_phy_lp2hs_time) +
           (host->clock_needed ? 0 : host_field(host, F_phy_hs2hs_time_clk_lane));
}

/* Aims at one of the source's frames. The wire runs one packet's pixels behind it, or as long as it takes to
 * wake the lanes if that is more. */
static void aim_at_frame(struct host *host, int64_t frame) {
    struct host_video *video = &host->video;
    const struct dpi_source *dpi = host->config.dpi;
    const struct video_timing *timing = &dpi->setup.timing;
    video->frame = frame;
    video->line = 0;
    video->halted = dpi->halted;
    video->sync_clock = frame * dpi->frame_clocks;
    if (timing->vsync_active_low != host_field(host, F_vsync_active_low))
        video->sync_clock += (int64_t)timing->vsync_len * dpi->line_clocks;
    if (timing->hsync_active_low != host_field(host, F_hsync_active_low))
        video->sync_clock += timing->hsync_len;
    const int64_t waking = host_field(host, F_phy_lp2hs_time) + host_field(host, F_phy_hs2hs_time_clk_lane);
    const dsi_time waking_time = dphy_time(&host->phy, waking) - host->phy.half_ui.origin;
    video->latency = cycle_max((int64_t)video->config.packet_pixels * dpi->setup.links,
                               clock_edge_at_or_after(&dpi->clock, dpi->clock.origin + waking_time));
    /* A PHY that is quicker than the scheduler was told is early at the sync, and again after the back porch.
     * A short packet's pixels must still have arrived by then. */
    const int64_t early =
        host_field(host, F_phy_lp2hs_time) - (int64_t)lane_lp2hs_cycles(&host->phy.data_times);
    if (early > 0) {
        const dsi_time lead = dphy_time(&host->phy, 2 * early) - host->phy.half_ui.origin;
        const int64_t safe = video->latency + clock_edge_at_or_after(&dpi->clock, dpi->clock.origin + lead);
        if (safe <= host->config.params->pixel_fifo_depth / 2)
            video->latency = safe;
    }
}

/* The first frame whose VSYNC comes at or after `t`, and whose first line the lanes can still meet. */
static void aim_at_next_frame(struct host *host, dsi_time t) {
    const struct dpi_source *dpi = host->config.dpi;
    const int64_t earliest = clock_edge_at_or_after(&dpi->clock, t - dpi->halted);
    const int64_t now = clock_edge_at_or_after(&dpi->clock, host->now - dpi->halted);
    aim_at_frame(host, 0);
    int64_t frame = cycle_max(0, (now - host->video.latency) / dpi->frame_clocks - 2);
    do
        aim_at_frame(host, frame++);
    while (host->video.sync_clock < earliest || source_cycle(host, 0) - wake_cycles(host) < host->cycle);
}

/* Time in LP. */

static bool shutdown_differs(const struct host *host) {
    return (host->pins.shutdown != host_field(host, F_shutd_active_low)) != host->shutdown_sent;
}

static bool colour_mode_differs(const struct host *host) {
    return (host->pins.colour_mode != host_field(host, F_colorm_active_low)) != host->colour_mode_sent;
}

/* It will carry nothing that the panel acts on at once: no VSS and no command. */
static bool line_is_plain(const struct host *host) {
    return host->video.line && !host->video.stale && !command_waiting(host) && !shutdown_differs(host) &&
           !colour_mode_differs(host);
}

static void wake_lanes(struct host *host) {
    const struct host_video *video = &host->video;
    if (stopped(host))
        return;
    const int64_t request = video->due - host_field(host, F_phy_lp2hs_time);
    if (!host->clock_needed && host->cycle >= video->due - wake_cycles(host)) {
        host->clock_needed = true;
        engine_follow_clock(host, host->cycle);
    }
    if (host->cycle < request)
        engine_wait(host, video->due - wake_cycles(host), wake_lanes);
    else
        burst_open_for_line(host, line_is_plain(host) ? video->config.most_line_bytes : 0, video->then);
}

static bool clock_may_stop(const struct host *host, int64_t room) {
    const int64_t hs2lp = host_field(host, F_phy_hs2lp_time_clk_lane);
    const int64_t lp2hs =
        host->config.params->clock_lane_erratum ? hs2lp : host_field(host, F_phy_hs2hs_time_clk_lane);
    return host_field(host, F_auto_clklane_ctrl) && room > transition_cycles(host) + hs2lp + lp2hs;
}

/* The burst is closed; `then` sends the next bytes at `due`. */
static void stay_in_lp(struct host *host, int64_t due, host_action *then) {
    host->video.due = due;
    host->video.then = then;
    if (host->clock_needed && clock_may_stop(host, due - host->cycle)) {
        host->clock_needed = false;
        engine_follow_clock(host, host->cycle);
    }
    wake_lanes(host);
}

/* `room` is in bytes. */
static bool room_for_lp(const struct host *host, int64_t room) {
    const int64_t eotp = host_field(host, F_eotp_tx_en) ? DSI_HEADER_SIZE : 0;
    return room - eotp > transition_cycles(host) * host->phy.burst.lanes;
}

/* Frames. */

static void frame_start(struct host *host, int64_t due) {
    struct host_video *video = &host->video;
    video->line = 0;
    video->resynchronised = true;
    stay_in_lp(host, due, line_begin);
}

static void frame_end(struct host *host, int64_t counted_due) {
    struct host_video *video = &host->video;
    if (host_field(host, F_vid_shadow_req))
        video_copy_shadow(host);
    if (stopped(host))
        return;
    load_config(host);
    if (video->generated) {
        video->frame++;
        frame_start(host, counted_due);
        return;
    }
    aim_at_frame(host, video->frame + 1);
    const int64_t due = source_cycle(host, 0);
    const int64_t earliest = cycle_max(counted_due, host->cycle);
    if (earliest > source_cycle(host, 1)) {
        engine_notice(host, NOTICE_FRAME_MISSED, 0,
                      dphy_time(&host->phy, earliest) - dphy_time(&host->phy, due));
        aim_at_next_frame(host, host->now);
    }
    frame_start(host, source_cycle(host, 0));
}

bool video_dispatch(struct host *host) {
    struct host_video *video = &host->video;
    const struct dpi_source *dpi = host->config.dpi;
    load_config(host);
    video->generated = host_field(host, F_vpg_en);
    if (!video->generated && !source_runs(dpi))
        return false;
    if (video->generated) {
        video->due = host->cycle + wake_cycles(host);
    } else {
        aim_at_next_frame(host, video->enabled_at);
        video->due = source_cycle(host, 0);
    }
    const int64_t start = video->due - wake_cycles(host);
    if (host->cycle < start) {
        /* Until the first frame the link is idle, and commands may use it. */
        engine_wait(host, start, engine_dispatch);
        return false;
    }
    video->active = true;
    video->unread = 0;
    video->generation = dpi->generation;
    frame_start(host, video->due);
    return true;
}

void video_recover(struct host *host) {
    struct host_video *video = &host->video;
    if (stopped(host))
        return;
    const int64_t earliest = host->cycle + transition_cycles(host);
    int64_t due;
    do {
        video->line++;
        video->counted_start += video->config.hline;
        due = video->generated ? video->counted_start : source_cycle(host, video->line);
    } while (due < earliest && video->line < frame_lines(&video->config));
    if (video->line >= frame_lines(&video->config)) {
        frame_end(host, due);
        return;
    }
    const uint32_t first_active = video->config.vsa + video->config.vbp;
    if (video->line > first_active && !video->generated) {
        pixels_begin_frame(host);
        video->read_pixel += (int64_t)(video->line - first_active) * host->config.dpi->width;
    }
    video->resynchronised = true;
    stay_in_lp(host, due, line_begin);
}

/* Lines. */

static uint8_t *put_header(const struct host *host, uint8_t *out, uint8_t type, uint32_t data) {
    dsi_put_header(out, type | (uint32_t)host->video.config.vc << 6 | data << 8);
    return out + DSI_HEADER_SIZE;
}

static uint8_t *put_filler(const struct host *host, uint8_t *out, uint8_t type, size_t size) {
    /* The checksum is taken from here: reading back bytes that have only just been stored stalls the
     * processor. */
    static const uint8_t zeros[1024] = {0};
    uint16_t crc = DSI_CRC_START;
    for (size_t done = 0; done < size; done += sizeof zeros)
        crc = dsi_crc(crc, zeros, size - done < sizeof zeros ? size - done : sizeof zeros);
    out = memset(put_header(host, out, type, (uint32_t)size), 0, size);
    out[size] = (uint8_t)crc;
    out[size + 1] = (uint8_t)(crc >> 8);
    return out + size + 2;
}

/* Blanking packets of `room` bytes in all. Less than an empty one leaves nothing, unless one is `required`.
 */
static uint8_t *put_blanking(const struct host *host, uint8_t *out, int64_t room, bool required) {
    if (required)
        room = cycle_max(room, DSI_LONG_OVERHEAD);
    while (room >= DSI_LONG_OVERHEAD) {
        const int64_t size =
            room - DSI_LONG_OVERHEAD > DSI_MAX_PAYLOAD ? DSI_MAX_PAYLOAD / 2 : room - DSI_LONG_OVERHEAD;
        out = put_filler(host, out, DSI_BLANKING, (size_t)size);
        room -= size + DSI_LONG_OVERHEAD;
    }
    return out;
}

static int64_t counted_end(const struct host *host) {
    return host->video.counted_start + host->video.config.hline;
}

/* The end of a line that finishes in LP. */
static int64_t resynchronised_end(const struct host *host, int64_t idle_cycle) {
    const struct host_video *video = &host->video;
    if (video->generated)
        return counted_end(host);
    const int64_t due = source_cycle(host, video->line + 1);
    if (counted_end(host) <= due + RESYNC_SLACK)
        return due;
    const int64_t used = idle_cycle - video->counted_start + transition_cycles(host);
    const int64_t time_in_lp = due - source_cycle(host, video->line) - used;
    return cycle_max(due, counted_end(host) - cycle_max(time_in_lp, 0) - RESYNC_SLACK);
}

/* A command that outlasts its line makes the source wait. */
static void stretch_line(struct host *host) {
    struct host_video *video = &host->video;
    const int64_t ready = cycle_max(host->cycle, host->phy.free_cycle) + wake_cycles(host);
    if (video->due >= ready)
        return;
    const dsi_time late = dphy_time(&host->phy, ready) - dphy_time(&host->phy, cycle_max(video->due, 0));
    if (!line_is_last(video))
        engine_notice(host, NOTICE_LINE_STRETCHED, host->transfer.packet.serial, late);
    video->due = ready;
    if (!video->generated) {
        video->halted += late;
        host->config.dpi->halted = time_max(host->config.dpi->halted, video->halted);
    }
}

static void next_line_from_lp(struct host *host) {
    struct host_video *video = &host->video;
    if (line_is_last(video)) {
        frame_end(host, video->due);
        return;
    }
    video->line++;
    video->resynchronised = true;
    stay_in_lp(host, video->due, line_begin);
}

static void frame_acknowledged(struct host *host) {
    stretch_line(host);
    next_line_from_lp(host);
}

static void line_idle(struct host *host) {
    if (line_is_last(&host->video) && mode_bit(host, F_frame_bta_ack_en) && host_field(host, F_bta_en) &&
        engine_escape(host)) {
        host->resume = frame_acknowledged;
        host->transfer = (struct host_transfer){0};
        turnaround_begin(host, 1);
        return;
    }
    next_line_from_lp(host);
}

static void command_finished(struct host *host) {
    stretch_line(host);
    line_idle(host);
}

static void close_line(struct host *host) {
    burst_close(host);
    host->video.due = resynchronised_end(host, host->cycle);
}

static bool line_may_use_lp(const struct host *host) {
    const struct host_video *video = &host->video;
    if (line_is_active(video))
        return mode_bit(host, F_lp_vact_en) && mode_bit(host, F_lp_hfp_en);
    if (video->line < video->config.vsa)
        return mode_bit(host, F_lp_vsa_en);
    return mode_bit(host, video->line < video->config.vsa + video->config.vbp ? F_lp_vbp_en : F_lp_vfp_en);
}

static void line_end(struct host *host) {
    struct host_video *video = &host->video;
    const int64_t room = counted_end(host) * host->phy.burst.lanes - position(host);
    if (line_is_last(video) || (line_may_use_lp(host) && room_for_lp(host, room))) {
        close_line(host);
        line_idle(host);
        return;
    }
    if (host->phy.gathering)
        dphy_gather_release(&host->phy);
    video->counted_start = counted_end(host);
    video->line++;
    if (room < DSI_LONG_OVERHEAD) {
        engine_then(host, host->cycle, line_begin);
        return;
    }
    uint8_t *start = engine_buffer(host);
    /* The count can be ahead of the wire only by what the last few lines could not fill. */
    const int64_t most = HOST_BUFFER_SIZE - 2 * DSI_LONG_OVERHEAD;
    burst_send(host, start, (size_t)(put_blanking(host, start, room < most ? room : most, false) - start),
               line_begin);
}

/* Commands in the blanking. */

static bool command_fits(const struct host *host, uint32_t header, bool lp) {
    const struct host_video *video = &host->video;
    const int64_t escape = engine_escape(host);
    const bool turns = command_needs_turnaround(host, header);
    if (!escape && (lp || turns))
        return false;
    if (line_is_last(video))
        return true;
    const int64_t size = command_wire_size(header);
    const int64_t read_cycles = turns ? (int64_t)host_field(host, F_max_rd_time) : -1;
    if (lp) {
        const int64_t limit =
            line_is_active(video) ? video->config.invact_bytes : video->config.outvact_bytes;
        return size <= limit && read_cycles < limit * LP_BYTE_ESCAPES * escape;
    }
    const int64_t lanes = host->phy.burst.lanes;
    return position(host) + size + cycle_max(read_cycles, 0) * lanes <= counted_end(host) * lanes;
}

/* A change of the shutdown or colour-mode pin makes a short packet, in a blank line before the last. */
static bool take_pin_packet(struct host *host) {
    const bool for_shutdown = shutdown_differs(host);
    if ((!for_shutdown && !colour_mode_differs(host)) || line_is_active(&host->video) ||
        line_is_last(&host->video))
        return false;
    bool *sent = for_shutdown ? &host->shutdown_sent : &host->colour_mode_sent;
    const uint32_t type = for_shutdown ? (*sent ? DSI_TURN_ON : DSI_SHUT_DOWN)
                          : *sent      ? DSI_COLOR_MODE_OFF
                                       : DSI_COLOR_MODE_ON;
    const struct host_packet packet = {true, mode_bit(host, F_lp_cmd_en),
                                       type | (uint32_t)host->video.config.vc << 6, 0};
    if (!command_fits(host, packet.header, packet.lp))
        return false;
    *sent = !*sent;
    command_begin(host, packet, NULL);
    return true;
}

static bool take_command(struct host *host) {
    struct host_video *video = &host->video;
    const struct host_packet *packet = command_waiting(host);
    if (!packet)
        return take_pin_packet(host);
    if (!command_fits(host, packet->header, command_goes_in_lp(host, packet))) {
        video->held |= !line_is_active(video);
        return false;
    }
    if (video->held && line_is_last(video))
        engine_notice(host, NOTICE_COMMAND_HELD, packet->serial, 0);
    command_take(host);
    return true;
}

static void hs_command_sent(struct host *host) {
    if (line_is_last(&host->video) || command_needs_turnaround(host, host->transfer.packet.header)) {
        close_line(host);
        host->resume = command_finished;
        command_conclude(host);
        return;
    }
    host->transfer.packet.valid = false;
    line_rest(host);
}

static void line_rest(struct host *host) {
    if (stopped(host))
        return;
    if (!take_command(host)) {
        line_end(host);
    } else if (host->transfer.packet.lp) {
        close_line(host);
        command_send(host, command_finished);
    } else {
        command_send_in_burst(host, hs_command_sent);
    }
}

static void line_pixels(struct host *host) {
    struct host_video *video = &host->video;
    const struct video_config *config = &video->config;
    if (stopped(host))
        return;
    uint8_t *start = engine_buffer(host);
    const size_t size = pixels_packed_size(config->format, LAYOUT_VIDEO, config->packet_pixels);
    pixels_take(host, (int64_t)((uint32_t)size / host->phy.burst.lanes), start + DSI_HEADER_SIZE);
    uint8_t *end = start + dsi_put_packet(start, config->vc, pixel_data_type(config->format),
                                          start + DSI_HEADER_SIZE, size);
    if (host->header_flips || host->payload_flip.armed)
        command_flip_bits(host, start, (size_t)(end - start));
    if (config->null_size)
        end = put_filler(host, end, DSI_NULL, config->null_size);
    burst_send(host, start, (size_t)(end - start), ++video->chunk < config->chunks ? line_pixels : line_rest);
}

static int64_t pixels_position(const struct host *host) {
    const struct host_video *video = &host->video;
    return video->first_byte + (video->config.hsa + video->config.hbp) * host->phy.burst.lanes;
}

static void back_porch_in_lp(struct host *host) {
    const int64_t due = pixels_position(host) / host->phy.burst.lanes;
    burst_close(host);
    stay_in_lp(host, due, line_pixels);
}

static void line_begin(struct host *host) {
    struct host_video *video = &host->video;
    const struct video_config *config = &video->config;
    if (stopped(host))
        return;
    if (video->stale && goes_on(host))
        load_config(host);
    /* A PHY that is slower than the scheduler was told makes the line late, at the cost of its front porch.
     */
    if (video->resynchronised)
        video->counted_start =
            video->due < host->cycle && !(video->generated && video->line == 0) ? video->due : host->cycle;
    video->resynchronised = false;
    video->first_byte = position(host);
    video->chunk = 0;
    if (video->line == 0) {
        /* A host that finished its frame early has left the source's last pixels with nowhere to go. */
        if (video->unread > host->config.params->pixel_fifo_depth)
            engine_raise(host, F_dpi_pld_wr_err, 0);
        video->unread = 0;
        engine_notice(host, NOTICE_FRAME_START, 0, video->frame);
    }
    if (video->line == config->vsa + config->vbp)
        pixels_begin_frame(host);

    const int64_t lanes = host->phy.burst.lanes;
    const bool pulses = config->mode == VIDEO_SYNC_PULSE;
    uint8_t *start = engine_buffer(host);
    uint8_t *end =
        video->line == 0
            ? put_header(host, start, DSI_VSYNC_START, config->stereo)
            : put_header(host, start, pulses && video->line == config->vsa ? DSI_VSYNC_END : DSI_HSYNC_START,
                         0);
    if (pulses) {
        end = put_blanking(host, end, config->hsa * lanes - DSI_HEADER_SIZE, true);
        end = put_header(host, end, DSI_HSYNC_END, 0);
    }
    host_action *then = line_rest;
    if (line_is_active(video)) {
        const int64_t room = pixels_position(host) - video->first_byte - (end - start);
        const bool lp =
            mode_bit(host, F_lp_vact_en) && mode_bit(host, F_lp_hbp_en) && room_for_lp(host, room);
        then = lp ? back_porch_in_lp : line_pixels;
        if (!lp)
            end = put_blanking(host, end, room, pulses);
    }
    burst_send(host, start, (size_t)(end - start), then);
}
