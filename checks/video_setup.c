/* The video registers as a frame begins, against the pixel source, the PHY and the panel's description. */
#include <inttypes.h>
#include <math.h>

#include "checks/state.h"

/* A sync packet and an empty blanking packet. */
enum { LEAST_PORCH_BYTES = DSI_HEADER_SIZE + DSI_LONG_OVERHEAD };

struct setup {
    struct checks *checks;
    const struct link_checks *link;
    const struct host *host;
    const struct dpi_source *dpi;
    struct video_config config;
    dsi_time now;
    uint32_t lanes;
    double cycle_ps;
    double line_cycles; /* the source's line */
    struct place timing_place, rate_place;
};

static struct time_text cycles_text(const struct setup *setup, double cycles) {
    return time_show((dsi_time)(cycles * setup->cycle_ps));
}

/* True if `found` is what is left of `wanted` in the field. */
static bool check_cut(const struct setup *setup, enum host_field field, int64_t found, double wanted) {
    const double range = (double)field_max(field) + 1;
    if (wanted < range || fabs(fmod(wanted, range) - (double)found) > 2 + wanted / 200)
        return false;
    const char *name = register_info(field_offset(field))->name;
    struct finding *finding = finding_add_at(
        setup->checks->findings, FID("value-cut-by-field"), name, SEVERITY_ERROR, setup->now,
        setup->timing_place, "%s%.0f does not fit %s, which holds at most %" PRIu32 ", and became %" PRId64,
        blame_host(setup->link), wanted, name, field_max(field), found);
    blame_field(finding, setup->link, field);
    finding_found(finding, "%" PRId64, found);
    finding_wanted(finding, "%.0f", wanted);
    return true;
}

static void check_polarity(const struct setup *setup, const char *signal, bool active_low,
                           enum host_field field) {
    if (active_low == host_field(setup->host, field))
        return;
    struct finding *finding = finding_add_at(
        setup->checks->findings, FID("sync-polarity"), signal, SEVERITY_ERROR, setup->now, NO_PLACE,
        "%sthe pixel source's %s is active %s, but %s in DPI_CFG_POL is %s, so %s", blame_host(setup->link),
        signal, active_low ? "low" : "high", field_info(field)->name, active_low ? "clear" : "set",
        field == F_dataen_active_low ? "the host stores the blanking in place of the picture"
                                     : "the host triggers on the wrong edge and the picture is displaced");
    blame_field(finding, setup->link, field);
    finding_found(finding, "%d", !active_low);
    finding_wanted(finding, "%d", active_low);
}

static void check_lines(const struct setup *setup, enum host_field field, uint32_t found, uint32_t wanted,
                        enum severity severity) {
    if (found == wanted || check_cut(setup, field, found, wanted))
        return;
    const char *name = register_info(field_offset(field))->name;
    struct finding *finding =
        finding_add_at(setup->checks->findings, FID("line-count-mismatch"), name, severity, setup->now,
                       NO_PLACE, "%s%s is %" PRIu32 ", but the pixel source has %" PRIu32 " such lines",
                       blame_host(setup->link), name, found, wanted);
    blame_field(finding, setup->link, field);
    finding_found(finding, "%" PRIu32, found);
    finding_wanted(finding, "%" PRIu32, wanted);
}

static void check_width(const struct setup *setup) {
    const struct video_config *config = &setup->config;
    const uint32_t sent = config->packet_pixels * config->chunks;
    const uint32_t width = setup->dpi->width;
    const bool packed = config->format == PIXEL_RGB666_PACKED;
    if (sent == width || (packed && sent - width < 4))
        return;
    struct finding *finding =
        finding_add(setup->checks->findings, FID("packet-size-mismatch"), SEVERITY_ERROR, setup->now,
                    "%sthe host sends %" PRIu32 " pixels a line (%" PRIu32 " packet%s of %" PRIu32
                    "), but the pixel source delivers %" PRIu32 "%s",
                    blame_host(setup->link), sent, config->chunks, config->chunks == 1 ? "" : "s",
                    config->packet_pixels, width,
                    packed && host_field(setup->host, F_vid_pkt_size) % 4
                        ? "; packed RGB666 rounds the packet size down to a multiple of 4"
                        : "");
    blame_field(finding, setup->link, F_vid_pkt_size);
    finding_found(finding, "%" PRIu32, host_field(setup->host, F_vid_pkt_size));
    finding_wanted(finding, "%" PRIu32, packed ? (width / config->chunks + 3) & ~3U : width / config->chunks);
}

