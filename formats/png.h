/* Pictures to and from PNG files. Sample values are kept as they are: no gamma or colour profile applies. */
#ifndef DSIEMU_FORMATS_PNG_H
#define DSIEMU_FORMATS_PNG_H

#include <stdio.h>

#include "base/text.h"
#include "protocol/video.h"

/* Any colour type and depth; transparency is laid over black. The caller frees `picture->rgb`. */
bool picture_read_png(const char *path, struct picture *picture, struct text *error);
/* As 8-bit RGB. */
bool picture_write_png(FILE *file, const struct picture *picture);

#endif
