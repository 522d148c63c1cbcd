/* The reader of Qualcomm's GCDB XML. */
#ifndef DSIEMU_FORMATS_XML_READER_H
#define DSIEMU_FORMATS_XML_READER_H

#include "formats/reader.h"

int xml_detect(const struct source *source);
bool xml_read(struct reading *reading);

#endif
