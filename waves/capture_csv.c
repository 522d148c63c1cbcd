/* Tables of samples: a row a moment and a column a channel, as sigrok, Saleae Logic and oscilloscopes export.
 */
#include "waves/capture_reader.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MOST_COLUMNS = 1024, MOST_HEADER_LINES = 200, NO_COLUMN = -1 };

struct csv_reader {
    char separator;
    int32_t time_column;
    double stated_unit_ps; /* as time_column_unit gives it */
    long double unit_ps;   /* of the time column, or of a row if there is none */
    long double shift_ps;  /* brings a negative first time, or sigrok's, to 0 */
    bool from_sigrok;
    struct text channels; /* the names in sigrok's comment */
    struct text heading;  /* the last line of text before the numbers */
    struct text row;      /* cut into `cells` */
    char *cells[MOST_COLUMNS];
    size_t cell_count;
    bool row_waits; /* the first row was read with the header */
    bool row_ended; /* by a line end */
    uint64_t rows, lines;
};

void csv_reader_free(struct csv_reader *reader) {
    if (!reader)
        return;
    text_free(&reader->channels);
    text_free(&reader->heading);
    text_free(&reader->row);
    free(reader);
}

/* Into `row`. A line that overfills the buffer comes in pieces, which are then malformed. */
static bool next_line(struct capture_file *file) {
    struct capture_input *input = &file->input;
    size_t size = 0;
    do {
        while (input->at + size < input->end && input->at[size] != '\n' && input->at[size] != '\r')
            size++;
    } while (input->at + size + 1 >= input->end && capture_input_refill(input));
    if (input->at == input->end)
        return false;
    text_clear(&file->csv->row);
    text_add_bytes(&file->csv->row, input->at, size);
    input->at += size;
    file->csv->row_ended = input->at < input->end;
    input->at += input->at[0] == '\r' && input->at[1] == '\n' ? 2 : file->csv->row_ended;
    file->line = ++file->csv->lines;
    return true;
}

static bool is_padding(char character) {
    return character == ' ' || character == '\t' || character == '"' || character == '\'';
}

/* Trims blanks, no-break spaces and quotes. */
static char *trimmed(char *start, char *end) {
    while (start < end && (is_padding(*start) || (start[0] == '\xC2' && start[1] == '\xA0')))
        start += is_padding(*start) ? 1 : 2;
    while (end > start &&
           (is_padding(end[-1]) || (end > start + 1 && end[-2] == '\xC2' && end[-1] == '\xA0')))
        end -= is_padding(end[-1]) ? 1 : 2;
    *end = '\0';
    return start;
}

/* Empty cells at the end do not count. */
static size_t split(char *line, char separator, char **cells) {
    size_t count = 0;
    for (bool more = true; more && count < MOST_COLUMNS;) {
        while (separator == ' ' && *line == ' ')
            line++;
        char *end = line;
        for (bool quoted = false; *end && (quoted || *end != separator); end++)
            quoted ^= *end == '"';
        more = *end != '\0';
        cells[count++] = trimmed(line, end);
        line = end + 1;
    }
    while (count && !*cells[count - 1])
        count--;
    return count;
}

/* With a decimal point or, as spreadsheets write in much of the world, a comma. */
static bool read_number(char *cell, long double *number) {
    if (cell[0] >= '0' && cell[0] <= '9' && !cell[1]) {
        *number = cell[0] - '0';
        return true;
    }
    char *comma = strchr(cell, ',');
    if (comma)
        *comma = '.';
    char *end;
    *number = strtold(cell, &end);
    if (comma)
        *comma = ',';
    return end != cell && !*end && isfinite(*number);
}

static char separator_of(const char *line) {
    for (const char *separator = "\t;|,"; *separator; separator++)
        if (strchr(line, *separator))
            return *separator;
    return ' ';
}

/* "; Samplerate: 100 MHz", "META samplerate: 100000000", "; Channels (2/8): D0, D1" */
static void read_remark(struct capture_file *file, const char *line) {
    struct csv_reader *reader = file->csv;
    const char *value = strchr(line, ':');
    reader->from_sigrok |= strstr(line, "libsigrok ") != NULL;
    if (value && (strcasestr(line, "samplerate") || strcasestr(line, "sample rate"))) {
        file->sample_rate = capture_parse_rate(value + 1);
    } else if (value && strcasestr(line, "Channels (")) {
        text_clear(&reader->channels);
        while (*++value)
            if (*value != '"')
                text_add_char(&reader->channels, *value == ';' || *value == '\t' ? ',' : *value);
    }
}

