/* The reader of C-like text: makers' scripts and tables, and the boot loaders' files of Qualcomm and Unisoc.
 */
#ifndef DSIEMU_FORMATS_SCRIPT_READER_H
#define DSIEMU_FORMATS_SCRIPT_READER_H

#include "formats/reader.h"

#define SCRIPT_FORMATS (FORMAT_BIT(FORMAT_SCRIPT) | FORMAT_BIT(FORMAT_QCOM_LK) | FORMAT_BIT(FORMAT_UNISOC_LK))

int script_detect(const struct source *source);
bool script_read(struct reading *reading);

/* The firmware file of Linux's panel-mipi-dbi driver. */
int dbi_detect(const struct source *source);
bool dbi_read(struct reading *reading);

#endif
