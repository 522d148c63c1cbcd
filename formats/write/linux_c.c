/* Writes a panel driver for mainline Linux, 6.1 to 6.12. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "formats/write/writer.h"

/* Below this, msleep() oversleeps by as much as it was asked for. */
enum { SHORT_SLEEP_MS = 20, MAX_COMPATIBLE = 127, MAX_DRIVER_NAME = 31 };

static const char includes[] = "#include <linux/backlight.h>\n"
                               "#include <linux/delay.h>\n"
                               "#include <linux/gpio/consumer.h>\n"
                               "#include <linux/module.h>\n"
                               "#include <linux/of.h>\n"
                               "#include <linux/regulator/consumer.h>\n"
                               "#include <linux/version.h>\n\n"
                               "#include <drm/drm_connector.h>\n"
                               "#include <drm/drm_mipi_dsi.h>\n"
                               "#include <drm/drm_modes.h>\n"
                               "#include <drm/drm_panel.h>\n\n";

static const char helpers[] =
    "\tbool prepared;\n"
    "\tint error; /* the first since prepare or unprepare began */\n"
    "};\n\n"
    "/* The kernel's write helpers pick the data type by length. This sends the one that is given. */\n"
    "static void lcd_transfer(struct lcd_context *ctx, u8 type, const u8 *data, size_t size)\n"
    "{\n"
    "\tstruct mipi_dsi_device *dsi = ctx->dsi;\n"
    "\tstruct mipi_dsi_msg msg = {\n"
    "\t\t.channel = dsi->channel,\n"
    "\t\t.type = type,\n"
    "\t\t.flags = dsi->mode_flags & MIPI_DSI_MODE_LPM ? MIPI_DSI_MSG_USE_LPM : 0,\n"
    "\t\t.tx_buf = data,\n"
    "\t\t.tx_len = size,\n"
    "\t};\n"
    "\tssize_t ret;\n\n"
    "\tif (ctx->error)\n"
    "\t\treturn;\n"
    "\tret = dsi->host->ops->transfer(dsi->host, &msg);\n"
    "\tif (ret < 0) {\n"
    "\t\tdev_err(&dsi->dev, \"cannot send a packet of type %#x: %d\\n\", type, (int)ret);\n"
    "\t\tctx->error = ret;\n"
    "\t}\n"
    "}\n\n"
    "#define panel_packet(ctx, type, bytes...) do { \\\n"
    "\tstatic const u8 data[] = { bytes }; \\\n"
    "\tlcd_transfer(ctx, type, data, sizeof(data)); \\\n"
    "} while (0)\n";

static const char rail_helper[] =
    "\nstatic void panel_rail(struct lcd_context *ctx, struct regulator *rail, bool on)\n"
    "{\n"
    "\tint ret = on ? regulator_enable(rail) : regulator_disable(rail);\n\n"
    "\tif (!ctx->error)\n"
    "\t\tctx->error = ret;\n"
    "}\n";

static const char hooks[] = "\nstatic int lcd_unprepare(struct drm_panel *panel)\n"
                            "{\n"
                            "\tstruct lcd_context *ctx = container_of(panel, struct lcd_context, panel);\n\n"
                            "\t/* Linux 6.1 calls this a second time, when the host is already off. */\n"
                            "\tif (!ctx->prepared)\n"
                            "\t\treturn 0;\n"
                            "\tctx->prepared = false;\n"
                            "\tctx->error = 0;\n"
                            "\tlcd_send_exit(ctx);\n"
                            "\tlcd_power_off(ctx);\n"
                            "\treturn 0;\n"
                            "}\n\n"
                            "static int lcd_prepare(struct drm_panel *panel)\n"
                            "{\n"
                            "\tstruct lcd_context *ctx = container_of(panel, struct lcd_context, panel);\n\n"
                            "\tif (ctx->prepared)\n"
                            "\t\treturn 0;\n"
                            "\tctx->error = 0;\n"
                            "\tlcd_power_on(ctx);\n"
                            "\tlcd_send_init(ctx);\n"
                            "\tif (ctx->error) {\n"
                            "\t\tlcd_power_off(ctx);\n"
                            "\t\treturn ctx->error;\n"
                            "\t}\n"
                            "\tctx->prepared = true;\n"
                            "\treturn 0;\n"
                            "}\n";

