/* Sending and reading packets. */
#include <linux/slab.h>

#include "rk32_mipi_dsi.h"

enum { POLL_STEP_US = 10 };

struct packet {
    u8 *regs;   /* the driver's copy of the message */
    u32 size;   /* of the bytes after the type */
    u32 header; /* for GEN_HDR */
    bool has_payload;
};

static u8 *copy_message(const u8 *message, u32 length) {
    /* Defect (message-buffer): the buffer's size is fixed, and the length is not checked against it. */
    u8 *regs = kmalloc(1024, GFP_KERNEL);
    if (regs)
        memcpy(regs, message, length);
    return regs;
}

static void make_short(struct packet *packet, u32 count) {
    const u8 *bytes = packet->regs + MESSAGE_BYTES;
    packet->header = packet->regs[MESSAGE_TYPE];
    /* Defect (short-packet-length): the type alone decides how many bytes are taken. A missing one is
     * whatever the buffer held, and surplus ones vanish. */
    for (u32 i = 0; i < count; i++)
        packet->header |= (u32)bytes[i] << (8 + 8 * i);
}

static void make_long(struct packet *packet) {
    packet->header = packet->regs[MESSAGE_TYPE] | (packet->size & 0xFFFF) << 8;
    packet->has_payload = true;
}

static void make_generic_two(struct packet *packet) {
    if (packet->size <= 2) {
        make_short(packet, 2);
        return;
    }
    /* Defect (generic-long-write): the type stays 0x23, which is short. The length goes out as its data, and
     * the payload stays in the FIFO, to begin the next long packet. */
    make_long(packet);
}

static bool make_other(struct packet *packet) {
    printk("0x%02x: the data type is not supported\n", packet->regs[MESSAGE_TYPE]);
    /* Defect (other-data-types): the packet is sent all the same, with a header of zero. */
    return true;
}

/* False if there is nothing to send. */
static bool make_header(struct packet *packet) {
    switch (packet->regs[MESSAGE_TYPE]) {
    case DTYPE_GEN_SWRITE_0P:
        make_short(packet, 0);
        return true;
    case DTYPE_DCS_SWRITE_0P:
    case DTYPE_GEN_SWRITE_1P:
        make_short(packet, 1);
        return true;
    case DTYPE_DCS_SWRITE_1P:
        make_short(packet, 2);
        return true;
    case DTYPE_GEN_SWRITE_2P:
        make_generic_two(packet);
        return true;
    case DTYPE_DCS_LWRITE:
    case DTYPE_GEN_LWRITE:
        make_long(packet);
        return true;
    default:
        return make_other(packet);
    }
}

/* Each data type has a bit of its own in CMD_MODE_CFG: dcs_lw_tx for 0x39, and so on. 1 is LP. */
static void set_speed(struct dsi *dsi, const struct packet *packet) {
    const enum host_field speed = field_of_speed((u8)field_get(F_gen_dt, packet->header));
    if (speed != F_NONE)
        rk32_dsi_set_bits(dsi, packet->regs[MESSAGE_MODE] & 1U, speed);
}

/* Four bytes, the first lowest, padded with zeros. */
static u32 payload_word(const struct packet *packet, u32 offset) {
    u32 word = 0;
    for (u32 i = 0; i < 4 && offset + i < packet->size; i++)
        word |= (u32)packet->regs[offset + i] << 8 * i;
    return word;
}

static void write_packet(struct dsi *dsi, const struct packet *packet) {
    for (u32 offset = 0; packet->has_payload && offset < packet->size; offset += 4) {
        /* Defect (payload-fifo-full): the rest is dropped, yet the header still announces all of it. */
        if (rk32_dsi_get_bits(dsi, F_gen_pld_w_full)) {
            MIPI_TRACE("gen_pld_w_full: %u of %u bytes written\n", offset, packet->size);
            break;
        }
        rk32_dsi_write_reg(dsi, REG_GEN_PLD_DATA, payload_word(packet, offset));
    }
    rk32_dsi_write_reg(dsi, REG_GEN_HDR, packet->header);
}

static bool has_room_for_command(struct dsi *dsi) {
    /* Defect (command-fifo-full): there is no wait, so the command is dropped. */
    return !rk32_dsi_get_bits(dsi, F_gen_cmd_full);
}

static void wait_until_sent(struct dsi *dsi) {
    /* Defect (wait-until-sent): the wait ends silently after 110 us, and an empty command FIFO does not mean
     * that the packet has left. What follows may change its speed bit, or reset the core under it. */
    for (int tries = 10; !rk32_dsi_get_bits(dsi, F_gen_cmd_empty) && tries > 0; tries--)
        udelay(POLL_STEP_US);
    udelay(POLL_STEP_US);
}

int rk32_mipi_dsi_send_packet(struct dsi *dsi, const u8 *message, u32 length) {
    if (!has_room_for_command(dsi)) {
        MIPI_TRACE("gen_cmd_full: the command is not sent\n");
        return -1;
    }
    struct packet packet = {.regs = copy_message(message, length), .size = length - MESSAGE_BYTES};
    if (!packet.regs) {
        MIPI_TRACE("no memory for the command\n");
        return -ENOMEM;
    }
    if (!make_header(&packet)) {
        kfree(packet.regs);
        return -EINVAL;
    }
    set_speed(dsi, &packet);
    if (packet.has_payload)
        memmove(packet.regs, packet.regs + MESSAGE_BYTES, packet.size);

    /* Defect (mode-print): after that move, byte 0 is the first byte of the payload and no longer the mode.
     */
    const char *mode = packet.regs[MESSAGE_MODE] ? "LP mode" : "HS mode";
    MIPI_DBG("%d command sent in %s size:%d\n", __LINE__, mode, (int)packet.size);

    write_packet(dsi, &packet);
    wait_until_sent(dsi);
    kfree(packet.regs);
    return 0;
}

int rk32_mipi_dsi_read_dcs_packet(struct dsi *dsi, u8 *bytes, u32 length) {
    /* Defect (read): it always asks for the power mode, waits a fixed time without a look at the status, and
     * gives the caller nothing. */
    (void)bytes, (void)length;
    const u32 header = DTYPE_DCS_READ | dcs_get_power_mode << 8;
    rk32_dsi_set_bits(dsi, LPDT, F_dcs_sr_0p_tx);
    MIPI_DBG("read header 0x%08x\n", header);
    rk32_dsi_set_bits(dsi, 0xFFFF, F_bta_to_cnt);
    rk32_dsi_set_bits(dsi, 1, F_bta_en);
    rk32_dsi_write_reg(dsi, REG_GEN_HDR, header);
    udelay(20);
    MIPI_DBG("read data 0x%08x\n", rk32_dsi_read_reg(dsi, REG_GEN_PLD_DATA));
    rk32_dsi_set_bits(dsi, 0, F_bta_en);
    return 0;
}
