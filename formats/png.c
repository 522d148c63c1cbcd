#include "formats/png.h"

#include <errno.h>
#include <png.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "base/alloc.h"

enum { MOST_SIDE = 16384, MOST_PIXELS = 1 << 27 };

static void on_error(png_structp png, png_const_charp message) {
    struct text *error = png_get_error_ptr(png);
    if (error)
        text_add(error, strcmp(message, "Read Error") == 0 ? "it ends too early" : message);
    png_longjmp(png, 1);
}

static void on_warning(png_structp png, png_const_charp message) {
    (void)png, (void)message;
}

static void drop_alpha(uint8_t *pixels, size_t count) {
    for (size_t i = 0; i < count; i++) {
        const uint32_t alpha = pixels[4 * i + 3];
        for (size_t c = 0; c < 3; c++)
            pixels[3 * i + c] = (uint8_t)((pixels[4 * i + c] * alpha + 127) / 255);
    }
}

static bool decode(png_structp png, png_infop info, struct picture *picture) {
    if (setjmp(png_jmpbuf(png)))
        return false;
    png_read_info(png, info);
    picture->width = png_get_image_width(png, info);
    picture->height = png_get_image_height(png, info);
    const size_t count = (size_t)picture->width * picture->height;
    if (picture->width > MOST_SIDE || picture->height > MOST_SIDE || count > MOST_PIXELS)
        png_error(png, "it is larger than 16384 pixels a side, or 128 megapixels");
    png_set_expand(png);
    png_set_scale_16(png);
    png_set_gray_to_rgb(png);
    png_set_add_alpha(png, 0xFF, PNG_FILLER_AFTER);
    const int passes = png_set_interlace_handling(png);
    png_read_update_info(png, info);
    picture->rgb = xcalloc(count, 4);
    for (int pass = 0; pass < passes; pass++)
        for (size_t y = 0; y < picture->height; y++)
            png_read_row(png, picture->rgb + 4 * y * picture->width, NULL);
    png_read_end(png, NULL);
    drop_alpha(picture->rgb, count);
    picture->rgb = xrealloc(picture->rgb, 3 * count);
    return true;
}

bool picture_read_png(const char *path, struct picture *picture, struct text *error) {
    *picture = (struct picture){0};
    FILE *file = fopen(path, "rb");
    if (!file) {
        text_printf(error, "%s: %s", path, strerror(errno));
        return false;
    }
    struct text cause = {0};
    png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, &cause, on_error, on_warning);
    png_infop info = png_create_info_struct(png);
    png_init_io(png, file);
    const bool ok = info && decode(png, info, picture);
    if (!ok) {
        text_printf(error, "%s: not a usable PNG picture: %s", path, text_string(&cause));
        free(picture->rgb);
        *picture = (struct picture){0};
    }
    png_destroy_read_struct(&png, &info, NULL);
    text_free(&cause);
    fclose(file);
    return ok;
}

static bool encode(png_structp png, png_infop info, const struct picture *picture) {
    if (setjmp(png_jmpbuf(png)))
        return false;
    png_set_IHDR(png, info, picture->width, picture->height, 8, PNG_COLOR_TYPE_RGB, PNG_INTERLACE_NONE,
                 PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    /* Packing a frame any harder would take longer than emulating it. */
    png_set_filter(png, 0, PNG_FILTER_UP);
    png_set_compression_level(png, Z_BEST_SPEED);
    png_write_info(png, info);
    for (size_t y = 0; y < picture->height; y++)
        png_write_row(png, picture->rgb + 3 * y * picture->width);
    png_write_end(png, NULL);
    return true;
}

bool picture_write_png(FILE *file, const struct picture *picture) {
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, on_error, on_warning);
    png_infop info = png_create_info_struct(png);
    png_init_io(png, file);
    const bool ok = info && encode(png, info, picture);
    png_destroy_write_struct(&png, &info);
    return ok;
}
