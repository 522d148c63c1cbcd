#include "protocol/controller_profile.h"

/* The waits are those of the ST7789V and RM67162 data sheets. The ones that working drivers routinely cut
 * short are notes. The shortest LP pulse is D-PHY's T_MIN-RX. */
const struct controller controller_generic = {
    .name = "generic",
    .max_lanes = 4,
    .video_modes = 0xF,
    .pixel_formats = 0xF,
    .waits =
        {
            [WAIT_RAIL_TO_RAIL] = {1 * TIME_MS, GRADE_NOTE},
            [WAIT_POWER_TO_RESET] = {1 * TIME_MS, GRADE_WARNING},
            [WAIT_RESET_PULSE] = {10 * TIME_US, GRADE_WARNING},
            [WAIT_RESET_TO_COMMAND] = {5 * TIME_MS, GRADE_WARNING},
            [WAIT_RESET_TO_SLEEP_OUT] = {120 * TIME_MS, GRADE_NOTE},
            [WAIT_SOFT_RESET_TO_COMMAND] = {5 * TIME_MS, GRADE_WARNING},
            [WAIT_SOFT_RESET_TO_SLEEP_OUT] = {120 * TIME_MS, GRADE_NOTE},
            [WAIT_SLEEP_OUT_TO_COMMAND] = {5 * TIME_MS, GRADE_WARNING},
            [WAIT_SLEEP_OUT_TO_DISPLAY_ON] = {0, GRADE_WARNING},
            [WAIT_SLEEP_OUT_TO_SLEEP_IN] = {120 * TIME_MS, GRADE_NOTE},
            [WAIT_SLEEP_IN_TO_COMMAND] = {5 * TIME_MS, GRADE_WARNING},
            [WAIT_SLEEP_IN_TO_SLEEP_OUT] = {120 * TIME_MS, GRADE_NOTE},
            [WAIT_SLEEP_IN_TO_POWER_OFF] = {120 * TIME_MS, GRADE_NOTE},
            [WAIT_DISPLAY_ON_TO_BACKLIGHT] = {0, GRADE_WARNING},
        },
    .rail_order = {PIN_IOVDD, PIN_VSP, PIN_VSN},
    .quirks = {.generic_as_dcs = true,
               .booster_bit = true,
               .virtual_channel = PROFILE_ANY,
               .min_lp_pulse = 20 * TIME_NS},
};
