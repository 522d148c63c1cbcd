/* DSI packets: data types, ECC, checksum, and the record of one packet seen on the lanes. */
#ifndef DSIEMU_PROTOCOL_PACKET_H
#define DSIEMU_PROTOCOL_PACKET_H

#include <stddef.h>

#include "protocol/clock.h"

enum dsi_type {
    DSI_VSYNC_START = 0x01,
    DSI_VSYNC_END = 0x11,
    DSI_HSYNC_START = 0x21,
    DSI_HSYNC_END = 0x31,
    DSI_EOTP = 0x08,
    DSI_COLOR_MODE_OFF = 0x02,
    DSI_COLOR_MODE_ON = 0x12,
    DSI_SHUT_DOWN = 0x22,
    DSI_TURN_ON = 0x32,
    DSI_GENERIC_WRITE_0 = 0x03,
    DSI_GENERIC_WRITE_1 = 0x13,
    DSI_GENERIC_WRITE_2 = 0x23,
    DSI_GENERIC_READ_0 = 0x04,
    DSI_GENERIC_READ_1 = 0x14,
    DSI_GENERIC_READ_2 = 0x24,
    DSI_DCS_WRITE_0 = 0x05,
    DSI_DCS_WRITE_1 = 0x15,
    DSI_DCS_READ = 0x06,
    DSI_SET_MAX_RETURN_SIZE = 0x37,
    DSI_COMPRESSION_MODE = 0x07,
    DSI_EXECUTE_QUEUE = 0x16,
    DSI_NULL = 0x09,
    DSI_BLANKING = 0x19,
    DSI_GENERIC_LONG_WRITE = 0x29,
    DSI_DCS_LONG_WRITE = 0x39,
    DSI_PICTURE_PARAMETER_SET = 0x0A,
    DSI_COMPRESSED_PIXELS = 0x0B,
    DSI_YCBCR_422_20 = 0x0C,
    DSI_YCBCR_422_24 = 0x1C,
    DSI_YCBCR_422_16 = 0x2C,
    DSI_YCBCR_420_12 = 0x3D,
    DSI_RGB_30 = 0x0D,
    DSI_RGB_36 = 0x1D,
    DSI_RGB565 = 0x0E,
    DSI_RGB666_PACKED = 0x1E,
    DSI_RGB666_LOOSE = 0x2E,
    DSI_RGB888 = 0x3E,
};

/* From the peripheral. The codes overlap the host's. */
enum dsi_reply_type {
    DSI_REPLY_ERROR_REPORT = 0x02,
    DSI_REPLY_EOTP = 0x08,
    DSI_REPLY_GENERIC_1 = 0x11,
    DSI_REPLY_GENERIC_2 = 0x12,
    DSI_REPLY_GENERIC_LONG = 0x1A,
    DSI_REPLY_DCS_1 = 0x21,
    DSI_REPLY_DCS_2 = 0x22,
    DSI_REPLY_DCS_LONG = 0x1C,
};

/* The bits of an error report. */
enum dsi_report_bit {
    DSI_REPORT_SOT = 1 << 0,
    DSI_REPORT_SOT_SYNC = 1 << 1,
    DSI_REPORT_EOT_SYNC = 1 << 2,
    DSI_REPORT_ESCAPE_ENTRY = 1 << 3,
    DSI_REPORT_LP_SYNC = 1 << 4,
    DSI_REPORT_TIMEOUT = 1 << 5,
    DSI_REPORT_FALSE_CONTROL = 1 << 6,
    DSI_REPORT_CONTENTION = 1 << 7,
    DSI_REPORT_ECC_SINGLE = 1 << 8,
    DSI_REPORT_ECC_MULTI = 1 << 9,
    DSI_REPORT_CHECKSUM = 1 << 10,
    DSI_REPORT_UNKNOWN_TYPE = 1 << 11,
    DSI_REPORT_BAD_CHANNEL = 1 << 12,
    DSI_REPORT_BAD_LENGTH = 1 << 13,
    DSI_REPORT_PROTOCOL = 1 << 15,
};

enum { DSI_HEADER_SIZE = 4, DSI_LONG_OVERHEAD = 6, DSI_MAX_PAYLOAD = 65535, DSI_CRC_START = 0xFFFF };

