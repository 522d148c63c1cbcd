/* Gives a driver that reads a device tree the tree that its vendor's format has for any panel. */
#include <stdlib.h>

#include "firmware/loader/family.h"
#include "formats/formats.h"

static bool same_opcode(const struct panel_command *a, const struct panel_command *b) {
    return a->data.size && b->data.size && a->data.data[0] == b->data.data[0];
}

/* A writer joins two lists into one and may leave commands out, but keeps their order. */
static void restore_places(struct command_list *converted, const struct command_list *first,
                           const struct command_list *second, struct place otherwise) {
    size_t next = 0;
    for (size_t i = 0; i < converted->count; i++) {
        converted->items[i].place = otherwise;
        for (size_t k = next; k < first->count + second->count; k++) {
            const struct panel_command *original =
                k < first->count ? &first->items[k] : &second->items[k - first->count];
            if (original->sent && same_opcode(original, &converted->items[i])) {
                converted->items[i].place = original->place;
                next = k + 1;
                break;
            }
        }
    }
}

/* No message may point into a text that the user has never seen. */
static void forget_lines(struct dt_node *node, struct place place) {
    node->place = place;
    for (size_t i = 0; i < node->property_count; i++) {
        struct dt_property *property = &node->properties[i];
        property->place = place;
        for (size_t k = 0; property->lines && k < property->size; k++)
            property->lines[k] = place.line;
    }
    for (size_t i = 0; i < node->child_count; i++)
        forget_lines(node->children[i], place);
}

const struct panel_description *recipe_convert(struct recipe *recipe, const struct panel_description *panel,
                                               enum file_format format) {
    const char *name = panel->place.file ? panel->place.file : panel->name;
    struct text text = {0};
    struct findings lint = {0};
    struct panel_description *converted = NULL;
    if (description_write(panel, format, NULL, &text, recipe->findings))
        converted = description_parse(name, text.data, text.size,
                                      &(struct read_options){.format = file_format_names[format]}, &lint);
    if (converted && converted->tree) {
        restore_places(&converted->init, &panel->init, &panel->sleep_out, panel->place);
        restore_places(&converted->exit, &panel->exit, &panel->sleep_in, panel->place);
        forget_lines(converted->tree, panel->place);
        *ARRAY_PUSH(recipe->converted, recipe->converted_count) = converted;
    } else {
        recipe_fail(recipe, "%s: this driver reads %s files, and the panel cannot be written as one%s%s",
                    name, file_format_names[format], lint.count ? ": " : "",
                    lint.count ? lint.items[lint.count - 1]->message : "");
        description_free(converted);
        converted = NULL;
    }
    findings_free(&lint);
    text_free(&text);
    return converted;
}
