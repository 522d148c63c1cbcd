/* What the readers of all formats share. A reader is a row in formats/read.c: `detect` scores the text, and
 * `read` fills a description that starts with the defaults. description_finish runs after it. */
#ifndef DSIEMU_FORMATS_READER_H
#define DSIEMU_FORMATS_READER_H

#include "formats/formats.h"
#include "formats/source.h"

enum { DEFAULT_REFRESH_HZ = 60 };

struct reading {
    const struct source *source;
    const struct read_options *options; /* never NULL */
    struct findings *findings;
    /* `format` starts as the one that --format names, else as the reader's first. The name starts as the
     * file's. Set values through the reading_set functions, which check them and clear their `assumed` bit.
     */
    struct panel_description *description;
    bool chose; /* reading_choose was called; otherwise only --select 1 is accepted */
};

/* The highest score reads the file; the earlier row wins a tie. */
enum detect_score {
    DETECT_NO = 0,
    DETECT_GUESS = 10,  /* nothing speaks against it */
    DETECT_LIKELY = 50, /* it has the format's look */
    DETECT_SURE = 90,   /* it has a name that only this format uses */
    DETECT_MAGIC = 100, /* a binary signature, or syntax that no other format can begin with */
};

#define FORMAT_BIT(format) (1U << (format))

struct reader {
    uint32_t formats; /* FORMAT_BIT of each that it reads */
    int (*detect)(const struct source *source);
    bool (*read)(struct reading *reading); /* false: unusable, and an error says why */
};

/* A line of the file being read. */
struct place reading_place(const struct reading *reading, uint32_t line);
/* A copy of a file's name that lives as long as the description, for places. */
const char *description_file(struct panel_description *description, const char *name);

/* Adds an error and returns false. The ids for general use are input-syntax, input-value, input-limit and
 * input-no-sequence. */
bool reading_fail(struct reading *reading, const char *id, struct place place, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

/* One of the file's init sequences. */
struct sequence_choice {
    const char *name;  /* for messages and --select; a path also answers to each of its parts */
    const char *alias; /* another name for --select; may be NULL */
    struct place place;
};

/* Applies --select to `count` (at least 1) sequences in text order; without it takes `preferred`. With
 * several, a note says which was taken. False, with an error that lists them, if none matches. */
bool reading_choose(struct reading *reading, const struct sequence_choice *choices, size_t count,
                    size_t preferred, size_t *chosen);

/* Appends an LP command that is sent as written (a short type keeps only the bytes it defines). The pointer
 * lasts until the next one is added. NULL, with an error, beyond LIMIT_COMMANDS or DSI_MAX_PAYLOAD. */
struct panel_command *reading_add_command(struct reading *reading, struct command_list *list, uint8_t type,
                                          const uint8_t *payload, size_t size, struct place place);
/* Adds to the wait after the last command, or before the first. False, with an error, above LIMIT_DELAY_MS.
 */
bool reading_add_delay(struct reading *reading, struct command_list *list, uint64_t delay_ms,
                       struct place place);
/* Replaces the packet that is sent: `size` bytes of `data`, cut or padded with zeros to fit a short type. */
void command_set_packet(struct panel_command *command, uint8_t type, const uint8_t *data, size_t size);
void command_list_free(struct command_list *list);
void pin_sequence_add(struct pin_sequence *sequence, enum panel_pin pin, bool level, uint32_t delay_ms,
                      struct place place);
/* Appends a DCS read in LP, all of whose `length` bytes are compared. */
struct register_read *read_check_add_read(struct read_check *check, uint8_t opcode, uint32_t length,
                                          struct place place);
void read_check_add_group(struct read_check *check, const uint8_t *values, size_t size);
void read_check_free(struct read_check *check);

enum setting {
    SETTING_HACTIVE,
    SETTING_HFRONT_PORCH,
    SETTING_HSYNC_LEN,
    SETTING_HBACK_PORCH,
    SETTING_VACTIVE,
    SETTING_VFRONT_PORCH,
    SETTING_VSYNC_LEN,
    SETTING_VBACK_PORCH,
    SETTING_PIXEL_CLOCK_HZ,
    SETTING_REFRESH_HZ,   /* gives the pixel clock, if the file has none */
    SETTING_LANES,        /* on each link */
    SETTING_LANE_RATE,    /* bit/s */
    SETTING_PIXEL_FORMAT, /* enum pixel_format */
    SETTING_MODE,         /* enum video_mode */
    SETTING_COUNT,
};

/* A value out of range gets an error finding and leaves the default; the file stays usable. A clock, rate or
 * refresh of 0 counts as not given. Returns whether the value was taken. */
bool reading_set(struct reading *reading, enum setting setting, uint64_t value, struct place place);
void description_set_name(struct panel_description *description, const char *name);
/* Whether description_finish worked this reason out, and will again. */
bool reason_is_rate(const char *unsupported);
/* Sets `unsupported`, unless there is a reason already. */
void description_set_unsupported(struct panel_description *description, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

#endif