enum dsi_direction { DIRECTION_TX, DIRECTION_RX }; /* as the host sees it */
enum dsi_mode { MODE_LP, MODE_HS };

enum packet_flaw {
    PACKET_ECC_CORRECTED = 1 << 0,
    PACKET_ECC_FAILED = 1 << 1,    /* type and data mean nothing; the rest of the transmission is dropped */
    PACKET_ECC_HIGH_BITS = 1 << 2, /* bits 7:6 of the ECC byte are set */
    PACKET_CRC_FAILED = 1 << 3,
    PACKET_TRUNCATED = 1 << 4, /* the transmission ended inside it */
};

struct dsi_packet {
    dsi_time t;   /* its transmission left LP-11 */
    dsi_time end; /* its transmission returned to LP-11; only the analyzer waits to know this */
    dsi_time first_byte, last_byte; /* the start of its own first byte and the end of its last */
    uint8_t link;
    enum dsi_direction direction;
    enum dsi_mode mode;
    uint8_t vc, type;    /* after ECC correction */
    uint16_t word;       /* a long packet's word count, or data0 | data1 << 8; after correction */
    uint32_t flaws;      /* enum packet_flaw */
    const uint8_t *data; /* a long packet's payload, or the data bytes that a short type defines */
    uint32_t size;
    const uint8_t *wire; /* every byte as received, from the data identifier to the checksum */
    uint32_t wire_size;
};

static inline bool dsi_type_is_long(uint8_t type) {
    return (type & 0x0F) >= 0x09 && (type & 0x0F) <= 0x0E;
}

static inline bool dsi_type_is_read(uint8_t type) {
    return type == DSI_DCS_READ || type == DSI_GENERIC_READ_0 || type == DSI_GENERIC_READ_1 ||
           type == DSI_GENERIC_READ_2;
}

static inline bool dsi_type_is_dcs_write(uint8_t type) {
    return type == DSI_DCS_WRITE_0 || type == DSI_DCS_WRITE_1 || type == DSI_DCS_LONG_WRITE;
}

static inline bool dsi_type_is_generic_write(uint8_t type) {
    return type == DSI_GENERIC_WRITE_0 || type == DSI_GENERIC_WRITE_1 || type == DSI_GENERIC_WRITE_2 ||
           type == DSI_GENERIC_LONG_WRITE;
}

/* The DCS or generic write type that holds `size` bytes. */
static inline uint8_t dsi_write_type(bool dcs, size_t size) {
    if (dcs)
        return size == 1 ? DSI_DCS_WRITE_0 : size == 2 ? DSI_DCS_WRITE_1 : DSI_DCS_LONG_WRITE;
    return size > 2 ? (uint8_t)DSI_GENERIC_LONG_WRITE : (uint8_t)(DSI_GENERIC_WRITE_0 | size << 4);
}

/* NULL for a reserved type. */
const char *dsi_type_name(enum dsi_direction direction, uint8_t type);
/* How many data bytes a short type defines; 2 for a reserved one. */
uint32_t dsi_type_data_size(enum dsi_direction direction, uint8_t type);
/* Sync, blanking and pixel packets from the host. Null packets and EoTp also occur among commands. */
bool dsi_type_is_video(uint8_t type);
/* The name of bit 0 to 15 of an error report. */
const char *dsi_report_bit_name(uint32_t bit);

/* `header` is data identifier | data0 << 8 | data1 << 16. */
uint8_t dsi_ecc(uint32_t header);
/* Checks the header against the received ECC and corrects it if it can. Returns packet_flaw bits. */
uint32_t dsi_ecc_check(uint32_t *header, uint8_t ecc);
/* Carries a checksum on over more bytes; begin with DSI_CRC_START. */
uint16_t dsi_crc(uint16_t crc, const uint8_t *bytes, size_t size);

/* Writes the four header bytes. */
void dsi_put_header(uint8_t *out, uint32_t header);
/* Writes a whole packet and returns its size, at most size + DSI_LONG_OVERHEAD. A short type takes up to two
 * bytes of `data`. For a long type, `data` may already be in place at out + DSI_HEADER_SIZE. */
size_t dsi_put_packet(uint8_t *out, uint8_t vc, uint8_t type, const uint8_t *data, size_t size);

#endif
