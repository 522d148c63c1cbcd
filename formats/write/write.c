/* The table of writers, and the names that they may put in a file. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "formats/write/writer.h"

enum { MAX_NAME = 64 };

static void (*const writers[FORMAT_COUNT])(const struct writer *) = {
    [FORMAT_ROCKCHIP_LEGACY] = write_rockchip_legacy,
    [FORMAT_ROCKCHIP_DRM] = write_rockchip_drm,
    [FORMAT_QCOM] = write_qcom,
    [FORMAT_QCOM_LK] = write_qcom_lk,
    [FORMAT_QCOM_XML] = write_qcom_xml,
    [FORMAT_UNISOC] = write_unisoc,
    [FORMAT_UNISOC_LK] = write_unisoc_lk,
    [FORMAT_LINUX_C] = write_linux_c,
};

/* Letters, digits and `kept`; each run of anything else becomes one `gap`, and so does a second hyphen. */
static char *plain_name(const char *name, const char *kept, char gap) {
    struct text plain = {0};
    bool apart = false;
    for (const char *at = name ? name : ""; *at && plain.size < MAX_NAME; at++) {
        const bool doubled = *at == '-' && plain.size && plain.data[plain.size - 1] == '-';
        if ((unsigned char)*at >= 0x80 || doubled || !(isalnum((unsigned char)*at) || strchr(kept, *at))) {
            apart = plain.size != 0;
            continue;
        }
        if (apart)
            text_add_char(&plain, gap);
        text_add_char(&plain, *at);
        apart = false;
    }
    if (!plain.size)
        text_add(&plain, "panel");
    return text_take(&plain);
}

static char *identifier_of(const char *name) {
    char *plain = plain_name(name, "", '_');
    for (char *at = plain; *at; at++)
        *at = (char)tolower((unsigned char)*at);
    char *id = xformat("%s%s", isdigit((unsigned char)plain[0]) ? "panel_" : "", plain);
    free(plain);
    return id;
}

bool description_write(const struct panel_description *description, enum file_format format,
                       const struct controller_set *controllers, struct text *out,
                       struct findings *findings) {
    if (format == FORMAT_JSON) {
        description_write_json(description, out);
        return true;
    }
    if (format >= FORMAT_COUNT || !writers[format])
        return false;
    const struct writer writer = {.panel = description,
                                  .controllers = controllers,
                                  .target = file_format_names[format],
                                  .out = out,
                                  .findings = findings,
                                  .title = plain_name(description->name, "_-.,+()@", ' '),
                                  .id = identifier_of(description->name)};
    writers[format](&writer);
    free(writer.title);
    free(writer.id);
    return true;
}
