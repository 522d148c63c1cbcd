#include "protocol/lane.h"

uint32_t burst_segments(const struct whole_burst *burst, struct segment out[BURST_MOST_SEGMENTS]) {
    const uint8_t lanes = burst->bytes.lanes;
    const uint8_t groups[] = {(uint8_t)(lanes & ~burst->long_lanes), burst->long_lanes};
    const uint32_t group_count = burst->long_lanes ? 2 : 1;
    out[0] = (struct segment){.t = burst->request, .kind = SEGMENT_LP, .lanes = lanes, .level = LP_01};
    out[1] = (struct segment){.t = burst->prepare, .kind = SEGMENT_LP, .lanes = lanes, .level = LP_00};
    out[2] = (struct segment){.t = burst->zero, .kind = SEGMENT_HS_LEVEL, .lanes = lanes};
    out[3] = burst->bytes;
    for (uint32_t i = 0; i < group_count; i++) {
        out[BURST_ENTRY_SEGMENTS + i] = (struct segment){.t = burst->trail[i],
                                                         .kind = SEGMENT_HS_LEVEL,
                                                         .lanes = groups[i],
                                                         .level = burst->trail_levels & groups[i]};
        out[BURST_ENTRY_SEGMENTS + group_count + i] =
            (struct segment){.t = burst->stop[i], .kind = SEGMENT_LP, .lanes = groups[i], .level = LP_11};
    }
    return BURST_ENTRY_SEGMENTS + 2 * group_count;
}
