#include "formats/json/value.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* The line where the nesting passes the limit, or 0. */
static uint32_t too_deep_at(char *text) {
    uint32_t line = 1;
    int depth = 0;
    for (char *at = text; *at; at = *at == '"' ? past_c_string(at) : at + 1) {
        depth += (*at == '[' || *at == '{') - (*at == ']' || *at == '}');
        if (depth > LIMIT_NESTING)
            return line;
        line += *at == '\n';
    }
    return 0;
}

struct cursor {
    char *at;
    uint32_t line;
};

static void skip_between(struct cursor *cursor) {
    for (; *cursor->at && strchr(" \t\n\r,:]}", *cursor->at); cursor->at++)
        cursor->line += *cursor->at == '\n';
}

/* Walks the text in step with what Jansson made of it; objects keep their order. */
static void locate(struct json_input *input, struct cursor *cursor, json_t *json, const char *key,
                   bool keyed) {
    skip_between(cursor);
    const size_t index = input->count;
    *ARRAY_PUSH(input->values, input->count) = (struct value){json, key, cursor->line, 1, !keyed};
    if (keyed) {
        cursor->at = past_c_string(cursor->at);
        skip_between(cursor);
    }
    if (json_is_string(json))
        cursor->at = past_c_string(cursor->at);
    else
        cursor->at += json_is_object(json) || json_is_array(json) ? 1 : strcspn(cursor->at, " \t\n\r,]}");
    for (void *at = json_object_iter(json); at; at = json_object_iter_next(json, at))
        locate(input, cursor, json_object_iter_value(at), json_object_iter_key(at), true);
    for (size_t i = 0; i < json_array_size(json); i++)
        locate(input, cursor, json_array_get(json, i), key, false);
    input->values[index].span = (uint32_t)(input->count - index);
}

static bool load(struct json_input *input, const char *source, bool last_try) {
    struct reading *reading = input->reading;
    char *text = xstrdup(source);
    blank_c_comments(text);
    const uint32_t deep_line = too_deep_at(text);
    json_error_t error;
    json_t *root = deep_line ? NULL : json_loads(text, JSON_REJECT_DUPLICATES, &error);
    if (root)
        locate(input, &(struct cursor){text, 1}, root, "the file", false);
    else if (deep_line && last_try)
        reading_fail(reading, FID("input-limit"), reading_place(reading, deep_line),
                     "brackets are nested more than %d deep", LIMIT_NESTING);
    else if (last_try)
        reading_fail(reading, FID("input-syntax"),
                     reading_place(reading, error.line > 0 ? (uint32_t)error.line : 1), "not valid JSON: %s",
                     error.text);
    free(text);
    return root != NULL;
}

bool json_input_load(struct json_input *input, struct reading *reading) {
    const struct source *source = reading->source;
    *input = (struct json_input){.reading = reading};
    /* Full-width characters within strings are the user's to keep. */
    return (source->verbatim && load(input, source->verbatim, false)) || load(input, source->text, true);
}

void json_input_check_keys(struct json_input *input) {
    for (size_t i = 0; i < input->count && !input->failed; i++) {
        const struct value *value = &input->values[i];
        if (!value->used && strcmp(value->key, "comment") == 0)
            i += value->span - 1;
        else if (!value->used)
            value_fail(input, value, "unknown key \"%s\"", value->key);
    }
}

void json_input_free(struct json_input *input) {
    if (input->count)
        json_decref(input->values[0].json);
    free(input->values);
}

struct place value_place(const struct json_input *input, const struct value *value) {
    return reading_place(input->reading, value->line);
}

bool value_fail(struct json_input *input, const struct value *value, const char *format, ...) {
    if (input->failed)
        return false;
    struct text message = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&message, format, arguments);
    va_end(arguments);
    reading_fail(input->reading, FID("input-value"), value_place(input, value), "%s", text_string(&message));
    text_free(&message);
    input->failed = true;
    return false;
}

struct value *value_next(struct value *container, struct value *previous) {
    if (!container)
        return NULL;
    struct value *next = previous ? previous + previous->span : container + 1;
    return next < container + container->span ? next : NULL;
}

