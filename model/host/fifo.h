/* A FIFO between the APB clock and the byte clock. Each side learns of the other's moves a little later. */
#ifndef DSIEMU_MODEL_HOST_FIFO_H
#define DSIEMU_MODEL_HOST_FIFO_H

#include "protocol/clock.h"

enum { FIFO_CAPACITY = 4096 };

struct fifo_entry {
    uint32_t word;
    uint64_t serial;
    dsi_time t; /* when it was pushed; once popped, when the APB side will know */
};

/* The counts only grow: freed <= popped <= pushed. */
struct fifo {
    uint64_t pushed, popped, freed;
    struct fifo_entry entries[FIFO_CAPACITY];
};

static inline void fifo_clear(struct fifo *fifo) {
    fifo->popped = fifo->freed = fifo->pushed;
}

/* As the APB side sees it. */
static inline uint32_t fifo_level(const struct fifo *fifo) {
    return (uint32_t)(fifo->pushed - fifo->freed);
}

static inline bool fifo_push(struct fifo *fifo, int64_t depth, struct fifo_entry entry) {
    if (fifo_level(fifo) >= depth)
        return false;
    fifo->entries[fifo->pushed++ % FIFO_CAPACITY] = entry;
    return true;
}

/* NULL if it is empty. */
static inline const struct fifo_entry *fifo_front(const struct fifo *fifo) {
    return fifo->popped == fifo->pushed ? NULL : &fifo->entries[fifo->popped % FIFO_CAPACITY];
}

static inline void fifo_pop(struct fifo *fifo, dsi_time known_at) {
    fifo->entries[fifo->popped++ % FIFO_CAPACITY].t = known_at;
}

static inline dsi_time fifo_next_free(const struct fifo *fifo) {
    return fifo->freed == fifo->popped ? TIME_NEVER : fifo->entries[fifo->freed % FIFO_CAPACITY].t;
}

static inline void fifo_free_until(struct fifo *fifo, dsi_time t) {
    while (fifo_next_free(fifo) <= t)
        fifo->freed++;
}

#endif
