/* How the display controller is set to feed pixels to the hosts. */
#ifndef DSIEMU_PROTOCOL_DPI_H
#define DSIEMU_PROTOCOL_DPI_H

#include "protocol/video.h"

struct dpi_setup {
    struct video_timing timing; /* of the whole picture */
    /* 2: the left half goes to DSI0 and the right half to DSI1, side by side, each at half the pixel clock
     * with half of each horizontal porch, so that a line lasts as long as `timing` says. */
    uint8_t links;
    uint8_t overlap; /* two links: pixels from across the middle that each half carries too; they add to the
                        line */
    bool on_demand;  /* eDPI: one frame for each request, instead of running freely */
};

#endif
