/* A bare-metal driver that wakes a panel. It knows nothing of dsiemu: the target or the test supplies hw_*.
 */
#ifndef PANEL_H
#define PANEL_H

#include <stdbool.h>
#include <stdint.h>

uint32_t hw_read(uint32_t offset);
void hw_write(uint32_t offset, uint32_t value);
void hw_delay_us(uint32_t microseconds);

/* False if the host does not respond in time. */
bool panel_wake(void);
/* One byte of a DCS register, or -1. */
int32_t panel_read(uint8_t command);

#endif