/* After the heading, a '#' or ';' with no blank after it may be a spreadsheet's "#N/A" or an empty cell. */
static bool is_remark(const struct csv_reader *reader) {
    const char *line = reader->row.data + strspn(reader->row.data, " \"");
    const bool in_row =
        reader->heading.size && line[0] && line[1] != ' ' && (*line == '#' || reader->separator == ';');
    return ((*line == ';' || *line == '#') && !in_row) || strncmp(line, "META ", 5) == 0;
}

/* Picoseconds a unit for "Time [s]", "time_ns" or "microseconds"; -1 for times without a unit; else 0. */
static double time_column_unit(const char *name) {
    const bool is_time = strncasecmp(name, "time", 4) == 0;
    if (!is_time && (name[0] | 0x20) == 't' && strchr(" ([_", name[1]))
        name++;
    else if (!is_time)
        return strlen(name) > 2 ? capture_time_unit(name) : 0;
    else
        name += strncasecmp(name, "timestamp", 9) == 0 ? 9 : 4;
    name += strspn(name, " ([_/");
    char *unit = xmemdup(name, strcspn(name, " )]"));
    const double ps = *unit ? capture_time_unit(unit) : -1;
    free(unit);
    return ps;
}

/* A line of text before the numbers. The one that names a time column is the heading, or else the last. */
static void read_heading(struct csv_reader *reader, const char *line) {
    if (reader->time_column != NO_COLUMN) {
        /* Oscilloscopes give the units a row of their own: "(us)". */
        char *cell =
            (size_t)reader->time_column < reader->cell_count ? reader->cells[reader->time_column] : NULL;
        cell = cell ? strtok_r(cell, "()[]", &cell) : NULL;
        if (cell && reader->stated_unit_ps < 0 && capture_time_unit(cell) > 0)
            reader->stated_unit_ps = capture_time_unit(cell);
        return;
    }
    text_clear(&reader->heading);
    text_add(&reader->heading, line);
    for (size_t column = 0; column < reader->cell_count && reader->time_column == NO_COLUMN; column++)
        if ((reader->stated_unit_ps = time_column_unit(reader->cells[column])) != 0)
            reader->time_column = (int32_t)column;
}

/* Channels may be headed by numbers, so before a heading with times only the first cell tells. */
static bool is_row(const struct csv_reader *reader) {
    long double number;
    for (size_t column = 0; column < reader->cell_count; column++) {
        if (read_number(reader->cells[column], &number))
            return true;
        if (*reader->cells[column] && reader->time_column == NO_COLUMN)
            break;
    }
    return false;
}

static bool find_first_row(struct capture_file *file) {
    struct csv_reader *reader = file->csv;
    bool found = false;
    while (!found && file->line < MOST_HEADER_LINES && next_line(file)) {
        if (is_remark(reader)) {
            read_remark(file, reader->row.data);
            continue;
        }
        char *line = xstrdup(reader->row.data);
        const char separator = separator_of(line);
        reader->cell_count = split(reader->row.data, separator, reader->cells);
        if (reader->cell_count > 1) {
            reader->separator = separator;
            found = is_row(reader);
            if (!found)
                read_heading(reader, line);
        }
        free(line);
    }
    return found;
}

/* sigrok counts in the largest of s, ms, us and ns that a sample fills. Release 0.5 rounds the period down to
 * whole units and gives the first sample one period, not 0. */
static long double sigrok_unit_ps(double rate, long double first) {
    long double per_second = 1;
    while (per_second < rate)
        per_second *= 1000;
    return first > 0 ? 1e12L / rate / floorl(per_second / rate) : 1e12L / per_second;
}

static bool set_time_base(struct capture_file *file, double unit_ps, bool counts_samples) {
    struct csv_reader *reader = file->csv;
    const double rate = file->options.sample_rate > 0 ? file->options.sample_rate : file->sample_rate;
    const bool rate_known = rate > 0;
    long double first = 0;
    if (reader->time_column != NO_COLUMN && (size_t)reader->time_column < reader->cell_count)
        read_number(reader->cells[reader->time_column], &first);
    if ((reader->time_column == NO_COLUMN || counts_samples) && !rate_known)
        return capture_refuse(file, file->line,
                              "the table has neither a time column nor a sample rate; give --sample-rate");
    if (reader->time_column == NO_COLUMN || counts_samples)
        reader->unit_ps = 1e12L / rate;
    else if (reader->from_sigrok && rate_known)
        reader->unit_ps = sigrok_unit_ps(rate, first);
    else
        reader->unit_ps = unit_ps > 0 ? unit_ps : 1e12L;
    reader->shift_ps = first < 0 || reader->from_sigrok ? -first * reader->unit_ps : 0;
    return true;
}

