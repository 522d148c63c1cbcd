/* Writes panel JSON, one command a line. */
#include <inttypes.h>

#include "formats/json/json.h"

#define MEMBER(name, member)                                                                                 \
    { name, offsetof(struct panel_description, member) }

const char *const json_mode_names[] = {"LP", "HS", NULL};
const char *const json_esd_names[] = {"none", "register", "turnaround", "te", NULL};
const char *const json_backlight_names[] = {"none", "pwm", "dcs", NULL};
const char *const json_assumed_names[] = {"size",         "porches", "pixel_clock", "lanes",
                                          "pixel_format", "mode",    NULL};
const char *const json_timing_names[] = {"hactive", "hfront_porch", "hsync_len", "hback_porch",
                                         "vactive", "vfront_porch", "vsync_len", "vback_porch"};

const struct json_member json_flags[] = {MEMBER("eotp", eotp),
                                         MEMBER("non_continuous_clock", non_continuous_clock),
                                         MEMBER("hs_in_hfp", hs_in_hfp),
                                         MEMBER("hs_in_hbp", hs_in_hbp),
                                         MEMBER("hs_in_hsa", hs_in_hsa),
                                         MEMBER("lp11_before_reset", lp11_before_reset),
                                         MEMBER("reset_inverted", reset_inverted),
                                         {NULL, 0}};
const struct json_member json_timing_flags[] = {MEMBER("hsync_active_low", timing.hsync_active_low),
                                                MEMBER("vsync_active_low", timing.vsync_active_low),
                                                MEMBER("de_active_low", timing.de_active_low),
                                                {NULL, 0}};
const struct json_member json_delays[] = {MEMBER("init_delay_ms", init.lead_delay_ms),
                                          MEMBER("sleep_out_delay_ms", sleep_out.lead_delay_ms),
                                          MEMBER("enable_delay_ms", enable_delay_ms),
                                          MEMBER("disable_delay_ms", disable_delay_ms),
                                          MEMBER("exit_delay_ms", exit.lead_delay_ms),
                                          MEMBER("sleep_in_delay_ms", sleep_in.lead_delay_ms),
                                          {NULL, 0}};
const struct json_member json_lists[] = {MEMBER("init", init),
                                         MEMBER("sleep_out", sleep_out),
                                         MEMBER("exit", exit),
                                         MEMBER("sleep_in", sleep_in),
                                         {NULL, 0}};

struct output {
    const struct panel_description *panel;
    struct text *text;
    int depth;
    bool empty; /* nothing is in the open bracket yet */
};

/* Begins a line in the open object or, with a NULL key, array. */
static void begin(struct output *out, const char *key) {
    text_printf(out->text, "%s\n%*s", out->empty ? "" : ",", 2 * out->depth, "");
    if (key)
        text_printf(out->text, "\"%s\": ", key);
    out->empty = false;
}

static void open_bracket(struct output *out, const char *key, char bracket) {
    begin(out, key);
    text_add_char(out->text, bracket);
    out->depth++;
    out->empty = true;
}

static void close_bracket(struct output *out, char bracket) {
    out->depth--;
    if (!out->empty)
        text_printf(out->text, "\n%*s", 2 * out->depth, "");
    text_add_char(out->text, bracket);
    out->empty = false;
}

static void put_number(struct output *out, const char *key, uint64_t number) {
    begin(out, key);
    text_printf(out->text, "%" PRIu64, number);
}

static void put_text(struct output *out, const char *key, const char *text) {
    if (!text)
        return;
    begin(out, key);
    text_add_json(out->text, text);
}

static void put_flag(struct output *out, const char *key, bool flag) {
    begin(out, key);
    text_add(out->text, flag ? "true" : "false");
}

static const void *member_of(const struct output *out, const struct json_member *member) {
    return (const char *)out->panel + member->offset;
}

static void put_flags(struct output *out, const struct json_member *flags) {
    for (; flags->name; flags++)
        put_flag(out, flags->name, *(const bool *)member_of(out, flags));
}

static void put_command(struct output *out, const struct panel_command *command) {
    struct text *text = out->text;
    begin(out, NULL);
    text_add(text, "{\"written\": \"");
    text_add_hex(text, command->written.data, command->written.size, false);
    text_printf(text, "\", \"type\": %u, \"data\": \"", command->type);
    text_add_hex(text, command->data.data, command->data.size, false);
    text_printf(text, "\", \"mode\": \"%s\", \"delay_ms\": %" PRIu32 ", \"line\": %" PRIu32,
                json_mode_names[command->mode], command->delay_ms,
                out->panel->origin != FORMAT_JSON || command->origin_line ? command->origin_line
                                                                          : command->place.line);
    if (command->filler)
        text_printf(text, ", \"filler\": %u", command->filler);
    if (command->vc || out->panel->vc)
        text_printf(text, ", \"vc\": %u", command->vc);
    if ((command->links == 1 || command->links == 2) && out->panel->links > 1)
        text_printf(text, ", \"link\": %d", command->links - 1);
    text_add(text, command->sent ? "}" : ", \"sent\": false}");
}

/* Only the lists of a check keep their first wait as an entry. */
static void put_list(struct output *out, const char *key, const struct command_list *list, bool with_lead) {
    open_bracket(out, key, '[');
    if (with_lead && list->lead_delay_ms) {
        begin(out, NULL);
        text_printf(out->text, "{\"delay_ms\": %" PRIu32 "}", list->lead_delay_ms);
    }
    for (size_t i = 0; i < list->count; i++)
        put_command(out, &list->items[i]);
    close_bracket(out, ']');
}

