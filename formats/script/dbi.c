/* The firmware file of panel-mipi-dbi: a signature, a version, then command, count and parameters for each.
 */
#include <string.h>

#include "formats/script/reader.h"
#include "protocol/dcs.h"

static const char signature[15] = "MIPI DBI";

int dbi_detect(const struct source *source) {
    return source->byte_count > sizeof signature && memcmp(source->bytes, signature, sizeof signature) == 0
               ? DETECT_MAGIC
               : DETECT_NO;
}

bool dbi_read(struct reading *reading) {
    const uint8_t *bytes = reading->source->bytes;
    const size_t size = reading->source->byte_count;
    const struct place place = reading_place(reading, 0);
    struct command_list *list = &reading->description->init;
    if (bytes[sizeof signature] != 1)
        return reading_fail(reading, FID("input-format"), place,
                            "a MIPI DBI file of version %u; only 1 is known", bytes[sizeof signature]);
    for (size_t at = sizeof signature + 1; at < size; at += 2U + bytes[at + 1]) {
        if (size - at < 2 || bytes[at + 1] > size - at - 2)
            return reading_fail(reading, FID("record-length"), place,
                                "command %02X at byte %zu runs past the end of the file", bytes[at], at);
        const size_t count = bytes[at + 1];
        uint8_t payload[UINT8_MAX + 1] = {bytes[at]};
        memcpy(payload + 1, bytes + at + 2, count);
        if (payload[0] == DCS_NOP && count == 1
                ? !reading_add_delay(reading, list, payload[1], place)
                : !reading_add_command(reading, list, dsi_write_type(true, count + 1), payload, count + 1,
                                       place))
            return false;
    }
    return list->count || reading_fail(reading, FID("input-no-sequence"), place, "the file holds no command");
}
