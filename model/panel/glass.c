#include "model/panel/glass.h"

#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"
#include "protocol/packet.h"

static uint32_t least(uint32_t a, uint32_t b) {
    return a < b ? a : b;
}

static void free_sheet(struct sheet *sheet) {
    free(sheet->rgb);
    free(sheet->sums);
}

void glass_resize(struct glass *glass, uint32_t width, uint32_t height) {
    if (!glass->work)
        glass->work = &glass->sheets[0];
    for (size_t i = 0; i < COUNT_OF(glass->sheets); i++) {
        struct sheet *old = &glass->sheets[i];
        const struct sheet sheet = {xcalloc_swept(((size_t)width * height + 1) * 3),
                                    xcalloc(height + 1, sizeof(uint32_t))};
        const bool in_use = old == glass->work || old == glass->kept;
        for (size_t y = 0; in_use && y < least(height, glass->height); y++)
            memcpy(sheet.rgb + y * width * 3, old->rgb + y * glass->width * 3,
                   least(width, glass->width) * 3);
        free_sheet(old);
        *old = sheet;
    }
    glass->ahead = glass->ahead_end = NULL;
    glass->width = width;
    glass->height = height;
}

void glass_free(struct glass *glass) {
    free_sheet(&glass->sheets[0]);
    free_sheet(&glass->sheets[1]);
    free(glass->picture.rgb);
    *glass = (struct glass){0};
}

void glass_sum_row(struct glass *glass, uint32_t y) {
    glass->work->sums[y] = GLASS_SUMMED | dsi_crc(DSI_CRC_START, glass_pixel(glass, 0, y), glass->width * 3);
}

void glass_blacken(struct glass *glass, uint32_t x, uint32_t y, uint32_t count) {
    memset(glass_pixel(glass, x, y), 0, (size_t)count * 3);
    glass->work->sums[y] = 0;
}

void glass_turn_sheet(struct glass *glass, bool copy) {
    if (glass->work != glass->kept)
        return;
    glass->work = &glass->sheets[glass->kept == &glass->sheets[0]];
    for (uint32_t y = 0; copy && y < glass->height; y++)
        glass_restore(glass, 0, y, glass->width);
}

void glass_restore(struct glass *glass, uint32_t x, uint32_t y, uint32_t count) {
    uint8_t *to = glass_pixel(glass, x, y);
    memcpy(to, glass->kept->rgb + (to - glass->work->rgb), (size_t)count * 3);
    glass->work->sums[y] = 0;
}

/* The multiplier is 2^64 over the golden ratio; the shift feeds the high bits back. */
static uint64_t fold(uint64_t hash, uint64_t value) {
    hash = (hash ^ value) * UINT64_C(0x9E3779B97F4A7C15);
    return hash ^ hash >> 32;
}

static uint64_t begin_hash(const struct glass *glass, const struct glass_look *look) {
    const uint32_t values[] = {glass->width,
                               glass->height,
                               look->effects,
                               look->shift,
                               look->partial_rows.first,
                               look->partial_rows.last,
                               look->partial_columns.first,
                               look->partial_columns.last,
                               look->scroll_top,
                               look->scroll_rows,
                               look->scroll_start};
    uint64_t hash = 0;
    for (size_t i = 0; i < COUNT_OF(values); i++)
        hash = fold(hash, values[i]);
    return hash;
}

uint64_t glass_keep(struct glass *glass, const struct glass_look *look) {
    glass->kept = glass->work;
    glass->kept_look = *look;
    uint64_t hash = begin_hash(glass, look);
    for (uint32_t y = 0; y < glass->height; y++) {
        if (!glass->work->sums[y])
            glass_sum_row(glass, y);
        hash = fold(hash, glass->work->sums[y]);
    }
    return hash;
}

uint64_t glass_black_hash(const struct glass *glass) {
    static const uint8_t black[3] = {0};
    uint16_t sum = DSI_CRC_START;
    for (uint32_t x = 0; x < glass->width; x++)
        sum = dsi_crc(sum, black, sizeof black);
    uint64_t hash = begin_hash(glass, &(struct glass_look){0});
    for (uint32_t y = 0; y < glass->height; y++)
        hash = fold(hash, GLASS_SUMMED | sum);
    return hash;
}

/* A span whose first is past its last wraps round the edge. */
static bool within(struct span span, uint32_t value) {
    return span.first <= span.last ? value >= span.first && value <= span.last
                                   : value >= span.first || value <= span.last;
}

static uint32_t scrolled(const struct glass *glass, uint32_t y) {
    const struct glass_look *look = &glass->kept_look;
    if (y < look->scroll_top || y - look->scroll_top >= look->scroll_rows ||
        look->scroll_start < look->scroll_top)
        return y;
    const uint32_t from =
        look->scroll_top + (y + look->scroll_start - 2 * look->scroll_top) % look->scroll_rows;
    return from < glass->height ? from : y;
}

static void show_pixel(const struct glass *glass, uint32_t x, uint32_t y, uint8_t *out) {
    const struct glass_look *look = &glass->kept_look;
    const uint32_t effects = look->effects;
    if (effects & GLASS_PARTIAL && !(within(look->partial_rows, y) && within(look->partial_columns, x)))
        return;
    y = scrolled(glass, effects & GLASS_FLIP_Y ? glass->height - 1 - y : y);
    const size_t index = (size_t)y * glass->width + (effects & GLASS_FLIP_X ? glass->width - 1 - x : x);
    if (index < look->shift)
        return;
    const uint8_t *in = glass->kept->rgb + (index - look->shift) * 3;
    for (size_t i = 0; i < 3; i++) {
        uint32_t value = in[effects & GLASS_BGR ? 2 - i : i];
        if (effects & GLASS_EIGHT_COLOURS)
            value = value & 0x80 ? 255 : 0;
        if (effects & GLASS_INVERTED)
            value = 255 - value;
        /* How pale is a guess: reports say only that the content is right and the contrast is not. */
        out[i] = (uint8_t)(effects & GLASS_WASHED_OUT ? 128 + value / 2 : value);
    }
}

const struct picture *glass_picture(struct glass *glass) {
    const size_t pixels = (size_t)glass->width * glass->height;
    free(glass->picture.rgb);
    glass->picture = (struct picture){glass->width, glass->height, xcalloc(pixels + 1, 3)};
    if (!glass->kept)
        return &glass->picture;
    if (!glass->kept_look.effects && !glass->kept_look.shift && !glass->kept_look.scroll_rows) {
        memcpy(glass->picture.rgb, glass->kept->rgb, pixels * 3);
        return &glass->picture;
    }
    uint8_t *out = glass->picture.rgb;
    for (uint32_t y = 0; y < glass->height; y++)
        for (uint32_t x = 0; x < glass->width; x++, out += 3)
            show_pixel(glass, x, y, out);
    return &glass->picture;
}
