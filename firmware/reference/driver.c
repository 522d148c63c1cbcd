/* The reference driver: brings up any panel that a description describes, the way the specifications ask.
 *
 * panel.c orders power, lists and frames; link.c and transfer.c work the hosts; identify.c and esd.c read the
 * panel back. The arithmetic is in firmware/plan. */
#include <errno.h>
#include <inttypes.h>

#include "firmware/reference/esd.h"
#include "firmware/reference/identify.h"

static struct panel_driver panel;
static struct esd_watch watch;

static void report_limits(const struct panel_description *description, const struct link_plan *plan) {
    for (uint32_t limit = 1; limit <= plan->limits; limit <<= 1) {
        if (plan->limits & limit) {
            const struct plan_finding finding = plan_explain(plan, description, (enum plan_limit)limit);
            report(finding.id, finding.severity, finding.place, "%s", finding.message);
        }
    }
    if (plan->dpi.timing.pixel_clock_hz != description->timing.pixel_clock_hz)
        report(FID("pixel-clock-trimmed"), SEVERITY_NOTE, description->timing_place,
               "the pixel clock runs at %" PRIu64 " Hz, not %" PRIu64 ", so that a line is exactly %" PRIu32
               " byte clocks: the active lines do not end in LP, and any rounding would add up",
               plan->dpi.timing.pixel_clock_hz, description->timing.pixel_clock_hz, plan->line.total);
}

static int32_t probe(const struct driver_start *start) {
    machine = start->machine;
    if (!start->panel_count) {
        LOG("there is no panel file to drive");
        return -ENODEV;
    }
    size_t chosen = 0;
    const int32_t status = start->panel_count > 1 ? identify_panel(start, &chosen) : 0;
    if (status < 0)
        return status;
    if (start->panel_count == 1)
        machine->choose(machine->context, 0);
    panel_driver_init(&panel, start->panels[chosen]);
    LOG("driving %s", panel.description->name);
    if (panel.description->unsupported)
        LOG("sending its commands only: %s", panel.description->unsupported);
    else
        report_limits(panel.description, &panel.link.hosts.plan);
    if (start->already_lit) {
        LOG("the boot loader has lit the panel; leaving it as it is");
        panel_adopt(&panel);
    }
    return 0;
}

static int32_t enable(void) {
    const int32_t status = panel.lit ? 0 : panel_light(&panel, false);
    esd_start(&watch, panel.description);
    return status;
}

static int32_t frame(void) {
    if (!panel.lit)
        return -ENODEV;
    const int32_t status = panel_show_frame(&panel);
    if (status < 0)
        return status;
    link_collect_errors(&panel.link);
    return esd_after_frame(&watch, &panel);
}

static int32_t set_brightness(uint8_t level) {
    return panel_set_level(&panel, level);
}

static int32_t disable(void) {
    const int32_t status = panel.lit ? esd_before_blank(&watch, &panel) : 0;
    if (panel.lit)
        panel_blank(&panel);
    return status;
}

__attribute__((visibility("default"))) const struct driver_entry dsiemu_driver = {
    .probe = probe, .enable = enable, .frame = frame, .set_brightness = set_brightness, .disable = disable};