static double active_bytes(const struct video_config *config) {
    const size_t pixels =
        pixels_packed_size(config->format, LAYOUT_VIDEO, config->packet_pixels) + DSI_LONG_OVERHEAD;
    return (double)config->chunks *
           (double)(pixels + (config->null_size ? config->null_size + DSI_LONG_OVERHEAD : 0));
}

static double busy_cycles(const struct setup *setup) {
    const double least =
        (setup->config.mode == VIDEO_SYNC_PULSE ? 2.0 * LEAST_PORCH_BYTES : DSI_HEADER_SIZE) / setup->lanes;
    return fmax((double)(setup->config.hsa + setup->config.hbp), least) +
           active_bytes(&setup->config) / setup->lanes;
}

static void check_budget(const struct setup *setup) {
    const struct video_timing *timing = &setup->dpi->setup.timing;
    const double needed = busy_cycles(setup);
    if (needed <= setup->line_cycles)
        return;
    const double open_share = 1 - (double)(timing->hsync_len + timing->hback_porch) / setup->dpi->line_clocks;
    const double mbps = 8e6 / setup->cycle_ps;
    const double least_mbps =
        ceil(mbps * active_bytes(&setup->config) / setup->lanes / (setup->line_cycles * open_share));
    struct finding *finding = finding_add_at(
        setup->checks->findings, least_mbps > mbps ? FID("lane-rate-too-low") : FID("line-overfull"), NULL,
        SEVERITY_ERROR, setup->now, setup->rate_place,
        "%sa line needs %s on the wire at %.1f Mbit/s on %" PRIu32 " lane%s, but lasts %s",
        blame_host(setup->link), cycles_text(setup, needed).text, mbps, setup->lanes,
        setup->lanes == 1 ? "" : "s", cycles_text(setup, setup->line_cycles).text);
    if (least_mbps <= mbps) {
        blame_field(finding, setup->link, F_vid_hbp_time);
        finding_found(finding, "%" PRId64, setup->config.hbp);
        finding_wanted(finding, "%.0f", timing->hback_porch * setup->line_cycles / setup->dpi->line_clocks);
        return;
    }
    blame_code(finding, &setup->checks->links[0], CODE_PLL_M);
    finding_found(finding, "%.1f Mbit/s", mbps);
    finding_wanted(finding, "%.0f Mbit/s or more", least_mbps);
    if (least_mbps <= DPHY_MAX_MBPS)
        finding_fix(finding,
                    "raise the lane rate to at least %.0f Mbit/s, or lower the pixel clock; 'dsiemu timing' "
                    "shows the budget",
                    least_mbps);
    else
        finding_fix(finding,
                    "that would take %.0f Mbit/s, beyond this PHY: lower the pixel clock, or use more lanes "
                    "or fewer bits a pixel",
                    least_mbps);
}

/* In burst mode each return to LP hides a wrong line time. Without the burst flag it is confirmed on
 * hardware. */
static void check_line_time(const struct setup *setup) {
    const double found = (double)setup->config.hline;
    const double off = fabs(found - setup->line_cycles);
    if (off <= fmax(2, setup->line_cycles / 200) ||
        check_cut(setup, F_vid_hline_time, setup->config.hline, setup->line_cycles))
        return;
    const bool harmful = off > setup->line_cycles * (setup->config.mode == VIDEO_BURST ? 0.1 : 0.02);
    struct finding *finding = finding_add(
        setup->checks->findings, FID("line-time-mismatch"), harmful ? SEVERITY_ERROR : SEVERITY_WARNING,
        setup->now, "%sVID_HLINE_TIME %.0f is %s, but the pixel source's line is %s; expected %.0f",
        blame_host(setup->link), found, cycles_text(setup, found).text,
        cycles_text(setup, setup->line_cycles).text, setup->line_cycles);
    blame_field(finding, setup->link, F_vid_hline_time);
    finding_found(finding, "%.0f", found);
    finding_wanted(finding, "%.0f", setup->line_cycles);
}

