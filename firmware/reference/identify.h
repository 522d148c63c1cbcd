/* ID probing: finds out which of several candidates is on the board. */
#ifndef DSIEMU_FIRMWARE_REFERENCE_IDENTIFY_H
#define DSIEMU_FIRMWARE_REFERENCE_IDENTIFY_H

#include "firmware/machine.h"

/* Sets `chosen` to the first candidate whose ID matches, or failing that the first that has no ID. A panel
 * that was off is off again afterwards. Returns 0 or a negative errno. */
int32_t identify_panel(const struct driver_start *start, size_t *chosen);

#endif
