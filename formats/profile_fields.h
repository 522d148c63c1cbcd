/* The fields of a profile's JSON, for formats/profile.c. */
#ifndef DSIEMU_FORMATS_PROFILE_FIELDS_H
#define DSIEMU_FORMATS_PROFILE_FIELDS_H

#include <jansson.h>

#include "protocol/controller_profile.h"
#include "protocol/finding.h"

struct profile_source {
    const char *file;
    const char *text; /* to find a field's line in */
    struct findings *problems;
};

/* Adds an error at the line where `key` stands (NULL: the whole file), and returns false. */
bool profile_problem(const struct profile_source *source, const char *key, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
/* Lays the fields of `root` over those that `controller` has. */
bool profile_read_fields(const struct profile_source *source, json_t *root, struct controller *controller);

#endif