static void check_porch(const struct setup *setup, const char *name, enum host_field field, int64_t bytes) {
    if (bytes >= LEAST_PORCH_BYTES || bytes < 0)
        return;
    const enum video_mode mode = setup->config.mode;
    /* Only sync pulses put packets of their own in each of the three. */
    const enum severity severity = mode == VIDEO_BURST                                     ? SEVERITY_NOTE
                                   : mode == VIDEO_SYNC_PULSE && field != F_vid_hline_time ? SEVERITY_ERROR
                                                                                           : SEVERITY_WARNING;
    const uint32_t least = (LEAST_PORCH_BYTES + setup->lanes - 1) / setup->lanes;
    struct finding *finding = finding_add_at(
        setup->checks->findings, FID("porch-too-short"), name, severity, setup->now, setup->timing_place,
        "%s%s holds %" PRId64 " bytes; a sync packet and an empty blanking packet need 10, or %" PRIu32
        " byte clocks on %" PRIu32 " lane%s",
        blame_host(setup->link), name, bytes, least, setup->lanes, setup->lanes == 1 ? "" : "s");
    blame_field(finding, setup->link, field);
    const uint32_t found = host_field(setup->host, field);
    finding_found(finding, "%" PRIu32, found);
    finding_wanted(finding, "%" PRId64 " or more",
                   found + (LEAST_PORCH_BYTES - bytes + setup->lanes - 1) / setup->lanes);
}

static void check_transition(const struct setup *setup, const char *name, enum host_field field,
                             int32_t needed) {
    const uint32_t found = host_field(setup->host, field);
    if ((int64_t)found >= needed)
        return;
    struct finding *finding =
        finding_add_at(setup->checks->findings, FID("transition-time-too-short"), name, SEVERITY_WARNING,
                       setup->now, NO_PLACE,
                       "%s%s is programmed as %" PRIu32 " byte clocks, but the PHY takes %" PRId32
                       ", so packets after LP can start late",
                       blame_host(setup->link), name, found, needed);
    blame_field(finding, setup->link, field);
    finding_found(finding, "%" PRIu32, found);
    finding_wanted(finding, "%" PRId32 " or more", needed);
}

static void check_transitions(const struct setup *setup) {
    const struct dphy *phy = &setup->host->phy;
    check_transition(setup, "LP to HS", F_phy_lp2hs_time, lane_lp2hs_cycles(&phy->data_times));
    check_transition(setup, "HS to LP", F_phy_hs2lp_time, lane_hs2lp_cycles(&phy->data_times));
    if (!host_field(setup->host, F_auto_clklane_ctrl))
        return;
    check_transition(setup, "the clock lane's LP to HS", F_phy_hs2hs_time_clk_lane,
                     lane_lp2hs_cycles(&phy->clock_times));
    check_transition(setup, "the clock lane's HS to LP", F_phy_hs2lp_time_clk_lane,
                     lane_hs2lp_cycles(&phy->clock_times));
}

static void check_against_file(const struct setup *setup, const struct panel_description *description) {
    const struct video_config *config = &setup->config;
    const enum video_mode mode = host_field(setup->host, F_cmd_video_mode) ? VIDEO_COMMAND : config->mode;
    struct finding *finding;
    if (mode != description->mode && !(description->assumed & ASSUMED_MODE)) {
        finding =
            finding_add(setup->checks->findings, FID("video-mode-differs"), SEVERITY_WARNING, setup->now,
                        "%sthe panel's description asks for %s mode, but the host is in %s mode",
                        blame_host(setup->link), video_mode_names[description->mode], video_mode_names[mode]);
        blame_field(finding, setup->link,
                    mode == VIDEO_COMMAND || description->mode == VIDEO_COMMAND ? F_cmd_video_mode
                                                                                : F_vid_mode_type);
        finding_found(finding, "%s", video_mode_names[mode]);
        finding_wanted(finding, "%s", video_mode_names[description->mode]);
    }
    if (config->format != description->pixel_format && !(description->assumed & ASSUMED_FORMAT)) {
        finding = finding_add(setup->checks->findings, FID("colour-coding-differs"), SEVERITY_WARNING,
                              setup->now, "%sthe panel's description asks for %s, but the host sends %s",
                              blame_host(setup->link), pixel_format_names[description->pixel_format],
                              pixel_format_names[config->format]);
        blame_field(finding, setup->link, F_dpi_color_coding);
        finding_found(finding, "%s", pixel_format_names[config->format]);
        finding_wanted(finding, "%s", pixel_format_names[description->pixel_format]);
    }
}

