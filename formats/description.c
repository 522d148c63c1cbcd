#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "formats/reader.h"
#include "formats/tree/tree.h"

const char *const file_format_names[] = {"json",     "rockchip-legacy", "rockchip-drm", "qcom",    "qcom-lk",
                                         "qcom-xml", "unisoc",          "unisoc-lk",    "linux-c", "script",
                                         NULL};

enum { DEFAULT_REFRESH_HZ = 60 };

struct panel_description *description_create(const char *name) {
    struct panel_description *description = xcalloc(1, sizeof *description);
    *description = (struct panel_description){
        .name = xstrdup(name),
        .timing = {.hactive = 720,
                   .hfront_porch = 40,
                   .hsync_len = 20,
                   .hback_porch = 40,
                   .vactive = 1280,
                   .vfront_porch = 16,
                   .vsync_len = 4,
                   .vback_porch = 16},
        .refresh_hz = DEFAULT_REFRESH_HZ,
        .mode = VIDEO_BURST,
        .pixel_format = PIXEL_RGB888,
        .lanes = 4,
        .links = 1,
        .assumed = ASSUMED_SIZE | ASSUMED_PORCHES | ASSUMED_PIXEL_CLOCK | ASSUMED_LANES | ASSUMED_FORMAT |
                   ASSUMED_MODE,
        .esd = {.max_errors = 1},
        .backlight = {.max = 255},
    };
    description_finish(description);
    return description;
}

void description_finish(struct panel_description *description) {
    struct video_timing *timing = &description->timing;
    if (description->refresh_hz)
        timing->pixel_clock_hz =
            (uint64_t)video_htotal(timing) * video_vtotal(timing) * description->refresh_hz;
}

const char *description_file(struct panel_description *description, const char *name) {
    for (size_t i = description->file_count; i-- > 0;)
        if (strcmp(description->files[i], name) == 0)
            return description->files[i];
    return *ARRAY_PUSH(description->files, description->file_count) = xstrdup(name);
}

void description_set_name(struct panel_description *description, const char *name) {
    char *copy = xstrdup(name);
    free(description->name);
    description->name = copy;
}

void description_set_unsupported(struct panel_description *description, const char *format, ...) {
    if (description->unsupported)
        return;
    struct text reason = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&reason, format, arguments);
    va_end(arguments);
    description->unsupported = text_take(&reason);
}

void command_set_packet(struct panel_command *command, uint8_t type, const uint8_t *data, size_t size) {
    const size_t kept = dsi_type_is_long(type) ? size : dsi_type_data_size(DIRECTION_TX, type);
    uint8_t *copy = xcalloc(kept, 1);
    if (size && kept)
        memcpy(copy, data, size < kept ? size : kept);
    free(command->data.data);
    command->type = type;
    command->data = (struct bytes){copy, kept};
}

void command_list_free(struct command_list *list) {
    for (size_t i = 0; i < list->count; i++) {
        free(list->items[i].written.data);
        free(list->items[i].data.data);
    }
    free(list->items);
    *list = (struct command_list){0};
}

void pin_sequence_add(struct pin_sequence *sequence, enum panel_pin pin, bool level, uint32_t delay_ms,
                      struct place place) {
    *ARRAY_PUSH(sequence->items, sequence->count) = (struct pin_step){pin, level, delay_ms, place};
}

struct register_read *read_check_add_read(struct read_check *check, uint8_t opcode, uint32_t length,
                                          struct place place) {
    struct register_read *read = ARRAY_PUSH(check->reads, check->read_count);
    *read = (struct register_read){DSI_DCS_READ, opcode, MODE_LP, length, length, place};
    return read;
}

void read_check_add_group(struct read_check *check, const uint8_t *values, size_t size) {
    *ARRAY_PUSH(check->groups, check->group_count) = (struct bytes){xmemdup(values, size), size};
}

void read_check_free(struct read_check *check) {
    command_list_free(&check->before);
    command_list_free(&check->after);
    for (size_t i = 0; i < check->group_count; i++)
        free(check->groups[i].data);
    free(check->groups);
    free(check->reads);
    *check = (struct read_check){0};
}

void description_free(struct panel_description *description) {
    if (!description)
        return;
    command_list_free(&description->init);
    command_list_free(&description->exit);
    command_list_free(&description->sleep_out);
    command_list_free(&description->sleep_in);
    read_check_free(&description->id);
    read_check_free(&description->esd.check);
    dt_free(description->tree);
    for (size_t i = 0; i < description->file_count; i++)
        free(description->files[i]);
    void *owned[] = {description->name,           description->compatible,
                     description->controller,     description->unsupported,
                     description->power_on.items, description->power_off.items,
                     description->files,          description};
    for (size_t i = 0; i < COUNT_OF(owned); i++)
        free(owned[i]);
}
