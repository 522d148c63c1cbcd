/* AddressSanitizer's runtime, if it is in this process: built in, or loaded for --sanitize. Without it these
 * functions do nothing. */
#ifndef DSIEMU_FIRMWARE_LOADER_SANITIZER_H
#define DSIEMU_FIRMWARE_LOADER_SANITIZER_H

#include "base/text.h"

struct sanitizer_error {
    const char *kind; /* "stack-buffer-overflow" */
    const void *address;
    size_t size;
    bool write;
};

bool sanitizer_present(void);
/* Starts the program again with the runtime of the user's compiler. Returns only on failure. */
void sanitizer_restart(char *const *argv, struct text *error);

void sanitizer_poison(const void *memory, size_t size);
void sanitizer_unpoison(const void *memory, size_t size);

/* Around a switch of stacks. `saved` is NULL when the old stack is left for good. */
void sanitizer_leave_stack(void **saved, const void *new_bottom, size_t new_size);
void sanitizer_enter_stack(void *saved, const void **old_bottom, size_t *old_size);

/* Errors go to `handler` and are printed only if it returns. NULL restores the runtime's own reports. */
void sanitizer_catch(void (*handler)(const struct sanitizer_error *error));

#endif