static void put_pins(struct output *out, const char *key, const struct pin_sequence *sequence) {
    open_bracket(out, key, '[');
    for (size_t i = 0; i < sequence->count; i++) {
        const struct pin_step *step = &sequence->items[i];
        begin(out, NULL);
        text_printf(out->text, "{\"pin\": \"%s\", \"level\": %d, \"delay_ms\": %" PRIu32 "}",
                    pin_name(step->pin), step->level, step->delay_ms);
    }
    close_bracket(out, ']');
}

static void put_check(struct output *out, const struct read_check *check) {
    if (check->before.count || check->before.lead_delay_ms)
        put_list(out, "before", &check->before, true);
    open_bracket(out, "reads", '[');
    for (size_t i = 0; i < check->read_count; i++) {
        const struct register_read *read = &check->reads[i];
        begin(out, NULL);
        text_printf(out->text,
                    "{\"register\": %u, \"length\": %" PRIu32 ", \"valid\": %" PRIu32
                    ", \"type\": %u, \"mode\": \"%s\"}",
                    read->opcode, read->length, read->valid, read->type, json_mode_names[read->mode]);
    }
    close_bracket(out, ']');
    if (check->after.count || check->after.lead_delay_ms)
        put_list(out, "after", &check->after, true);
    open_bracket(out, "values", '[');
    for (size_t i = 0; i < check->group_count; i++) {
        begin(out, NULL);
        text_add_char(out->text, '"');
        text_add_hex(out->text, check->groups[i].data, check->groups[i].size, false);
        text_add_char(out->text, '"');
    }
    close_bracket(out, ']');
}

static void put_timing(struct output *out) {
    const struct video_timing *timing = &out->panel->timing;
    const uint32_t sizes[] = {timing->hactive, timing->hfront_porch, timing->hsync_len, timing->hback_porch,
                              timing->vactive, timing->vfront_porch, timing->vsync_len, timing->vback_porch};
    open_bracket(out, "timing", '{');
    if (timing->pixel_clock_hz <= UINT32_MAX && timing->pixel_clock_hz >= 1000)
        put_number(out, "pixel_clock_hz", timing->pixel_clock_hz);
    if (out->panel->refresh_hz)
        put_number(out, "refresh_hz", out->panel->refresh_hz);
    for (size_t i = 0; i < COUNT_OF(sizes); i++)
        put_number(out, json_timing_names[i], sizes[i]);
    put_flags(out, json_timing_flags);
    close_bracket(out, '}');
}

static void put_link(struct output *out) {
    const struct panel_description *panel = out->panel;
    put_text(out, "mode", video_mode_names[panel->mode]);
    put_text(out, "pixel_format", pixel_format_names[panel->pixel_format]);
    put_number(out, "lanes", panel->lanes);
    put_number(out, "links", panel->links);
    put_number(out, "vc", panel->vc);
    put_number(out, "lane_rate", panel->rate_replaced ? panel->stated_lane_rate : panel->lane_rate);
    put_number(out, "escape_clock_hz", panel->escape_clock_hz);
    put_flags(out, json_flags);
}

static void put_checks(struct output *out) {
    const struct panel_description *panel = out->panel;
    if (panel->id.read_count) {
        open_bracket(out, "id", '{');
        put_check(out, &panel->id);
        close_bracket(out, '}');
    }
    if (panel->esd.method != ESD_NONE) {
        open_bracket(out, "esd", '{');
        put_text(out, "method", json_esd_names[panel->esd.method]);
        put_number(out, "period_ms", panel->esd.period_ms);
        put_number(out, "max_errors", panel->esd.max_errors);
        put_check(out, &panel->esd.check);
        close_bracket(out, '}');
    }
}

static void put_backlight(struct output *out, const struct backlight *backlight) {
    open_bracket(out, "backlight", '{');
    put_text(out, "control", json_backlight_names[backlight->control]);
    put_number(out, "min", backlight->min);
    put_number(out, "max", backlight->max);
    put_flag(out, "low_byte_first", backlight->low_byte_first);
    close_bracket(out, '}');
}

void description_write_json(const struct panel_description *description, struct text *out) {
    struct output *json = &(struct output){.panel = description, .text = out, .depth = 1, .empty = true};
    const uint32_t assumed =
        description->assumed & ~(description->refresh_hz == DEFAULT_REFRESH_HZ ? 0U : ASSUMED_PIXEL_CLOCK);
    text_add_char(out, '{');
    put_number(json, "schema", JSON_SCHEMA);
    put_text(
        json, "format",
        file_format_names[description->format == FORMAT_JSON ? description->origin : description->format]);
    put_text(json, "name", description->name);
    put_text(json, "compatible", description->compatible);
    put_text(json, "controller", description->controller);
    put_text(json, "unsupported", description->unsupported);
    open_bracket(json, "assumed", '[');
    for (size_t bit = 0; json_assumed_names[bit]; bit++)
        if (assumed >> bit & 1)
            put_text(json, NULL, json_assumed_names[bit]);
    close_bracket(json, ']');
    put_link(json);
    put_timing(json);
    put_pins(json, "power_on", &description->power_on);
    put_pins(json, "power_off", &description->power_off);
    for (const struct json_member *delay = json_delays; delay->name; delay++)
        if (*(const uint32_t *)member_of(json, delay))
            put_number(json, delay->name, *(const uint32_t *)member_of(json, delay));
    for (const struct json_member *list = json_lists; list->name; list++)
        put_list(json, list->name, member_of(json, list), false);
    put_checks(json);
    put_backlight(json, &description->backlight);
    close_bracket(json, '}');
    text_add_char(out, '\n');
}
