/* A board with everything attached to it: the checks, the recorder, the waveform and mmio.log.
 * `run` and `replay` differ only in what makes the steps. */
#ifndef DSIEMU_CLI_RUN_SESSION_H
#define DSIEMU_CLI_RUN_SESSION_H

#include "cli/recorder.h"
#include "cli/run/probes.h"
#include "cli/run/script.h"

enum { FRAMES_NOT_GIVEN = UINT32_MAX, DEFAULT_FRAMES = 2 };

struct board_settings {
    uint32_t frames; /* starts as FRAMES_NOT_GIVEN, and the rest as 0 */
    const char *image;
    uint32_t pattern;
    const char *panel_ic;
    struct strings params, faults;
    uint32_t waves;
    const char *window;
    bool fst;
};

extern const struct option_spec board_options[];

/* All that it points to is borrowed. */
struct session_config {
    const struct output_settings *output;
    const struct board_settings *settings;
    const struct controller_set *controllers;
    struct findings *findings;
    struct script_board board; /* its parameters and faults come before the settings' */
    const struct controller *fitted;
    uint8_t links;
};

struct session {
    struct session_config config;
    struct board *board;
    struct checks *checks;
    struct recorder *recorder;
    struct probes *probes; /* NULL with --waves none */
    struct script_log log;
    FILE *driver_log;
    struct text print; /* the driver's unfinished line */
    struct place print_place;
    struct picture image;
    struct strings params, faults; /* the script's and the settings' together */

    struct place place; /* of the step under way */
    uint64_t frames;    /* that the panel has received */
    dsi_time showing_since;
    uint64_t tearing_edges; /* rising ones */
    struct picture sent;    /* drawn when the source stops, or at the end */
    int64_t source_frame, shown_frame;
    enum pixel_format source_format, shown_format;
    bool sent_is_current;
    bool fitted_noted;

    uint64_t frames_wanted, frames_done; /* for the progress line */
    int64_t progress_at_ms;
    bool progress_shown;
    uint32_t since_look; /* steps since it last looked for a reason to stop */
    bool stopping;
};

/* False after printing what is wrong. Call session_free either way. */
bool session_open(struct session *session, const struct session_config *config);
void session_free(struct session *session);

/* Does any step but a poll, and logs it. A read leaves its value in the result. */
struct bus_access session_step(struct session *session, const struct step *step);
/* Waits, and logs the time that it waited. If `done` is given, it ends as soon as that holds. */
void session_wait(struct session *session, dsi_time duration,
                  bool (*done)(const struct session *session, const void *argument), const void *argument,
                  struct place place);
/* Ctrl-C, or the outputs cannot be written. */
bool session_stopping(struct session *session);
/* Waits for the commands that are still queued, unless they are stuck. */
void session_drain(struct session *session);
/* Lets the pixel source run until the panel has had `count` more frames, or plainly never will. `each`, if
 * given, spends one frame period; it returns 1, or 0 if the session should just wait, or -1 to give up. */
void session_show_frames(struct session *session, uint32_t count, int32_t (*each)(void *context),
                         void *context);
void session_print(struct session *session, const char *text, struct place place);

/* Ends the run and writes the outputs. `facts` needs only the command, the inputs and the names. */
enum exit_status session_close(struct session *session, struct run_facts facts, bool picture_wanted);

/* picture.c */
/* Keeps the picture that the source sent for the latest frame shown. Call before the source changes. */
void session_keep_sent(struct session *session);
/* Compares it with the glass; where they differ, writes sent.png. */
enum picture_verdict session_compare_pictures(struct session *session);

#endif
