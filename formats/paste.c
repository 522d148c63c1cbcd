/* Takes off what a mail, a patch or a forum post wraps round a file. Lines keep their numbers. */
#include <string.h>
#include <strings.h>

#include "formats/source.h"

static char *next_line(char *line) {
    char *end = strchrnul(line, '\n');
    return *end ? end + 1 : end;
}

static bool begins(const char *line, const char *start) {
    return strncasecmp(line, start, strlen(start)) == 0;
}

static void blank_line(char *line) {
    memset(line, ' ', strcspn(line, "\n"));
}

/* ">" also ends a list of cells, but then ";" or "," follows. */
static bool is_quoted(const char *line) {
    const char next = line[strspn(line, "> \t")];
    return line[0] == '>' && (!next || !strchr(";,", next));
}

static bool is_added(const char *line) {
    return line[0] == '+';
}

static bool is_hunk_header(const char *line) {
    return begins(line, "@@ -");
}

static bool is_fence(const char *line) {
    line += strspn(line, " \t");
    const size_t tag = begins(line, "[code]")    ? strlen("[code]")
                       : begins(line, "[/code]") ? strlen("[/code]")
                                                 : 0;
    if (tag)
        return strspn(line + tag, " \t") == strcspn(line + tag, "\n");
    return begins(line, "```") && !memchr(line + 3, '`', strcspn(line + 3, "\n"));
}

static size_t count_lines(char *text, bool (*matches)(const char *)) {
    size_t count = 0;
    for (char *line = text; *line; line = next_line(line))
        count += matches(line);
    return count;
}

static bool has_text(const char *line) {
    return strspn(line, " \t") < strcspn(line, "\n");
}

static bool mostly(char *text, bool (*matches)(const char *)) {
    const size_t count = count_lines(text, matches);
    return count && 2 * count > count_lines(text, has_text);
}

/* What is not quoted is the reply. */
static void unquote(struct source *source) {
    char *out = source->text;
    for (char *line = source->text, *next; *line; line = next) {
        next = next_line(line);
        const char *kept = line[0] == '>' ? line : next - (next[-1] == '\n');
        while (*kept == '>')
            kept += 1 + (kept[1] == ' ');
        memmove(out, kept, (size_t)(next - kept));
        out += next - kept;
    }
    *out = '\0';
    source->size = (size_t)(out - source->text);
}

static void keep_fenced(char *text) {
    bool inside = false;
    for (char *line = text; *line; line = next_line(line)) {
        const bool fence = is_fence(line);
        if (fence || !inside)
            blank_line(line);
        inside ^= fence;
    }
}

/* Leaves the text as it is after the patch. */
static void keep_patched(char *text, bool has_headers) {
    bool inside = !has_headers;
    for (char *line = text; *line; line = next_line(line)) {
        const bool header = is_hunk_header(line);
        if (begins(line, "diff ") || begins(line, "-- \n") || begins(line, "--\n"))
            inside = !has_headers;
        if (!inside || header || line[0] == '-' || line[0] == '\\' || begins(line, "+++ "))
            blank_line(line);
        else if (is_added(line))
            line[0] = ' ';
        inside = inside || header;
    }
}

void source_unwrap(struct source *source) {
    if (mostly(source->text, is_quoted)) {
        unquote(source);
        source->wrapping = "a quoted mail";
    }
    if (count_lines(source->text, is_fence) >= 2) {
        keep_fenced(source->text);
        source->wrapping = "a post with code blocks";
    }
    const bool has_headers = count_lines(source->text, is_hunk_header) && count_lines(source->text, is_added);
    if (has_headers || mostly(source->text, is_added)) {
        keep_patched(source->text, has_headers);
        source->wrapping = "a patch";
    }
}
