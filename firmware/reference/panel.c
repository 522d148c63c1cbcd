#include "firmware/reference/panel.h"

#include "protocol/dcs.h"

/* For what a file leaves out: the waits that DCS controllers' data sheets agree on. */
enum {
    RAIL_MS = 5,
    RESET_PULSE_MS = 10,
    RESET_TO_SLEEP_OUT_MS = 120,
    DISPLAY_OFF_MS = 20,
    SLEEP_IN_MS = 120
};
/* A command-mode panel refreshes at a rate of its own, which is seldom below 30 Hz. */
#define TEARING_LIMIT (100 * TIME_MS)

/* Follows set_tear_on and set_tear_off by their shapes, which vendor registers 0x34 and 0x35 rarely share. */
static bool tearing_after(const struct command_list *list, bool tearing) {
    for (size_t i = 0; i < list->count; i++) {
        const struct bytes *data = &list->items[i].data;
        if (!list->items[i].sent || !data->size || data->size > 2)
            continue;
        if (data->data[0] == DCS_SET_TEAR_ON && (data->size == 1 || data->data[1] <= 1))
            tearing = true;
        if (data->data[0] == DCS_SET_TEAR_OFF && data->size == 1)
            tearing = false;
    }
    return tearing;
}

static bool lists_turn_tearing_on(const struct panel_description *description) {
    return tearing_after(&description->sleep_out, tearing_after(&description->init, false));
}

void panel_driver_init(struct panel_driver *panel, const struct panel_description *description) {
    *panel = (struct panel_driver){.description = description};
    link_init(&panel->link, description);
}

/* The pins are the board's, and outlast each candidate. */
static bool switched_off[PIN_COUNT];

static void set_pin(enum panel_pin pin, bool level, uint32_t delay_ms, struct place place) {
    switched_off[pin] = !level;
    machine->set_pin(machine->context, pin, level, place);
    pause_at(place, delay_ms * TIME_MS);
}

static void run_steps(const struct pin_sequence *sequence, size_t from, size_t to) {
    for (size_t i = from; i < to; i++) {
        const struct pin_step *step = &sequence->items[i];
        set_pin(step->pin, step->level, step->delay_ms, step->place);
    }
}

/* The last step that raises the pin, or the count. */
static size_t raising_step(const struct pin_sequence *sequence, enum panel_pin pin) {
    for (size_t i = sequence->count; i-- > 0;)
        if (sequence->items[i].pin == pin && sequence->items[i].level)
            return i;
    return sequence->count;
}

/* A file takes the pins that it does not name to be up, but another candidate may have switched them off. */
static void raise_if_unnamed(const struct pin_sequence *steps, enum panel_pin pin, uint32_t delay_ms) {
    if (switched_off[pin] && raising_step(steps, pin) == steps->count)
        set_pin(pin, true, delay_ms, HERE);
}

int32_t panel_power_on(struct panel_driver *panel, bool reset) {
    static const enum panel_pin rails[] = {PIN_IOVDD, PIN_VSP, PIN_VSN, PIN_ENABLE};
    const struct pin_sequence *steps = &panel->description->power_on;
    const size_t lanes_at =
        panel->description->lp11_before_reset ? raising_step(steps, PIN_RESET) : steps->count;
    set_pin(PIN_BACKLIGHT, false, 0, HERE);
    if (reset)
        set_pin(PIN_RESET, false, RESET_PULSE_MS, HERE);
    for (size_t i = 0; i < sizeof rails / sizeof rails[0]; i++)
        raise_if_unnamed(steps, rails[i], RAIL_MS);
    run_steps(steps, 0, lanes_at);
    const int32_t status = link_up(&panel->link);
    if (status < 0)
        return status;
    run_steps(steps, lanes_at, steps->count);
    raise_if_unnamed(steps, PIN_RESET, RESET_TO_SLEEP_OUT_MS);
    /* Some controllers and most bridges run from the HS clock, so it starts before the first command. */
    hosts_start_clock(&panel->link.hosts);
    return 0;
}

void panel_power_off(struct panel_driver *panel) {
    const struct pin_sequence *steps = &panel->description->power_off;
    link_down(&panel->link);
    run_steps(steps, 0, steps->count);
    panel->lit = false;
}

/* As phone kernels do it: scaled to the top of the range, and lifted to its bottom unless it is off. */
static uint32_t scaled_level(const struct backlight *backlight, uint8_t level) {
    const uint32_t scaled = (uint32_t)divide_nearest((uint64_t)level * backlight->max, UINT8_MAX);
    return level && scaled < backlight->min ? backlight->min : scaled;
}

