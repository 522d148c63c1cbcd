/* The drivers that ship with dsiemu: built ahead of time, or from their staged sources like a user's. */
#ifndef DSIEMU_FIRMWARE_LOADER_BUNDLED_H
#define DSIEMU_FIRMWARE_LOADER_BUNDLED_H

#include "firmware/loader/family.h"

/* The path of the prebuilt shared object; NULL after recipe_fail. */
const char *bundled_prebuilt(struct recipe *recipe);
void bundled_prepare(struct recipe *recipe);

#endif
