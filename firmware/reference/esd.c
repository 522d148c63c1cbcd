#include "firmware/reference/esd.h"

#include <errno.h>
#include <inttypes.h>

#include "firmware/reference/readback.h"

void esd_start(struct esd_watch *watch, const struct panel_description *description) {
    const struct esd_check *esd = &description->esd;
    const bool active =
        esd->method == ESD_REGISTER ? readback_possible(&esd->check) : esd->method != ESD_NONE;
    *watch = (struct esd_watch){.active = active && !description->unsupported, .due = now()};
}

static struct place check_place(const struct panel_description *description) {
    const struct read_check *check = &description->esd.check;
    return check->read_count && check->reads[0].place.file ? check->reads[0].place : description->place;
}

static bool turnaround_works(struct panel_driver *panel, struct message *account) {
    const int32_t status = link_turn_around(&panel->link);
    message_add(account, "a turnaround %s",
                status == 0            ? "is acknowledged"
                : status == -ETIMEDOUT ? "is not answered"
                                       : "brings an error report");
    return status == 0;
}

static bool tearing_works(struct panel_driver *panel, struct message *account) {
    const bool pulse = panel_await_tearing(panel);
    message_add(account, "the TE pin %s", pulse ? "pulses" : "is silent");
    return pulse;
}

static bool panel_is_well(struct panel_driver *panel, struct message *account) {
    const struct esd_check *esd = &panel->description->esd;
    const bool well = esd->method == ESD_TURNAROUND ? turnaround_works(panel, account)
                      : esd->method == ESD_TE       ? tearing_works(panel, account)
                                                    : readback_matches(&panel->link, &esd->check, account);
    if (well)
        LOG("ESD check passed: %s", account->text);
    return well;
}

/* A panel that fails again straight after a reset would do so for ever, so the checks end there. */
static int32_t recover(struct esd_watch *watch, struct panel_driver *panel) {
    const struct place place = check_place(panel->description);
    const dsi_time start = now();
    LOG("ESD recovery: resetting the panel");
    watch->failures = 0;
    panel_blank(panel);
    int32_t status = panel_light(panel, true);
    if (status == 0)
        status = panel_show_frame(panel);
    if (status < 0)
        return status;
    const dsi_time dark = now() - start;
    struct message account = {0};
    watch->active = panel_is_well(panel, &account);
    if (watch->active)
        report(FID("esd-recovered"), SEVERITY_NOTE, place,
               "the panel was reset and initialised again, and showed a frame %" PRId64 " ms later",
               dark / TIME_MS);
    else
        report(FID("esd-recovery-failed"), SEVERITY_ERROR, place,
               "the ESD check still fails after a reset and the init sequence: %s; no more checks are made",
               account.text);
    return 0;
}

static int32_t check(struct esd_watch *watch, struct panel_driver *panel) {
    const struct esd_check *esd = &panel->description->esd;
    struct message account = {0};
    int32_t status = 0;
    if (panel_is_well(panel, &account)) {
        watch->failures = 0;
    } else {
        watch->failures++;
        report(FID("esd-check-failed"), SEVERITY_WARNING, check_place(panel->description),
               "the ESD check failed (%" PRIu32 " of %" PRIu32 " in a row): %s", watch->failures,
               esd->max_errors, account.text);
        if (watch->failures >= esd->max_errors)
            status = recover(watch, panel);
    }
    watch->due = now() + esd->period_ms * TIME_MS;
    return status;
}

int32_t esd_after_frame(struct esd_watch *watch, struct panel_driver *panel) {
    return watch->active && now() >= watch->due ? check(watch, panel) : 0;
}

int32_t esd_before_blank(struct esd_watch *watch, struct panel_driver *panel) {
    /* Bounds the wait for a file's error count that is out of all proportion. */
    enum { MOST_CHECKS = 16 };
    int32_t status = 0;
    for (uint32_t i = 0; i < MOST_CHECKS && status == 0 && watch->active && (i == 0 || watch->failures); i++)
        status = check(watch, panel);
    return status;
}
