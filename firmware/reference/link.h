/* Packets and pixels through the hosts' FIFOs. Functions that can fail return 0 or a negative errno, and
 * every wait has a limit. */
#ifndef DSIEMU_FIRMWARE_REFERENCE_LINK_H
#define DSIEMU_FIRMWARE_REFERENCE_LINK_H

#include "firmware/reference/system.h"

struct link {
    struct hosts hosts;
    uint8_t vc;
    bool up;
    bool pixels;          /* the pixel source is set up */
    bool video;           /* the hosts are in video mode, where commands wait for a gap */
    dsi_time frame_end;   /* video: when a frame was last seen to end; TIME_NEVER if that is unknown */
    dsi_time first_line;  /* video: it is under way by then */
    dsi_time idle_at;     /* the latest command has left by then */
    enum dsi_mode speed;  /* what the hosts are set to send commands in */
    uint32_t return_size; /* the panel's maximum, as last set */
};

/* Plans the link for a panel. Touches no hardware. */
void link_init(struct link *link, const struct panel_description *description);
/* Up is command mode with every lane in Stop. */
int32_t link_up(struct link *link);
/* Takes over hosts that a boot loader left running. */
void link_adopt(struct link *link);
void link_down(struct link *link);

void link_start_pixels(struct link *link);
/* Video ends between two frames, and the hosts return to command mode. */
void link_stop_pixels(struct link *link);
/* Video: returns in the last line of the current frame. */
void link_await_frame_end(struct link *link);
/* Command mode: has the pixel source send one frame as memory writes. */
int32_t link_send_frame(struct link *link);

/* Sends a command and waits its delay. A read's reply is fetched and dropped. */
int32_t link_send(struct link *link, const struct panel_command *command);
/* Ends at the first command that the host cannot send. */
int32_t link_send_list(struct link *link, const struct command_list *list);
/* A DCS write of the driver's own, opcode first. */
int32_t link_write_dcs(struct link *link, const uint8_t *bytes, size_t size, uint32_t delay_ms,
                       struct place place);
#define WRITE_DCS(link, delay_ms, ...)                                                                       \
    link_write_dcs(link, (const uint8_t[]){__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__}), delay_ms,   \
                   HERE)

/* Returns how many bytes came, or -ETIMEDOUT if the panel did not answer. The host keeps no count, so a short
 * reply seems padded to a multiple of four. */
int32_t link_read(struct link *link, const struct register_read *read, uint8_t *bytes, size_t size);
/* Hands the panel the bus: -ETIMEDOUT if it does not take it, -EIO if it reports an error. */
int32_t link_turn_around(struct link *link);

/* Reads and so clears the error registers, and logs what they held. Returns INT_ST1 << 32 | INT_ST0. */
uint64_t link_collect_errors(struct link *link);

/* For the files of the link alone. */
#define READ(host, offset) machine->read(machine->context, host_address(host, offset), HERE)
#define WRITE(host, offset, value) machine->write(machine->context, host_address(host, offset), value, HERE)
/* Returns once every command has left the hosts. */
int32_t link_flush(struct link *link);
/* Video: sleeps until a few lines before the frame should end, if that is known, and returns when that is. */
dsi_time link_approach_frame_end(struct link *link);
void link_set_speed(struct link *link, enum dsi_mode speed);

#endif
