/* The --patch files, cut into one section for each file that they change. Sections are applied to text in
 * memory, so no path in a patch is ever opened. */
#ifndef DSIEMU_FIRMWARE_LOADER_PATCH_H
#define DSIEMU_FIRMWARE_LOADER_PATCH_H

#include "base/alloc.h"
#include "protocol/finding.h"

struct patch_section {
    struct place place; /* of its "---" line */
    char *target;       /* without the a/ or b/ in front */
    struct text hunks;
    bool creates, deletes;
    bool used;
};

struct patch_set {
    struct patch_section *sections;
    size_t count;
};

/* Appends the sections of a `git diff`, `git format-patch` or `diff -u` file. `path` is borrowed. */
bool patch_read(struct patch_set *set, const char *path, struct text *error);
/* `origin` is what messages call the text. */
bool patch_apply(const struct patch_section *section, const char *origin, struct text *content,
                 struct text *error);
/* A finding for each section that was not used. */
void patch_report_unused(const struct patch_set *set, struct findings *findings);
void patch_free(struct patch_set *set);

#endif
