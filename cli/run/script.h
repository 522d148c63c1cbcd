/* Register scripts: what `replay` reads and mmio.log holds. docs/replay.md has the steps. */
#ifndef DSIEMU_CLI_RUN_SCRIPT_H
#define DSIEMU_CLI_RUN_SCRIPT_H

#include <stdio.h>

#include "base/alloc.h"
#include "model/board/board.h"

enum { SCRIPT_VERSION = 1 };

enum step_kind {
    STEP_WRITE,
    STEP_READ,
    STEP_POLL,
    STEP_WAIT,
    STEP_PIN,
    STEP_CLOCK,
    STEP_BACKLIGHT,
    STEP_DPI,
    STEP_DPI_OFF,
    STEP_DPI_FRAME
};

struct step {
    enum step_kind kind;
    struct place place;
    uint32_t target; /* a physical address, a panel_pin or a soc_gate */
    uint32_t value, mask;
    bool expects;     /* a read with a value */
    uint32_t repeats; /* times that it is done again */
    dsi_time duration;
    const struct dpi_setup *dpi;
};

/* What a recorded script says of the board that it was recorded on, wherever in it that stands. */
struct script_board {
    struct panel_build build;
    char *controller;
    struct panel_reply *replies;
    size_t reply_count;
    bool lit;
    bool has_frames;
    uint32_t frames;
    struct strings params, faults;
};

struct register_script {
    struct step *steps;
    size_t count;
    struct script_board board;
    bool sets_dpi, uses_dsi1;
};

/* False if it cannot be used; each bad line is then an error in `problems`. Places point to `path`. */
bool register_script_read(struct register_script *script, const char *path, struct findings *problems);
void register_script_free(struct register_script *script);

/* mmio.log. */
struct script_log {
    FILE *file;
    struct text line;
    struct step last_read; /* identical reads in a row fold into a repeat */
    uint64_t same_reads;
};

void script_log_open(struct script_log *log, FILE *file);
void script_log_board(struct script_log *log, const struct script_board *board);
void script_log_step(struct script_log *log, const struct step *step, dsi_time t);
void script_log_close(struct script_log *log);

#endif
