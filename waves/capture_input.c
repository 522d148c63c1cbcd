#include "waves/capture_input.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/alloc.h"

/* Fills the room unless the input ends first. */
static size_t read_bytes(struct capture_input *input, void *to, size_t room) {
    size_t size = 0;
    while (size < room) {
        const ssize_t got = TEMP_FAILURE_RETRY(read(input->fd, (char *)to + size, room - size));
        if (got < 0 && !input->problem.size)
            text_add(&input->problem, strerror(errno));
        if (got <= 0)
            break;
        size += (size_t)got;
    }
    return size;
}

/* Signal names and numbers need no more than the basic plane. */
static size_t read_utf16(struct capture_input *input, char *to, size_t room) {
    size_t size = 0;
    while (size + 3 <= room) {
        if (input->wide_at + 2 > input->wide_size) {
            input->wide_at = 0;
            input->wide_size = read_bytes(input, input->wide, INPUT_SIZE);
            if (input->wide_size < 2)
                break;
        }
        const uint8_t *unit = input->wide + input->wide_at;
        const bool big = input->encoding == INPUT_UTF16_BE;
        const uint32_t code = (uint32_t)unit[!big] << 8 | unit[big];
        input->wide_at += 2;
        if (code >= 0x800)
            to[size++] = (char)(0xE0 | code >> 12);
        if (code >= 0x80)
            to[size++] = (char)(code >= 0x800 ? 0x80 | (code >> 6 & 0x3F) : 0xC0 | code >> 6);
        to[size++] = (char)(code >= 0x80 ? 0x80 | (code & 0x3F) : code);
    }
    return size;
}

static void finish_converter(struct capture_input *input) {
    input->converting = false;
    const int status = process_finish(&input->converter);
    const char *said = text_string(&input->converter_said);
    if (status)
        text_printf(&input->problem, "fst2vcd could not read all of it (status %d)%s%.*s", status,
                    *said ? ": " : "", (int)strcspn(said, "\n"), said);
}

bool capture_input_refill(struct capture_input *input) {
    const size_t kept = (size_t)(input->end - input->at);
    if (input->ended || kept + 3 > INPUT_SIZE)
        return false;
    memmove(input->buffer, input->at, kept);
    char *to = input->buffer + kept;
    const size_t room = INPUT_SIZE - kept;
    const size_t got = input->encoding ? read_utf16(input, to, room) : read_bytes(input, to, room);
    memset(to + got, 0, INPUT_PADDING);
    input->at = input->buffer;
    input->end = to + got;
    input->ended = got + 3 <= room;
    if (input->ended && input->converting)
        finish_converter(input);
    return got > 0;
}

static bool starts_with(const struct capture_input *input, const char *bytes, size_t size) {
    return (size_t)(input->end - input->at) >= size && memcmp(input->at, bytes, size) == 0;
}

static void start_again(struct capture_input *input) {
    input->at = input->end = input->buffer;
    input->ended = false;
    capture_input_refill(input);
}

static void detect_encoding(struct capture_input *input) {
    const char *at = input->at;
    const size_t size = (size_t)(input->end - at);
    const bool marked = starts_with(input, "\xFF\xFE", 2) || starts_with(input, "\xFE\xFF", 2);
    if (starts_with(input, "\xEF\xBB\xBF", 3))
        input->at += 3;
    if (!marked && !(size >= 4 && !at[0] == !at[2] && !at[1] == !at[3] && !at[0] != !at[1]))
        return;
    input->encoding = at[0] == '\xFE' || !at[0] ? INPUT_UTF16_BE : INPUT_UTF16_LE;
    input->wide = xcalloc(INPUT_SIZE, 1);
    memcpy(input->wide, at, size);
    input->wide_size = size;
    input->wide_at = marked ? 2 : 0;
    start_again(input);
}

static bool start_converter(struct capture_input *input, const char *path, struct text *error) {
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0) {
        text_add(error, strerror(errno));
        return false;
    }
    fcntl(ends[1], F_SETFD, 0);
    char *target = xformat("/dev/fd/%d", ends[1]);
    const char *const argv[] = {"fst2vcd", "-f", path, "-o", target, NULL};
    input->converter =
        (struct process){.argv = argv, .output = &input->converter_said, .errors = &input->converter_said};
    input->converting = process_start(&input->converter);
    input->converter.argv = NULL;
    if (!input->converting)
        text_printf(error, "an FST file needs fst2vcd, from the gtkwave package: %s", strerror(errno));
    free(target);
    close(ends[1]);
    close(input->fd);
    input->fd = ends[0];
    if (!input->converting)
        return false;
    start_again(input);
    return true;
}

bool capture_input_open(struct capture_input *input, const char *path, struct text *error) {
    const bool piped = strcmp(path, "-") == 0;
    *input = (struct capture_input){.buffer = xcalloc(INPUT_SIZE + INPUT_PADDING, 1)};
    input->fd = piped ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0) : open(path, O_RDONLY | O_CLOEXEC);
    if (input->fd < 0) {
        text_add(error, strerror(errno));
        return false;
    }
    start_again(input);
    /* An FST file opens with its header block, of 329 bytes, or with the block that wraps a compressed one.
     */
    const bool fst = starts_with(input, "\0\0\0\0\0\0\0\x01\x49", 9) || starts_with(input, "\xFE\0\0\0", 4);
    const char *refusal = NULL;
    if (fst && piped)
        refusal = "an FST file cannot come from standard input; give its name";
    else if (starts_with(input, "\x1F\x8B", 2))
        refusal = "it is compressed; use 'zcat FILE | dsiemu decode -'";
    else if (starts_with(input, "PK\x03\x04", 4))
        refusal = "it is a zip archive, such as a sigrok or Saleae session; export it as CSV or VCD";
    else if (fst && !start_converter(input, path, error))
        return false;
    else if (input->at == input->end)
        refusal = input->problem.size ? text_string(&input->problem) : "it is empty";
    if (refusal)
        text_add(error, refusal);
    else
        detect_encoding(input);
    return !refusal;
}

void capture_input_close(struct capture_input *input) {
    if (input->fd >= 0)
        close(input->fd);
    if (input->converting) {
        kill(input->converter.pid, SIGKILL);
        finish_converter(input);
    }
    free(input->buffer);
    free(input->wide);
    text_free(&input->problem);
    text_free(&input->converter_said);
}