static const char get_modes[] =
    "\nstatic int lcd_get_modes(struct drm_panel *panel, struct drm_connector *connector)\n"
    "{\n"
    "\tstruct drm_display_mode *mode = drm_mode_duplicate(connector->dev, &lcd_mode);\n\n"
    "\tif (!mode)\n"
    "\t\treturn -ENOMEM;\n"
    "\tdrm_mode_set_name(mode);\n"
    "\tdrm_mode_probed_add(connector, mode);\n"
    "\treturn 1;\n"
    "}\n\n"
    "static const struct drm_panel_funcs lcd_funcs = {\n"
    "\t.prepare = lcd_prepare,\n"
    "\t.unprepare = lcd_unprepare,\n"
    "\t.get_modes = lcd_get_modes,\n";

static const char probe_opening[] =
    "\nstatic int lcd_probe(struct mipi_dsi_device *dsi)\n"
    "{\n"
    "\tstruct device *dev = &dsi->dev;\n"
    "\tstruct lcd_context *ctx = devm_kzalloc(dev, sizeof(*ctx), GFP_KERNEL);\n"
    "\tint ret;\n\n"
    "\tif (!ctx)\n"
    "\t\treturn -ENOMEM;\n"
    "\tctx->dsi = dsi;\n"
    "\tmipi_dsi_set_drvdata(dsi, ctx);\n\n";

static const char panel_init[] = "\n\tdrm_panel_init(&ctx->panel, dev, &lcd_funcs, DRM_MODE_CONNECTOR_DSI);\n"
                                 "#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 3, 0)\n"
                                 "\tctx->panel.prepare_prev_first = true;\n"
                                 "#endif\n";

static const char board_backlight[] = "\tret = drm_panel_of_backlight(&ctx->panel);\n"
                                      "\tif (ret)\n"
                                      "\t\treturn ret;\n";

static const char dcs_backlight[] =
    "\tctx->panel.backlight = devm_backlight_device_register(dev, dev_name(dev), dev, ctx,\n"
    "\t\t\t&lcd_backlight_ops, &lcd_backlight);\n"
    "\tif (IS_ERR(ctx->panel.backlight))\n"
    "\t\treturn PTR_ERR(ctx->panel.backlight);\n";

static const char probe_closing[] = "\tdrm_panel_add(&ctx->panel);\n\n"
                                    "\tret = mipi_dsi_attach(dsi);\n"
                                    "\tif (ret)\n"
                                    "\t\tdrm_panel_remove(&ctx->panel);\n"
                                    "\treturn ret;\n"
                                    "}\n\n"
                                    "static void lcd_remove(struct mipi_dsi_device *dsi)\n"
                                    "{\n"
                                    "\tstruct lcd_context *ctx = mipi_dsi_get_drvdata(dsi);\n\n"
                                    "\tmipi_dsi_detach(dsi);\n"
                                    "\tdrm_panel_remove(&ctx->panel);\n"
                                    "}\n";

struct driver {
    const struct writer *writer;
    uint32_t pins; /* bit n: enum panel_pin n is used */
    enum dsi_mode mode;
};

__attribute__((format(printf, 2, 3))) static void put(const struct driver *driver, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(driver->writer->out, format, arguments);
    va_end(arguments);
}

static bool is_rail(enum panel_pin pin) {
    return pin < PIN_ENABLE;
}

static void put_sleep(const struct driver *driver, uint32_t delay_ms) {
    if (delay_ms >= SHORT_SLEEP_MS)
        put(driver, "\tmsleep(%" PRIu32 ");\n", delay_ms);
    else if (delay_ms)
        put(driver, "\tusleep_range(%" PRIu32 "000, %" PRIu32 "000);\n", delay_ms, delay_ms + 1);
}

