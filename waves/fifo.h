/* A first-in, first-out queue of records that lie one after another in memory. */
#ifndef DSIEMU_WAVES_FIFO_H
#define DSIEMU_WAVES_FIFO_H

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"

/* Starts zeroed. Every record's size is a multiple of 8. A push may move the records. */
struct fifo {
    uint8_t *data;
    size_t head, tail, capacity;
};

static inline size_t fifo_size(const struct fifo *fifo) {
    return fifo->tail - fifo->head;
}

static inline void *fifo_push(struct fifo *fifo, size_t size) {
    if (fifo->tail + size > fifo->capacity) {
        const size_t used = fifo_size(fifo);
        if (fifo->head)
            memmove(fifo->data, fifo->data + fifo->head, used);
        fifo->head = 0;
        fifo->tail = used;
        if (2 * (used + size) > fifo->capacity) {
            fifo->capacity = 3 * (used + size) + 4096;
            fifo->data = xrealloc(fifo->data, fifo->capacity);
        }
    }
    fifo->tail += size;
    return fifo->data + fifo->tail - size;
}

/* NULL if it is empty. */
static inline void *fifo_first(const struct fifo *fifo) {
    return fifo_size(fifo) ? fifo->data + fifo->head : NULL;
}

static inline void *fifo_last(const struct fifo *fifo, size_t size) {
    return fifo_size(fifo) ? fifo->data + fifo->tail - size : NULL;
}

static inline void fifo_pop(struct fifo *fifo, size_t size) {
    fifo->head += size;
}

static inline void fifo_drop_last(struct fifo *fifo, size_t size) {
    fifo->tail -= size;
}

static inline void fifo_free(struct fifo *fifo) {
    free(fifo->data);
}

#endif
