/* The text of a capture, a buffer at a time: from a file, standard input, or fst2vcd for an FST file.
 * A byte-order mark is dropped, and UTF-16 becomes UTF-8. */
#ifndef DSIEMU_WAVES_CAPTURE_INPUT_H
#define DSIEMU_WAVES_CAPTURE_INPUT_H

#include "base/process.h"

/* The longest line of a CSV file or word of a VCD file, and the zero bytes that follow `end`. */
enum { INPUT_SIZE = 256 * 1024, INPUT_PADDING = 64 };

enum input_encoding { INPUT_BYTES, INPUT_UTF16_LE, INPUT_UTF16_BE };

struct capture_input {
    char *buffer;
    const char *at, *end; /* what is not yet used */
    bool ended;           /* there is no more after `end` */
    struct text problem;  /* why it ended early */
    int fd;
    enum input_encoding encoding;
    uint8_t *wide; /* UTF-16 that is not yet converted */
    size_t wide_at, wide_size;
    struct process converter;
    bool converting;
    struct text converter_said;
};

/* "-" is standard input. On failure adds the cause to `error`; close it in either case. */
bool capture_input_open(struct capture_input *input, const char *path, struct text *error);
/* Moves what is unused to the front and reads on. False if that brought nothing new. */
bool capture_input_refill(struct capture_input *input);
void capture_input_close(struct capture_input *input);

#endif
