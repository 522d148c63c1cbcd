/* Reads a panel's registers and compares them with what its file expects: its ID, or its health. */
#ifndef DSIEMU_FIRMWARE_REFERENCE_READBACK_H
#define DSIEMU_FIRMWARE_REFERENCE_READBACK_H

#include "firmware/reference/link.h"

/* Whether the check has anything to read and to compare. */
static inline bool readback_possible(const struct read_check *check) {
    return check->read_count && check->group_count;
}

/* True if any one group of values matches. `account` gets what was read and, if not, what was expected. */
bool readback_matches(struct link *link, const struct read_check *check, struct message *account);

#endif
