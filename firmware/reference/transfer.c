/* Commands and reads through the generic interface. One packet is under way at a time. */
#include <errno.h>
#include <string.h>

#include "firmware/reference/link.h"
#include "protocol/dcs.h"
#include "protocol/lane.h"

/* A healthy host never takes this much longer than the plan says. */
#define SLACK (20 * TIME_MS)
enum { WORD = 4, CROSSING_BYTE_CLOCKS = 16 };

static bool goes_to(const struct link *link, const struct panel_command *command, uint32_t host) {
    return host < link->hosts.plan.links && (!command->links || command->links >> host & 1);
}

static size_t payload_size(const struct panel_command *command) {
    return dsi_type_is_long(command->type) ? command->data.size : 0;
}

static size_t wire_size(const struct panel_command *command) {
    return dsi_type_is_long(command->type) ? command->data.size + DSI_LONG_OVERHEAD : DSI_HEADER_SIZE;
}

static dsi_time lp_word_time(const struct link *link) {
    const struct link_plan *plan = &link->hosts.plan;
    return plan_time(plan, (uint64_t)WORD * LP_BYTE_ESC * plan->escape_divider);
}

/* From the header write to the start of the packet. In video, one that fits no gap waits for the last line.
 */
static dsi_time longest_wait(const struct link *link) {
    const struct link_plan *plan = &link->hosts.plan;
    const dsi_time start = plan_time(plan, CROSSING_BYTE_CLOCKS + plan->hs2lp + 2 * plan->escape_divider);
    return start + (link->video ? plan_frame_time(plan) + plan_lines_time(plan, 2) : 0);
}

static dsi_time poll_interval(const struct link *link) {
    return time_max(lp_word_time(link), link->video ? plan_lines_time(&link->hosts.plan, 1) : 0);
}

static dsi_time patience(const struct link *link) {
    return 2 * longest_wait(link) + SLACK;
}

static int32_t stuck(uint32_t host) {
    LOG("DSI%u does not send: CMD_PKT_STATUS is 0x%02X, PHY_STATUS 0x%04X", (unsigned)host,
        (unsigned)READ(host, REG_CMD_PKT_STATUS), (unsigned)READ(host, REG_PHY_STATUS));
    return -EBUSY;
}

static int32_t await_bits(struct link *link, enum host_register offset, uint32_t mask, uint32_t value) {
    const dsi_time limit = patience(link) + time_max(link->idle_at - now(), 0);
    for (uint32_t host = 0; host < link->hosts.plan.links; host++)
        if (!host_poll(&link->hosts, host_address(host, offset), mask, value, poll_interval(link), limit,
                       HERE))
            return stuck(host);
    return 0;
}

static int32_t await_empty_fifos(struct link *link) {
    const uint32_t empty = field_mask(F_gen_cmd_empty) | field_mask(F_gen_pld_w_empty);
    return await_bits(link, REG_CMD_PKT_STATUS, empty, empty);
}

/* Empty FIFOs do not mean sent: a header waits in a stage behind them. So this waits for as long as the plan
 * says, and outside video also for lane 0 to be back in Stop. */
int32_t link_flush(struct link *link) {
    PAUSE(link->idle_at - now());
    const int32_t status = await_empty_fifos(link);
    if (status < 0 || link->video)
        return status;
    const uint32_t stop = field_mask(F_phystopstate0lane);
    return await_bits(link, REG_PHY_STATUS, stop | field_mask(F_phydirection), stop);
}

static void write_field(struct link *link, enum host_field field, uint32_t value) {
    const enum host_register offset = (enum host_register)field_offset(field);
    for (uint32_t host = 0; host < link->hosts.plan.links; host++) {
        const uint32_t others = READ(host, offset) & ~field_mask(field);
        WRITE(host, offset, others | field_put(field, value));
    }
}

/* The host looks at the speed bits only as a packet leaves, so the one before must have gone. */
void link_set_speed(struct link *link, enum dsi_mode speed) {
    if (speed == link->speed)
        return;
    PAUSE(link->idle_at - now());
    link->speed = speed;
    const uint32_t all_lp = plan_register(&link->hosts.plan, REG_CMD_MODE_CFG);
    for (uint32_t host = 0; host < link->hosts.plan.links; host++)
        WRITE(host, REG_CMD_MODE_CFG, speed == MODE_LP ? all_lp : 0);
    if (link->hosts.plan.mode != VIDEO_COMMAND)
        write_field(link, F_lp_cmd_en, speed == MODE_LP);
}

