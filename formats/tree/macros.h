/* The macros of the kernel's binding headers that panel files use, for when those headers are not at hand. */
#ifndef DSIEMU_FORMATS_TREE_MACROS_H
#define DSIEMU_FORMATS_TREE_MACROS_H

#include <stdbool.h>
#include <stdint.h>

/* In either letter case. */
bool dt_known_macro(const char *name, uint64_t *value);

#endif