static void put_pin(const struct driver *driver, enum panel_pin pin, bool level) {
    if (is_rail(pin))
        put(driver, "\tpanel_rail(ctx, ctx->%s, %s);\n", pin_name(pin), level ? "true" : "false");
    else
        put(driver, "\tgpiod_set_value_cansleep(ctx->%s, %d);\n", pin_name(pin),
            pin == PIN_RESET ? !level : level);
}

/* `on` tracks the pins, since a regulator counts its users: each call has to change its state. */
static void put_steps(const struct driver *driver, const struct pin_sequence *sequence, uint32_t *on) {
    for (size_t i = 0; i < sequence->count; i++) {
        const struct pin_step *step = &sequence->items[i];
        const uint32_t bit = 1U << step->pin;
        if (step->pin <= PIN_RESET && (!is_rail(step->pin) || step->level != ((*on & bit) != 0)))
            put_pin(driver, step->pin, step->level);
        *on = step->level ? *on | bit : *on & ~bit;
        put_sleep(driver, step->delay_ms);
    }
}

static void put_power(const struct driver *driver) {
    uint32_t on = 0;
    put(driver, "\nstatic void lcd_power_on(struct lcd_context *ctx)\n{\n");
    put_steps(driver, &driver->writer->panel->power_on, &on);
    put(driver, "}\n\nstatic void lcd_power_off(struct lcd_context *ctx)\n{\n");
    put_steps(driver, &driver->writer->panel->power_off, &on);
    for (int pin = PIN_RESET; pin >= 0; pin--)
        if (on & 1U << pin)
            put_pin(driver, (enum panel_pin)pin, false);
    put(driver, "}\n");
}

static void put_mode_switch(const struct driver *driver, enum dsi_mode *mode, enum dsi_mode wanted) {
    if (*mode != wanted)
        put(driver, "\tctx->dsi->mode_flags %sMIPI_DSI_MODE_LPM;\n", wanted == MODE_LP ? "|= " : "&= ~");
    *mode = wanted;
}

static bool holds_type(uint8_t type) {
    return !dsi_type_is_read(type) && dsi_type_name(DIRECTION_TX, type);
}

static void put_commands(const struct driver *driver, const char *name, uint32_t lists) {
    static const struct list_limits limits = {.holds_type = holds_type,
                                              .max_payload = DSI_MAX_PAYLOAD,
                                              .max_delay_ms = UINT32_MAX,
                                              .holds_lead_delay = true};
    const struct records records = records_fit(driver->writer, lists, &limits);
    enum dsi_mode mode = driver->mode;
    put(driver, "\nstatic void lcd_send_%s(struct lcd_context *ctx)\n{\n", name);
    put_sleep(driver, records.lead_delay_ms);
    for (size_t i = 0; i < records.count; i++) {
        const struct record *record = &records.items[i];
        put_mode_switch(driver, &mode, record->mode);
        put(driver, "\tpanel_packet(ctx, 0x%02x", record->type);
        for (size_t n = 0; n < record->size; n++)
            text_printf(driver->writer->out, ",%s0x%02x", n && n % 8 == 0 ? "\n\t\t     " : " ",
                        record->data[n]);
        put(driver, "); /* %s */\n", record->name);
        put_sleep(driver, record->delay_ms);
    }
    put_mode_switch(driver, &mode, driver->mode);
    put(driver, "}\n");
    free(records.items);
}

static void put_wait_hook(const struct driver *driver, const char *name, uint32_t delay_ms) {
    if (!delay_ms)
        return;
    put(driver, "\nstatic int lcd_%s(struct drm_panel *panel)\n{\n", name);
    put_sleep(driver, delay_ms);
    put(driver, "\treturn 0;\n}\n");
}

static void put_axis(const struct driver *driver, char axis, uint32_t active, uint32_t front, uint32_t sync,
                     uint32_t back) {
    static const char *const members[] = {"display", "sync_start", "sync_end", "total"};
    const uint32_t parts[] = {active, front, sync, back};
    for (size_t i = 0; i < COUNT_OF(members); i++) {
        put(driver, "\t.%c%s = ", axis, members[i]);
        for (size_t n = 0; n <= i; n++)
            put(driver, "%" PRIu32 "%s", parts[n], n < i ? " + " : ",\n");
    }
}