/* Writes the payload from `offset` on until it ends or the FIFO is full. Returns how far it got. */
static size_t fill(uint32_t host, const struct panel_command *command, size_t offset) {
    const size_t size = payload_size(command);
    while (offset < size && !field_get(F_gen_pld_w_full, READ(host, REG_CMD_PKT_STATUS))) {
        uint32_t word = 0;
        for (uint32_t i = 0; i < WORD && offset < size; i++)
            word |= (uint32_t)command->data.data[offset++] << 8 * i;
        WRITE(host, REG_GEN_PLD_DATA, word);
    }
    return offset;
}

/* The host does not wait for payload, so the rest of a long packet has to come as fast as it leaves. */
static int32_t refill(struct link *link, uint32_t host, const struct panel_command *command, size_t offset) {
    const struct link_plan *plan = &link->hosts.plan;
    const dsi_time quarter_fifo = command->mode == MODE_LP ? lp_word_time(link) * (dsi_time)offset / WORD / 4
                                                           : plan_time(plan, offset / plan->lanes / 4);
    const uint32_t full = field_mask(F_gen_pld_w_full);
    while (offset < payload_size(command)) {
        if (!host_poll(&link->hosts, host_address(host, REG_CMD_PKT_STATUS), full, 0, quarter_fifo,
                       patience(link), HERE))
            return stuck(host);
        offset = fill(host, command, offset);
    }
    return 0;
}

/* The speed that the host can really give a packet, of which `filled` bytes took `fill_time` to write. */
static enum dsi_mode possible_speed(const struct link *link, const struct panel_command *command,
                                    size_t filled, dsi_time fill_time) {
    const struct link_plan *plan = &link->hosts.plan;
    const size_t size = payload_size(command);
    if (command->mode == MODE_LP && !link->video && field_of_speed(command->type) == F_NONE) {
        report(FID("command-always-hs"), SEVERITY_NOTE, command->place,
               "data type 0x%02X has no speed bit in CMD_MODE_CFG, so it goes in HS, not in LP",
               command->type);
        return MODE_HS;
    }
    if (command->mode == MODE_LP || filled == size || !filled)
        return command->mode;
    /* Refilling may start as much as a quarter of the FIFO late; half leaves a margin. */
    const dsi_time refill_time = fill_time * (dsi_time)(size - filled / 2) / (dsi_time)filled;
    if (refill_time < plan_time(plan, size / plan->lanes))
        return MODE_HS;
    report(FID("command-slowed"), SEVERITY_NOTE, command->place,
           "a payload of %zu bytes goes in LP: the write FIFO holds %zu, and in HS it would drain faster "
           "than the "
           "bus can fill it",
           size, filled);
    return MODE_LP;
}

static uint32_t header_of(const struct panel_command *command) {
    const struct bytes *data = &command->data;
    uint32_t word = (uint32_t)data->size;
    if (!dsi_type_is_long(command->type))
        word = (data->size > 0 ? data->data[0] : 0U) |
               (data->size > 1 ? data->data[1] : (uint32_t)command->filler) << 8;
    return field_put(F_gen_dt, command->type) | field_put(F_gen_vc, command->vc) |
           field_put(F_gen_wc_lsbyte, word) | field_put(F_gen_wc_msbyte, word >> 8);
}

