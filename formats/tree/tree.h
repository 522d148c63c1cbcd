/* Building and querying a device tree in memory. */
#ifndef DSIEMU_FORMATS_TREE_TREE_H
#define DSIEMU_FORMATS_TREE_TREE_H

#include "formats/devicetree.h"

/* The node and all below it. */
void dt_free(struct dt_node *node);

#endif