/* sigrok heads every column "logic" or "V", and names the channels in a comment. */
static void add_channels(struct capture_file *file, char **names, size_t name_count) {
    struct csv_reader *reader = file->csv;
    char *listed[MOST_COLUMNS];
    const size_t listed_count = reader->channels.size ? split(reader->channels.data, ',', listed) : 0;
    const bool use_listed = listed_count + (reader->time_column != NO_COLUMN) == reader->cell_count;
    file->source_count = (uint32_t)reader->cell_count;
    for (uint32_t column = 0; column < file->source_count; column++) {
        if ((int32_t)column == reader->time_column)
            continue;
        const size_t index = file->signal_count;
        const char *name = use_listed && index < listed_count ? listed[index]
                           : column < name_count              ? names[column]
                                                              : "";
        long double first = 0;
        read_number(reader->cells[column], &first);
        *ARRAY_PUSH(file->signals, file->signal_count) = (struct capture_signal){
            .name = *name && strcmp(name, "logic") != 0 ? xstrdup(name) : xformat("%zu", index),
            .source = column,
            .width = 1,
            .analog = first != 0 && first != 1,
        };
    }
}

bool csv_read_header(struct capture_file *file) {
    struct csv_reader *reader = file->csv = xcalloc(1, sizeof *reader);
    reader->time_column = NO_COLUMN;
    if (!find_first_row(file))
        return capture_refuse(file, file->line,
                              "it is neither VCD, FST nor CSV: no row up to here begins with a number");
    reader->row_waits = true;
    char *names[MOST_COLUMNS];
    const size_t count = reader->heading.size ? split(reader->heading.data, reader->separator, names) : 0;
    const double unit_ps = reader->stated_unit_ps;
    const bool counts_samples = unit_ps == 0 && count && strncasecmp(names[0], "sample", 6) == 0;
    if (counts_samples)
        reader->time_column = 0;
    add_channels(file, names, count);
    return set_time_base(file, unit_ps, counts_samples);
}

static void set_levels(struct capture_file *file) {
    for (uint32_t column = 0; column < file->source_count; column++) {
        const uint64_t wires = file->source_wires[column];
        char *cell = file->csv->cells[column];
        long double number;
        if (!wires)
            continue;
        if (read_number(cell, &number))
            capture_set_volts(file, wires, (double)fminl(fmaxl(number, -1e3L), 1e3L));
        else if (strcasecmp(cell, "x") == 0 || strcasecmp(cell, "z") == 0)
            sample_set(&file->now, wires, (*cell | 0x20) == 'x' ? LEVEL_UNKNOWN : LEVEL_FLOATING);
        else
            capture_complain(file, "'%.40s' in column %u is not a level", cell, column + 1);
    }
}

/* Negative after a complaint. */
static dsi_time row_time(struct capture_file *file) {
    struct csv_reader *reader = file->csv;
    long double units = (long double)reader->rows++;
    if (reader->cell_count < file->source_count || reader->time_column >= (int32_t)reader->cell_count) {
        capture_complain(file, "%s has %zu of %u columns",
                         reader->row_ended ? "the row" : "the file is cut off: the row", reader->cell_count,
                         file->source_count);
        return -1;
    }
    char *cell = reader->time_column == NO_COLUMN ? NULL : reader->cells[reader->time_column];
    const bool numeric = !cell || read_number(cell, &units);
    const long double ps = units * reader->unit_ps + reader->shift_ps + 0.5L;
    if (!numeric || !(ps <= TIME_LIMIT))
        capture_complain(file, "'%.40s' is not a usable time", cell ? cell : "");
    else if (ps < file->now.t)
        capture_complain(file, "time goes back to %.40s", cell ? cell : "");
    else
        return (dsi_time)ps;
    return -1;
}

static bool next_row(struct capture_file *file) {
    struct csv_reader *reader = file->csv;
    while (!reader->row_waits && next_line(file)) {
        if (is_remark(reader))
            continue;
        reader->cell_count = split(reader->row.data, reader->separator, reader->cells);
        reader->row_waits = reader->cell_count > 0;
    }
    const bool found = reader->row_waits;
    reader->row_waits = false;
    return found;
}

static void note_step(struct capture_file *file, dsi_time step) {
    while (step) {
        const dsi_time rest = file->row_step % step;
        file->row_step = step;
        step = rest;
    }
}

size_t csv_read_samples(struct capture_file *file, struct pin_sample *samples, size_t room) {
    size_t count = 0;
    while (count < room && !file->done && next_row(file)) {
        const dsi_time t = row_time(file);
        if (t < 0)
            continue;
        const bool repeats = t == file->now.t && file->csv->rows > 1;
        if (t > file->now.t)
            count += capture_give(file, &file->now, samples + count);
        note_step(file, t - file->now.t);
        file->now.t = t;
        const uint64_t before = file->now.high;
        set_levels(file);
        if (repeats && file->now.high != before)
            capture_complain(file, "the levels change but the time does not: the times have too few digits");
    }
    return count;
}
