/* Runs the bare-metal driver of panel.c on a board, and prints what the lanes carried. */
#include <dsiemu/dsiemu.h>

#include <stdio.h>

#include "panel.h"

static dsiemu_board *board;

uint32_t hw_read(uint32_t offset) {
    uint32_t value;
    dsiemu_read(board, DSIEMU_DSI0 + offset, &value);
    return value;
}

void hw_write(uint32_t offset, uint32_t value) {
    dsiemu_write(board, DSIEMU_DSI0 + offset, value);
}

void hw_delay_us(uint32_t microseconds) {
    dsiemu_advance(board, microseconds * DSIEMU_US);
}

static void print_packet(void *context, const dsiemu_packet *packet) {
    (void)context;
    printf("%8.3f ms  %s %s  %s:", (double)packet->t_ps / DSIEMU_MS, packet->from_panel ? "rx" : "tx",
           packet->mode == DSIEMU_LP ? "LP" : "HS", packet->name);
    for (size_t i = 0; i < packet->wire_size; i++)
        printf(" %02X", packet->wire[i]);
    putchar('\n');
}

/* An argument names a folder for the waveform. */
int main(int argc, char **argv) {
    const dsiemu_config config = {.size = sizeof config, .waves_folder = argc > 1 ? argv[1] : NULL};
    const dsiemu_observer observer = {.size = sizeof observer, .on_packet = print_packet};
    if (dsiemu_create(&config, &board) != DSIEMU_OK || dsiemu_observe(board, &observer) != DSIEMU_OK) {
        fprintf(stderr, "%s\n", dsiemu_error());
        return 2;
    }
    const int32_t power_mode = panel_wake() ? panel_read(0x0A) : -1;
    if (dsiemu_finish(board) != DSIEMU_OK)
        fprintf(stderr, "%s\n", dsiemu_error());

    const size_t findings = dsiemu_finding_count(board);
    for (size_t i = 0; i < findings; i++)
        puts(dsiemu_finding_at(board, i)->text);
    printf("power mode 0x%02X, %zu findings\n", (unsigned)power_mode, findings);
    dsiemu_destroy(board);
    return power_mode < 0 || findings;
}
