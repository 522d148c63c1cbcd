/* JSON values with their lines, which Jansson does not keep, and typed access that reports bad ones. After
 * the first error every function finds nothing. */
#ifndef DSIEMU_FORMATS_JSON_VALUE_H
#define DSIEMU_FORMATS_JSON_VALUE_H

#include <jansson.h>

#include "formats/reader.h"

/* Values lie in one array in the order of the text, each followed by those within it. */
struct value {
    json_t *json;
    const char *key; /* of the value, or of the array that it is in */
    uint32_t line;
    uint32_t span; /* itself and those within it */
    bool used;
};

struct json_input {
    struct reading *reading;
    struct value *values; /* the first is the whole text */
    size_t count;
    bool failed;
};

/* Comments as in C are allowed. False, with an error, if the text is not JSON. */
bool json_input_load(struct json_input *input, struct reading *reading);
/* Reports the first key that nothing asked for. */
void json_input_check_keys(struct json_input *input);
void json_input_free(struct json_input *input);

struct place value_place(const struct json_input *input, const struct value *value);
bool value_fail(struct json_input *input, const struct value *value, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* The one after `previous` (NULL: the first) in an array or object. */
struct value *value_next(struct value *container, struct value *previous);
/* NULL if `object` is NULL, or the member is absent or null. */
struct value *value_member(struct json_input *input, struct value *object, const char *key);

/* These take NULL, and then return NULL or false. A value of the wrong kind is an error. */
struct value *value_object(struct json_input *input, struct value *value);
struct value *value_array(struct json_input *input, struct value *value);
const char *value_text(struct json_input *input, struct value *value);
bool value_flag(struct json_input *input, struct value *value, bool *flag);
/* A whole number, or a string such as "0x39". */
bool value_number(struct json_input *input, struct value *value, uint64_t least, uint64_t most,
                  uint64_t *number);
bool value_choice(struct json_input *input, struct value *value, const char *const *names, uint32_t *index);
/* Hex in a string, or an array of numbers; appended to `bytes`. */
bool value_bytes(struct json_input *input, struct value *value, struct text *bytes);

#endif
