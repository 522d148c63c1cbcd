/* The rows of one link in the waveform: its pins, lane states, lane bytes and packets. */
#ifndef DSIEMU_WAVES_LINK_TRACE_H
#define DSIEMU_WAVES_LINK_TRACE_H

#include "waves/edges.h"
#include "waves/lane_state.h"
#include "waves/selection.h"
#include "waves/vcd_out.h"

/* The text of the two packet rows. */
struct packet_label {
    char name[40];
    char data[56];
};

/* Ready-made VCD text, copied whole whatever its size. */
struct snippet {
    char text[15];
    uint8_t size;
};

struct lane_rows {
    struct vcd_variable hs, lp_p, lp_n, state, byte;
    struct lane_follower follower;
};

struct link_trace {
    struct vcd_out *out;
    struct edges edges;
    struct lane_rows lanes[LANE_COUNT];
    struct vcd_variable packet, packet_data;
    struct packet_label label;
    bool label_changed;
    int64_t lp_byte; /* on lane 0, or VCD_Z */
    uint8_t changed; /* the lanes to draw again */
    enum link_view view;
    /* The next HS edges to draw. */
    struct edge_cursor clock, bit;
    uint32_t slot_bits; /* the data lanes' levels through the present slot, four bits a bit time */
    uint8_t levels;
    struct snippet level_changes[256]; /* by changed lanes << 4 | new levels */
    struct snippet byte_values[256];
    uint32_t spread[256]; /* bit n moved to bit 4n */
};

/* Before any other variable is made, so that the lanes get one-character codes. */
void link_trace_init(struct link_trace *trace, struct vcd_out *out);
void link_trace_declare(const struct link_trace *trace);
/* Every row as x, for $dumpvars. */
void link_trace_dump(struct link_trace *trace);
void link_trace_free(struct link_trace *trace);

/* Changes that happen now. link_trace_draw writes them. */
void link_trace_segment(struct link_trace *trace, const struct segment *segment);
void link_trace_label(struct link_trace *trace, const struct packet_label *label);
void link_trace_lp_byte(struct link_trace *trace, int64_t byte);
void link_trace_draw(struct link_trace *trace, dsi_time t, enum link_view view);

static inline dsi_time link_trace_next_edge(const struct link_trace *trace) {
    return time_min(trace->clock.t, trace->bit.t);
}

/* Writes the HS edges before `until`. */
void link_trace_run(struct link_trace *trace, dsi_time until);

#endif
