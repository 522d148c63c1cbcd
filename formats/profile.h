/* Controller profiles: the shipped ones, built into the program, and users' own JSON files. */
#ifndef DSIEMU_FORMATS_PROFILE_H
#define DSIEMU_FORMATS_PROFILE_H

#include "protocol/controller.h"
#include "protocol/finding.h"

/* The shipped profiles. `choice` is NULL, a name in any letter case, or the path of a JSON file. On bad input
 * returns NULL and adds an error to `problems`. */
struct controller_set *profiles_load(const char *choice, struct findings *problems);
void profiles_free(struct controller_set *set);
/* By name, in any letter case. NULL if there is none. */
const struct controller *profiles_find(const struct controller_set *set, const char *name);

#endif
