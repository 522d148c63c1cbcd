/* One panel, as its file describes it: power, command lists, frames and backlight. */
#ifndef DSIEMU_FIRMWARE_REFERENCE_PANEL_H
#define DSIEMU_FIRMWARE_REFERENCE_PANEL_H

#include "firmware/reference/link.h"

struct panel_driver {
    const struct panel_description *description;
    struct link link;
    bool lit;
    bool tearing; /* the panel drives its TE pin */
    bool has_level;
    uint8_t level; /* the backlight's, once one was asked for */
};

void panel_driver_init(struct panel_driver *panel, const struct panel_description *description);

/* Rails, reset and lanes: afterwards the panel takes commands. With `reset`, its reset pin is pulsed even if
 * the file has no such step. */
int32_t panel_power_on(struct panel_driver *panel, bool reset);
void panel_power_off(struct panel_driver *panel);

/* From off to a lit picture, and back. */
int32_t panel_light(struct panel_driver *panel, bool reset);
void panel_blank(struct panel_driver *panel);
/* Takes over a panel that a boot loader has lit. */
void panel_adopt(struct panel_driver *panel);

/* Lets one frame pass; in command mode, sends it. */
int32_t panel_show_frame(struct panel_driver *panel);
/* False if no rising edge comes on the TE pin within a few frames. */
bool panel_await_tearing(struct panel_driver *panel);
int32_t panel_set_level(struct panel_driver *panel, uint8_t level);

#endif
