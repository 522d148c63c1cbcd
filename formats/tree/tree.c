#include "formats/tree/tree.h"

#include <stdlib.h>

void dt_free(struct dt_node *node) {
    if (!node)
        return;
    for (size_t i = 0; i < node->child_count; i++)
        dt_free(node->children[i]);
    for (size_t i = 0; i < node->property_count; i++) {
        free(node->properties[i].name);
        free(node->properties[i].value);
        free(node->properties[i].lines);
    }
    free(node->children);
    free(node->properties);
    free(node->name);
    free(node->label);
    free(node);
}
