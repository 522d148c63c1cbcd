#include "protocol/packet.h"

#include <string.h>

#include "base/alloc.h"

struct type_info {
    const char *name;
    uint8_t data_size; /* of a short type */
    bool video;
};

static const struct type_info host_types[64] = {
    [DSI_VSYNC_START] = {"vsync_start", 0, true},
    [DSI_VSYNC_END] = {"vsync_end", 0, true},
    [DSI_HSYNC_START] = {"hsync_start", 0, true},
    [DSI_HSYNC_END] = {"hsync_end", 0, true},
    [DSI_EOTP] = {"eotp", 2, false},
    [DSI_COLOR_MODE_OFF] = {"color_mode_off", 0, false},
    [DSI_COLOR_MODE_ON] = {"color_mode_on", 0, false},
    [DSI_SHUT_DOWN] = {"shut_down_peripheral", 0, false},
    [DSI_TURN_ON] = {"turn_on_peripheral", 0, false},
    [DSI_GENERIC_WRITE_0] = {"generic_short_write_0", 0, false},
    [DSI_GENERIC_WRITE_1] = {"generic_short_write_1", 1, false},
    [DSI_GENERIC_WRITE_2] = {"generic_short_write_2", 2, false},
    [DSI_GENERIC_READ_0] = {"generic_read_0", 0, false},
    [DSI_GENERIC_READ_1] = {"generic_read_1", 1, false},
    [DSI_GENERIC_READ_2] = {"generic_read_2", 2, false},
    [DSI_DCS_WRITE_0] = {"dcs_short_write_0", 1, false},
    [DSI_DCS_WRITE_1] = {"dcs_short_write_1", 2, false},
    [DSI_DCS_READ] = {"dcs_read", 1, false},
    [DSI_SET_MAX_RETURN_SIZE] = {"set_maximum_return_packet_size", 2, false},
    [DSI_COMPRESSION_MODE] = {"compression_mode", 2, false},
    [DSI_EXECUTE_QUEUE] = {"execute_queue", 0, false},
    [DSI_NULL] = {"null", 0, false},
    [DSI_BLANKING] = {"blanking", 0, true},
    [DSI_GENERIC_LONG_WRITE] = {"generic_long_write", 0, false},
    [DSI_DCS_LONG_WRITE] = {"dcs_long_write", 0, false},
    [DSI_PICTURE_PARAMETER_SET] = {"picture_parameter_set", 0, false},
    [DSI_COMPRESSED_PIXELS] = {"compressed_pixels", 0, true},
    [DSI_YCBCR_422_20] = {"ycbcr422_20_loose", 0, true},
    [DSI_YCBCR_422_24] = {"ycbcr422_24", 0, true},
    [DSI_YCBCR_422_16] = {"ycbcr422_16", 0, true},
    [DSI_YCBCR_420_12] = {"ycbcr420_12", 0, true},
    [DSI_RGB_30] = {"rgb101010", 0, true},
    [DSI_RGB_36] = {"rgb121212", 0, true},
    [DSI_RGB565] = {"rgb565", 0, true},
    [DSI_RGB666_PACKED] = {"rgb666_packed", 0, true},
    [DSI_RGB666_LOOSE] = {"rgb666_loose", 0, true},
    [DSI_RGB888] = {"rgb888", 0, true},
};

static const struct type_info reply_types[64] = {
    [DSI_REPLY_ERROR_REPORT] = {"error_report", 2, false},
    [DSI_REPLY_EOTP] = {"eotp", 2, false},
    [DSI_REPLY_GENERIC_1] = {"generic_read_response_1", 1, false},
    [DSI_REPLY_GENERIC_2] = {"generic_read_response_2", 2, false},
    [DSI_REPLY_GENERIC_LONG] = {"generic_long_read_response", 0, false},
    [DSI_REPLY_DCS_1] = {"dcs_read_response_1", 1, false},
    [DSI_REPLY_DCS_2] = {"dcs_read_response_2", 2, false},
    [DSI_REPLY_DCS_LONG] = {"dcs_long_read_response", 0, false},
};

static const struct type_info *type_info(enum dsi_direction direction, uint8_t type) {
    return &(direction == DIRECTION_TX ? host_types : reply_types)[type & 0x3F];
}

const char *dsi_type_name(enum dsi_direction direction, uint8_t type) {
    return type_info(direction, type)->name;
}

uint32_t dsi_type_data_size(enum dsi_direction direction, uint8_t type) {
    const struct type_info *info = type_info(direction, type);
    return info->name ? info->data_size : 2;
}