static int32_t apply_level(struct panel_driver *panel) {
    const struct backlight *backlight = &panel->description->backlight;
    const uint32_t value = scaled_level(backlight, panel->level);
    LOG("backlight level %u is %u of %u", panel->level, (unsigned)value, (unsigned)backlight->max);
    if (backlight->control != BACKLIGHT_DCS) {
        const uint64_t duty =
            value < backlight->max ? divide_nearest((uint64_t)value * UINT8_MAX, backlight->max) : UINT8_MAX;
        machine->set_backlight(machine->context, panel->level ? (uint8_t)duty : 0, HERE);
        return 0;
    }
    const uint8_t high = (uint8_t)(value >> 8), low = (uint8_t)value;
    if (backlight->max <= UINT8_MAX)
        return WRITE_DCS(&panel->link, 0, DCS_SET_DISPLAY_BRIGHTNESS, low);
    if (backlight->low_byte_first)
        return WRITE_DCS(&panel->link, 0, DCS_SET_DISPLAY_BRIGHTNESS, low, high);
    return WRITE_DCS(&panel->link, 0, DCS_SET_DISPLAY_BRIGHTNESS, high, low);
}

int32_t panel_set_level(struct panel_driver *panel, uint8_t level) {
    panel->level = level;
    panel->has_level = true;
    return panel->lit ? apply_level(panel) : 0;
}

static int32_t initialise(struct panel_driver *panel) {
    const struct panel_description *description = panel->description;
    int32_t status = link_send_list(&panel->link, &description->init);
    if (status == 0)
        status = link_send_list(&panel->link, &description->sleep_out);
    panel->tearing = lists_turn_tearing_on(description);
    if (status == 0 && !panel->tearing && description->esd.method == ESD_TE) {
        status = WRITE_DCS(&panel->link, 0, DCS_SET_TEAR_ON, 0);
        panel->tearing = true;
    }
    if (status == 0 && panel->has_level)
        status = apply_level(panel);
    return status;
}

int32_t panel_light(struct panel_driver *panel, bool reset) {
    int32_t status = panel_power_on(panel, reset);
    if (status == 0)
        status = initialise(panel);
    if (status < 0) {
        panel_power_off(panel);
        return status;
    }
    if (!panel->description->unsupported)
        link_start_pixels(&panel->link);
    PAUSE(panel->description->enable_delay_ms * TIME_MS);
    set_pin(PIN_BACKLIGHT, true, 0, HERE);
    panel->lit = true;
    return 0;
}

/* The boot loader needed no TE pin, so it may have left that off. */
void panel_adopt(struct panel_driver *panel) {
    const struct panel_description *description = panel->description;
    link_adopt(&panel->link);
    if (description->esd.method == ESD_TE ||
        (description->mode == VIDEO_COMMAND && lists_turn_tearing_on(description)))
        panel->tearing = WRITE_DCS(&panel->link, 0, DCS_SET_TEAR_ON, 0) == 0;
    panel->lit = true;
}

void panel_blank(struct panel_driver *panel) {
    const struct panel_description *description = panel->description;
    struct link *link = &panel->link;
    set_pin(PIN_BACKLIGHT, false, description->disable_delay_ms, HERE);
    link_stop_pixels(link);
    link_send_list(link, &description->exit);
    link_send_list(link, &description->sleep_in);
    /* A panel must be asleep before it loses power, also if its file does not say how. */
    if (!description->exit.count && !description->sleep_in.count && description->power_off.count &&
        WRITE_DCS(link, DISPLAY_OFF_MS, DCS_SET_DISPLAY_OFF) == 0)
        WRITE_DCS(link, SLEEP_IN_MS, DCS_ENTER_SLEEP_MODE);
    link_collect_errors(link);
    panel_power_off(panel);
}

bool panel_await_tearing(struct panel_driver *panel) {
    const dsi_time limit = time_max(TEARING_LIMIT, 2 * plan_frame_time(&panel->link.hosts.plan));
    return machine->wait_for(machine->context, limit, WAKE_TE, HERE) != 0;
}

static int32_t set_range(struct link *link, uint8_t opcode, uint32_t count) {
    return WRITE_DCS(link, 0, opcode, 0, 0, (uint8_t)((count - 1) >> 8), (uint8_t)(count - 1));
}

/* The window and the format are set for every frame, so that one lost command spoils only one. */
static int32_t write_frame(struct panel_driver *panel) {
    static const uint8_t formats[] = {[PIXEL_RGB888] = 0x77,
                                      [PIXEL_RGB666_LOOSE] = 0x66,
                                      [PIXEL_RGB666_PACKED] = 0x66,
                                      [PIXEL_RGB565] = 0x55};
    struct link *link = &panel->link;
    int32_t status = WRITE_DCS(link, 0, DCS_SET_PIXEL_FORMAT, formats[panel->description->pixel_format]);
    if (status == 0)
        status = set_range(link, DCS_SET_COLUMN_ADDRESS, link->hosts.plan.line.width);
    if (status == 0)
        status = set_range(link, DCS_SET_PAGE_ADDRESS, panel->description->timing.vactive);
    if (status < 0)
        return status;
    if (panel->tearing && !panel_await_tearing(panel))
        LOG("no pulse on the TE pin; the frame goes out without it");
    return link_send_frame(link);
}

int32_t panel_show_frame(struct panel_driver *panel) {
    if (panel->link.video) {
        link_await_frame_end(&panel->link);
        return 0;
    }
    const dsi_time next = now() + plan_frame_time(&panel->link.hosts.plan);
    const int32_t status = write_frame(panel);
    if (!panel->tearing)
        PAUSE(next - now());
    return status;
}
