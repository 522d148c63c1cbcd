#include "formats/tree/macros.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "base/alloc.h"
#include "protocol/dcs.h"

struct macro {
    const char *name;
    uint32_t value;
};

// clang-format off
static const struct macro plain[] = {
    {"HSDT", 0}, {"LPDT", 1}, {"DATA_TYPE_DCS", 0}, {"DATA_TYPE_GEN", 1}, {"GPIO", 0}, {"REGULATOR", 1},
    {"PRMRY", 1}, {"EXTEND", 2}, {"COLOR_RGB", 0}, {"COLOR_YCBCR", 1}, {"PWM_POLARITY_INVERTED", 1},
    {"LVDS_8BIT_1", 0}, {"LVDS_8BIT_2", 1}, {"LVDS_8BIT_3", 2}, {"LVDS_6BIT", 3}, {NULL, 0}};
static const struct macro screens[] = {
    {"NULL", 0}, {"RGB", 1}, {"LVDS", 2}, {"DUAL_LVDS", 3}, {"MCU", 4}, {"TVOUT", 5}, {"HDMI", 6}, {"MIPI", 7},
    {"DUAL_MIPI", 8}, {"EDP", 9}, {"TVOUT_TEST", 10}, {"LVDS_10BIT", 11}, {"DUAL_LVDS_10BIT", 12}, {"DP", 13},
    {"VIDEO_MODE", 0}, {"CMD_MODE", 1}, {NULL, 0}};
static const struct macro faces[] = {
    {"P888", 0}, {"P666", 1}, {"P565", 2}, {"D888_P666", 0x21}, {"D888_P565", 0x22}, {NULL, 0}};
static const struct macro gpio_flags[] = {
    {"ACTIVE_HIGH", 0}, {"ACTIVE_LOW", 1}, {"PUSH_PULL", 0}, {"OPEN_SOURCE", 2}, {"OPEN_DRAIN", 6},
    {"PULL_UP", 16}, {"PULL_DOWN", 32}, {NULL, 0}};
static const struct macro interrupt_types[] = {
    {"NONE", 0}, {"EDGE_RISING", 1}, {"EDGE_FALLING", 2}, {"EDGE_BOTH", 3}, {"LEVEL_HIGH", 4}, {"LEVEL_LOW", 8},
    {NULL, 0}};
static const struct macro data_types[] = {
    {"DCS_SWRITE_0P", 0x05}, {"DCS_SWRITE_1P", 0x15}, {"DCS_LWRITE", 0x39}, {"GEN_SWRITE_0P", 0x03},
    {"GEN_SWRITE_1P", 0x13}, {"GEN_SWRITE_2P", 0x23}, {"GEN_LWRITE", 0x29}, {NULL, 0}};
static const struct macro dsi_settings[] = {
    {"FMT_RGB888", 0}, {"FMT_RGB666", 1}, {"FMT_RGB666_PACKED", 2}, {"FMT_RGB565", 3},
    {"MODE_VIDEO", 0x001}, {"MODE_VIDEO_BURST", 0x002}, {"MODE_VIDEO_SYNC_PULSE", 0x004},
    {"MODE_VIDEO_AUTO_VERT", 0x008}, {"MODE_VIDEO_HSE", 0x010}, {"MODE_VIDEO_HFP", 0x020},
    {"MODE_VIDEO_NO_HFP", 0x020}, {"MODE_VIDEO_HBP", 0x040}, {"MODE_VIDEO_NO_HBP", 0x040},
    {"MODE_VIDEO_HSA", 0x080}, {"MODE_VIDEO_NO_HSA", 0x080}, {"MODE_VSYNC_FLUSH", 0x100},
    {"MODE_EOT_PACKET", 0x200}, {"MODE_NO_EOT_PACKET", 0x200}, {"CLOCK_NON_CONTINUOUS", 0x400},
    {"MODE_LPM", 0x800}, {NULL, 0}};
/* Where Rockchip's header differs from the names in protocol/dcs.h. */
static const struct macro dcs_spellings[] = {
    {"get_red_channel", 0x06}, {"get_green_channel", 0x07}, {"get_blue_channel", 0x08}, {"write_lut", 0x2D},
    {"set_partial_area", 0x30}, {NULL, 0}};
// clang-format on

static const char *after(const char *name, const char *prefix) {
    const size_t length = strlen(prefix);
    return strncasecmp(name, prefix, length) == 0 ? name + length : NULL;
}

/* "B5" is pin 13 of its bank. */
static bool pin_number(const char *name, uint64_t *value) {
    if (!name || strlen(name) != 2)
        return false;
    const int port = toupper((unsigned char)name[0]) - 'A';
    *value = (uint64_t)(8 * port + name[1] - '0');
    return port >= 0 && port < 4 && name[1] >= '0' && name[1] < '8';
}

static bool dcs_opcode(const char *name, uint64_t *value) {
    for (*value = 0; name && *value <= UINT8_MAX; ++*value) {
        const struct dcs_command *command = dcs_command((uint8_t)*value);
        if (command && strcasecmp(command->name, name) == 0)
            return true;
    }
    return false;
}

bool dt_known_macro(const char *name, uint64_t *value) {
    static const struct {
        const char *prefix;
        const struct macro *macros;
    } families[] = {{"", plain},
                    {"SCREEN_", screens},
                    {"OUT_", faces},
                    {"GPIO_", gpio_flags},
                    {"IRQ_TYPE_", interrupt_types},
                    {"DTYPE_", data_types},
                    {"MIPI_DSI_", dsi_settings},
                    {"dcs_", dcs_spellings}};
    for (size_t i = 0; i < COUNT_OF(families); i++) {
        const char *rest = after(name, families[i].prefix);
        for (const struct macro *macro = families[i].macros; rest && macro->name; macro++) {
            if (strcasecmp(rest, macro->name) == 0) {
                *value = macro->value;
                return true;
            }
        }
    }
    return pin_number(after(name, "GPIO_"), value) || pin_number(after(name, "RK_P"), value) ||
           dcs_opcode(after(name, "dcs_"), value) || dcs_opcode(after(name, "MIPI_DCS_"), value);
}