/* Payload first, because the header starts the packet. Returns with the packet on its way. */
static int32_t queue(struct link *link, const struct panel_command *wanted) {
    /* A command that got in ahead of the first line would cost the first frame. */
    if (link->video)
        PAUSE(link->first_line - now());
    int32_t status = await_empty_fifos(link);
    if (status < 0)
        return status;
    struct panel_command command = *wanted;
    size_t filled[MAX_LINKS] = {0}, fifo_bytes = 0;
    dsi_time fill_time = 0;
    for (uint32_t host = 0; host < MAX_LINKS; host++) {
        if (goes_to(link, &command, host)) {
            const dsi_time start = now();
            fifo_bytes = filled[host] = fill(host, &command, 0);
            fill_time = now() - start;
        }
    }
    command.mode = possible_speed(link, wanted, fifo_bytes, fill_time);
    link_set_speed(link, command.mode);
    machine->intend(machine->context, &command);
    /* In video, the packet before this one may still be waiting in the stage. */
    const dsi_time ahead = time_min(time_max(link->idle_at - now(), 0), longest_wait(link));
    for (uint32_t host = 0; host < MAX_LINKS && status == 0; host++) {
        if (goes_to(link, &command, host)) {
            WRITE(host, REG_GEN_HDR, header_of(&command));
            link->idle_at = now() + ahead + longest_wait(link) +
                            plan_packet_time(&link->hosts.plan, command.mode, wire_size(&command));
            status = refill(link, host, &command, filled[host]);
        }
    }
    return status;
}

/* Outside video the packet has gone when this returns. In video that is only waited for if something hangs on
 * it, since it may take a frame. */
static int32_t write_packet(struct link *link, const struct panel_command *command) {
    const int32_t status = queue(link, command);
    return status < 0 || (link->video && !command->delay_ms) ? status : link_flush(link);
}

static size_t pop_word(uint32_t host, uint8_t *bytes, size_t size, size_t count) {
    const uint32_t word = READ(host, REG_GEN_PLD_DATA);
    for (uint32_t i = 0; i < WORD; i++, count++)
        if (count < size)
            bytes[count] = (uint8_t)(word >> 8 * i);
    return count;
}

/* Pops words as soon as the host shows them, to leave the FIFO as much room as possible. */
static int32_t fetch_reply(struct link *link, uint32_t host, uint8_t *bytes, size_t size) {
    const dsi_time deadline =
        now() + patience(link) + plan_time(&link->hosts.plan, link->hosts.plan.reply_limit);
    const dsi_time interval = size > WORD ? lp_word_time(link) : poll_interval(link);
    size_t count = 0;
    bool begun = false;
    for (;;) {
        const uint32_t status = READ(host, REG_CMD_PKT_STATUS);
        if (!field_get(F_gen_pld_r_empty, status) && count <= DSI_MAX_PAYLOAD) {
            count = pop_word(host, bytes, size, count);
            continue;
        }
        const bool busy = field_get(F_gen_rd_cmd_busy, status);
        if (!busy && (begun || count))
            return (int32_t)(count < size ? count : size);
        if (now() >= deadline)
            return -ETIMEDOUT;
        begun = busy;
        PAUSE(interval);
    }
}

static uint64_t own_error(enum host_field field) {
    return (uint64_t)field_mask(field) << 32;
}

/* Both halves of a dual panel are one controller, so the first host that the command goes to reads it. */
static int32_t read_packet(struct link *link, const struct panel_command *wanted, uint8_t *bytes,
                           size_t size) {
    const uint32_t host = goes_to(link, wanted, 0) ? 0 : 1;
    struct panel_command command = *wanted;
    command.links = (uint8_t)(1 << host);
    if (command.vc != link->vc)
        write_field(link, F_gen_vid_rx, command.vc);
    int32_t result = queue(link, &command);
    if (result < 0)
        return result;
    if (link->video && command.mode == MODE_LP && !link->hosts.plan.read_fits_blank_line)
        link_approach_frame_end(link);
    result = fetch_reply(link, host, bytes, size);
    link->idle_at = now();
    if (await_bits(link, REG_PHY_STATUS, field_mask(F_phydirection), 0) < 0)
        result = -ETIMEDOUT;
    const uint64_t errors = link_collect_errors(link);
    const uint64_t damaged = own_error(F_ecc_multi_err) | own_error(F_crc_err) | own_error(F_pkt_size_err) |
                             own_error(F_gen_pld_recev_err);
    if (errors & own_error(F_to_lp_rx))
        result = -ETIMEDOUT;
    else if (result == 0 || (result > 0 && errors & damaged))
        result = -EIO;
    if (command.vc != link->vc)
        write_field(link, F_gen_vid_rx, link->vc);
    machine->returned(machine->context, bytes, result);
    return result;
}

