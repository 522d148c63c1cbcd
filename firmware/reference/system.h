/* What the driver takes from the machine besides registers: time, its log, and findings. */
#ifndef DSIEMU_FIRMWARE_REFERENCE_SYSTEM_H
#define DSIEMU_FIRMWARE_REFERENCE_SYSTEM_H

#include "firmware/plan/hosts.h"

/* Set by probe. */
extern const struct machine *machine;

static inline dsi_time now(void) {
    return machine->now(machine->context);
}

/* Does nothing for a duration that is not positive. */
void pause_at(struct place place, dsi_time duration);
#define PAUSE(duration) pause_at(HERE, duration)

/* One line of driver.log. */
void log_at(struct place place, const char *format, ...) __attribute__((format(printf, 2, 3)));
#define LOG(...) log_at(HERE, __VA_ARGS__)

/* A finding, which also goes to the log. `place` is in the panel file. */
void report(const char *id, enum severity severity, struct place place, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

/* A message that is built in parts. One that outgrows it ends in "...". Starts zeroed. */
struct message {
    char text[512];
    size_t size;
};

void message_add(struct message *message, const char *format, ...) __attribute__((format(printf, 2, 3)));
void message_add_hex(struct message *message, const uint8_t *bytes, size_t size);

#endif