struct value *value_member(struct json_input *input, struct value *object, const char *key) {
    for (struct value *member = NULL; !input->failed && (member = value_next(object, member));) {
        if (strcmp(member->key, key) == 0) {
            member->used = true;
            return json_is_null(member->json) ? NULL : member;
        }
    }
    return NULL;
}

static bool is_kind(struct json_input *input, const struct value *value, bool matches, const char *kind) {
    return !input->failed && (matches || value_fail(input, value, "\"%s\" takes %s", value->key, kind));
}

struct value *value_object(struct json_input *input, struct value *value) {
    return value && is_kind(input, value, json_is_object(value->json), "an object: { ... }") ? value : NULL;
}

struct value *value_array(struct json_input *input, struct value *value) {
    return value && is_kind(input, value, json_is_array(value->json), "an array: [ ... ]") ? value : NULL;
}

const char *value_text(struct json_input *input, struct value *value) {
    return value && is_kind(input, value, json_is_string(value->json), "a string")
               ? json_string_value(value->json)
               : NULL;
}

bool value_flag(struct json_input *input, struct value *value, bool *flag) {
    if (!value || !is_kind(input, value, json_is_boolean(value->json), "true or false"))
        return false;
    *flag = json_is_true(value->json);
    return true;
}

bool value_number(struct json_input *input, struct value *value, uint64_t least, uint64_t most,
                  uint64_t *number) {
    if (!value || input->failed)
        return false;
    uint64_t found = 0;
    bool whole = json_is_string(value->json) && parse_number(json_string_value(value->json), &found);
    const double real = json_number_value(value->json);
    if (json_is_number(value->json) && real >= 0 && real <= (double)most) {
        found = (uint64_t)real;
        whole = (double)found == real;
    }
    if (!whole || found < least || found > most)
        return value_fail(input, value, "\"%s\" takes a whole number from %" PRIu64 " to %" PRIu64,
                          value->key, least, most);
    *number = found;
    return true;
}

bool value_choice(struct json_input *input, struct value *value, const char *const *names, uint32_t *index) {
    if (!value || input->failed)
        return false;
    for (uint32_t i = 0; json_is_string(value->json) && names[i]; i++) {
        if (strcasecmp(json_string_value(value->json), names[i]) == 0) {
            *index = i;
            return true;
        }
    }
    struct text known = {0};
    for (size_t i = 0; names[i]; i++)
        text_printf(&known, "%s\"%s\"", i ? ", " : "", names[i]);
    value_fail(input, value, "\"%s\" takes one of %s", value->key, text_string(&known));
    text_free(&known);
    return false;
}

static bool add_hex(struct json_input *input, const struct value *value, const char *at, struct text *bytes) {
    static const char separators[] = " \t\n,";
    for (size_t length; *(at += strspn(at, separators)); at += length) {
        length = strcspn(at, separators);
        const size_t prefix = length > 2 && at[0] == '0' && tolower((unsigned char)at[1]) == 'x' ? 2 : 0;
        if (length % 2 || strspn(at + prefix, "0123456789abcdefABCDEF") != length - prefix)
            return value_fail(input, value, "'%.*s' in \"%s\" is not hex bytes of two digits each",
                              length < 32 ? (int)length : 32, at, value->key);
        for (size_t i = prefix; i < length; i += 2)
            text_add_char(bytes, (char)strtoul((char[]){at[i], at[i + 1], '\0'}, NULL, 16));
    }
    return true;
}

bool value_bytes(struct json_input *input, struct value *value, struct text *bytes) {
    if (!value || !is_kind(input, value, json_is_string(value->json) || json_is_array(value->json),
                           "hex bytes in a string, such as \"B9 FF 83\""))
        return false;
    text_add(bytes, "");
    if (json_is_string(value->json)) {
        struct source folded;
        const char *hex = json_string_value(value->json);
        if (!input->reading->source->verbatim)
            return add_hex(input, value, hex, bytes);
        source_decode(&folded, "", hex, strlen(hex));
        add_hex(input, value, folded.text, bytes);
        source_free(&folded);
    }
    uint64_t byte;
    for (struct value *item = NULL;
         (item = value_next(value, item)) && value_number(input, item, 0, UINT8_MAX, &byte);)
        text_add_char(bytes, (char)byte);
    return !input->failed;
}
