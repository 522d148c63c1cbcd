#include "protocol/assembler.h"

#include <string.h>

static void set_header(struct dsi_packet *packet, uint32_t header) {
    packet->vc = header >> 6 & 3;
    packet->type = header & 0x3F;
    packet->word = (uint16_t)(header >> 8);
}

static bool has_payload(const struct dsi_packet *packet) {
    return dsi_type_is_long(packet->type) && !(packet->flaws & PACKET_ECC_FAILED);
}

/* Returns the size of the whole packet. */
static inline uint32_t read_header(struct dsi_packet *packet, const uint8_t *wire) {
    uint32_t header = wire[0] | (uint32_t)wire[1] << 8 | (uint32_t)wire[2] << 16;
    packet->flaws = dsi_ecc(header) == wire[3] ? 0 : dsi_ecc_check(&header, wire[3]);
    set_header(packet, header);
    return has_payload(packet) ? packet->word + (uint32_t)DSI_LONG_OVERHEAD : DSI_HEADER_SIZE;
}

static inline void complete(struct assembler *assembler, const uint8_t *wire, uint32_t size) {
    struct dsi_packet *packet = &assembler->packet;
    packet->wire = wire;
    packet->wire_size = size;
    if (!has_payload(packet)) {
        assembler->corrected[0] = (uint8_t)packet->word;
        assembler->corrected[1] = (uint8_t)(packet->word >> 8);
        packet->data = assembler->corrected;
        packet->size =
            packet->flaws & PACKET_ECC_FAILED ? 0 : dsi_type_data_size(packet->direction, packet->type);
        return;
    }
    packet->data = wire + DSI_HEADER_SIZE;
    packet->size = packet->word;
    const int sent = wire[size - 2] | wire[size - 1] << 8;
    /* A peripheral that computes no checksum sends 0000. */
    if (dsi_crc(DSI_CRC_START, packet->data, packet->size) != sent &&
        (sent || packet->direction == DIRECTION_TX))
        packet->flaws |= PACKET_CRC_FAILED;
}

static uint32_t hold(struct assembler *assembler, uint32_t up_to, const uint8_t *bytes, uint32_t size) {
    const uint32_t missing = up_to - assembler->held, count = size < missing ? size : missing;
    memcpy(assembler->buffer + assembler->held, bytes, count);
    assembler->held += count;
    return count;
}

uint32_t assembler_take(struct assembler *assembler, const uint8_t *bytes, uint32_t size) {
    if (!assembler->held && size >= DSI_HEADER_SIZE) {
        const uint32_t wanted = read_header(&assembler->packet, bytes);
        if (wanted <= size) {
            complete(assembler, bytes, wanted);
            return wanted;
        }
    }
    uint32_t taken = 0;
    if (assembler->held < DSI_HEADER_SIZE) {
        taken = hold(assembler, DSI_HEADER_SIZE, bytes, size);
        if (assembler->held < DSI_HEADER_SIZE)
            return taken;
        assembler->wanted = read_header(&assembler->packet, assembler->buffer);
    }
    taken += hold(assembler, assembler->wanted, bytes + taken, size - taken);
    if (assembler->held == assembler->wanted) {
        complete(assembler, assembler->buffer, assembler->held);
        assembler->held = 0;
    }
    return taken;
}

bool assembler_end(struct assembler *assembler) {
    struct dsi_packet *packet = &assembler->packet;
    const uint32_t held = assembler->held;
    if (!held)
        return false;
    if (held < DSI_HEADER_SIZE) {
        set_header(packet, assembler->buffer[0]);
        packet->flaws = 0;
    }
    const uint32_t payload = held < DSI_HEADER_SIZE ? 0 : held - DSI_HEADER_SIZE;
    packet->flaws |= PACKET_TRUNCATED;
    packet->wire = assembler->buffer;
    packet->wire_size = held;
    packet->data = assembler->buffer + DSI_HEADER_SIZE;
    packet->size = payload < packet->word ? payload : packet->word;
    assembler->held = 0;
    return true;
}
