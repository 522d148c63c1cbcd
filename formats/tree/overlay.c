/* Overlays: the tables that dtc adds to a compiled one, and the merging of fragments into their targets. */
#include <stdlib.h>
#include <string.h>

#include "formats/tree/document.h"

/* __symbols__ holds label = "/path". */
static void take_symbols(struct dt_document *document) {
    const struct dt_node *symbols = document_child(document, document->root, "__symbols__");
    for (size_t i = 0; symbols && i < symbols->property_count; i++) {
        const struct dt_property *symbol = &symbols->properties[i];
        struct dt_node *node = symbol->value && symbol->value[0] == '/'
                                   ? document_find(document, (const char *)symbol->value)
                                   : NULL;
        if (node)
            document_label(document, node, symbol->name);
    }
}

/* `use` is "/path:property:offset". */
static void take_fixup(struct dt_document *document, const char *label, const char *use) {
    char *path = xstrdup(use);
    char *name = strchr(path, ':');
    char *digits = strrchr(path, ':');
    uint64_t offset;
    if (path[0] == '/' && name != digits && parse_number(digits + 1, &offset)) {
        *name++ = *digits = '\0';
        struct dt_node *node = document_find(document, path);
        struct dt_property *property = node ? document_property(document, node, name) : NULL;
        if (property && property->size >= DT_CELL_SIZE && offset <= property->size - DT_CELL_SIZE)
            *ARRAY_PUSH(property->references, property->reference_count) =
                (struct dt_reference){xstrdup(label), (size_t)offset, false};
    }
    free(path);
}

/* __fixups__ holds, for each label outside the overlay, the places that use it. */
static void take_fixups(struct dt_document *document) {
    struct dt_node *fixups = document_child(document, document->root, "__fixups__");
    if (!fixups)
        return;
    fixups->deleted = true;
    for (size_t i = 0; i < fixups->property_count; i++) {
        const struct dt_property *uses = &fixups->properties[i];
        for (size_t at = 0; at < uses->size; at += strlen((const char *)uses->value + at) + 1)
            take_fixup(document, uses->name, (const char *)uses->value + at);
    }
}

static bool merge(struct dt_document *document, struct dt_node *into, struct dt_node *from) {
    if (from->label)
        document_label(document, into, from->label);
    for (size_t i = 0; i < from->property_count; i++) {
        struct dt_property *property = &from->properties[i];
        if (property->value) {
            char *name = xstrdup(property->name);
            document_set(document, into, *property);
            *property = (struct dt_property){.name = name};
        }
    }
    for (size_t i = 0; i < from->child_count; i++) {
        struct dt_node *child = from->children[i];
        if (child->deleted)
            continue;
        struct dt_node *twin = document_child(document, into, child->name);
        if (!twin && (twin = document_add_child(document, into, child->name, child->place)))
            twin->order = child->order;
        if (!twin || !merge(document, twin, child))
            return false;
    }
    return true;
}

static const char *target_of(const struct dt_node *fragment) {
    const struct dt_property *target = dt_property(fragment, "target");
    if (target && target->reference_count)
        return target->references[0].target;
    const char *path = dt_string(fragment, "target-path");
    return path && path[0] == '/' ? path : NULL;
}

static bool is_in_fragment(struct dt_document *document, struct dt_node *node) {
    while (node->parent && node->parent->parent)
        node = node->parent;
    return node->parent && document_child(document, node, "__overlay__");
}

bool document_apply_overlays(struct dt_document *document) {
    struct dt_node *root = document->root;
    take_symbols(document);
    take_fixups(document);
    struct dt_node *local_fixups = document_child(document, root, "__local_fixups__");
    if (local_fixups)
        local_fixups->deleted = true;
    for (size_t i = 0, count = root->child_count; i < count; i++) {
        struct dt_node *fragment = root->children[i];
        struct dt_node *content =
            fragment->deleted ? NULL : document_child(document, fragment, "__overlay__");
        const char *name = content ? target_of(fragment) : NULL;
        struct dt_node *target = name ? document_reach(document, name, fragment->place) : NULL;
        if (name && !target)
            return false;
        if (!target || is_in_fragment(document, target))
            continue;
        fragment->deleted = true;
        if (!merge(document, target, content))
            return false;
    }
    return true;
}