bool dsi_type_is_video(uint8_t type) {
    return type_info(DIRECTION_TX, type)->video;
}

const char *dsi_report_bit_name(uint32_t bit) {
    static const char *const names[] = {
        "SoT error",
        "SoT sync error",
        "EoT sync error",
        "escape entry command error",
        "LP transmit sync error",
        "peripheral timeout",
        "false control error",
        "contention",
        "single-bit ECC error",
        "multi-bit ECC error",
        "checksum error",
        "unknown data type",
        "invalid virtual channel",
        "invalid transmission length",
        "reserved",
        "protocol violation",
    };
    return bit < COUNT_OF(names) ? names[bit] : "reserved";
}

/* The code is linear, so a byte's table follows from the syndromes of its eight bits. */
#define SPAN1(x, a) (x), (x) ^ (a)
#define SPAN2(x, a, b) SPAN1(x, a), SPAN1((x) ^ (b), a)
#define SPAN4(x, a, b, c, d)                                                                                 \
    SPAN2(x, a, b), SPAN2((x) ^ (c), a, b), SPAN2((x) ^ (d), a, b), SPAN2((x) ^ (c) ^ (d), a, b)
#define SPAN6(x, e, f, ...)                                                                                  \
    SPAN4(x, __VA_ARGS__), SPAN4((x) ^ (e), __VA_ARGS__), SPAN4((x) ^ (f), __VA_ARGS__),                     \
        SPAN4((x) ^ (e) ^ (f), __VA_ARGS__)
#define SPAN8(a, b, c, d, e, f, g, h)                                                                        \
    SPAN6(0, e, f, a, b, c, d), SPAN6(g, e, f, a, b, c, d), SPAN6(h, e, f, a, b, c, d),                      \
        SPAN6((g) ^ (h), e, f, a, b, c, d)

static const uint8_t ecc_of_byte[3][256] = {
    {SPAN8(0x07, 0x0B, 0x0D, 0x0E, 0x13, 0x15, 0x16, 0x19)},
    {SPAN8(0x1A, 0x1C, 0x23, 0x25, 0x26, 0x29, 0x2A, 0x2C)},
    {SPAN8(0x31, 0x32, 0x34, 0x38, 0x1F, 0x2F, 0x37, 0x3B)},
};

uint8_t dsi_ecc(uint32_t header) {
    return ecc_of_byte[0][header & 0xFF] ^ ecc_of_byte[1][header >> 8 & 0xFF] ^
           ecc_of_byte[2][header >> 16 & 0xFF];
}

uint32_t dsi_ecc_check(uint32_t *header, uint8_t ecc) {
    const uint32_t high = ecc & 0xC0 ? PACKET_ECC_HIGH_BITS : 0;
    const uint32_t syndrome = (uint32_t)(dsi_ecc(*header) ^ ecc) & 0x3F;
    if (!syndrome)
        return high;
    if (!(syndrome & (syndrome - 1)))
        return high | PACKET_ECC_CORRECTED;
    for (uint32_t bit = 1; bit < 1U << 24; bit <<= 1) {
        if (dsi_ecc(bit) == syndrome) {
            *header ^= bit;
            return high | PACKET_ECC_CORRECTED;
        }
    }
    return high | PACKET_ECC_FAILED;
}

void dsi_put_header(uint8_t *out, uint32_t header) {
    out[0] = (uint8_t)header;
    out[1] = (uint8_t)(header >> 8);
    out[2] = (uint8_t)(header >> 16);
    out[3] = dsi_ecc(header);
}

size_t dsi_put_packet(uint8_t *out, uint8_t vc, uint8_t type, const uint8_t *data, size_t size) {
    const uint32_t identifier = (vc & 3U) << 6 | (type & 0x3FU);
    if (!dsi_type_is_long(type)) {
        const uint32_t data0 = size > 0 ? data[0] : 0, data1 = size > 1 ? data[1] : 0;
        dsi_put_header(out, identifier | data0 << 8 | data1 << 16);
        return DSI_HEADER_SIZE;
    }
    if (size > DSI_MAX_PAYLOAD)
        size = DSI_MAX_PAYLOAD;
    uint8_t *payload = out + DSI_HEADER_SIZE;
    if (size && data != payload)
        memmove(payload, data, size);
    dsi_put_header(out, identifier | (uint32_t)size << 8);
    const uint16_t crc = dsi_crc(DSI_CRC_START, payload, size);
    payload[size] = (uint8_t)crc;
    payload[size + 1] = (uint8_t)(crc >> 8);
    return size + DSI_LONG_OVERHEAD;
}
