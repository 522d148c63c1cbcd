/* Register offsets (REG_PWR_UP), fields (F_shutdownz) and their descriptions, all from registers.def.
 * The constants and inline functions need no library, so drivers can use them too. */
#ifndef DSIEMU_REGS_REGISTERS_H
#define DSIEMU_REGS_REGISTERS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum host_register {
#define REGISTER(name, offset, summary) REG_##name = (offset),
#define FIELD(...)
#include "regs/registers.def"
#undef REGISTER
#undef FIELD
    REG_END = 0x200,
};

/* A field's value holds its place: offset << 16 | lowest bit << 8 | width. */
enum host_field {
    F_NONE = 0,
#define REGISTER(...)
#define FIELD(reg, name, shift, width, ...) F_##name = REG_##reg << 16 | (shift) << 8 | (width),
#include "regs/registers.def" // NOLINT(readability-duplicate-include)
#undef REGISTER
#undef FIELD
};

static inline uint32_t field_offset(enum host_field field) {
    return (uint32_t)field >> 16;
}

static inline uint32_t field_shift(enum host_field field) {
    return (uint32_t)field >> 8 & 0xFF;
}

static inline uint32_t field_max(enum host_field field) {
    return (uint32_t)((UINT64_C(1) << ((uint32_t)field & 0xFF)) - 1);
}

static inline uint32_t field_mask(enum host_field field) {
    return field_max(field) << field_shift(field);
}

static inline uint32_t field_get(enum host_field field, uint32_t word) {
    return word >> field_shift(field) & field_max(field);
}

/* `value` in the field's place, cut to its width. */
static inline uint32_t field_put(enum host_field field, uint32_t value) {
    return (value & field_max(field)) << field_shift(field);
}

/* The bit of CMD_MODE_CFG that sends a data type in LP; F_NONE for a type that has none. */
static inline enum host_field field_of_speed(uint8_t type) {
    static const struct {
        uint8_t type;
        enum host_field field;
    } bits[] = {
        {0x39, F_dcs_lw_tx},    {0x15, F_dcs_sw_1p_tx}, {0x05, F_dcs_sw_0p_tx}, {0x06, F_dcs_sr_0p_tx},
        {0x03, F_gen_sw_0p_tx}, {0x13, F_gen_sw_1p_tx}, {0x23, F_gen_sw_2p_tx}, {0x29, F_gen_lw_tx},
        {0x04, F_gen_sr_0p_tx}, {0x14, F_gen_sr_1p_tx}, {0x24, F_gen_sr_2p_tx}, {0x37, F_max_rd_pkt_size},
    };
    for (size_t i = 0; i < sizeof bits / sizeof bits[0]; i++)
        if (bits[i].type == type)
            return bits[i].field;
    return F_NONE;
}

enum field_access {
    ACCESS_RW,
    ACCESS_RO,
    ACCESS_RC, /* read-only, and cleared by reading */
    ACCESS_WO,
};

struct field_info {
    enum host_field field;
    const char *name, *mainline_name, *meaning;
    uint32_t reset;
    enum field_access access;
};

struct register_info {
    const char *name, *summary;
};

/* In the order of offsets and bits. */
extern const struct field_info field_table[];
extern const size_t field_count;

/* NULL for a reserved offset. */
const struct register_info *register_info(uint32_t offset);
/* The register's fields, which lie together in field_table. Returns how many. */
size_t register_fields(uint32_t offset, const struct field_info **fields);
/* The register's bits that have this access. */
uint32_t register_mask(uint32_t offset, enum field_access access);
uint32_t register_reset_value(uint32_t offset);

const struct field_info *field_info(enum host_field field);
/* Names in any letter case. False, or NULL, if there is none. */
bool register_by_name(const char *name, uint32_t *offset);
const struct field_info *field_by_name(const char *name);

#endif