/* A list goes on after a read that fails, as it has nothing to compare the reply with. */
static int32_t read_and_log(struct link *link, const struct panel_command *command) {
    uint8_t reply[PLAN_READ_FIFO_BYTES];
    const int32_t size = read_packet(link, command, reply,
                                     link->return_size < sizeof reply ? link->return_size : sizeof reply);
    struct message message = {0};
    message_add_hex(&message, reply, size > 0 ? (size_t)size : 0);
    LOG("read 0x%02X: %s", command->data.size ? command->data.data[0] : 0,
        size > 0 ? message.text : "no reply");
    return size == -EBUSY ? size : 0;
}

int32_t link_send(struct link *link, const struct panel_command *command) {
    if (!command->sent)
        return 0;
    if (!goes_to(link, command, 0) && !goes_to(link, command, 1)) {
        report(FID("command-no-host"), SEVERITY_WARNING, command->place,
               "this command is for DSI1, but the panel is on DSI0 alone; it is not sent");
        return 0;
    }
    if (command->type == DSI_SET_MAX_RETURN_SIZE)
        link->return_size = header_of(command) >> 8;
    const int32_t status =
        dsi_type_is_read(command->type) ? read_and_log(link, command) : write_packet(link, command);
    if (status == 0)
        pause_at(command->place, command->delay_ms * TIME_MS);
    return status;
}

int32_t link_send_list(struct link *link, const struct command_list *list) {
    int32_t status = 0;
    PAUSE(list->lead_delay_ms * TIME_MS);
    for (size_t i = 0; i < list->count && status == 0; i++)
        status = link_send(link, &list->items[i]);
    return status;
}

static struct panel_command own_command(const struct link *link, uint8_t type, const uint8_t *bytes,
                                        size_t size, struct place place) {
    return (struct panel_command){.type = type,
                                  .data = {(uint8_t *)bytes, size},
                                  .vc = link->vc,
                                  .mode = MODE_LP,
                                  .sent = true,
                                  .place = place};
}

/* LP, unless video leaves no line enough time for that. */
static enum dsi_mode own_speed(const struct link *link, size_t wire_bytes) {
    return link->video && wire_bytes > link->hosts.plan.blank_lp_bytes ? MODE_HS : MODE_LP;
}

int32_t link_write_dcs(struct link *link, const uint8_t *bytes, size_t size, uint32_t delay_ms,
                       struct place place) {
    struct panel_command command = own_command(link, dsi_write_type(true, size), bytes, size, place);
    command.mode = own_speed(link, wire_size(&command));
    command.delay_ms = delay_ms;
    return link_send(link, &command);
}

/* The return size is set for every read: a reset that the driver does not know of puts it back to 1. */
int32_t link_read(struct link *link, const struct register_read *read, uint8_t *bytes, size_t size) {
    const uint8_t limit[] = {(uint8_t)size, (uint8_t)(size >> 8)}, request[] = {read->opcode, 0};
    struct panel_command set_limit =
        own_command(link, DSI_SET_MAX_RETURN_SIZE, limit, sizeof limit, read->place);
    struct panel_command command =
        own_command(link, read->type, request, dsi_type_data_size(DIRECTION_TX, read->type), read->place);
    set_limit.mode = command.mode = read->mode;
    set_limit.links = 1;
    const int32_t status = link_send(link, &set_limit);
    return status < 0 ? status : read_packet(link, &command, bytes, size);
}

/* This host has no bare turnaround, so a command that does nothing asks for an acknowledge. That has no
 * status bit: success is the absence of a time-out. */
int32_t link_turn_around(struct link *link) {
    const struct link_plan *plan = &link->hosts.plan;
    link_set_speed(link, own_speed(link, DSI_HEADER_SIZE));
    int32_t status = link_flush(link);
    if (status < 0)
        return status;
    link_collect_errors(link);
    write_field(link, F_ack_rqst_en, true);
    status = WRITE_DCS(link, 0, DCS_NOP);
    link->idle_at += plan_time(plan, plan->reply_limit + plan->read_time);
    if (status == 0)
        status = link_flush(link);
    write_field(link, F_ack_rqst_en, false);
    const uint64_t errors = link_collect_errors(link);
    if (status < 0 || errors & own_error(F_to_lp_rx))
        return -ETIMEDOUT;
    return (uint32_t)errors ? -EIO : 0;
}