static void put_mode(const struct driver *driver) {
    const struct panel_description *panel = driver->writer->panel;
    const struct video_timing *timing = &panel->timing;
    put(driver, "\nstatic const struct drm_display_mode lcd_mode = {\n\t.clock = %" PRIu64 ",\n",
        (timing->pixel_clock_hz + 500) / 1000);
    put_axis(driver, 'h', timing->hactive, timing->hfront_porch, timing->hsync_len, timing->hback_porch);
    put_axis(driver, 'v', timing->vactive, timing->vfront_porch, timing->vsync_len, timing->vback_porch);
    put(driver, "\t.flags = DRM_MODE_FLAG_%cHSYNC | DRM_MODE_FLAG_%cVSYNC,\n",
        timing->hsync_active_low ? 'N' : 'P', timing->vsync_active_low ? 'N' : 'P');
    put(driver, "\t.type = DRM_MODE_TYPE_DRIVER | DRM_MODE_TYPE_PREFERRED,\n};\n%s%s%s};\n", get_modes,
        panel->enable_delay_ms ? "\t.enable = lcd_enable,\n" : "",
        panel->disable_delay_ms ? "\t.disable = lcd_disable,\n" : "");
}

static void put_backlight(const struct driver *driver) {
    const struct backlight *backlight = &driver->writer->panel->backlight;
    const bool wide = backlight->max > UINT8_MAX;
    put(driver,
        "\nstatic int lcd_update_backlight(struct backlight_device *backlight)\n{\n"
        "\tstruct lcd_context *ctx = bl_get_data(backlight);\n"
        "\tint level = backlight_get_brightness(backlight);\n"
        "\tu8 data[] = { 0x51, %s }; /* set_display_brightness */\n\n"
        "\tif (!ctx->prepared)\n\t\treturn 0;\n\tctx->error = 0;\n"
        "\tlcd_transfer(ctx, %s, data, sizeof(data));\n\treturn ctx->error;\n}\n\n"
        "static const struct backlight_ops lcd_backlight_ops = {\n\t.update_status = "
        "lcd_update_backlight,\n};\n\n"
        "static const struct backlight_properties lcd_backlight = {\n\t.type = BACKLIGHT_RAW,\n"
        "\t.brightness = %" PRIu32 ",\n\t.max_brightness = %" PRIu32 ",\n};\n",
        !wide                       ? "level"
        : backlight->low_byte_first ? "level & 0xff, level >> 8"
                                    : "level >> 8, level & 0xff",
        wide ? "0x39" : "0x15", backlight->max, backlight->max);
}

static void put_link(const struct driver *driver) {
    static const char *const formats[] = {[PIXEL_RGB888] = "RGB888",
                                          [PIXEL_RGB666_LOOSE] = "RGB666",
                                          [PIXEL_RGB666_PACKED] = "RGB666_PACKED",
                                          [PIXEL_RGB565] = "RGB565"};
    const struct panel_description *panel = driver->writer->panel;
    put(driver, "\tdsi->lanes = %u;\n\tdsi->format = MIPI_DSI_FMT_%s;\n\tdsi->mode_flags = ", panel->lanes,
        formats[panel->pixel_format]);
    put_mode_flags(driver->writer, driver->mode, "MIPI_DSI_", " |\n\t\t\t  ");
    put(driver, ";\n");
}

static void put_probe(const struct driver *driver) {
    put(driver, "%s", probe_opening);
    for (int pin = 0; pin <= PIN_RESET; pin++) {
        const char *name = pin_name((enum panel_pin)pin);
        if (!(driver->pins & 1U << pin))
            continue;
        if (is_rail((enum panel_pin)pin))
            put(driver, "\tctx->%s = devm_regulator_get(dev, \"%s\");\n", name, name);
        else
            put(driver, "\tctx->%s = devm_gpiod_get_optional(dev, \"%s\", GPIOD_OUT_%s);\n", name, name,
                pin == PIN_RESET ? "HIGH" : "LOW");
        put(driver, "\tif (IS_ERR(ctx->%s))\n\t\treturn PTR_ERR(ctx->%s);\n\n", name, name);
    }
    put_link(driver);
    put(driver, "%s%s%s", panel_init,
        driver->writer->panel->backlight.control == BACKLIGHT_DCS ? dcs_backlight : board_backlight,
        probe_closing);
}