static void check_against_source(const struct setup *setup) {
    const struct video_config *config = &setup->config;
    const struct video_timing *timing = &setup->dpi->setup.timing;
    const double cycles_per_clock = setup->line_cycles / setup->dpi->line_clocks;
    check_polarity(setup, "VSYNC", timing->vsync_active_low, F_vsync_active_low);
    check_polarity(setup, "HSYNC", timing->hsync_active_low, F_hsync_active_low);
    check_width(setup);
    const bool same_start = config->vsa + config->vbp == timing->vsync_len + timing->vback_porch;
    check_lines(setup, F_vid_active_lines, config->vactive, timing->vactive, SEVERITY_ERROR);
    check_lines(setup, F_vid_vsa_lines, config->vsa, timing->vsync_len,
                same_start ? SEVERITY_WARNING : SEVERITY_ERROR);
    check_lines(setup, F_vid_vbp_lines, config->vbp, timing->vback_porch,
                same_start ? SEVERITY_WARNING : SEVERITY_ERROR);
    check_lines(setup, F_vid_vfp_lines, config->vfp, timing->vfront_porch, SEVERITY_WARNING);
    check_cut(setup, F_vid_hsa_time, config->hsa, timing->hsync_len * cycles_per_clock);
    check_cut(setup, F_vid_hbp_time, config->hbp, timing->hback_porch * cycles_per_clock);
    check_line_time(setup);
    check_budget(setup);
}

void video_setup_check(struct checks *checks, struct link_checks *link) {
    const struct host *host = link->host;
    const struct dpi_source *dpi = &checks->board->dpi;
    if ((!link->video_unchecked &&
         link->checked_source == dpi->generation + (checks->board->inverted_syncs << 24)) ||
        checks->powering_down)
        return;
    link->video_unchecked = false;
    link->checked_source = dpi->generation + (checks->board->inverted_syncs << 24);
    struct setup setup = {.checks = checks,
                          .link = link,
                          .host = host,
                          .dpi = dpi,
                          .config = host_video_config(host),
                          .now = checks->board->now,
                          .lanes = host_field(host, F_n_lanes) + 1,
                          .cycle_ps = clock_period_ps(&host->phy.half_ui) * HALF_UI_PER_CYCLE};
    if (checks->description) {
        setup.timing_place = checks->description->timing_place;
        setup.rate_place = checks->description->rate_place;
        check_against_file(&setup, checks->description);
    }
    const bool command_mode = host_field(host, F_cmd_video_mode);
    const bool from_source = command_mode || !host_field(host, F_vpg_en);
    if (from_source)
        check_polarity(&setup, "data enable", dpi->setup.timing.de_active_low, F_dataen_active_low);
    if (command_mode)
        return;
    if (from_source) {
        setup.line_cycles = dpi->line_clocks * clock_period_ps(&dpi->clock) / setup.cycle_ps;
        check_against_source(&setup);
    }
    const struct video_config *config = &setup.config;
    check_porch(&setup, "HSA", F_vid_hsa_time, config->hsa * setup.lanes);
    check_porch(&setup, "HBP", F_vid_hbp_time, config->hbp * setup.lanes);
    check_porch(&setup, "HFP", F_vid_hline_time,
                (int64_t)(((double)config->hline - busy_cycles(&setup)) * setup.lanes) + DSI_HEADER_SIZE);
    check_transitions(&setup);
}
