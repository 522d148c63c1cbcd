#include "protocol/pixel_vectors.h"

const struct pixel_method *pixel_methods(size_t *count) {
    static const struct pixel_method portable = {"portable", NULL, NULL};
    *count = 1;
    return &portable;
}