/* The source's own, unless it belongs to another driver or is not plain text. */
static bool keeps_compatible(const char *compatible) {
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789,._+-";
    return compatible && strchr(compatible, ',') && strlen(compatible) < MAX_COMPATIBLE &&
           !compatible[strspn(compatible, plain)] && !strstr(compatible, "panel-dsi") &&
           !strstr(compatible, "dsi-panel") && strncmp(compatible, "rockchip,", strlen("rockchip,")) != 0;
}

static void put_registration(const struct driver *driver) {
    const char *compatible = driver->writer->panel->compatible;
    char *name = hyphenated_id(driver->writer);
    const bool kept = keeps_compatible(compatible);
    put(driver,
        "\nstatic const struct of_device_id lcd_of_match[] = {\n\t{ .compatible = \"%s%s\" },\n\t{ }\n};\n"
        "MODULE_DEVICE_TABLE(of, lcd_of_match);\n\n"
        "static struct mipi_dsi_driver lcd_driver = {\n\t.probe = lcd_probe,\n\t.remove = lcd_remove,\n"
        "\t.driver = {\n\t\t.name = \"panel-%.*s\",\n\t\t.of_match_table = lcd_of_match,\n\t},\n};\n"
        "module_mipi_dsi_driver(lcd_driver);\n\nMODULE_DESCRIPTION(\"Panel driver for "
        "%s\");\nMODULE_LICENSE(\"GPL\");\n",
        kept ? compatible : "vendor,", kept ? "" : name, MAX_DRIVER_NAME, name, driver->writer->title);
    free(name);
}

void write_linux_c(const struct writer *writer) {
    const struct panel_description *panel = writer->panel;
    struct driver driver = {.writer = writer, .mode = usual_mode(writer, LISTS_UP)};
    for (size_t i = 0; i < panel->power_on.count; i++)
        driver.pins |= 1U << panel->power_on.items[i].pin;
    for (size_t i = 0; i < panel->power_off.count; i++)
        driver.pins |= 1U << panel->power_off.items[i].pin;
    put(&driver, "// SPDX-License-Identifier: GPL-2.0-only\n");
    put_c_opening(writer);
    put(&driver, "%sstruct lcd_context {\n\tstruct drm_panel panel;\n\tstruct mipi_dsi_device *dsi;\n",
        includes);
    for (int pin = 0; pin <= PIN_RESET; pin++)
        if (driver.pins & 1U << pin)
            put(&driver, "\tstruct %s *%s;%s\n", is_rail((enum panel_pin)pin) ? "regulator" : "gpio_desc",
                pin_name((enum panel_pin)pin),
                pin == PIN_RESET ? " /* 1 is in reset: wire it GPIO_ACTIVE_LOW */" : "");
    put(&driver, "%s%s", helpers, driver.pins & ((1U << PIN_ENABLE) - 1) ? rail_helper : "");
    put_commands(&driver, "init", LISTS_UP);
    put_commands(&driver, "exit", LISTS_DOWN);
    put_power(&driver);
    put(&driver, "%s", hooks);
    put_wait_hook(&driver, "enable", panel->enable_delay_ms);
    put_wait_hook(&driver, "disable", panel->disable_delay_ms);
    put_mode(&driver);
    if (panel->backlight.control == BACKLIGHT_DCS)
        put_backlight(&driver);
    put_probe(&driver);
    put_registration(&driver);
    const uint32_t lost = FEATURE_TWO_LINKS | FEATURE_CHANNEL | FEATURE_LANE_RATE | FEATURE_ESCAPE_CLOCK |
                          FEATURE_POLARITY | FEATURE_ID | FEATURE_ESD;
    report_lost_settings(writer, ~lost);
}
