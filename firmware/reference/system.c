#include "firmware/reference/system.h"

#include <stdio.h>
#include <string.h>

const struct machine *machine;

void pause_at(struct place place, dsi_time duration) {
    if (duration > 0)
        machine->wait(machine->context, duration, place);
}

__attribute__((format(printf, 2, 0))) static void message_vadd(struct message *message, const char *format,
                                                               va_list arguments) {
    const size_t room = sizeof message->text - message->size;
    const size_t size = (size_t)vsnprintf(message->text + message->size, room, format, arguments);
    message->size += size < room ? size : room - 1;
    if (size >= room)
        memcpy(message->text + sizeof message->text - sizeof "...", "...", sizeof "...");
}

void message_add(struct message *message, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    message_vadd(message, format, arguments);
    va_end(arguments);
}

void message_add_hex(struct message *message, const uint8_t *bytes, size_t size) {
    enum { MOST_SHOWN = 16 };
    for (size_t i = 0; i < size && i < MOST_SHOWN; i++)
        message_add(message, "%s%02X", i ? " " : "", bytes[i]);
    if (size > MOST_SHOWN)
        message_add(message, " ...");
}

static void print_line(struct place place, const struct message *message) {
    char line[sizeof message->text + sizeof "dsi: \n"];
    snprintf(line, sizeof line, "dsi: %s\n", message->text);
    machine->print(machine->context, line, place);
}

void log_at(struct place place, const char *format, ...) {
    struct message message = {0};
    va_list arguments;
    va_start(arguments, format);
    message_vadd(&message, format, arguments);
    va_end(arguments);
    print_line(place, &message);
}

void report(const char *id, enum severity severity, struct place place, const char *format, ...) {
    struct message message = {0};
    va_list arguments;
    va_start(arguments, format);
    message_vadd(&message, format, arguments);
    va_end(arguments);
    print_line(place, &message);
    machine->report(machine->context, id, severity, place, message.text);
}
