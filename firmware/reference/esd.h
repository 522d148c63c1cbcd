/* ESD checks: asks a lit panel whether it is still alive, and if not, resets and initialises it again. */
#ifndef DSIEMU_FIRMWARE_REFERENCE_ESD_H
#define DSIEMU_FIRMWARE_REFERENCE_ESD_H

#include "firmware/reference/panel.h"

struct esd_watch {
    bool active;
    dsi_time due;      /* the next check */
    uint32_t failures; /* in a row */
};

/* The panel has just been lit. The first check follows its first frame. */
void esd_start(struct esd_watch *watch, const struct panel_description *description);
/* These return a negative errno if a recovery could not light the panel again. */
int32_t esd_after_frame(struct esd_watch *watch, struct panel_driver *panel);
/* Runs are short beside a check's period, so a hit that no check has met yet is looked for here. */
int32_t esd_before_blank(struct esd_watch *watch, struct panel_driver *panel);

#endif
