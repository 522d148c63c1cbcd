#include "firmware/reference/readback.h"

#include <errno.h>
#include <string.h>

/* The compared bytes of all reads, end to end. */
struct readings {
    uint8_t bytes[DSI_MAX_PAYLOAD];
    size_t size;
};

static bool read_one(struct link *link, const struct register_read *read, struct readings *readings,
                     struct message *account) {
    uint8_t *bytes = readings->bytes + readings->size;
    const size_t room = sizeof readings->bytes - readings->size;
    const size_t length = read->length < room ? read->length : room;
    memset(bytes, 0, length);
    const int32_t size = link_read(link, read, bytes, length);
    message_add(account, "0x%02X ", read->opcode);
    if (size < 0) {
        message_add(account, size == -ETIMEDOUT ? "is not answered" : "is answered without usable data");
        return false;
    }
    const size_t valid = read->valid < length ? read->valid : length;
    message_add(account, "reads ");
    message_add_hex(account, bytes, valid);
    readings->size += valid;
    return true;
}

static bool any_group_matches(const struct read_check *check, const struct readings *readings) {
    for (size_t i = 0; i < check->group_count; i++) {
        const struct bytes *group = &check->groups[i];
        if (group->size == readings->size && memcmp(group->data, readings->bytes, group->size) == 0)
            return true;
    }
    return false;
}

bool readback_matches(struct link *link, const struct read_check *check, struct message *account) {
    static struct readings readings;
    readings.size = 0;
    if (link_send_list(link, &check->before) < 0) {
        message_add(account, "the commands before the reads cannot be sent");
        return false;
    }
    bool answered = true;
    for (size_t i = 0; i < check->read_count && answered; i++) {
        message_add(account, "%s", i ? ", " : "");
        answered = read_one(link, &check->reads[i], &readings, account);
    }
    link_send_list(link, &check->after);
    if (answered && any_group_matches(check, &readings))
        return true;
    for (size_t i = 0; i < check->group_count && answered; i++) {
        message_add(account, i ? " or " : " (expected ");
        message_add_hex(account, check->groups[i].data, check->groups[i].size);
        message_add(account, "%s", i + 1 == check->group_count ? ")" : "");
    }
    return false;
}
