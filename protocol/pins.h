/* The wires between the board and the panel, other than the lanes. */
#ifndef DSIEMU_PROTOCOL_PINS_H
#define DSIEMU_PROTOCOL_PINS_H

/* Levels are the panel's, after any inverter on the board: 1 is on, and for PIN_RESET 1 is running.
 *
 * A pin that software never sets comes up correctly by itself, long before time 0. Setting a pin for the
 * first time takes it over, and it counts as having been 0 until then, unless the panel is already lit. */
enum panel_pin {
    PIN_IOVDD,
    PIN_VSP,
    PIN_VSN,
    PIN_ENABLE, /* a board switch in series with every rail */
    PIN_RESET,
    PIN_BACKLIGHT,
    PIN_TE, /* the panel's tearing-effect output */
    PIN_COUNT,
};

static inline const char *pin_name(enum panel_pin pin) {
    static const char *const names[PIN_COUNT] = {"iovdd", "vsp", "vsn", "enable", "reset", "backlight", "te"};
    return names[pin];
}

#endif
