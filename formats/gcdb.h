/* Qualcomm's GCDB settings. Its XML and the LK headers that are made from it hold the same ones. */
#ifndef DSIEMU_FORMATS_GCDB_H
#define DSIEMU_FORMATS_GCDB_H

#include "formats/qcom_host.h"
#include "formats/reader.h"

enum gcdb_field {
    /* In the order of enum setting. */
    GCDB_WIDTH,
    GCDB_HFRONT_PORCH,
    GCDB_HPULSE,
    GCDB_HBACK_PORCH,
    GCDB_HEIGHT,
    GCDB_VFRONT_PORCH,
    GCDB_VPULSE,
    GCDB_VBACK_PORCH,
    GCDB_TYPE,
    GCDB_CLOCK_RATE,
    GCDB_BIT_CLOCK,
    GCDB_FRAME_RATE,
    GCDB_CHANNEL,
    GCDB_LP11,
    GCDB_INIT_DELAY_US,
    GCDB_OPERATING_MODE,
    GCDB_BPP,
    GCDB_LOOSE,
    GCDB_ON_STATE,
    GCDB_OFF_STATE,
    GCDB_HFP_STOPS,
    GCDB_HBP_STOPS,
    GCDB_HSA_STOPS,
    GCDB_TRAFFIC,
    GCDB_LANES,
    GCDB_CLOCK_RUNS,
    GCDB_BACKLIGHT_MIN,
    GCDB_BACKLIGHT_MAX,

    GCDB_BACKLIGHT_INTERFACE,
    GCDB_FIELD_COUNT,
};

extern const struct gcdb_names gcdb_names[GCDB_FIELD_COUNT];

enum { GCDB_RESET_STEPS = 5 };

struct gcdb_value {
    uint64_t number;
    struct place place; /* NO_PLACE: not given */
};

/* Starts zeroed. */
struct gcdb {
    struct gcdb_value fields[GCDB_FIELD_COUNT], host_fields[QCOM_HOST_FIELD_COUNT];
    struct gcdb_value reset_levels[GCDB_RESET_STEPS], reset_waits_ms[GCDB_RESET_STEPS];
};

/* Call it once the lists are read, since it sets their mode. False beyond a limit. */
bool gcdb_apply(struct reading *reading, const struct gcdb *gcdb);

#endif
