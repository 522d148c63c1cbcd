#include "regs/registers.h"

#include <strings.h>

static const struct register_info registers[REG_END / 4] = {
#define REGISTER(name, offset, summary) [(offset) / 4] = {#name, summary},
#define FIELD(...)
#include "regs/registers.def"
#undef REGISTER
#undef FIELD
};

const struct field_info field_table[] = {
#define REGISTER(...)
#define FIELD(reg, name, shift, width, reset, access, mainline, meaning)                                     \
    {F_##name, #name, mainline, meaning, reset, ACCESS_##access},
#include "regs/registers.def" // NOLINT(readability-duplicate-include)
#undef REGISTER
#undef FIELD
};

const size_t field_count = sizeof field_table / sizeof field_table[0];

const struct register_info *register_info(uint32_t offset) {
    return offset < REG_END && offset % 4 == 0 && registers[offset / 4].name ? &registers[offset / 4] : NULL;
}

size_t register_fields(uint32_t offset, const struct field_info **fields) {
    size_t first = 0;
    for (size_t end = field_count; first < end;) {
        const size_t middle = (first + end) / 2;
        if (field_offset(field_table[middle].field) < offset)
            first = middle + 1;
        else
            end = middle;
    }
    size_t count = 0;
    while (first + count < field_count && field_offset(field_table[first + count].field) == offset)
        count++;
    *fields = &field_table[first];
    return count;
}

uint32_t register_mask(uint32_t offset, enum field_access access) {
    const struct field_info *fields;
    uint32_t mask = 0;
    for (size_t i = register_fields(offset, &fields); i--;)
        mask |= fields[i].access == access ? field_mask(fields[i].field) : 0;
    return mask;
}

uint32_t register_reset_value(uint32_t offset) {
    const struct field_info *fields;
    uint32_t value = 0;
    for (size_t i = register_fields(offset, &fields); i--;)
        value |= field_put(fields[i].field, fields[i].reset);
    return value;
}

const struct field_info *field_info(enum host_field field) {
    const struct field_info *fields;
    for (size_t i = register_fields(field_offset(field), &fields); i--;)
        if (fields[i].field == field)
            return &fields[i];
    return NULL;
}

bool register_by_name(const char *name, uint32_t *offset) {
    for (*offset = 0; *offset < REG_END; *offset += 4)
        if (register_info(*offset) && strcasecmp(register_info(*offset)->name, name) == 0)
            return true;
    return false;
}

const struct field_info *field_by_name(const char *name) {
    for (size_t i = 0; i < field_count; i++)
        if (strcasecmp(field_table[i].name, name) == 0)
            return &field_table[i];
    return NULL;
}
