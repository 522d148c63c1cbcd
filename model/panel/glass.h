/* The picture store: two sheets of pixels as they were received, so that a frame under way never spoils the
 * last one shown. What the controller does to them is applied only when someone asks for the picture. */
#ifndef DSIEMU_MODEL_PANEL_GLASS_H
#define DSIEMU_MODEL_PANEL_GLASS_H

#include "protocol/video.h"

enum glass_effect {
    GLASS_BGR = 1 << 0,
    GLASS_INVERTED = 1 << 1,
    GLASS_FLIP_X = 1 << 2,
    GLASS_FLIP_Y = 1 << 3,
    GLASS_EIGHT_COLOURS = 1 << 4,
    GLASS_WASHED_OUT = 1 << 5,
    GLASS_PARTIAL = 1 << 6,
};

/* Both ends are inclusive. */
struct span {
    uint32_t first, last;
};

/* All 0: the pixels as they came. */
struct glass_look {
    uint32_t effects; /* enum glass_effect */
    uint32_t shift;   /* pixels to the right; a line's end wraps into the next */
    struct span partial_rows, partial_columns;
    uint32_t scroll_top, scroll_rows, scroll_start;
};

enum { GLASS_SUMMED = 1 << 16, GLASS_CACHE_LINE = 64 };

struct sheet {
    uint8_t *rgb;
    uint32_t *sums; /* of each row: GLASS_SUMMED | its checksum, or 0 if that is still to be computed */
};

/* Starts zeroed. */
struct glass {
    uint32_t width, height;
    struct sheet sheets[2];
    struct sheet *work; /* being written */
    struct sheet *kept; /* the last picture shown, which may be `work` too; NULL: none */
    struct glass_look kept_look;
    struct picture picture;
    const uint8_t *ahead, *ahead_end; /* what is left to fetch into the cache */
};

/* What lies within both sizes stays; the rest is black. */
void glass_resize(struct glass *glass, uint32_t width, uint32_t height);
void glass_free(struct glass *glass);

static inline uint8_t *glass_pixel(const struct glass *glass, uint32_t x, uint32_t y) {
    return glass->work->rgb + ((size_t)y * glass->width + x) * 3;
}

/* A sheet is larger than the cache, so pixels are fetched before they are stored. The processor stalls if it
 * is asked for more than about this many cache lines at a time. */
enum { GLASS_FETCH_LINES = 13 };

static inline void glass_fetch_ahead(struct glass *glass, size_t lines) {
    const uint8_t *at = glass->ahead;
    for (; lines && at < glass->ahead_end; lines--, at += GLASS_CACHE_LINE)
        __builtin_prefetch(at, 0, 2);
    glass->ahead = at < glass->ahead_end ? at : glass->ahead_end;
}

/* Pixels have been stored at (x, y), so those two rows below them will soon be. */
static inline void glass_expect_below(struct glass *glass, uint32_t x, uint32_t y, uint32_t count) {
    glass_fetch_ahead(glass, SIZE_MAX);
    if (y + 2 >= glass->height)
        return;
    glass->ahead = glass_pixel(glass, x, y + 2);
    glass->ahead_end = glass->ahead + (size_t)count * 3;
}

/* Checksums a finished row while it is still in the cache. */
void glass_sum_row(struct glass *glass, uint32_t y);
/* Blackens `count` pixels of a row. */
void glass_blacken(struct glass *glass, uint32_t x, uint32_t y, uint32_t count);
/* Makes `work` another sheet than `kept`: a copy of it, or else of any content. */
void glass_turn_sheet(struct glass *glass, bool copy);
/* Brings pixels of the kept picture into `work`. */
void glass_restore(struct glass *glass, uint32_t x, uint32_t y, uint32_t count);
/* `work` becomes the last picture shown. Returns its hash. */
uint64_t glass_keep(struct glass *glass, const struct glass_look *look);
uint64_t glass_black_hash(const struct glass *glass);
const struct picture *glass_picture(struct glass *glass);

#endif
