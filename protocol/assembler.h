/* Cuts the bytes of one transmission into packets and checks their ECC and checksum. Part of the receiver. */
#ifndef DSIEMU_PROTOCOL_ASSEMBLER_H
#define DSIEMU_PROTOCOL_ASSEMBLER_H

#include "protocol/packet.h"

struct assembler {
    /* The assembler fills in what the bytes say; `direction` must be set, and the times are the caller's. */
    struct dsi_packet packet;
    uint32_t held;   /* bytes of an unfinished packet */
    uint32_t wanted; /* its size, once its header is there */
    uint8_t corrected[2];
    uint8_t buffer[DSI_MAX_PAYLOAD + DSI_LONG_OVERHEAD];
};

/* Takes bytes up to the end of a packet and returns how many; `size` is not 0. If `held` is 0 afterwards,
 * `packet` is whole. A packet that came in one piece is not copied, and points into `bytes`. */
uint32_t assembler_take(struct assembler *assembler, const uint8_t *bytes, uint32_t size);
/* The transmission is over. True if it ended inside a packet, which is then in `packet`. */
bool assembler_end(struct assembler *assembler);

#endif
