#include "firmware/reference/identify.h"

#include <errno.h>

#include "firmware/reference/panel.h"
#include "firmware/reference/readback.h"

/* A file's power-off may end by asserting the reset, and its power-on begin by releasing it. */
enum { REST_MS = 10 };

/* 1 for a match, 0 for none, or a negative errno. Each candidate starts from a reset, because the commands of
 * the one before may mean something else to this panel. */
static int32_t try_candidate(const struct panel_description *candidate, bool already_lit,
                             struct message *account) {
    struct panel_driver panel;
    panel_driver_init(&panel, candidate);
    if (already_lit) {
        link_adopt(&panel.link);
        return readback_matches(&panel.link, &candidate->id, account);
    }
    int32_t result = panel_power_on(&panel, true);
    if (result == 0)
        result = readback_matches(&panel.link, &candidate->id, account);
    panel_power_off(&panel);
    pause_at(HERE, REST_MS * TIME_MS);
    return result;
}

static struct place id_place(const struct panel_description *candidate) {
    return candidate->id.reads[0].place.file ? candidate->id.reads[0].place : candidate->place;
}

int32_t identify_panel(const struct driver_start *start, size_t *chosen) {
    struct message mismatches = {0};
    size_t without_id = start->panel_count;
    for (size_t i = 0; i < start->panel_count; i++) {
        const struct panel_description *candidate = start->panels[i];
        if (!readback_possible(&candidate->id)) {
            LOG("%s has no ID to read", candidate->name);
            without_id = i < without_id ? i : without_id;
            continue;
        }
        struct message account = {0};
        const int32_t result = try_candidate(candidate, start->already_lit, &account);
        if (result < 0)
            return result;
        if (result) {
            machine->choose(machine->context, i);
            report(FID("panel-identified"), SEVERITY_NOTE, id_place(candidate),
                   "the panel is %s, candidate %zu of %zu: %s", candidate->name, i + 1, start->panel_count,
                   account.text);
            *chosen = i;
            return 0;
        }
        LOG("the panel is not %s: %s", candidate->name, account.text);
        message_add(&mismatches, "%s%s: %s", mismatches.size ? "; " : ". ", candidate->name, account.text);
    }
    if (without_id == start->panel_count) {
        report(FID("no-panel-matched"), SEVERITY_ERROR, NO_PLACE,
               "none of the %zu candidates has this panel's ID%s", start->panel_count, mismatches.text);
        return -ENODEV;
    }
    machine->choose(machine->context, without_id);
    report(FID("panel-assumed"), SEVERITY_WARNING, start->panels[without_id]->place,
           "no ID matched, so the driver takes %s, the first candidate that has no ID%s",
           start->panels[without_id]->name, mismatches.text);
    *chosen = without_id;
    return 0;
}
