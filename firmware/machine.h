/* The wall between a driver and the emulator.
 *
 * A driver is a shared object that exports `dsiemu_driver`. It reaches the hardware only through the
 * registers, pins, clocks and delays of `struct machine`. The calls under "for the checks" tell the emulator
 * what the driver meant, so that this can be compared with the wire; none of them moves the hardware. */
#ifndef DSIEMU_FIRMWARE_MACHINE_H
#define DSIEMU_FIRMWARE_MACHINE_H

#include "formats/description.h"
#include "protocol/dpi.h"
#include "regs/soc.h"

/* A call may not return: the driver is stopped when the run is interrupted or the driver polls for ever. */
struct machine {
    void *context;
    /* Physical addresses. Each access takes its bus time. */
    uint32_t (*read)(void *context, uint32_t address, struct place place);
    void (*write)(void *context, uint32_t address, uint32_t value, struct place place);
    dsi_time (*now)(void *context);
    void (*wait)(void *context, dsi_time duration, struct place place);
    /* Waits as `wait` does, but returns early when one of the wake_source bits in `sources` is raised;
     * returns those bits, or 0. Interrupts are levels; WAKE_TE is a rising edge during the wait. */
    uint32_t (*wait_for)(void *context, dsi_time duration, uint32_t sources, struct place place);

    /* Under a driver the three clocks start off, unless the board is already lit; the other gates start on.
     */
    void (*set_gate)(void *context, enum soc_gate gate, bool on, struct place place);
    void (*set_pin)(void *context, enum panel_pin pin, bool level, struct place place);
    bool (*get_pin)(void *context, enum panel_pin pin);
    void (*set_backlight)(void *context, uint8_t level, struct place place);
    /* Starts the pixel source at the top of a frame, or with NULL stops it. */
    void (*set_dpi)(void *context, const struct dpi_setup *setup, struct place place);
    /* On demand: sends one frame. */
    void (*request_frame)(void *context, struct place place);

    /* One print as the driver made it: part of a line, a line or several. */
    void (*print)(void *context, const char *text, struct place place);
    /* Asked once for each allocation; true if an injected fault makes it fail. */
    bool (*allocation_fails)(void *context);

    /* For the checks. */
    /* A panel driver's own account of its panel, given once, before any video. It is borrowed for the call.
     */
    void (*describe)(void *context, const struct panel_description *description);
    /* Of several candidates, the one that the driver has chosen to drive. */
    void (*choose)(void *context, size_t candidate);
    /* A message that a panel driver hands to the host driver. Optional: without it the file's init list is
     * what is expected. `command->type`, `data`, `vc`, `mode`, `links` and `place` count; it is borrowed. */
    void (*intend)(void *context, const struct panel_command *command);
    /* What the host driver returned for the latest intended read: its bytes, or a negative errno. */
    void (*returned)(void *context, const uint8_t *bytes, int32_t size);
    void (*report)(void *context, const char *id, enum severity severity, struct place place,
                   const char *message);
};

enum wake_source { WAKE_DSI0_IRQ = 1 << 0, WAKE_DSI1_IRQ = 1 << 1, WAKE_TE = 1 << 2 };

struct driver_start {
    const struct machine *machine;
    /* The candidates, which outlive the run; none when a panel driver takes the file's place. */
    const struct panel_description *const *panels;
    size_t panel_count;
    const char *compatible; /* for a panel driver; NULL: its first */
    bool already_lit;       /* the boot loader left the hosts, the pixel source and the panel running */
    const void *extra;      /* whatever the loader has prepared for this family of drivers */
};

/* Functions return 0 or a negative errno. All but `probe` and `enable` may be NULL. */
struct driver_entry {
    int32_t (*probe)(const struct driver_start *start);
    /* The display pipeline comes up, as on unblank: this also starts the pixel source. */
    int32_t (*enable)(void);
    /* One frame period of normal use passes, spent in here: command-mode frames, ESD checks, interrupts.
     * Without it the emulator just waits. */
    int32_t (*frame)(void);
    int32_t (*set_brightness)(uint8_t level);
    int32_t (*disable)(void);
};

#define DRIVER_ENTRY_SYMBOL "dsiemu_driver"

#endif
