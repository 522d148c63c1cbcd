/* Rockchip's framebuffer driver of Linux 3.10 and 4.4, unmodified but for its debug prints. */
#include <ctype.h>
#include <inttypes.h>
#include <string.h>

#include "base/files.h"
#include "firmware/loader/rockchip_fb.h"

static const char *const files[] = {
    "drivers/video/rockchip/transmitter/rk32_mipi_dsi.c",
    "drivers/video/rockchip/transmitter/mipi_dsi.c",
    "drivers/video/rockchip/screen/lcd_mipi.c",
};

static const char *const configuration[] = {
    "OF",      "ARM",      "ARCH_ROCKCHIP", "PM",      "FB_ROCKCHIP", "LCDC_RK3288",
    "RK_TRSM", "MIPI_DSI", "RK32_MIPI_DSI", "LCD_MIPI"};

static enum family_fit recognise(struct recipe *recipe) {
    const struct driver_start *start = recipe->start;
    if (recipe->options->panel_driver || recipe->options->compatible)
        return FIT_NONE;
    for (size_t i = 0; i < COUNT_OF(files); i++)
        if (recipe_source_named(recipe, path_base_name(files[i])))
            return FIT_ONLY;
    if (!recipe_tree_has(recipe, files[0]))
        return FIT_NONE;
    return start->panel_count && start->panels[0]->format == FORMAT_ROCKCHIP_LEGACY ? FIT_ONLY : FIT_PRESENT;
}

static const char *skip_blanks(const char *text) {
    return text + strspn(text, " \t");
}

static const char *skip_name(const char *text) {
    while (isalnum((unsigned char)*text) || *text == '_')
        text++;
    return text;
}

static bool holds(const char *from, const char *to, const char *part) {
    return memmem(from, (size_t)(to - from), part, strlen(part)) != NULL;
}

/* Nothing, a comment, or a statement that does nothing. */
static bool is_blank_body(const char *body, const char **end) {
    static const char idle[] = "do{}while(0)";
    const char *rest = *end = skip_blanks(body);
    size_t matched = 0;
    for (; idle[matched] && *rest == idle[matched]; matched++)
        rest = skip_blanks(rest + 1);
    if (!idle[matched])
        *end = rest;
    return strchr("\r\n", **end) || strncmp(*end, "/*", 2) == 0 || strncmp(*end, "//", 2) == 0;
}

/* If `line` is like "#define MIPI_DBG(x...)" with a blank body, adds its start and a body that prints, and
 * returns the rest of it. Else returns `line`. */
static const char *revive_print(const char *line, struct text *out) {
    const char *directive = skip_blanks(line);
    if (*directive != '#' || strncmp(skip_blanks(directive + 1), "define", strlen("define")) != 0)
        return line;
    const char *name = skip_blanks(skip_name(skip_blanks(directive + 1)));
    const char *open = skip_name(name);
    if (*open != '(' ||
        !(holds(name, open, "DBG") || holds(name, open, "TRACE") || holds(name, open, "DEBUG")))
        return line;
    const char *parameter = skip_blanks(open + 1);
    const char *dots = skip_name(parameter);
    const char *rest = NULL;
    if (strncmp(skip_blanks(dots), "...)", strlen("...)")) != 0 ||
        !is_blank_body(strchr(dots, ')') + 1, &rest))
        return line;
    text_add_bytes(out, line, (size_t)(strchr(dots, ')') + 1 - line));
    if (dots == parameter)
        text_add(out, " printk(KERN_DEBUG __VA_ARGS__) ");
    else
        text_printf(out, " printk(KERN_DEBUG %.*s) ", (int)(dots - parameter), parameter);
    return rest;
}

/* The files define these macros themselves, so no flag can. No line is added or removed. */
static void revive_prints(struct recipe_file *file) {
    struct text edited = {0};
    const char *end = file->content.data + file->content.size;
    for (const char *line = file->content.data; line < end;) {
        const char *rest = revive_print(line, &edited);
        const char *newline = memchr(rest, '\n', (size_t)(end - rest));
        line = newline ? newline + 1 : end;
        text_add_bytes(&edited, rest, (size_t)(line - rest));
    }
    text_add(&edited, "");
    text_free(&file->content);
    file->content = edited;
}

/* Loose sources may be named by only some of the three; the others lie beside them, or as in a tree. */
static struct recipe_file *take_file(struct recipe *recipe, const char *relative) {
    struct recipe_file *file = recipe_take(recipe, relative);
    const char *const places[] = {path_base_name(relative), relative + strlen("drivers/video/rockchip/")};
    for (size_t i = 0; i < recipe->options->sources.count && !file; i++) {
        const char *folder = recipe_keep(recipe, path_folder(recipe->options->sources.items[i]));
        for (size_t k = 0; k < COUNT_OF(places) && !file; k++) {
            const char *path = recipe_keep(recipe, xformat("%s/%s%s", folder, k ? "../" : "", places[k]));
            file = file_exists(path) ? recipe_take_path(recipe, path) : NULL;
        }
    }
    if (!file && !recipe->failed)
        recipe_fail(recipe, "the vendor framebuffer driver needs %s too; name it with --source", relative);
    return file;
}

static void prepare(struct recipe *recipe) {
    struct recipe_file *taken[COUNT_OF(files)];
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        if (!(taken[i] = take_file(recipe, files[i])))
            return;
        revive_prints(taken[i]);
    }
    uint32_t version[3] = {3, 10, 0};
    if (!recipe_tree_version(recipe, version) && strstr(taken[0]->content.data, "LINUX_VERSION_CODE"))
        version[0] = version[1] = 4;
    recipe->name = xformat("vendor fb %" PRIu32 ".%" PRIu32, version[0], version[1]);
    recipe_user_flag(recipe, "-DLINUX_VERSION_CODE=KERNEL_VERSION(%" PRIu32 ",%" PRIu32 ",%" PRIu32 ")",
                     version[0], version[1], version[2]);
    for (size_t i = 0; i < COUNT_OF(configuration); i++)
        recipe_user_flag(recipe, "-DCONFIG_%s=1", configuration[i]);
    /* Whichever header a copy relies on to bring in the rest, all is there. */
    recipe_user_flag(recipe, "-includeboard_extras.h");
    recipe->forgive_missing_headers = true;
    rockchip_fb_take_runtime(recipe);
    rockchip_fb_choose_panel(recipe);
}

const struct family family_vendor_fb = {
    .looks_for =
        "drivers/video/rockchip/transmitter/rk32_mipi_dsi.c (Rockchip's framebuffer driver, 3.10 and 4.4)",
    .recognise = recognise,
    .prepare = prepare,
};
