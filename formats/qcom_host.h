/* The names of struct qcom_host's settings in each of Qualcomm's three forms. */
#ifndef DSIEMU_FORMATS_QCOM_HOST_H
#define DSIEMU_FORMATS_QCOM_HOST_H

#include "formats/description.h"

/* A setting's names in the XML and in LK. */
struct gcdb_names {
    const char *element;
    const char *structure, *member;
    size_t position; /* of that member */
};

struct qcom_host_names {
    struct gcdb_names gcdb;
    const char *property; /* in the device tree */
    const char *const
        *choices; /* the property's strings by value, ending with NULL; NULL for a cell or a flag */
    bool flag;
};

extern const struct qcom_host_names qcom_host_names[QCOM_HOST_FIELD_COUNT];

/* From the node that holds the commands, or the nodes above it. */
struct qcom_host qcom_host_of_tree(const struct dt_node *node);

#endif
